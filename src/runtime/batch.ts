// Kernels take several vectors as a batch: see kernels/common/batch.ts.
import type { HeapArray, Vector } from './arena.js';
import { BATCH } from './generated/constants.js';

/** Fewer vectors than this are quicker one by one. */
export const LEAST_BATCH = 3;

/** `BATCH` vectors from `first` on. The last repeats if there are too few, and its copies agree. */
export function asBatch(vectors: readonly Vector[], first = 0): HeapArray<'f64'>[] {
  const last = vectors.length - 1;
  return Array.from({ length: BATCH }, (_, k) => vectors[Math.min(first + k, last)].as('f64'));
}
