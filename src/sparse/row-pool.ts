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
  private readonly batchPlaces = new Int32Array(2 * BATCH);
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
    this.batchPlaces[2 * k] = row;
    this.batchPlaces[2 * k + 1] = column;
    this.batchValues[k] = value;
    if (k === BATCH - 1) this.flush();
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
      const row = this.batchPlaces[2 * k];
      this.widen(row, this.rows[3 * row + 1]);
    }
  }

  private isScattered(count: number): boolean {
    const places = this.batchPlaces;
    let jumps = 0;
    for (let k = 32; k < 2 * count; k += 32)
      if (Math.abs(places[k] - places[k - 32]) > FAR_ROWS) jumps++;
    return jumps > 2;
  }

  /** Loads that do not depend on one another wait for memory together, which a search cannot. */
  private prefetch(count: number): void {
    const { batchPlaces: places, rows, columns, values } = this;
    let sum = 0;
    for (let k = 0; k < count; k++) sum += rows[3 * places[2 * k]];
    for (let k = 0; k < count; k++) {
      const start = rows[3 * places[2 * k]];
      const last = start + Math.max(0, rows[3 * places[2 * k] + 1] - 1);
      sum +=
        columns[start] + columns[last] + values[start] + values[(start + last) >> 1] + values[last];
    }
    this.touched = sum;
  }

  /** Moves entries of the batch to their rows, from `first` on. Returns the first that has no room. */
  private merge(first: number, count: number): number {
    const { batchPlaces: places, batchValues, rows, columns, values } = this;
    let added = 0;
    let k = first;
    // An element's next entry lies near its last one, so the search goes on from there.
    for (let at = 0, lastRow = -1; k < count; k++) {
      const row = places[2 * k];
      const column = places[2 * k + 1];
      const start = rows[3 * row];
      const length = rows[3 * row + 1];
      const end = start + length;
      if (length >= MOST_SORTED) {
        at = end;
      } else {
        if (row !== lastRow) at = start;
        while (at > start && columns[at - 1] >= column) at--;
        while (at < end && columns[at] < column) at++;
      }
      lastRow = row;
      if (at < end && columns[at] === column) {
        values[at++] += batchValues[k];
        continue;
      }
      if (length === rows[3 * row + 2]) break;
      for (let place = end; place > at; place--) {
        columns[place] = columns[place - 1];
        values[place] = values[place - 1];
      }
      columns[at] = column;
      values[at++] = batchValues[k];
      rows[3 * row + 1] = length + 1;
      added++;
    }
    this.count += added;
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
