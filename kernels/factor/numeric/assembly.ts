// Opens a front, and starts it from its children's Schur complements.
import { NONE } from '../../common/span';
import { frontAt, Reals, STRIP } from '../front';
import { addChildren } from './children';
import { splat } from './lanes';
import { Elimination, layOut, Workspace } from './workspace';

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
