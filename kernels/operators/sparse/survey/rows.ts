import { sumPair } from '../../../common/access';
import { Csr, Doubles, Ints, Optional, Span } from '../../../common/span';
import { BALANCED, DIAGONAL_ONLY, FIXED_ROW } from './flags';

/** The fields of a block's tally. Those before `Largest` are summed, and the rest are maxima. */
// @shared
export enum Tally {
  Negative,
  Zero,
  Empty,
  Lone,
  Dense,
  Roots,
  /** Rows that sum to zero and read an earlier row. */
  Followers,
  Exponents,
  SignedShares,
  Largest,
  InverseSmallest,
  LargestLone,
  InverseSmallestLone,
  Dominance,
  ZeroFromEnd,
  Count,
}

const MAGNITUDE_BITS: u64 = u64.MAX_VALUE >> 1;
/** A row's sum is zero if it is within this share of its magnitudes, or more for a dense row. */
const ROUNDING = 16 * f64.EPSILON;

// @inline
function add(tally: Doubles, field: i32, amount: f64): void {
  tally[field] = tally[field] + amount;
}

// @inline
function raise(tally: Doubles, field: i32, value: f64): void {
  if (value > tally[field]) tally[field] = value;
}

/** Two whole numbers below 2³¹ in magnitude that depend on the row alone and look random. */
// @inline
function noise(row: i32): v128 {
  let bits = i32x4.mul(i32x4.splat(row + 1), i32x4(0x1e3779b9, 0x2545f491, 0, 0));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x735a2d97));
  return f64x2.convert_low_i32x4_s(bits);
}

/** Whether a row's first entry is a nonzero in a column before `bound`. */
// @inline
function readsBefore(row: i32, bound: i32, A: Csr): bool {
  const { indptr, indices, data } = A;
  const first = indptr[row];
  return first < indptr[row + 1] && indices[first] < bound && data[first] !== 0;
}

/**
 * The first row of a floating component is balanced, and neither it nor its neighbours read an
 * earlier row. Most meshes have no such row, which spares the search for components.
 */
// @inline
function mayBeRoot(row: i32, A: Csr): bool {
  const { indptr, indices, data } = A;
  for (let k = indptr[row]; k < indptr[row + 1]; k++) {
    if (data[k] !== 0 && readsBefore(indices[k], row, A)) return false;
  }
  return true;
}

/** Tallies a row that has nothing off its diagonal, or nothing on it. Returns its flags. */
// @inline
function tallyOddRow(tally: Doubles, own: f64, norm: f64, fromEnd: i32): i32 {
  if (own !== 0) {
    add(tally, Tally.Lone, 1);
    raise(tally, Tally.LargestLone, abs(own));
    raise(tally, Tally.InverseSmallestLone, 1 / abs(own));
    return DIAGONAL_ONLY;
  }
  add(tally, norm === 0 ? Tally.Empty : Tally.Zero, 1);
  if (norm > 0) raise(tally, Tally.ZeroFromEnd, fromEnd);
  return 0;
}

/**
 * Fills the tally of the block at `begin`, which starts as zeros, each row's flags, and each row's
 * probe: noise in (-1, 1) over the root of its magnitude, or zeros for a diagonal-only row.
 */
export function surveyRows(
  begin: i32,
  end: i32,
  grain: i32,
  dense: i32,
  A: Csr,
  flags: Span<u8>,
  probes: Doubles,
  tallies: Doubles,
): void {
  const { indptr, indices, data } = A;
  const tally = tallies.from(Tally.Count * (begin / grain));
  // Pairs in SIMD vectors, whose `pmax` is one instruction where the scalar maximum is a dozen.
  const secondUnsigned = i64x2(-1, MAGNITUDE_BITS);
  let ratios = f64x2.splat(0);
  let dominance = ratios;
  let largest = ratios;
  let smallest = f64x2.splat(Infinity);
  let exponents = 0;
  let negative = 0;
  let followers = 0;
  for (let row = begin; row < end; row++) {
    const first = indptr[row];
    const last = indptr[row + 1];
    const here = i32x4.splat(row);
    // Each has a value in its first lane, and a magnitude in its second.
    let others = f64x2.splat(0);
    let diagonal = others;
    let peak = others;
    for (let k = first; k < last; k++) {
      const entry = v128.and(v128.load64_splat(data.address(k)), secondUnsigned);
      const isDiagonal = i32x4.eq(v128.load32_splat(indices.address(k)), here);
      others = f64x2.add(others, v128.andnot(entry, isDiagonal));
      diagonal = v128.or(diagonal, v128.and(entry, isDiagonal));
      peak = f64x2.pmax(peak, entry);
    }
    const own = f64x2.extract_lane(diagonal, 0);
    const norm = f64x2.extract_lane(others, 1);
    const whole = f64x2.add(others, diagonal);
    let slack = ROUNDING * f64x2.extract_lane(whole, 1);
    if (last - first > dense) {
      add(tally, Tally.Dense, 1);
      slack *= sqrt(<f64>(last - first));
    }
    const balanced = abs(f64x2.extract_lane(whole, 0)) <= slack && slack < Infinity;
    if (balanced && readsBefore(row, row, A)) {
      followers++;
    } else if (balanced && tally[Tally.Roots] === 0) {
      add(tally, Tally.Roots, <f64>(<i32>mayBeRoot(row, A)));
    }

    const exponent = <i32>(i64x2.extract_lane(peak, 1) >> 52) - 1023;
    let weight = (<u64>(1023 - 31 - (exponent >> 1))) << 52;
    let flag = <i32>balanced * BALANCED;
    if (abs(own) > 0 && norm > 0) {
      // The sum over the norm, with the diagonal's sign, and the norm over the diagonal.
      const sign = v128.andnot(diagonal, i64x2.splat(MAGNITUDE_BITS));
      const ratio = f64x2.div(v128.xor(others, sign), v128.shuffle<f64>(others, diagonal, 1, 3));
      ratios = f64x2.add(ratios, ratio);
      dominance = f64x2.pmax(dominance, ratio);
    } else {
      flag |= tallyOddRow(tally, own, norm, A.rows - row);
      if ((flag & DIAGONAL_ONLY) !== 0) weight = 0;
    }
    flags[row] = <u8>flag;
    v128.store(probes.as<v128>().address(row), f64x2.mul(noise(row), i64x2.splat(weight)));
    negative += <i32>(own < 0);
    if (norm > 0) {
      exponents += exponent;
      largest = f64x2.pmax(largest, peak);
      smallest = f64x2.pmin(smallest, peak);
    }
  }
  tally[Tally.Negative] = negative;
  tally[Tally.Followers] = followers;
  tally[Tally.Exponents] = exponents;
  tally[Tally.SignedShares] = f64x2.extract_lane(ratios, 0);
  tally[Tally.Largest] = f64x2.extract_lane(largest, 1);
  tally[Tally.InverseSmallest] = 1 / f64x2.extract_lane(smallest, 1);
  tally[Tally.Dominance] = f64x2.extract_lane(dominance, 1);
}

/** 1 if f32 would round any of these entries. The range counts entries, and starts at an even one. */
export function roundsInSingle(begin: i32, end: i32, data: Doubles): f64 {
  for (let k = begin; k < end; k += 2) {
    const pair = data.vector(k);
    if (v128.any_true(v128.xor(pair, f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(pair)))))
      return 1;
  }
  return 0;
}

/** uᵀA v - vᵀA u, for the probes (u, v). */
export function skewness(begin: i32, end: i32, A: Csr, probes: Doubles): f64 {
  const { indptr, indices, data } = A;
  let total = 0.0;
  for (let row = begin; row < end; row++) {
    let sums = f64x2.splat(0);
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const probe = v128.load(probes.as<v128>().address(indices[k]));
      sums = f64x2.add(sums, f64x2.mul(v128.load64_splat(data.address(k)), probe));
    }
    const terms = f64x2.mul(
      v128.shuffle<f64>(sums, sums, 1, 0),
      v128.load(probes.as<v128>().address(row)),
    );
    total += sumPair(f64x2.mul(terms, f64x2(1, -1)));
  }
  return total;
}

/**
 * Flags the diagonal-only rows whose columns other rows use, and returns how many entries do.
 * Blocks may set the same flag at once, and read only bits that none of them changes.
 */
export function flagFixedRows(begin: i32, end: i32, A: Csr, flags: Span<u8>): f64 {
  const { indptr, indices, data } = A;
  let uses = 0;
  for (let row = begin; row < end; row++) {
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const column = indices[k];
      if ((flags[column] & DIAGONAL_ONLY) !== 0 && column !== row && data[k] !== 0) {
        flags[column] = <u8>(DIAGONAL_ONLY | FIXED_ROW);
        uses++;
      }
    }
  }
  return uses;
}

/** Zeroes the entries off the diagonal in the columns that are marked. */
export function clearColumns(begin: i32, end: i32, A: Csr, marks: Span<u8>): void {
  const { indptr, indices, data } = A;
  for (let row = begin; row < end; row++) {
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const column = indices[k];
      if (marks[column] !== 0 && column !== row) data[k] = 0;
    }
  }
}

/** weights ← 1 / each row's largest magnitude, at the row's slot; 0 for an empty row. */
export function weighRows(
  begin: i32,
  end: i32,
  A: Csr,
  slots: Optional<Ints>,
  weights: Doubles,
): void {
  const { indptr, data } = A;
  for (let row = begin; row < end; row++) {
    let magnitude: u64 = 0;
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      magnitude = max(magnitude, data.as<u64>()[k] & MAGNITUDE_BITS);
    }
    const weight = magnitude === 0 ? 0 : min(1 / reinterpret<f64>(magnitude), f64.MAX_VALUE);
    weights[!slots.exists ? row : slots[row]] = weight;
  }
}
