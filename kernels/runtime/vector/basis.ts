// One vector against many. Its block stays in cache while the others stream past.

import { Real } from '../../common/real';
import { Doubles, Span } from '../../common/span';
import { addWide, combine, dot } from './algebra';

/** Block k writes its `count` partial products to `partials`, from k · count on. */
export function dots(
  begin: i32,
  end: i32,
  grain: i32,
  x: Span<Real>,
  basis: Span<Span<Real>>,
  count: i32,
  partials: Doubles,
): void {
  for (let j = 0; j < count; j++) {
    partials[(begin / grain) * count + j] = dot(begin, end, x, basis[j]);
  }
}

/** y ← y + Σ weights[j] basis[j]. */
export function addAll(
  begin: i32,
  end: i32,
  weights: Doubles,
  basis: Span<Span<Real>>,
  count: i32,
  y: Span<Real>,
): void {
  for (let j = 0; j < count; j++) combine(begin, end, weights[j], basis[j], 1, y);
}

/** The same where y is f64. */
export function addAllWide(
  begin: i32,
  end: i32,
  weights: Doubles,
  basis: Span<Span<Real>>,
  count: i32,
  y: Doubles,
): void {
  for (let j = 0; j < count; j++) addWide(begin, end, weights[j], basis[j], y);
}

/** Adds up the blocks' rows of `width` partial results, in order, into the first row. */
export function sumRows(partials: Doubles, rows: i32, width: i32): void {
  for (let row = 1; row < rows; row++) {
    for (let j = 0; j < width; j++) partials[j] += partials[row * width + j];
  }
}
