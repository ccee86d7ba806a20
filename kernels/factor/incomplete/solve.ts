// Substitution in place. Ranges of rows must run one after another.
import { Doubles } from '../../common/span';
import { Triangle } from './triangles';

// @inline
function remainder(triangle: Triangle, i: i32, y: Doubles): f64 {
  const columns = triangle.columns;
  const values = triangle.values;
  let even = y[i];
  let odd: f64 = 0;
  let k = triangle.starts[i];
  const end = triangle.starts[i + 1];
  for (; k + 1 < end; k += 2) {
    even -= values[k] * y[columns[k]];
    odd -= values[k + 1] * y[columns[k + 1]];
  }
  if (k < end) even -= values[k] * y[columns[k]];
  return even + odd;
}

export function substituteDown(begin: i32, end: i32, lower: Triangle, y: Doubles): void {
  for (let i = begin; i < end; i++) {
    y[i] = remainder(lower, i, y);
  }
}

/** The range counts from the last of n rows. */
export function substituteUp(
  begin: i32,
  end: i32,
  n: i32,
  upper: Triangle,
  inverses: Doubles,
  y: Doubles,
): void {
  for (let i = n - 1 - begin; i >= n - end; i--) {
    y[i] = inverses[i] * remainder(upper, i, y);
  }
}

/** Row i is a column of the transpose. */
function spread(triangle: Triangle, i: i32, y: Doubles): void {
  const { starts, columns, values } = triangle;
  const known = y[i];
  for (let k = starts[i], end = starts[i + 1]; k < end; k++) y[columns[k]] -= values[k] * known;
}

/** y ← U⁻ᵀ y. */
export function spreadDown(
  begin: i32,
  end: i32,
  upper: Triangle,
  inverses: Doubles,
  y: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    y[i] *= inverses[i];
    spread(upper, i, y);
  }
}

/** y ← L⁻ᵀ y. The range counts from the last of n rows. */
export function spreadUp(begin: i32, end: i32, n: i32, lower: Triangle, y: Doubles): void {
  for (let i = n - 1 - begin; i >= n - end; i--) spread(lower, i, y);
}
