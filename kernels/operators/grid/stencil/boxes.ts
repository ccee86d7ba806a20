// Copies between boxes of cells. A box is `depth` layers of `height` rows of `width` values, with
// strides in values; the ranges count its rows.

import { at, get, lanes, set } from '../../../common/access';
import { Real } from '../../../common/real';
import { Optional, Span } from '../../../common/span';
import { mul, splat } from './simd';

/** Where a box's values lie. With `odd`, every second value of a row is there. */
@unmanaged
class Strided {
  values: Span<Real>;
  odd: Optional<Span<Real>>;
  row: i32;
  layer: i32;
}

/** A face of a plane: `count` lines of `length` cells. */
@unmanaged
class FaceExtent {
  count: i32;
  lineStride: i32;
  length: i32;
  cellStride: i32;
}

// @inline
function rowOffset(row: i32, height: i32, box: Strided): usize {
  return at<Real>(0, (row % height) * box.row + (row / height) * box.layer);
}

// @inline
function evenLanes(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 8) return v128.shuffle<f64>(a, b, 0, 2);
  return v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

// @inline
function oddLanes(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 8) return v128.shuffle<f64>(a, b, 1, 3);
  return v128.shuffle<f32>(a, b, 1, 3, 5, 7);
}

// @inline
function interleaveLow(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 8) return v128.shuffle<f64>(a, b, 0, 2);
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

// @inline
function interleaveHigh(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 8) return v128.shuffle<f64>(a, b, 1, 3);
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** Deals each row of `whole`, times `factor`, out to `parts`. */
export function splitRows(
  begin: i32,
  end: i32,
  width: i32,
  height: i32,
  whole: Strided,
  parts: Strided,
  factor: f64,
): void {
  const even = parts.values.start;
  const odd = parts.odd.start;
  const factors = splat(factor);
  for (let row = begin; row < end; row++) {
    const source = whole.values.start + rowOffset(row, height, whole);
    const offset = rowOffset(row, height, parts);
    let i = 0;
    if (odd === 0) {
      for (; i + lanes<Real>() <= width; i += lanes<Real>()) {
        v128.store(at<Real>(even + offset, i), mul(factors, v128.load(at<Real>(source, i))));
      }
      for (; i < width; i++) set<Real>(even + offset, i, <Real>factor * get<Real>(source, i));
      continue;
    }
    for (; i + 2 * lanes<Real>() <= width; i += 2 * lanes<Real>()) {
      const a = mul(factors, v128.load(at<Real>(source, i)));
      const b = mul(factors, v128.load(at<Real>(source, i), 16));
      v128.store(at<Real>(even + offset, i >> 1), evenLanes(a, b));
      v128.store(at<Real>(odd + offset, i >> 1), oddLanes(a, b));
    }
    for (; i < width; i++) {
      set<Real>((i & 1 ? odd : even) + offset, i >> 1, <Real>factor * get<Real>(source, i));
    }
  }
}

/** The reverse of `splitRows`. */
export function mergeRows(
  begin: i32,
  end: i32,
  width: i32,
  height: i32,
  whole: Strided,
  parts: Strided,
): void {
  const even = parts.values.start;
  const odd = parts.odd.start;
  for (let row = begin; row < end; row++) {
    const target = whole.values.start + rowOffset(row, height, whole);
    const offset = rowOffset(row, height, parts);
    let i = 0;
    if (odd === 0) {
      for (; i + lanes<Real>() <= width; i += lanes<Real>()) {
        v128.store(at<Real>(target, i), v128.load(at<Real>(even + offset, i)));
      }
      for (; i < width; i++) set<Real>(target, i, get<Real>(even + offset, i));
      continue;
    }
    for (; i + 2 * lanes<Real>() <= width; i += 2 * lanes<Real>()) {
      const a = v128.load(at<Real>(even + offset, i >> 1));
      const b = v128.load(at<Real>(odd + offset, i >> 1));
      v128.store(at<Real>(target, i), interleaveLow(a, b));
      v128.store(at<Real>(target, i), interleaveHigh(a, b), 16);
    }
    for (; i < width; i++) set<Real>(target, i, get<Real>((i & 1 ? odd : even) + offset, i >> 1));
  }
}

/** Copies one face of a plane, or fills it if there is no `source`. */
export function copyFace(
  face: FaceExtent,
  source: Optional<Span<Real>>,
  fill: f64,
  target: Span<Real>,
): void {
  const { count, lineStride, length, cellStride } = face;
  for (let line = 0; line < count; line++) {
    for (let i = 0, cell = line * lineStride; i < length; i++, cell += cellStride) {
      target[cell] = !source.exists ? <Real>fill : source[cell];
    }
  }
}

/** target ← target + factor · source, on one face of a plane. */
export function addFace(
  face: FaceExtent,
  factor: f64,
  source: Span<Real>,
  target: Span<Real>,
): void {
  const { count, lineStride, length, cellStride } = face;
  for (let line = 0; line < count; line++) {
    for (let i = 0, cell = line * lineStride; i < length; i++, cell += cellStride) {
      target[cell] = target[cell] + <Real>factor * source[cell];
    }
  }
}

/** The state of each mask value: 1 for free (0), 0 for fixed (1), -1 for solid (2). */
export function statesOfMask(begin: i32, end: i32, mask: Span<u8>, states: Span<f32>): void {
  for (let i = begin; i < end; i += 4) {
    const kinds = i32x4.extend_low_i16x8_u(v128.load8x8_u(mask.address(i)));
    states.setVector(i, f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(1), kinds)));
  }
}

/** 1 / the smallest magnitude that is not 0. The range is of whole SIMD vectors. */
export function inverseOfSmallest(begin: i32, end: i32, values: Span<Real>): f64 {
  const none = splat(Infinity);
  let least = none;
  for (let i = begin; i < end; i += lanes<Real>()) {
    const size = v128.abs<Real>(values.vector(i));
    least = v128.pmin<Real>(least, v128.bitselect(none, size, v128.eq<Real>(size, splat(0))));
  }
  least = v128.pmin<Real>(evenLanes(least, least), oddLanes(least, least));
  return 1 / <f64>min(v128.extract_lane<Real>(least, 0), v128.extract_lane<Real>(least, 1));
}

/** 1 if any value is zero. */
export function hasZero(begin: i32, end: i32, values: Span<Real>): f64 {
  let found = splat(0);
  let i = begin;
  for (; i + lanes<Real>() <= end; i += lanes<Real>()) {
    found = v128.or(found, v128.eq<Real>(values.vector(i), splat(0)));
  }
  for (; i < end; i++) if (values[i] === 0) return 1;
  return <f64>(<i32>v128.any_true(found));
}
