// Arithmetic on SIMD vectors in the working precision.
import { Real } from '../../common/real';

/** Rounding error in the scaled matrix, whose entries are about 1 at most. */
export const ROUND_OFF: Real = <Real>(sizeof<Real>() === 8 ? f64.EPSILON : f32.EPSILON);

// @inline
export function splat(value: Real): v128 {
  return v128.splat<Real>(value);
}

// @inline
export function times(a: v128, b: v128): v128 {
  return v128.mul<Real>(a, b);
}

// @inline
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return v128.add<Real>(sum, v128.mul<Real>(a, b));
}

// @inline
export function minusProduct(sum: v128, a: v128, b: v128): v128 {
  return v128.sub<Real>(sum, v128.mul<Real>(a, b));
}

// @inline
export function larger(largest: v128, values: v128): v128 {
  return v128.pmax<Real>(largest, v128.abs<Real>(values));
}

// @inline
export function largestLane(sizes: v128): Real {
  let folded = v128.pmax<Real>(sizes, v128.shuffle<f64>(sizes, sizes, 1, 0));
  if (sizeof<Real>() === 4)
    folded = f32x4.pmax(folded, v128.shuffle<f32>(folded, folded, 1, 0, 3, 2));
  return v128.extract_lane<Real>(folded, 0);
}

/** Fill decays fast, and in f32 its products would be subnormal, which many processors crawl on. */
// @inline
export function flushed(values: v128): v128 {
  if (sizeof<Real>() === 8) return values;
  return v128.andnot(values, f32x4.lt(f32x4.abs(values), f32x4.splat(1e-15)));
}

// @inline
export function addNumber(address: usize, value: Real): void {
  store<Real>(address, load<Real>(address) + value);
}
