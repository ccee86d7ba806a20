// No two rows of a slice are coupled, so a slice relaxes at once. `weights` holds ω / D.
// A sweep's range counts the spans of one stage: pairs of a first slice and an end.

import { Real } from '../../common/real';
import { lastPair, sliceProduct, splitProduct } from '../../common/slice-product';
import { Slices } from '../../common/slices';
import { Ints, Span } from '../../common/span';
import { everywhere, minus, plus, read, times, write } from './lanes';

// @inline
function solved(row: i32, sum: v128, weights: Span<Real>, b: Span<Real>): v128 {
  return times(read(weights, row), minus(read(b, row), sum));
}

/** x ← ω (D + ω L)⁻¹ b: a forward sweep from zero, which has no use for U. */
export function sweepFromZero(
  begin: i32,
  end: i32,
  spans: Ints,
  matrix: Slices,
  weights: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
): void {
  const { table, columns, values } = matrix;
  for (let span = begin; span < end; span++) {
    const last = spans[2 * span + 1];
    for (let slice = spans[2 * span]; slice < last; slice++) {
      const row = 4 * slice;
      const sum = sliceProduct<Real, Real, Real>(table, columns, values, slice, x);
      write(x, row, solved(row, sum, weights, b));
      if (sizeof<Real>() === 8) write(x, row + 2, solved(row + 2, lastPair, weights, b));
    }
  }
}

// @inline
function relax(
  row: i32,
  sum: v128,
  kept: v128,
  weights: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
): void {
  write(x, row, plus(times(kept, read(x, row)), solved(row, sum, weights, b)));
}

// @inline
function relaxSlice(
  slice: i32,
  sum: v128,
  kept: v128,
  weights: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
): void {
  relax(4 * slice, sum, kept, weights, b, x);
  if (sizeof<Real>() === 8) relax(4 * slice + 2, lastPair, kept, weights, b, x);
}

/** x ← (1 - ω) x + ω D⁻¹ (b - L x - U x), slice by slice. */
export function sweep(
  begin: i32,
  end: i32,
  spans: Ints,
  matrix: Slices,
  weights: Span<Real>,
  damping: f64,
  backward: bool,
  b: Span<Real>,
  x: Span<Real>,
): void {
  const { table, columns, values, count: upper } = matrix;
  const kept = everywhere(1 - damping);
  for (let span = begin; span < end; span++) {
    const first = spans[2 * span];
    const last = spans[2 * span + 1];
    if (backward) {
      for (let slice = last - 1; slice >= first; slice--) {
        const sum = splitProduct<Real, Real, Real>(table, columns, values, upper, slice, x, true);
        relaxSlice(slice, sum, kept, weights, b, x);
      }
    } else {
      for (let slice = first; slice < last; slice++) {
        const sum = splitProduct<Real, Real, Real>(table, columns, values, upper, slice, x);
        relaxSlice(slice, sum, kept, weights, b, x);
      }
    }
  }
}

// @inline
function unwind(row: i32, sum: v128, kept: v128, weights: Span<Real>, x: Span<Real>): void {
  write(x, row, minus(times(kept, read(x, row)), times(read(weights, row), sum)));
}

/** The backward sweep that follows `sweepFromZero`, which left b - L x = D x / ω. */
export function sweepBack(
  begin: i32,
  end: i32,
  spans: Ints,
  matrix: Slices,
  weights: Span<Real>,
  damping: f64,
  x: Span<Real>,
): void {
  const { table, columns, values, count: upper } = matrix;
  const kept = everywhere(2 - damping);
  for (let span = begin; span < end; span++) {
    const first = spans[2 * span];
    for (let slice = spans[2 * span + 1] - 1; slice >= first; slice--) {
      const sum = sliceProduct<Real, Real, Real>(table, columns, values, upper + slice, x, true);
      unwind(4 * slice, sum, kept, weights, x);
      if (sizeof<Real>() === 8) unwind(4 * slice + 2, lastPair, kept, weights, x);
    }
  }
}

/** r ← -U x, which is the residual after `sweepFromZero` with ω = 1. The range counts slices. */
export function residualAfterSweep(
  begin: i32,
  end: i32,
  matrix: Slices,
  x: Span<Real>,
  r: Span<Real>,
): void {
  const { table, columns, values, count: upper } = matrix;
  for (let slice = begin; slice < end; slice++) {
    const sum = sliceProduct<Real, Real, Real>(table, columns, values, upper + slice, x);
    write(r, 4 * slice, v128.neg<Real>(sum));
    if (sizeof<Real>() === 8) write(r, 4 * slice + 2, v128.neg<Real>(lastPair));
  }
}
