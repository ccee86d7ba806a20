// The matrix's scaled entries, by place. LDLᵀ reads each row where it lies. LU needs columns too,
// so it first copies the rows into the order of their places, where transposing misses no cache.
import { thread } from '../../common/env';
import { Real } from '../../common/real';
import { openBuckets } from '../../common/span';
import { addNumber } from './lanes';
import { Elimination, Workspace } from './workspace';

const FETCHED = 64;

/** Fills `rowAt`, and for LU gives each row's length to the start that follows it. */
export function placeRows(begin: i32, end: i32, e: Elimination): void {
  const { matrix, partners } = e.scaled;
  const { indptr } = matrix;
  const { places } = e.tree;
  const { rowAt, symmetric } = e;
  for (let row = begin; row < end; row++) {
    const place = places[partners[row]];
    rowAt[place] = row;
    if (!symmetric) e.byRow.starts[place + 1] = indptr[row + 1] - indptr[row];
  }
}

export function sumLengths(begin: i32, end: i32, e: Elimination): void {
  const { starts } = e.byRow;
  for (let place = begin; place < end; place++) starts[place + 1] += starts[place];
}

/**
 * Reads a little of the next rows, which lie all over the matrix. In these short loops many cache
 * misses overlap, where one row at a time would wait for each in turn.
 */
function fetchRows(e: Elimination, w: Workspace, first: i32): void {
  const { rowAt, scaled } = e;
  const { indptr, indices, data, rows } = scaled.matrix;
  const { places } = e.tree;
  const { rowScales, columnScales } = scaled;
  const end = min(rows, first + FETCHED);
  let sum = 0;
  for (let place = first; place < end; place++) {
    const row = rowAt[place];
    sum +=
      indptr[row] + places[row] + rowScales.as<i32>()[2 * row] + columnScales.as<i32>()[2 * row];
  }
  for (let place = first; place < end; place++) {
    const start = indptr[rowAt[place]];
    const last = indptr[rowAt[place] + 1] - 1;
    const words = data.as<i32>();
    sum +=
      indices[start] + indices[last] + words[2 * start] + words[start + last] + words[2 * last];
  }
  w.fetched = sum;
}

/**
 * Copies a range of rows, each with its entries below the diagonal first. Returns how many those
 * are.
 */
export function copyRows(begin: i32, end: i32, e: Elimination): i32 {
  const { rowAt, middles } = e;
  const { matrix, rowScales, columnScales } = e.scaled;
  const { indptr, indices, data } = matrix;
  const { places } = e.tree;
  const { starts, others, values } = e.byRow;
  let lower = 0;
  for (let place = begin; place < end; place++) {
    if ((place & (FETCHED - 1)) === 0) fetchRows(e, e.workspaces[thread], place);
    const row = rowAt[place];
    const scale = rowScales[row];
    let low = starts[place];
    let high = starts[place + 1] - 1;
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const other = places[indices[k]];
      const isLower = <i32>(other < place);
      const slot = high + ((low - high) & -isLower);
      others[slot] = other;
      values[slot] = <Real>(scale * data[k] * columnScales[indices[k]]);
      low += isLower;
      high += isLower - 1;
    }
    middles[place] = low;
    lower += low - starts[place];
  }
  return lower;
}

/**
 * Counts, or if it `fills` copies, the entries below the diagonal by column. The starts begin as
 * zeros, and ranges must run in order.
 */
export function transposeLower(begin: i32, end: i32, e: Elimination, fills: bool): void {
  const { middles } = e;
  const { starts, others, values } = e.byRow;
  const { starts: columnStarts, others: rows, values: columnValues } = e.byColumn;
  if (fills && begin === 0) openBuckets(columnStarts, e.scaled.matrix.rows);
  for (let place = begin; place < end; place++) {
    for (let k = starts[place], last = middles[place]; k < last; k++) {
      const slot = columnStarts[others[k] + 1]++;
      if (!fills) continue;
      rows[slot] = place;
      columnValues[slot] = values[k];
    }
  }
}

/** Adds a row's entries from its diagonal on, as a column. Earlier fronts have taken the others. */
function addSymmetricRow(e: Elimination, w: Workspace, place: i32): void {
  const { matrix, rowScales: scales } = e.scaled;
  const { indptr, indices, data } = matrix;
  const { places } = e.tree;
  const { slots, offsets: kept } = w;
  const row = e.rowAt[place];
  let count = 0;
  for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
    kept[count] = k;
    count += <i32>(places[indices[k]] >= place);
  }
  const column = w.column(slots[place]);
  const scale = scales[row];
  for (let i = 0; i < count; i++) {
    const k = kept[i];
    const unknown = indices[k];
    addNumber(column.address(slots[places[unknown]]), <Real>(scale * data[k] * scales[unknown]));
  }
}

function addRowAndColumn(e: Elimination, w: Workspace, place: i32): void {
  const { byRow, byColumn } = e;
  const { slots } = w;
  const slot = slots[place];
  for (let k = e.middles[place], last = byRow.starts[place + 1]; k < last; k++) {
    addNumber(w.top(slots[byRow.others[k]]).address(slot), byRow.values[k]);
  }
  const column = w.column(slot);
  for (let k = byColumn.starts[place], last = byColumn.starts[place + 1]; k < last; k++) {
    addNumber(column.address(slots[byColumn.others[k]]), byColumn.values[k]);
  }
}

/** Adds the matrix's entries in the rows and columns of the open front's own pivots. */
export function addEntries(e: Elimination, w: Workspace): void {
  const { pivotStarts } = e.tree;
  for (let place = pivotStarts[w.front], end = pivotStarts[w.front + 1]; place < end; place++) {
    if (e.symmetric) {
      if ((place & (FETCHED - 1)) === 0) fetchRows(e, w, place);
      addSymmetricRow(e, w, place);
    } else {
      addRowAndColumn(e, w, place);
    }
  }
}
