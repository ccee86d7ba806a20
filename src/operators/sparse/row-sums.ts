import { sampleItems } from '../../random.js';
import type { HeapCsr } from '../../sparse/csr.js';

const SAMPLES = 256;

/**
 * What A does to a constant. A row's sum is taken over the sum of its magnitudes, with its
 * diagonal's sign, in a sample of the rows that have a diagonal and something else.
 */
export interface RowSums {
  /** The lower quartile: about half the least eigenvalue of D⁻¹A, if that is not small. */
  readonly low: number;
  /** The median magnitude: 0 where a constant is a smooth error. */
  readonly imbalance: number;
}

function quantile(values: number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? 1;
}

export function sampleRowSums(A: HeapCsr): RowSums {
  const [indptr, indices, data] = [A.indptr.view(), A.indices.view(), A.data.view()];
  const sums: number[] = [];
  for (const row of sampleItems(A.rows, SAMPLES)) {
    let own = 0;
    let sum = 0;
    let size = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (indices[k] === row) own = data[k];
      sum += data[k];
      size += Math.abs(data[k]);
    }
    if (own !== 0 && size > Math.abs(own)) sums.push((Math.sign(own) * sum) / size);
  }
  return { low: quantile(sums, 0.25), imbalance: quantile(sums.map(Math.abs), 0.5) };
}
