import type { Layout } from '../../operators/sparse/layout.js';
import type { Vector } from '../../runtime/arena.js';
import type { CsrArrays } from '../../sparse/csr.js';
import type { Halo } from './halo.js';
import type { Rows } from './rows.js';

type BorderEntries = Omit<CsrArrays, 'shape'>;

function select(rows: Rows, picked: number[], place: (column: number) => number): BorderEntries {
  const [indptr, indices, data]: number[][] = [[0], [], []];
  for (const row of picked) {
    for (let k = rows.indptr[row]; k < rows.indptr[row + 1]; k++) {
      const column = place(rows.indices[k]);
      if (column < 0) continue;
      indices.push(column);
      data.push(rows.data[k]);
    }
    indptr.push(data.length);
  }
  return {
    indptr: Int32Array.from(indptr),
    indices: Int32Array.from(indices),
    data: Float64Array.from(data),
  };
}

function product(
  { indptr, indices, data }: BorderEntries,
  row: number,
  x: ArrayLike<number>,
): number {
  let sum = 0;
  for (let k = indptr[row]; k < indptr[row + 1]; k++) sum += data[k] * x[indices[k]];
  return sum;
}

/**
 * A rank's rows are A x + C g: the own block, which the ordinary kernels take, and the couplings
 * to the ghosts g. This is C, on the few rows that have any. Its arithmetic is in f64.
 */
export class Border {
  /** Where its rows are in a vector. */
  readonly slots: Int32Array;
  private readonly halo: Halo;
  private readonly sharedSlots: Int32Array;
  private readonly own: BorderEntries;
  private readonly foreign: BorderEntries;
  private readonly saved: Float64Array;

  constructor(rows: Rows, layout: Layout) {
    const { indptr, indices, halo } = rows;
    const { owned } = halo;
    const slots = layout.slots?.view();
    const slotOf = (row: number) => slots?.[row] ?? row;
    const picked: number[] = [];
    for (let row = 0; row < owned; row++) {
      let k = indptr[row];
      while (k < indptr[row + 1] && indices[k] < owned) k++;
      if (k < indptr[row + 1]) picked.push(row);
    }
    this.halo = halo;
    this.slots = Int32Array.from(picked, slotOf);
    this.sharedSlots = halo.shared.map(slotOf);
    this.own = select(rows, picked, (column) => (column < owned ? slotOf(column) : -1));
    this.foreign = select(rows, picked, (column) => column - owned);
    this.saved = new Float64Array(picked.length);
  }

  /**
   * The sum of the magnitudes in each row of C. Given the diagonal, each entry counts as it would
   * after a symmetric scaling, so that the units of the unknowns do not matter.
   */
  norms(diagonal?: Vector): Float64Array {
    const { indptr, indices, data } = this.foreign;
    const own = diagonal?.view();
    const ghosts = own && this.halo.fetch(own, this.sharedSlots);
    return this.saved.map((_, row) => {
      let sum = 0;
      for (let k = indptr[row]; k < indptr[row + 1]; k++) {
        const ratio = own && ghosts?.[indices[k]] ? own[this.slots[row]] / ghosts[indices[k]] : 1;
        sum += Math.abs(data[k]) * Math.sqrt(Math.abs(ratio));
      }
      return sum;
    });
  }

  /** target ← target - C g, and with `shifts`, plus those multiples of x. */
  subtract(x: Vector, target: Vector, shifts?: Float64Array): void {
    const { slots, foreign } = this;
    const [values, out] = [x.view(), target.view()];
    const ghosts = this.halo.fetch(values, this.sharedSlots);
    for (let k = 0; k < slots.length; k++) {
      out[slots[k]] += (shifts ? shifts[k] * values[slots[k]] : 0) - product(foreign, k, ghosts);
    }
  }

  /** Runs `work` while b is changed as by `subtract`, so that the own block's system is the whole. */
  folded<Result>(x: Vector, b: Vector, work: () => Result, shifts?: Float64Array): Result {
    const { slots, saved } = this;
    const values = b.view();
    for (let k = 0; k < slots.length; k++) saved[k] = values[slots[k]];
    this.subtract(x, b, shifts);
    const result = work();
    const restored = b.view();
    for (let k = 0; k < slots.length; k++) restored[slots[k]] = saved[k];
    return result;
  }

  /**
   * Turns the own block's product into the whole one, and returns x·C g. Its rows are done again,
   * since the two parts cancel on a smooth x, and the first may have been rounded to f32.
   */
  complete(x: Vector, out: Vector): number {
    const { slots, own, foreign } = this;
    const [values, products] = [x.view(), out.view()];
    const ghosts = this.halo.fetch(values, this.sharedSlots);
    let dot = 0;
    for (let k = 0; k < slots.length; k++) {
      const rest = product(foreign, k, ghosts);
      products[slots[k]] = product(own, k, values) + rest;
      dot += values[slots[k]] * rest;
    }
    return dot;
  }
}
