// A *batch* is eight f64 vectors, interleaved: one unknown's entries fill a cache line.
import { Doubles, Ints, Span } from './span';

// @shared
export const BATCH = 8;

/** Entry i of vectors k and k + 1. */
// @inline
export function entryPair(vectors: Span<Doubles>, k: i32, i: i32): v128 {
  return v128.load64_lane(vectors[k + 1].address(i), v128.load64_zero(vectors[k].address(i)), 1);
}

// @inline
export function setEntryPair(vectors: Span<Doubles>, k: i32, i: i32, pair: v128): void {
  v128.store64_lane(vectors[k].address(i), pair, 0);
  v128.store64_lane(vectors[k + 1].address(i), pair, 1);
}

/** line ← factor · entry i of each vector. */
// @inline
export function packLine(line: Doubles, vectors: Span<Doubles>, i: i32, factor: v128): void {
  v128.store(line.start, f64x2.mul(factor, entryPair(vectors, 0, i)));
  v128.store(line.start, f64x2.mul(factor, entryPair(vectors, 2, i)), 16);
  v128.store(line.start, f64x2.mul(factor, entryPair(vectors, 4, i)), 32);
  v128.store(line.start, f64x2.mul(factor, entryPair(vectors, 6, i)), 48);
}

/** sum - weight · value. */
// @inline
export function lessProduct(sum: v128, weight: v128, value: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(weight, value));
}

/**
 * Brings the listed lines into the cache. WebAssembly has no prefetch, but a loop this short has many
 * loads in flight at once. Its caller must use what it returns, which means nothing.
 */
export function fetchLines(batch: Doubles, lines: Ints, count: i32): i32 {
  let bits = 0;
  for (let k = 0; k < count; k++) bits |= batch.from(BATCH * lines[k]).as<i32>()[0];
  return bits;
}
