// A small error in the norm of x leaves its tiny entries as noise. Some programs need them, as the
// heat method does, which takes the direction of the gradient far from the source.

import { sampleItems } from '../../random.js';
import type { Vector } from '../../runtime/arena.js';
import type { CsrArrays } from '../../sparse/csr.js';

const SAMPLES = 1024;
/** The share of x that counts as much of it. */
const MUCH = 0.01;
/** An entry needs to be this far above the estimated error, unless it is above `NEVER_TINY` of a typical one. */
const MARGIN = 30;
const NEVER_TINY = 1e-6;

function noiseIn(x: Float64Array | Float32Array, error: number): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) if (Math.abs(x[i]) > largest) largest = Math.abs(x[i]);
  let squares = 0;
  for (let i = 0; i < x.length; i++) squares += (x[i] / largest) ** 2;
  return noiseFor(largest * Math.sqrt(squares), x.length, error);
}

function noiseFor(norm: number, length: number, error: number): number {
  return (Math.max(error, Math.min(MARGIN * error, NEVER_TINY)) * norm) / Math.sqrt(length);
}

function isMuch(length: number, isTiny: (index: number) => boolean): boolean {
  const samples = sampleItems(length, SAMPLES);
  return samples.filter(isTiny).length >= MUCH * samples.length;
}

/** A quick look at x in the heap, whose padding counts as tiny. */
export function mayHaveTinyEntries(x: Vector, norm: number, error: number): boolean {
  const values = x.view();
  const noise = noiseFor(norm, x.length, error);
  return isMuch(x.length, (slot) => Math.abs(values[slot]) < noise);
}

/**
 * Whether much of x lies in regions that are wholly below its error. A zero among large neighbours
 * is a boundary value, and a region of exact zeros that nothing reaches has no load.
 */
export function hasTinyEntries(
  { indptr, indices, data }: CsrArrays,
  x: Float64Array,
  error: number,
): boolean {
  const noise = noiseIn(x, error);
  const isInTinyRegion = (row: number): boolean => {
    let neighbours = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (data[k] === 0) continue;
      if (!(Math.abs(x[indices[k]]) < noise)) return false;
      if (indices[k] !== row) neighbours++;
    }
    return neighbours > 0;
  };
  const isReached = (row: number): boolean => {
    if (!(Math.abs(x[row]) < noise)) return false;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (data[k] !== 0 && x[indices[k]] !== 0) return x[row] === 0 || isInTinyRegion(row);
    }
    return false;
  };
  return isMuch(x.length, isInTinyRegion) && x.some((_, row) => isReached(row));
}
