import { lanes } from '../../common/access';
import { Real } from '../../common/real';
import { lastPair, splitProduct } from '../../common/slice-product';
import { Slices } from '../../common/slices';
import { Optional, Span } from '../../common/span';
import { everywhere, minus, plus, read, times, write } from './lanes';

// @inline
function finishResidual(
  row: i32,
  sum: v128,
  diagonal: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
  r: Span<Real>,
): void {
  write(r, row, minus(read(b, row), plus(sum, times(read(diagonal, row), read(x, row)))));
}

/** r ← b - A x, all in the working precision. */
export function residual(
  begin: i32,
  end: i32,
  matrix: Slices,
  diagonal: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
  r: Span<Real>,
): void {
  const { table, columns, values, count: upper } = matrix;
  for (let slice = begin; slice < end; slice++) {
    const sum = splitProduct<Real, Real, Real>(table, columns, values, upper, slice, x);
    finishResidual(4 * slice, sum, diagonal, b, x, r);
    if (sizeof<Real>() === 8) finishResidual(4 * slice + 2, lastPair, diagonal, b, x, r);
  }
}

/**
 * d ← gain · weights ∘ r + keep · d, then x ← x + d, or x ← d with `fromZero`. Where `keep` is 0,
 * d is only written, and may be left out.
 */
export function weightedStep(
  begin: i32,
  end: i32,
  gain: f64,
  weights: Span<Real>,
  r: Span<Real>,
  keep: f64,
  d: Optional<Span<Real>>,
  fromZero: bool,
  x: Span<Real>,
): void {
  const gains = everywhere(gain);
  const kept = everywhere(keep);
  for (let row = 4 * begin; row < 4 * end; row += lanes<Real>()) {
    let step = times(gains, times(read(weights, row), read(r, row)));
    if (keep !== 0) step = plus(step, times(kept, read(d, row)));
    if (d.exists) write(d, row, step);
    write(x, row, fromZero ? step : plus(read(x, row), step));
  }
}
