// Between the caller's vectors and those of the scaled, permuted matrix.

import { BATCH, fetchLines, packLine, setEntryPair } from '../../common/batch';
import { scramble } from '../../common/hash';
import { ScaledMatrix } from '../../common/scaled-matrix';
import { Csr, Doubles, Float, Ints, Span } from '../../common/span';
import { scaleFor } from './powers';

/** list[i] ← first + step · i. JavaScript fills shared memory several times as slowly. */
export function fillList(begin: i32, end: i32, list: Ints, first: i32, step: i32): void {
  for (let i = begin; i < end; i++) list[i] = first + step * i;
}

/**
 * Vectors in the caller's units and order, and the array that holds them in those of the factors.
 */
@unmanaged
class Transfer {
  scaled: ScaledMatrix;
  places: Ints;
  /** Whether they go by row, and not by column, and whether they are f64, and not f32. */
  byRow: bool;
  wide: bool;
  vectors: Span<Span<Float>>;
  /** One of them, or a whole batch in f64, in which a vector may repeat. */
  width: i32;
  placed: Doubles;
}

export function loadRightSides(begin: i32, end: i32, transfer: Transfer): i32 {
  const { scaled, places, byRow, wide, vectors, placed, width } = transfer;
  const { partners } = scaled;
  const scales = byRow ? scaled.rowScales : scaled.columnScales;
  const b = vectors[0];
  if (width === 1) {
    for (let i = begin; i < end; i++) {
      const value = wide ? b.as<f64>()[i] : <f64>b.as<f32>()[i];
      placed[places[byRow ? partners[i] : i]] = scales[i] * value;
    }
    return 0;
  }
  const fetched = fetchLines(placed, places.from(begin), end - begin);
  for (let i = begin; i < end; i++) {
    const line = placed.from(BATCH * places[byRow ? partners[i] : i]);
    packLine(line, vectors.as<Doubles>(), i, f64x2.splat(scales[i]));
  }
  return fetched;
}

export function storeSolutions(begin: i32, end: i32, transfer: Transfer): i32 {
  const { scaled, places, byRow, wide, vectors, placed, width } = transfer;
  const { partners } = scaled;
  const scales = byRow ? scaled.rowScales : scaled.columnScales;
  const x = vectors[0];
  if (width === 1) {
    for (let i = begin; i < end; i++) {
      const value = scales[i] * placed[places[byRow ? partners[i] : i]];
      if (wide) x.as<f64>()[i] = value;
      else x.as<f32>()[i] = <f32>value;
    }
    return 0;
  }
  const fetched = fetchLines(placed, places.from(begin), end - begin);
  const xs = vectors.as<Doubles>();
  for (let i = begin; i < end; i++) {
    const line = placed.address(BATCH * places[byRow ? partners[i] : i]);
    const scale = f64x2.splat(scales[i]);
    setEntryPair(xs, 0, i, f64x2.mul(scale, v128.load(line)));
    setEntryPair(xs, 2, i, f64x2.mul(scale, v128.load(line, 16)));
    setEntryPair(xs, 4, i, f64x2.mul(scale, v128.load(line, 32)));
    setEntryPair(xs, 6, i, f64x2.mul(scale, v128.load(line, 48)));
  }
  return fetched;
}

/** b ← A x, for an x that is random in the caller's units, or if `balanced` in the scaled ones. */
export function testRightSide(scaled: ScaledMatrix, balanced: bool, b: Doubles): void {
  const matrix = scaled.matrix;
  for (let row = 0; row < matrix.rows; row++) {
    let sum: f64 = 0;
    for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
      const column = matrix.indices[k];
      const entry = matrix.data[k] * (balanced ? scaled.columnScales[column] : 1);
      sum += entry * (<f64>(<i32>scramble(column)) / i32.MAX_VALUE);
    }
    b[row] = sum;
  }
}

/**
 * r ← b - A x. Returns its largest entry over b's, with the rows scaled or not: the worse one. That
 * includes what rounding x can do, since a huge x may cancel by luck. If `balanced`, only the
 * scaled matrix's residual counts.
 */
export function testResidual(
  scaled: ScaledMatrix,
  balanced: bool,
  b: Doubles,
  x: Doubles,
  r: Doubles,
): f64 {
  const matrix = scaled.matrix;
  let residuals = f64x2.splat(0);
  let sizes = f64x2.splat(f64.MIN_VALUE);
  for (let row = 0; row < matrix.rows; row++) {
    let residual = b[row];
    let rounding: f64 = 0;
    let largest: f64 = 0;
    for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
      const term = matrix.data[k] * x[matrix.indices[k]];
      residual -= term;
      rounding += f64.EPSILON * abs(term);
      largest = max(largest, abs(matrix.data[k]));
    }
    r[row] = residual;
    const weights = balanced
      ? f64x2.splat(scaled.rowScales[row])
      : f64x2.replace_lane(f64x2.splat(1), 1, scaleFor(largest));
    residuals = f64x2.max(residuals, f64x2.mul(weights, f64x2.splat(abs(residual) + rounding)));
    sizes = f64x2.max(sizes, f64x2.mul(weights, f64x2.splat(abs(b[row]))));
  }
  const ratios = f64x2.div(residuals, sizes);
  return max(f64x2.extract_lane(ratios, 0), f64x2.extract_lane(ratios, 1));
}

/** r ← b - Aᵀ x. Returns its largest entry, with what rounding x can do. */
export function transposedResidual(matrix: Csr, b: Doubles, x: Doubles, r: Doubles): f64 {
  let rounding: f64 = 0;
  r.copyFrom(b, matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
      r[matrix.indices[k]] -= matrix.data[k] * x[row];
      rounding = max(rounding, f64.EPSILON * abs(matrix.data[k] * x[row]));
    }
  }
  let largest: f64 = 0;
  for (let j = 0; j < matrix.rows; j++) largest = max(largest, abs(r[j]));
  return largest + rounding;
}
