// Packs the draft's columns. Ranges count slices.

import { at, get, set } from '../../../common/access';
import { Real } from '../../../common/real';
import { NARROW, RAGGED, RUN, WIDE } from '../../../common/slices';
import { Ints, Span } from '../../../common/span';
import { Draft } from './rows';

/** The column of a filler entry, until it is packed. No run of four from here reaches column 0. */
const ABSENT = -8;

// @inline
function leastLane(quad: v128): i32 {
  const pairs = i32x4.min_u(quad, v128.shuffle<i32>(quad, quad, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_u(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** Fills out the short rows of a slice, whose quads are those from `first` up to `last`. */
// @inline
function fillOut(lengths: v128, first: i32, last: i32, values: Span<Real>, draft: Ints): void {
  for (let quad = first + leastLane(lengths); quad < last; quad++) {
    const present = i32x4.gt_s(lengths, i32x4.splat(quad - first));
    const columns = draft.as<v128>().address(quad);
    v128.store(columns, v128.bitselect(v128.load(columns), i32x4.splat(ABSENT), present));
    const own = values.address(4 * quad);
    if (sizeof<Real>() === 4) {
      v128.store(own, v128.and(v128.load(own), present));
    } else {
      v128.store(own, v128.and(v128.load(own), i64x2.extend_low_i32x4_s(present)));
      v128.store(own, v128.and(v128.load(own, 16), i64x2.extend_high_i32x4_s(present)), 16);
    }
  }
}

/**
 * Finds the smallest kind that holds each slice, and leaves the words that it takes in the table,
 * above the kind. A slice that is not ragged gets its least column in place of its first length.
 */
export function chooseKinds(begin: i32, end: i32, out: Draft): void {
  const { lengths, table, values, columns: draft } = out;
  for (let slice = begin; slice < end; slice++) {
    const entry = table.as<u64>().address(slice);
    const first = load<i32>(entry);
    const last = load<i32>(entry, 8);
    const width = last - first;
    if (width === 0) continue;
    if (load<i32>(entry, 4) === RAGGED) {
      store<i32>(entry, ((4 + 4 * width) << 2) | RAGGED, 4);
      continue;
    }
    fillOut(v128.load(lengths.as<v128>().address(slice)), first, last, values, draft);
    let least = i32x4.splat(-1);
    let most = i32x4.splat(0);
    let gaps = most;
    for (let quad = first; quad < last; quad++) {
      const columns = v128.load(draft.as<v128>().address(quad));
      const run = i32x4.add(v128.shuffle<i32>(columns, columns, 0, 0, 0, 0), i32x4(0, 1, 2, 3));
      gaps = v128.or(gaps, v128.xor(columns, run));
      least = i32x4.min_u(least, columns);
      most = i32x4.max_s(most, columns);
    }
    const base = leastLane(least);
    lengths[4 * slice] = base;
    let packed = ((2 * width + 1) << 2) | NARROW;
    if (v128.any_true(i32x4.gt_s(most, i32x4.splat(base + 0xffff)))) packed = (width << 4) | WIDE;
    store<i32>(entry, v128.any_true(gaps) ? packed : (width << 2) | RUN, 4);
  }
}

/**
 * Turns the table's counts of words into starts, and returns the words that it placed. The entry
 * after the last slice keeps the count so far. Ranges must run in order.
 */
export function placeColumns(begin: i32, end: i32, slices: i32, table: Ints): f64 {
  const first = begin === 0 ? 0 : table.as<u32>()[2 * slices + 1];
  let bytes = first;
  for (let slice = begin; slice < end; slice++) {
    const packed = table.as<u32>()[2 * slice + 1];
    table.as<u32>()[2 * slice + 1] = bytes | (packed & 3);
    bytes += packed & ~3;
  }
  table.as<u32>()[2 * slices + 1] = bytes;
  return (bytes - first) >> 2;
}

/** Copies each slice's columns out of the draft, in its kind. A filler gets the least column. */
export function packColumns(begin: i32, end: i32, from: Draft, columns: Ints): void {
  const { lengths, table, columns: draft } = from;
  for (let slice = begin; slice < end; slice++) {
    const entry = table.as<u64>().address(slice);
    const source = draft.as<v128>().address(load<i32>(entry));
    const width = load<i32>(entry, 8) - load<i32>(entry);
    const kind = load<i32>(entry, 4) & 3;
    const target = columns.start + <usize>(load<u32>(entry, 4) & ~3);
    const bases = v128.load32_splat(lengths.as<v128>().address(slice));
    if (kind === RUN) {
      for (let k = 0; k < width; k++) set<i32>(target, k, get<i32>(source, 4 * k));
    } else if (kind === NARROW) {
      v128.store32_lane(target, bases, 0);
      for (let k = 0; k < width; k++) {
        // Narrowing saturates, which turns a filler's offset into 0.
        const offsets = i32x4.sub(v128.load(at<v128>(source, k)), bases);
        v128.store64_lane(at<u64>(target, k), i16x8.narrow_i32x4_u(offsets, offsets), 0, 4);
      }
    } else if (kind === WIDE) {
      for (let k = 0; k < width; k++) {
        v128.store(at<v128>(target, k), i32x4.max_s(v128.load(at<v128>(source, k)), bases));
      }
    } else {
      v128.store(target, v128.load(lengths.as<v128>().address(slice)));
      memory.copy(target + 16, source, at<v128>(0, width));
    }
  }
}
