// One vector against many. Its block stays in cache while the others stream past, four at a time.

import { sumPair } from '../../common/access';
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
  const sums = partials.from((begin / grain) * count);
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const a = basis[j];
    const b = basis[j + 1];
    const c = basis[j + 2];
    const d = basis[j + 3];
    let withA = f64x2.splat(0);
    let withB = withA;
    let withC = withA;
    let withD = withA;
    for (let i = begin; i < end; i += 2) {
      const own = x.pair(i);
      withA = f64x2.add(withA, f64x2.mul(own, a.pair(i)));
      withB = f64x2.add(withB, f64x2.mul(own, b.pair(i)));
      withC = f64x2.add(withC, f64x2.mul(own, c.pair(i)));
      withD = f64x2.add(withD, f64x2.mul(own, d.pair(i)));
    }
    sums[j] = sumPair(withA);
    sums[j + 1] = sumPair(withB);
    sums[j + 2] = sumPair(withC);
    sums[j + 3] = sumPair(withD);
  }
  for (; j < count; j++) sums[j] = dot(begin, end, x, basis[j]);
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
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const a = basis[j];
    const b = basis[j + 1];
    const c = basis[j + 2];
    const d = basis[j + 3];
    const ofA = f64x2.splat(weights[j]);
    const ofB = f64x2.splat(weights[j + 1]);
    const ofC = f64x2.splat(weights[j + 2]);
    const ofD = f64x2.splat(weights[j + 3]);
    for (let i = begin; i < end; i += 2) {
      const front = f64x2.add(f64x2.mul(ofA, a.pair(i)), f64x2.mul(ofB, b.pair(i)));
      const back = f64x2.add(f64x2.mul(ofC, c.pair(i)), f64x2.mul(ofD, d.pair(i)));
      y.setPair(i, f64x2.add(y.pair(i), f64x2.add(front, back)));
    }
  }
  for (; j < count; j++) addWide(begin, end, weights[j], basis[j], y);
}

/** Adds up the blocks' rows of `width` partial results, in order, into the first row. */
export function sumRows(partials: Doubles, rows: i32, width: i32): void {
  for (let row = 1; row < rows; row++) {
    for (let j = 0; j < width; j++) partials[j] += partials[row * width + j];
  }
}
