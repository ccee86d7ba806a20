import { lanes, sumPair } from '../../common/access';
import { Real } from '../../common/real';
import { Doubles, Span } from '../../common/span';

/** x·y, summed in f64. */
export function dot(begin: i32, end: i32, x: Span<Real>, y: Span<Real>): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (let i = begin; i < end; i += 4) {
    low = f64x2.add(low, f64x2.mul(x.pair(i), y.pair(i)));
    high = f64x2.add(high, f64x2.mul(x.pair(i + 2), y.pair(i + 2)));
  }
  return sumPair(f64x2.add(low, high));
}

/** The largest magnitude, or NaN if there is one. `pmax` is fast, but passes over NaN. */
export function largest(begin: i32, end: i32, x: Span<Real>): f64 {
  let most = f64x2.splat(0);
  let unordered = most;
  for (let i = begin; i < end; i += 4) {
    const low = f64x2.abs(x.pair(i));
    const high = f64x2.abs(x.pair(i + 2));
    const sum = f64x2.add(low, high);
    most = f64x2.pmax(most, f64x2.pmax(low, high));
    unordered = v128.or(unordered, f64x2.ne(sum, sum));
  }
  if (v128.any_true(unordered)) return NaN;
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}

export function clear(begin: i32, end: i32, x: Span<Real>): void {
  x.from(begin).clear(end - begin);
}

/** y ← a x + b y. */
export function combine(begin: i32, end: i32, a: f64, x: Span<Real>, b: f64, y: Span<Real>): void {
  const xWeight = v128.splat<Real>(<Real>a);
  const yWeight = v128.splat<Real>(<Real>b);
  for (let i = begin; i < end; i += lanes<Real>()) {
    const xPart = v128.mul<Real>(xWeight, x.vector(i));
    const yPart = v128.mul<Real>(yWeight, y.vector(i));
    y.setVector(i, v128.add<Real>(xPart, yPart));
  }
}

/** y ← y + a x, where y is f64. */
export function addWide(begin: i32, end: i32, a: f64, x: Span<Real>, y: Doubles): void {
  const weight = f64x2.splat(a);
  for (let i = begin; i < end; i += 2) {
    y.setPair(i, f64x2.add(y.pair(i), f64x2.mul(weight, x.pair(i))));
  }
}

// @inline
function convert<From, To>(begin: i32, end: i32, a: f64, x: Span<From>, y: Span<To>): void {
  const weight = f64x2.splat(a);
  for (let i = begin; i < end; i += 2) y.setPair(i, f64x2.mul(weight, x.pair(i)));
}

/** y ← a x, where y is f64. */
export function copyToF64(begin: i32, end: i32, a: f64, x: Span<Real>, y: Doubles): void {
  convert<Real, f64>(begin, end, a, x, y);
}

/** y ← a x, where y is f32. */
export function copyToF32(begin: i32, end: i32, a: f64, x: Span<Real>, y: Span<f32>): void {
  convert<Real, f32>(begin, end, a, x, y);
}

/** The sum of (weights[i] x[i])², where the weights are f64. */
export function weightedSquares(begin: i32, end: i32, weights: Doubles, x: Span<Real>): f64 {
  let sum = f64x2.splat(0);
  for (let i = begin; i < end; i += 2) {
    const term = f64x2.mul(weights.pair(i), x.pair(i));
    sum = f64x2.add(sum, f64x2.mul(term, term));
  }
  return sumPair(sum);
}

/** x[i] ← x[i] · weights[i], or x[i] / weights[i] where that is not 0. The weights are f64. */
export function weigh(begin: i32, end: i32, weights: Doubles, x: Span<Real>, undo: bool): void {
  for (let i = begin; i < end; i += 2) {
    const weight = weights.pair(i);
    const value = x.pair(i);
    const quotient = v128.and(f64x2.div(value, weight), f64x2.ne(weight, f64x2.splat(0)));
    x.setPair(i, undo ? quotient : f64x2.mul(value, weight));
  }
}
