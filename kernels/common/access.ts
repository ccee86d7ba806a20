// Element access by index. Arrays are bare addresses in the heap.

// @inline
export function at<T>(array: usize, index: i32): usize {
  return array + ((<usize>index) << alignof<T>());
}

// @inline
export function get<T>(array: usize, index: i32): T {
  return load<T>(at<T>(array, index));
}

// @inline
export function set<T>(array: usize, index: i32, value: T): void {
  store<T>(at<T>(array, index), value);
}

/** How many `T` one SIMD vector holds. */
// @inline
export function lanes<T>(): i32 {
  return 16 / <i32>sizeof<T>();
}

/** Two elements from `index` on, as an f64x2. */
// @inline
export function getWide<T>(array: usize, index: i32): v128 {
  if (sizeof<T>() === 8) return v128.load(at<T>(array, index));
  return f64x2.promote_low_f32x4(v128.load64_zero(at<T>(array, index)));
}

/** Stores an f64x2 as two elements from `index` on. */
// @inline
export function setWide<T>(array: usize, index: i32, pair: v128): void {
  if (sizeof<T>() === 8) v128.store(at<T>(array, index), pair);
  else v128.store64_lane(at<T>(array, index), f32x4.demote_f64x2_zero(pair), 0);
}

// @inline
export function sumPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Two floats from any two places, as an f64x2. */
// @inline
export function gatherPair<X>(x: usize, first: i32, second: i32): v128 {
  if (sizeof<X>() === 8) {
    return v128.load64_lane(at<X>(x, second), v128.load64_zero(at<X>(x, first)), 1);
  }
  const pair = v128.load32_lane(at<X>(x, second), v128.load32_zero(at<X>(x, first)), 1);
  return f64x2.promote_low_f32x4(pair);
}
