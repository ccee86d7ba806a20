// Between the caller's vectors and those of the scaled, permuted matrix.

import { scramble } from '../../common/hash';
import { ScaledMatrix } from '../../common/scaled-matrix';
import { Doubles, Float, Ints, Span } from '../../common/span';
import { scaleFor } from './powers';

/** y ← b, scaled and in the order of elimination. `wide` says that b is f64, and not f32. */
export function loadRightSide(
  scaled: ScaledMatrix,
  places: Ints,
  b: Span<Float>,
  wide: bool,
  y: Doubles,
): void {
  for (let row = 0, n = scaled.matrix.rows; row < n; row++) {
    const value = wide ? b.as<f64>()[row] : <f64>b.as<f32>()[row];
    y[places[scaled.partners[row]]] = scaled.rowScales[row] * value;
  }
}

export function storeSolution(
  scaled: ScaledMatrix,
  places: Ints,
  z: Doubles,
  wide: bool,
  x: Span<Float>,
): void {
  for (let j = 0, n = scaled.matrix.rows; j < n; j++) {
    const value = scaled.columnScales[j] * z[places[j]];
    if (wide) x.as<f64>()[j] = value;
    else x.as<f32>()[j] = <f32>value;
  }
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
