// Entries that arrive in any order. Repeats are summed at once, since touching fresh memory for
// each of them would take longer than finding its place.
import { allocateCsr } from './algebra.js';
import { canonicalize, overflowAt } from './assemble.js';
import type { CsrArrays } from './csr.js';
import { MOST_ENTRIES } from './input.js';

/** A longer row is not kept sorted: entries are appended, and sorted at the end. */
const MOST_SORTED = 256;
const FIRST_ROOM = 1024;
const MOST_GROWTH = 64;

/** Each row has a stretch of one pool, and moves to a longer one at the pool's end when that is full. */
export class RowPool {
  /** For each row: its start, its length and its room. */
  private readonly rows: Int32Array;
  private columns: Int32Array = new Int32Array(FIRST_ROOM);
  private values: Float64Array = new Float64Array(FIRST_ROOM);
  private used = 0;
  private count = 0;
  private openRows = 0;
  /** The last place that was written, near which an element's next entry lies. */
  private last = 0;

  constructor(
    private readonly place: string,
    private readonly shape: readonly [number, number],
  ) {
    this.rows = new Int32Array(3 * shape[0]);
  }

  add(row: number, column: number, value: number): void {
    const { rows, columns } = this;
    const start = rows[3 * row];
    const end = start + rows[3 * row + 1];
    let at = end;
    if (end - start < MOST_SORTED) {
      if (this.last >= start && this.last < end) at = this.last + 1;
      while (at < end && columns[at] <= column) at++;
      while (at > start && columns[at - 1] > column) at--;
      if (at > start && columns[at - 1] === column) {
        this.last = at - 1;
        this.values[at - 1] += value;
        return;
      }
    }
    this.insert(row, at - start, column, value);
  }

  /** New arrays. The pool stays as it is. */
  toCsr(): CsrArrays {
    const { rows, columns, values, shape } = this;
    const result = allocateCsr(this.place, shape, this.count);
    const { indptr, indices, data } = result;
    let isCanonical = true;
    let zeros = 0;
    for (let row = 0, count = 0; row < shape[0]; row++) {
      const length = rows[3 * row + 1];
      if (length > MOST_SORTED) isCanonical = false;
      for (let k = rows[3 * row], end = k + length; k < end; k++) {
        indices[count] = columns[k];
        data[count++] = values[k];
        zeros += 0 * values[k];
      }
      indptr[row + 1] = count;
    }
    if (zeros !== 0) throw overflowIn(result);
    return isCanonical ? result : canonicalize(result);
  }

  private insert(row: number, offset: number, column: number, value: number): void {
    const { rows } = this;
    const length = rows[3 * row + 1];
    if (length === rows[3 * row + 2]) this.widen(row, length);
    const { columns, values } = this;
    const at = rows[3 * row] + offset;
    for (let k = at - offset + length; k > at; k--) {
      columns[k] = columns[k - 1];
      values[k] = values[k - 1];
    }
    columns[at] = column;
    values[at] = value;
    rows[3 * row + 1] = length + 1;
    this.last = at;
    this.count++;
  }

  private widen(row: number, length: number): void {
    const { rows } = this;
    const start = rows[3 * row];
    const isLast = length > 0 && start + length === this.used;
    if (length === 0) this.openRows++;
    // A new row will likely be as long as the others.
    const usual = Math.min(MOST_SORTED, Math.ceil(this.count / this.openRows));
    const room = isLast ? length + 1 : Math.max(usual, 2 * length, 1);
    const target = isLast ? start : this.used;
    if (target + room > this.values.length) this.grow(target + room);
    const { columns, values } = this;
    for (let k = 0; !isLast && k < length; k++) {
      columns[target + k] = columns[start + k];
      values[target + k] = values[start + k];
    }
    rows[3 * row] = target;
    rows[3 * row + 2] = room;
    this.used = target + room;
  }

  /** Pages that are never written cost nothing, so it takes at once what all rows seem to need. */
  private grow(needed: number): void {
    const projected = Math.min((2 * needed * this.shape[0]) / this.openRows, MOST_GROWTH * needed);
    const room = Math.max(needed, Math.min(MOST_ENTRIES, Math.ceil(projected)));
    const { indices, data } = allocateCsr(this.place, [0, 0], room);
    indices.set(this.columns.subarray(0, this.used));
    data.set(this.values.subarray(0, this.used));
    this.columns = indices;
    this.values = data;
  }
}

function overflowIn({ indptr, indices, data }: CsrArrays): Error {
  const k = data.findIndex((value) => !Number.isFinite(value));
  return overflowAt(indptr.findIndex((end) => end > k) - 1, indices[k], data[k]);
}
