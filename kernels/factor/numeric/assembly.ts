// Sums a front from the entries of the matrix and from its children's Schur complements.
import { Real } from '../../common/real';
import { NONE } from '../../common/span';
import { frontAt, Reals, STRIP } from '../front';
import { addChildren } from './children';
import { addNumber, splat } from './lanes';
import { Elimination, layOut, Workspace } from './workspace';

const FETCHED = 64;

/** Front f's own pivots, and those that its children delayed. */
export function countCandidates(e: Elimination, f: i32): i32 {
  const { tree, fronts } = e;
  let candidates = tree.pivots(f);
  for (let c = tree.firstChildren[f]; c !== NONE; c = tree.nextSiblings[c]) {
    candidates += frontAt(fronts, c).candidates - frontAt(fronts, c).pivots;
  }
  return candidates;
}

/** Delayed pivots come first, so that a child's lower triangle lands in its parent's. */
export function openFront(e: Elimination, w: Workspace, f: i32, candidates: i32): void {
  const { tree, fronts } = e;
  const borderSize = tree.borderSize(f);
  w.front = f;
  layOut(w, candidates, borderSize);
  const { rows, columns, slots } = w;
  const own = tree.pivots(f);
  let slot = 0;
  for (let c = tree.firstChildren[f]; slot + own < candidates; c = tree.nextSiblings[c]) {
    const child = frontAt(fronts, c);
    for (let k = child.pivots; k < child.candidates; k++, slot++) {
      rows[slot] = child.rows[k];
      columns[slot] = child.columns[k];
    }
  }
  for (let place = tree.pivotStarts[f]; slot < candidates; place++, slot++) {
    rows[slot] = place;
    columns[slot] = place;
    slots[place] = slot;
  }
  const border = tree.border(f);
  for (let k = 0; k < borderSize; k++) slots[border[k]] = candidates + k;
}

// @inline
function clearStrips(column: Reals, first: i32, last: i32): void {
  const zero = splat(0);
  for (let i = first; i < last; i += STRIP) {
    v128.store(column.address(i), zero);
    v128.store(column.address(i), zero, 16);
  }
}

/**
 * Starts columns of the open front from its children. A symmetric front has only its candidates'.
 */
export function assembleColumns(begin: i32, end: i32, e: Elimination, w: Workspace): void {
  const { candidates, stride, rightStride } = w;
  for (let j = begin; j < end; j++) {
    const first = e.symmetric ? max(0, j - STRIP) & -STRIP : 0;
    clearStrips(w.top(j), first, j < candidates ? stride : rightStride);
  }
  addChildren(e, w, begin, end, null);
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

/** Adds a row's scaled entries from its diagonal on. Earlier fronts have taken the others. */
function addRow(e: Elimination, w: Workspace, place: i32): void {
  const { scaled, symmetric } = e;
  const { matrix, columnScales } = scaled;
  const { indptr, indices, data } = matrix;
  const { places } = e.tree;
  const { slots, offsets: kept } = w;
  const row = e.rowAt[place];
  let count = 0;
  for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
    kept[count] = k;
    count += <i32>(places[indices[k]] >= place);
  }
  const slot = slots[place];
  const column = w.column(slot);
  const scale = scaled.rowScales[row];
  for (let i = 0; i < count; i++) {
    const unknown = indices[kept[i]];
    const across = slots[places[unknown]];
    const target = symmetric ? column.address(across) : w.top(across).address(slot);
    addNumber(target, <Real>(scale * data[kept[i]] * columnScales[unknown]));
  }
}

/** Adds the matrix's entries in the rows and columns of the open front's own pivots. */
export function addEntries(e: Elimination, w: Workspace): void {
  const { tree, symmetric, lowerStarts, lowerRows, lowerValues } = e;
  const { slots, front } = w;
  for (
    let place = tree.pivotStarts[front], end = tree.pivotStarts[front + 1];
    place < end;
    place++
  ) {
    if ((place & (FETCHED - 1)) === 0) fetchRows(e, w, place);
    addRow(e, w, place);
    if (symmetric) continue;
    const column = w.column(slots[place]);
    for (let k = lowerStarts[place], last = lowerStarts[place + 1]; k < last; k++) {
      addNumber(column.address(slots[lowerRows[k]]), lowerValues[k]);
    }
  }
}
