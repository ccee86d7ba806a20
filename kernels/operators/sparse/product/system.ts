// The caller's own A, in f64 arithmetic.

import { sumPair } from '../../../common/access';
import { Real } from '../../../common/real';
import { lastPair, splitProduct } from '../../../common/slice-product';
import { Doubles, Float, Ints, Span } from '../../../common/span';

/** The `Slices` of L and U, and D. */
@unmanaged
class SystemMatrix {
  count: i32;
  table: Ints;
  columns: Ints;
  values: Span<Float>;
  diagonal: Span<Float>;
  /** Whether the values and the diagonal are f32. */
  single: bool;
}

/** Finishes two rows of A x. Returns their terms of x·out. */
// @inline
function multiplyPair<Value>(
  row: i32,
  sum: v128,
  diagonal: Span<Value>,
  x: Span<Real>,
  out: Span<Real>,
): v128 {
  const own = x.pair(row);
  const product = f64x2.add(sum, f64x2.mul(diagonal.pair(row), own));
  out.setPair(row, product);
  return f64x2.mul(own, product);
}

function multiplyAs<Value>(
  begin: i32,
  end: i32,
  A: SystemMatrix,
  x: Span<Real>,
  out: Span<Real>,
): f64 {
  const { table, columns, count: upper } = A;
  const values = A.values.as<Value>();
  const diagonal = A.diagonal.as<Value>();
  let total = f64x2.splat(0);
  for (let slice = begin; slice < end; slice++) {
    const sum = splitProduct<Value, Real, f64>(table, columns, values, upper, slice, x);
    const first = multiplyPair<Value>(4 * slice, sum, diagonal, x, out);
    const second = multiplyPair<Value>(4 * slice + 2, lastPair, diagonal, x, out);
    total = f64x2.add(total, f64x2.add(first, second));
  }
  return sumPair(total);
}

/** out ← A x. Returns x·out. */
export function multiply(
  begin: i32,
  end: i32,
  A: SystemMatrix,
  x: Span<Real>,
  out: Span<Real>,
): f64 {
  return A.single ? multiplyAs<f32>(begin, end, A, x, out) : multiplyAs<f64>(begin, end, A, x, out);
}

/** Finishes two rows of b - A x. Returns their squares. */
// @inline
function residualPair<Value>(
  row: i32,
  sum: v128,
  diagonal: Span<Value>,
  b: Doubles,
  x: Doubles,
  r: Span<Real>,
): v128 {
  const product = f64x2.add(sum, f64x2.mul(diagonal.pair(row), x.pair(row)));
  const rest = f64x2.sub(b.pair(row), product);
  r.setPair(row, rest);
  return f64x2.mul(rest, rest);
}

function residualAs<Value>(
  begin: i32,
  end: i32,
  A: SystemMatrix,
  b: Doubles,
  x: Doubles,
  r: Span<Real>,
): f64 {
  const { table, columns, count: upper } = A;
  const values = A.values.as<Value>();
  const diagonal = A.diagonal.as<Value>();
  let total = f64x2.splat(0);
  for (let slice = begin; slice < end; slice++) {
    const sum = splitProduct<Value, f64, f64>(table, columns, values, upper, slice, x);
    const first = residualPair<Value>(4 * slice, sum, diagonal, b, x, r);
    const second = residualPair<Value>(4 * slice + 2, lastPair, diagonal, b, x, r);
    total = f64x2.add(total, f64x2.add(first, second));
  }
  return sumPair(total);
}

/** r ← b - A x, where b and x are f64. Returns r·r. */
export function residual(
  begin: i32,
  end: i32,
  A: SystemMatrix,
  b: Doubles,
  x: Doubles,
  r: Span<Real>,
): f64 {
  return A.single
    ? residualAs<f32>(begin, end, A, b, x, r)
    : residualAs<f64>(begin, end, A, b, x, r);
}
