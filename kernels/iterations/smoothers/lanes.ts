// Arithmetic on one SIMD vector of `Real`.

import { Real } from '../../common/real';
import { Span } from '../../common/span';

// @inline
export function read(array: Span<Real>, row: i32): v128 {
  return array.vector(row);
}

// @inline
export function write(array: Span<Real>, row: i32, value: v128): void {
  array.setVector(row, value);
}

// @inline
export function times(a: v128, b: v128): v128 {
  return v128.mul<Real>(a, b);
}

// @inline
export function plus(a: v128, b: v128): v128 {
  return v128.add<Real>(a, b);
}

// @inline
export function minus(a: v128, b: v128): v128 {
  return v128.sub<Real>(a, b);
}

// @inline
export function everywhere(value: f64): v128 {
  return v128.splat<Real>(<Real>value);
}
