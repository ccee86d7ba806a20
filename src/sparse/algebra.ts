// Sums, products and parts of the caller's matrices. They work in place on plain arrays, since
// copying to the heap and back would cost more than any of them. Zeros that arise stay as entries,
// so that a result's pattern depends on the patterns alone.
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { uninitializedDoubles } from '../runtime/platform.js';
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
export function checkOverflow(place: string, zeros: number): void {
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

/** New values in a copy of A's pattern. */
function withValues({ shape, indptr, indices }: CsrArrays, data: Float64Array): CsrArrays {
  return { shape, indptr: new Int32Array(indptr), indices: new Int32Array(indices), data };
}

export function scale(place: string, A: CsrArrays, factor: number): CsrArrays {
  const values = A.data;
  const data = uninitializedDoubles(values.length);
  let zeros = 0;
  // Four at a time, as V8 fetches each array's address anew in every round.
  let k = 0;
  for (const end = values.length - 3; k < end; k += 4) {
    const a = factor * values[k];
    const b = factor * values[k + 1];
    const c = factor * values[k + 2];
    const d = factor * values[k + 3];
    data[k] = a;
    data[k + 1] = b;
    data[k + 2] = c;
    data[k + 3] = d;
    zeros += 0 * a + 0 * b + (0 * c + 0 * d);
  }
  for (; k < data.length; k++) {
    data[k] = factor * values[k];
    zeros += 0 * data[k];
  }
  checkOverflow(place, zeros);
  return withValues(A, data);
}

function sumValues(place: string, a: Float64Array, b: Float64Array, factor: number): Float64Array {
  const data = uninitializedDoubles(a.length);
  let zeros = 0;
  for (let k = 0; k < data.length; k++) {
    const value = a[k] + factor * b[k];
    data[k] = value;
    zeros += 0 * value;
  }
  checkOverflow(place, zeros);
  return data;
}

export function samePattern(A: CsrArrays, B: CsrArrays): boolean {
  return areEqual(A.indptr, B.indptr) && areEqual(A.indices, B.indices);
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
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
  // Matrices that are added mostly have one pattern, or else many rows with one.
  if (samePattern(A, B)) return withValues(A, sumValues(place, aData, bData, factor));
  const result = allocateCsr(place, shape, Math.min(MOST_ENTRIES, aData.length + bData.length));
  const { indptr, indices, data } = result;
  const [rows, past] = shape;
  let count = 0;
  let zeros = 0;
  for (let row = 0, a = 0, b = 0; row < rows; row++) {
    const aEnd = aStarts[row + 1];
    const bEnd = bStarts[row + 1];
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

/** The values of Aᵀ, if that has the pattern of A, as most have. Any other soon shows itself. */
function mirroredValues({ shape, indptr, indices, data }: CsrArrays): Float64Array | undefined {
  if (shape[0] !== shape[1]) return undefined;
  const mirrored = uninitializedDoubles(data.length);
  // Rows are visited in order, so each row's entries are asked for in order too.
  const next = indptr.slice();
  for (let row = 0, k = 0; row < shape[0]; row++) {
    for (const end = indptr[row + 1]; k < end; k++) {
      const place = next[indices[k]]++;
      if (indices[place] !== row) return undefined;
      mirrored[k] = data[place];
    }
  }
  return areEqual(next.subarray(0, -1), indptr.subarray(1)) ? mirrored : undefined;
}

export function transposeOf(A: CsrArrays): CsrArrays {
  const mirrored = mirroredValues(A);
  if (mirrored) return withValues(A, mirrored);
  const { shape, indptr, indices, data } = A;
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
