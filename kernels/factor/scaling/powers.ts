// Scales are powers of two, so that scaling rounds nothing.

const MOST_EXPONENT = 1000;

/** ⌊log₂ |value|⌋. */
export function exponentOf(value: f64): i32 {
  return <i32>((reinterpret<u64>(value) >> 52) & 0x7ff) - 1023;
}

export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<u64>(1023 + max(-MOST_EXPONENT, min(MOST_EXPONENT, exponent)))) << 52);
}

/** The scale that takes `size` to between 1 and 2, or zero for zero. */
export function scaleFor(size: f64): f64 {
  return size === 0 ? 0 : powerOfTwo(-exponentOf(size));
}
