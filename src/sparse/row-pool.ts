// Entries that arrive in any order. Repeats are summed at once, since touching fresh memory for
// each of them would take longer than finding its place.
import { allocateCsr } from './algebra.js';
import { canonicalize, overflowAt } from './assemble.js';
import type { CsrArrays } from './csr.js';
import { MOST_ENTRIES } from './input.js';

/** A longer row is not kept sorted: entries are appended, and sorted at the end. */
const MOST_SORTED = 256;
const BATCH = 256;
/** Rows this far apart are unlikely to be in the cache together. */
const FAR_ROWS = 4096;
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
  private readonly batchRows = new Int32Array(BATCH);
  private readonly batchColumns = new Int32Array(BATCH);
  private readonly batchValues = new Float64Array(BATCH);
  private batched = 0;
  /** Keeps the compiler from dropping the loads of `prefetch`. */
  protected touched = 0;

  constructor(
    private readonly place: string,
    private readonly shape: readonly [number, number],
  ) {
    this.rows = new Int32Array(3 * shape[0]);
  }

  add(row: number, column: number, value: number): void {
    const k = this.batched++;
    this.batchRows[k] = row;
    this.batchColumns[k] = column;
    this.batchValues[k] = value;
    if (k === BATCH - 1) this.flush();
  }

  /** `block` goes row by row. Its column `order[j]` is for the matrix's column `columns[j]`. */
  addBlock(
    rows: ArrayLike<number>,
    columns: Int32Array,
    order: Int32Array,
    width: number,
    block: ArrayLike<number>,
  ): void {
    const { batchRows, batchColumns, batchValues } = this;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const first = Math.imul(i, width);
      for (let j = 0; j < width; ) {
        let k = this.batched;
        for (const end = Math.min(width, j + BATCH - k); j < end; j++, k = (k + 1) | 0) {
          batchRows[k] = row;
          batchColumns[k] = columns[j];
          batchValues[k] = block[(first + order[j]) | 0];
        }
        this.batched = k;
        if (k === BATCH) this.flush();
      }
    }
  }

  /** New arrays. The pool stays as it is. */
  toCsr(): CsrArrays {
    this.flush();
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

  private flush(): void {
    const count = this.batched;
    this.batched = 0;
    if (this.isScattered(count)) this.prefetch(count);
    for (let k = this.merge(0, count); k < count; k = this.merge(k, count)) {
      const row = this.batchRows[k];
      this.widen(row, this.rows[3 * row + 1]);
    }
  }

  private isScattered(count: number): boolean {
    const { batchRows } = this;
    let jumps = 0;
    for (let k = 16; k < count; k += 16)
      if (Math.abs(batchRows[k] - batchRows[k - 16]) > FAR_ROWS) jumps++;
    return jumps > 2;
  }

  /** Loads that do not depend on one another wait for memory together, which a search cannot. */
  private prefetch(count: number): void {
    const { batchRows, rows, columns, values } = this;
    let sum = 0;
    for (let k = 0; k < count; k++) sum += rows[3 * batchRows[k]];
    for (let k = 0; k < count; k++) {
      const start = rows[3 * batchRows[k]];
      const last = start + Math.max(0, rows[3 * batchRows[k] + 1] - 1);
      sum +=
        columns[start] + columns[last] + values[start] + values[(start + last) >> 1] + values[last];
    }
    this.touched = sum;
  }

  /** Moves entries of the batch to their rows, from `first` on. Returns the first that has no room. */
  private merge(first: number, count: number): number {
    const { batchRows, batchColumns, batchValues, rows, columns, values } = this;
    let k = first | 0;
    while (k < count) {
      const row = batchRows[k];
      const header = Math.imul(3, row);
      const start = rows[header];
      const before = (start + rows[(header + 1) | 0]) | 0;
      const limit = (start + rows[(header + 2) | 0]) | 0;
      const unsorted = (start + MOST_SORTED) | 0;
      let end = before;
      // An element's next entry lies near its last one, so the search goes on from there.
      for (let at = start, last = -1; k < count && batchRows[k] === row; k = (k + 1) | 0) {
        const column = batchColumns[k];
        if (end >= unsorted) at = end;
        else if (column <= last)
          while (at > start && columns[(at - 1) | 0] >= column) at = (at - 1) | 0;
        last = column;
        let found = -1;
        for (; at < end; at = (at + 1) | 0) {
          found = columns[at];
          if (found >= column) break;
        }
        if (found === column) {
          values[at] += batchValues[k];
        } else {
          if (end === limit) break;
          for (let place = end; place > at; place = (place - 1) | 0) {
            columns[place] = columns[(place - 1) | 0];
            values[place] = values[(place - 1) | 0];
          }
          columns[at] = column;
          values[at] = batchValues[k];
          end = (end + 1) | 0;
        }
        at = (at + 1) | 0;
      }
      rows[(header + 1) | 0] = end - start;
      this.count += end - before;
      if (k < count && batchRows[k] === row) break;
    }
    return k;
  }

  private widen(row: number, length: number): void {
    const { rows } = this;
    const start = rows[3 * row];
    const isLast = length > 0 && start + length === this.used;
    if (length === 0) this.openRows++;
    // A new row will likely be as long as the others.
    const usual = Math.min(MOST_SORTED, Math.ceil(this.count / this.openRows));
    const room = isLast ? length + 1 + (length >> 2) : Math.max(usual, 2 * length, 1);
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
