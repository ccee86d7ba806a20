// Sums, products and parts of the caller's matrices. They work in place on plain arrays, since
// copying to the heap and back would cost more than any of them. Zeros that arise stay as entries,
// so that a result's pattern depends on the patterns alone.
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { sampleItems } from '../random.js';
import { sortRow } from './assemble.js';
import type { CsrArrays } from './csr.js';
import { MOST_ENTRIES } from './input.js';

/** Arrays for up to `room` entries. Pages that are never written cost nothing. */
export function allocateCsr(place: string, shape: CsrArrays['shape'], room: number): CsrArrays {
  if (room > MOST_ENTRIES) throw tooManyEntries(place);
  const indptr = new Int32Array(shape[0] + 1);
  return { shape, indptr, indices: new Int32Array(room), data: new Float64Array(room) };
}

export function tooManyEntries(place: string): InputError {
  return new InputError(
    `${place}: the result would pass the limit of ${formatCount(MOST_ENTRIES)} entries; look for ` +
      'a dense row or column, or apply the parts one after another with matrixFree',
  );
}

/** Cuts the arrays to the entries that `indptr` counts. */
export function trimmed({ shape, indptr, indices, data }: CsrArrays): CsrArrays {
  const count = indptr[shape[0]];
  return { shape, indptr, indices: indices.subarray(0, count), data: data.subarray(0, count) };
}

export function describeShape({ shape }: Pick<CsrArrays, 'shape'>): string {
  return shape.join('×');
}

/** `zeros` is the sum of the result's entries times zero, which is NaN if one is not finite. */
function checkOverflow(place: string, zeros: number): void {
  if (zeros !== 0) throw new InputError(`${place}: an entry of the result is not finite`);
}

export function diagonalMatrix(data: Float64Array): CsrArrays {
  const { length } = data;
  const indptr = new Int32Array(length + 1);
  for (let row = 1; row <= length; row++) indptr[row] = row;
  return { shape: [length, length], indptr, indices: indptr.slice(0, length), data };
}

export function entryAt({ indptr, indices, data }: CsrArrays, row: number, column: number): number {
  for (let low = indptr[row], high = indptr[row + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (indices[middle] === column) return data[middle];
    if (indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return 0;
}

export function diagonalOf(A: CsrArrays): Float64Array {
  const diagonal = new Float64Array(Math.min(...A.shape));
  for (let i = 0; i < diagonal.length; i++) diagonal[i] = entryAt(A, i, i);
  return diagonal;
}

/** Mirror entries may differ by this share of the largest entry in their rows. */
const ROUNDED_SYMMETRY = 1e-10;

/** The place of an entry of a square matrix that differs from its mirror image, if there is one. */
export function findAsymmetry(A: CsrArrays): [number, number] | undefined {
  const { shape, indptr, indices, data } = A;
  const largestIn = (row: number): number => {
    let largest = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++)
      largest = Math.max(largest, Math.abs(data[k]));
    return largest;
  };
  // Rows are visited in order, so each row's entries are asked for in order too.
  const next = indptr.slice();
  for (let row = 0; row < shape[0]; row++) {
    let size = -1;
    for (let k = indptr[row], end = indptr[row + 1]; k < end; k++) {
      const column = indices[k];
      const last = indptr[column + 1];
      let at = next[column];
      while (at < last && indices[at] < row) at++;
      next[column] = at;
      const gap = Math.abs(data[k] - (at < last && indices[at] === row ? data[at] : 0));
      if (gap === 0) continue;
      if (size < 0) size = ROUNDED_SYMMETRY * largestIn(row);
      if (gap > size && gap > ROUNDED_SYMMETRY * largestIn(column)) return [row, column];
    }
  }
  return undefined;
}

/** out ← A x. */
export function multiply(A: CsrArrays, x: Float64Array, out: Float64Array): Float64Array {
  const { indptr, indices, data } = A;
  for (let row = 0, k = 0; row < out.length; row++) {
    let total = 0;
    for (const end = indptr[row + 1]; k < end; k++) total += data[k] * x[indices[k]];
    out[row] = total;
  }
  return out;
}

/** out ← Aᵀ y. */
export function multiplyTransposed(A: CsrArrays, y: Float64Array, out: Float64Array): Float64Array {
  const { indptr, indices, data } = A;
  out.fill(0);
  for (let row = 0, k = 0; row < y.length; row++) {
    const weight = y[row];
    for (const end = indptr[row + 1]; k < end; k++) out[indices[k]] += data[k] * weight;
  }
  return out;
}

export function scale(place: string, A: CsrArrays, factor: number): CsrArrays {
  const values = A.data;
  const data = new Float64Array(values.length);
  let zeros = 0;
  for (let k = 0; k < data.length; k++) {
    const value = factor * values[k];
    data[k] = value;
    zeros += 0 * value;
  }
  checkOverflow(place, zeros);
  return { shape: A.shape, indptr: A.indptr.slice(), indices: A.indices.slice(), data };
}

/** A + factor · B. */
export function sum(place: string, A: CsrArrays, B: CsrArrays, factor: number): CsrArrays {
  const { shape, indptr: aStarts, indices: aColumns, data: aData } = A;
  const { indptr: bStarts, indices: bColumns, data: bData } = B;
  if (describeShape(A) !== describeShape(B)) {
    throw new InputError(
      `${place}: the shapes ${describeShape(A)} and ${describeShape(B)} must be the same`,
    );
  }
  const result = allocateCsr(place, shape, Math.min(MOST_ENTRIES, aData.length + bData.length));
  const { indptr, indices, data } = result;
  const [rows, past] = shape;
  let count = 0;
  let zeros = 0;
  for (let row = 0, a = 0, b = 0; row < rows; row++) {
    const aEnd = aStarts[row + 1];
    const bEnd = bStarts[row + 1];
    // Matrices that are added mostly have one pattern.
    for (; a < aEnd && b < bEnd && aColumns[a] === bColumns[b]; a++, b++) {
      const value = aData[a] + factor * bData[b];
      indices[count] = aColumns[a];
      data[count++] = value;
      zeros += 0 * value;
    }
    while (a < aEnd || b < bEnd) {
      const aColumn = a < aEnd ? aColumns[a] : past;
      const bColumn = b < bEnd ? bColumns[b] : past;
      let value = aColumn <= bColumn ? aData[a++] : 0;
      if (bColumn <= aColumn) value += factor * bData[b++];
      indices[count] = Math.min(aColumn, bColumn);
      data[count++] = value;
      zeros += 0 * value;
    }
    indptr[row + 1] = count;
  }
  if (count > MOST_ENTRIES) throw tooManyEntries(place);
  checkOverflow(place, zeros);
  return trimmed(result);
}

export function transposeOf({ shape, indptr, indices, data }: CsrArrays): CsrArrays {
  const [rows, columns] = shape;
  // Counts go two places late, so that filling leaves each start one place late, where it belongs.
  const starts = new Int32Array(columns + 2);
  for (let k = 0; k < indices.length; k++) starts[indices[k] + 2]++;
  for (let column = 2; column <= columns; column++) starts[column] += starts[column - 1];
  const newIndices = new Int32Array(indices.length);
  const newData = new Float64Array(indices.length);
  for (let row = 0, k = 0; row < rows; row++) {
    for (const end = indptr[row + 1]; k < end; k++) {
      const place = starts[indices[k] + 1]++;
      newIndices[place] = row;
      newData[place] = data[k];
    }
  }
  const newStarts = starts.subarray(0, columns + 1);
  return { shape: [columns, rows], indptr: newStarts, indices: newIndices, data: newData };
}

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

/** One row of A B at a time (Gustavson, 1978). */
class RowProduct {
  readonly sums: Float64Array;
  /** For each column, one more than the last row that had it. */
  private readonly seen: Int32Array;

  constructor(
    private readonly A: CsrArrays,
    private readonly B: CsrArrays,
  ) {
    this.sums = new Float64Array(B.shape[1]);
    this.seen = new Int32Array(B.shape[1]);
  }

  /** Writes the row's columns to `list` from `start` on, and returns where they end. */
  accumulate(row: number, list: Int32Array, start: number): number {
    const { A, sums, seen } = this;
    const { indptr, indices, data } = this.B;
    let count = start;
    for (let a = A.indptr[row], aEnd = A.indptr[row + 1]; a < aEnd; a++) {
      const weight = A.data[a];
      const inner = A.indices[a];
      for (let b = indptr[inner], bEnd = indptr[inner + 1]; b < bEnd; b++) {
        const column = indices[b];
        if (seen[column] > row) {
          sums[column] += weight * data[b];
        } else {
          seen[column] = row + 1;
          sums[column] = weight * data[b];
          list[count++] = column;
        }
      }
    }
    return count;
  }
}

/** A product is given room for its upper bound, unless that is more than this. */
const MOST_UNCOUNTED = 2 ** 26;
const SAMPLED_ROWS = 256;
/** Rows up to this long are sorted by insertion. */
const SHORT_ROW = 128;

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
  const { indptr, indices, data } = result;
  const rows = new RowProduct(A, B);
  const { sums } = rows;
  let zeros = 0;
  for (let row = 0, k = 0; row < A.shape[0]; row++) {
    const end = rows.accumulate(row, indices, k);
    sortColumns(indices, k, end);
    for (; k < end; k++) {
      const value = sums[indices[k]];
      data[k] = value;
      zeros += 0 * value;
    }
    indptr[row + 1] = end;
  }
  checkOverflow(place, zeros);
  return trimmed(result);
}

/** The given rows and columns, in that order. Both may repeat. */
export function select(
  place: string,
  A: CsrArrays,
  rows: Int32Array,
  columns: Int32Array,
): CsrArrays {
  const { indptr: starts, indices: oldColumns, data: values } = A;
  // Each old column heads a list of its new ones. Both count from 1, so that 0 ends a list.
  const first = new Int32Array(A.shape[1]);
  const next = new Int32Array(columns.length + 1);
  let repeats = false;
  let isSorted = true;
  for (let k = columns.length; k > 0; k--) {
    const later = first[columns[k - 1]];
    if (later > 0) {
      next[k] = later;
      repeats = true;
    }
    first[columns[k - 1]] = k;
    if (k > 1 && columns[k - 2] > columns[k - 1]) isSorted = false;
  }
  let room = 0;
  for (let i = 0; i < rows.length && room <= MOST_ENTRIES; i++) {
    const end = starts[rows[i] + 1];
    if (!repeats) room += Math.min(columns.length, end - starts[rows[i]]);
    for (let k = starts[rows[i]]; repeats && k < end; k++) {
      for (let column = first[oldColumns[k]]; column > 0; column = next[column]) room++;
    }
  }
  const result = allocateCsr(place, [rows.length, columns.length], room);
  const { indptr, indices, data } = result;
  for (let i = 0, count = 0; i < rows.length; i++) {
    for (let k = starts[rows[i]], end = starts[rows[i] + 1]; k < end; k++) {
      for (let column = first[oldColumns[k]]; column > 0; column = repeats ? next[column] : 0) {
        indices[count] = column - 1;
        data[count++] = values[k];
      }
    }
    if (!isSorted) sortRow(indices, data, indptr[i], count);
    indptr[i + 1] = count;
  }
  return trimmed(result);
}
