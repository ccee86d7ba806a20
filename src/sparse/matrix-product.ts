// The product of two of the caller's matrices, on plain arrays as in algebra.ts.
import { InputError } from '../errors.js';
import { sampleItems } from '../random.js';
import { allocateCsr, checkOverflow, describeShape, tooManyEntries, trimmed } from './algebra.js';
import type { CsrArrays } from './csr.js';
import { MOST_ENTRIES } from './input.js';

/** Bounds on the entries of A B, from one pass over A. */
export function boundProduct(A: CsrArrays, B: CsrArrays): { least: number; most: number } {
  const { indptr, indices } = A;
  const starts = B.indptr;
  let least = 0;
  let most = 0;
  for (let row = 0, k = 0; row < A.shape[0]; row++) {
    let longest = 0;
    let total = 0;
    for (const end = indptr[row + 1]; k < end; k++) {
      const length = starts[indices[k] + 1] - starts[indices[k]];
      total += length;
      if (length > longest) longest = length;
    }
    least += longest;
    most += Math.min(total, B.shape[1]);
  }
  return { least, most };
}

/** Rows up to these lengths are sorted by insertion: if a bitmap could sort them, and if not. */
const TINY_ROW = 12;
const SHORT_ROW = 128;
/** A bitmap sorts a row whose columns span up to this many of its words an entry. */
const MOST_WORDS = 8;

/** One row of A B at a time (Gustavson, 1978). */
class RowProduct {
  private readonly sums: Float64Array;
  /** For each column, one more than the last row that had it. */
  private readonly seen: Int32Array;
  /** A bit for each column, all zero between rows. */
  private readonly bits: Int32Array;

  constructor(
    private readonly A: CsrArrays,
    private readonly B: CsrArrays,
  ) {
    this.sums = new Float64Array(B.shape[1]);
    this.seen = new Int32Array(B.shape[1]);
    this.bits = new Int32Array((B.shape[1] >> 5) + 1);
  }

  /** Writes the row's columns to `list` from `start` on, and returns where they end. */
  accumulate(row: number, list: Int32Array, start: number): number {
    const { sums, seen } = this;
    const { indptr: starts, indices: inners, data: weights } = this.A;
    const { indptr, indices, data } = this.B;
    const mark = (row + 1) | 0;
    let count = start | 0;
    for (let a = starts[row], aEnd = starts[mark]; a < aEnd; a++) {
      const weight = weights[a];
      const inner = inners[a];
      for (let b = indptr[inner], bEnd = indptr[inner + 1]; b < bEnd; b = (b + 1) | 0) {
        const column = indices[b];
        const term = weight * data[b];
        if (seen[column] === mark) {
          sums[column] += term;
        } else {
          seen[column] = mark;
          sums[column] = term;
          list[count] = column;
          count = (count + 1) | 0;
        }
      }
    }
    return count;
  }

  /** Appends the row to `result`. Returns its entries times zero, which is NaN if one is not finite. */
  write(row: number, { indptr, indices, data }: CsrArrays): number {
    const { sums } = this;
    const start = indptr[row];
    const end = this.accumulate(row, indices, start);
    if (end - start <= TINY_ROW || !this.sortByBitmap(indices, start, end)) {
      sortColumns(indices, start, end);
    }
    let zeros = 0;
    for (let k = start; k < end; k++) {
      const value = sums[indices[k]];
      data[k] = value;
      zeros += 0 * value;
    }
    indptr[row + 1] = end;
    return zeros;
  }

  private sortByBitmap(list: Int32Array, start: number, end: number): boolean {
    const { bits } = this;
    let least = list[start];
    let most = least;
    for (let k = start; k < end; k++) {
      least = Math.min(least, list[k]);
      most = Math.max(most, list[k]);
    }
    if ((most - least) >> 5 > MOST_WORDS * (end - start)) return false;
    for (let k = start; k < end; k++) bits[list[k] >> 5] |= 1 << list[k];
    for (let word = least >> 5, k = start; k < end; word++) {
      let left = bits[word];
      if (left === 0) continue;
      bits[word] = 0;
      for (; left !== 0; left &= left - 1)
        list[k++] = (word << 5) | (31 - Math.clz32(left & -left));
    }
    return true;
  }
}

/** A product is given room for its upper bound, unless that is more than this. */
const MOST_UNCOUNTED = 2 ** 26;
const SAMPLED_ROWS = 256;

/** The entries of A B, or more than `MOST_ENTRIES` as soon as a sample of the rows makes that plain. */
function countProduct(A: CsrArrays, B: CsrArrays): number {
  const list = new Int32Array(B.shape[1]);
  const sampler = new RowProduct(A, B);
  const samples = [...new Set(sampleItems(A.shape[0], SAMPLED_ROWS))].sort((i, j) => i - j);
  // A few dense rows could mislead a sample, so its longest are left out.
  const lengths = Int32Array.from(samples, (row) => sampler.accumulate(row, list, 0))
    .sort()
    .subarray(0, -8);
  const estimate =
    (lengths.reduce((total, length) => total + length, 0) * A.shape[0]) / samples.length;
  if (estimate > 1.5 * MOST_ENTRIES) return estimate;
  const rows = new RowProduct(A, B);
  let count = 0;
  for (let row = 0; row < A.shape[0] && count <= MOST_ENTRIES; row++)
    count += rows.accumulate(row, list, 0);
  return count;
}

function sortColumns(list: Int32Array, begin: number, end: number): void {
  if (end - begin > SHORT_ROW) {
    list.subarray(begin, end).sort();
    return;
  }
  for (let k = begin + 1; k < end; k++) {
    const column = list[k];
    let place = k;
    for (; place > begin && list[place - 1] > column; place--) list[place] = list[place - 1];
    list[place] = column;
  }
}

export function product(place: string, A: CsrArrays, B: CsrArrays): CsrArrays {
  if (A.shape[1] !== B.shape[0]) {
    throw new InputError(
      `${place}: a ${describeShape(A)} matrix needs one with ${A.shape[1]} rows on its right, ` +
        `but that one is ${describeShape(B)}`,
    );
  }
  const { least, most } = boundProduct(A, B);
  if (least > MOST_ENTRIES) throw tooManyEntries(place);
  const room = most <= MOST_UNCOUNTED ? most : countProduct(A, B);
  const result = allocateCsr(place, [A.shape[0], B.shape[1]], room);
  const rows = new RowProduct(A, B);
  let zeros = 0;
  for (let row = 0; row < A.shape[0]; row++) zeros += rows.write(row, result);
  checkOverflow(place, zeros);
  return trimmed(result);
}
