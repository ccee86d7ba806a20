// Arithmetic on SIMD vectors of `Real`.
import { Real } from '../../../common/real';

// @inline
export function splat(value: f64): v128 {
  return v128.splat<Real>(<Real>value);
}

// @inline
export function add(a: v128, b: v128): v128 {
  return v128.add<Real>(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return v128.mul<Real>(a, b);
}

// @inline
export function abs(a: v128): v128 {
  return v128.abs<Real>(a);
}

// @inline
export function isPositive(a: v128): v128 {
  return v128.gt<Real>(a, splat(0));
}

/** How many lanes of a comparison are true. */
// @inline
export function countTrue(comparison: v128): i32 {
  return popcnt(sizeof<Real>() === 4 ? i32x4.bitmask(comparison) : i64x2.bitmask(comparison));
}
