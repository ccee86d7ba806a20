// A stencil as compressed rows, for the levels that a matrix method takes over.

import { Real } from '../../../common/real';
import { Csr, Doubles, Ints, Span } from '../../../common/span';
import {
  columnColor,
  columnSlot,
  couplingOf,
  firstLink,
  neighbourOf,
  nextLink,
  rowColor,
  rowSlot,
  Walk,
} from './walk';

/** Numbers the unknowns that have a diagonal, in `numbers` by slot, and lists their slots. Returns their count. */
export function numberUnknowns(
  walk: Walk,
  rows: i32,
  inverseDiagonal: Span<Real>,
  numbers: Ints,
  slots: Ints,
): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const base = rowSlot(walk, row);
    for (let column = 0; column < walk.width; column++) {
      const slot = base + columnSlot(walk, column);
      const live = inverseDiagonal[slot] !== 0;
      numbers[slot] = live ? count : -1;
      if (live) slots[count++] = slot;
    }
  }
  return count;
}

/** Adds an entry to the row from `start` to `end`, in order of columns. Returns the new end. */
// @inline
function insert(indices: Ints, data: Doubles, start: i32, end: i32, column: i32, value: f64): i32 {
  let place = end;
  while (place > start && indices[place - 1] > column) place--;
  if (place > start && indices[place - 1] === column) {
    data[place - 1] = data[place - 1] + value;
    return end;
  }
  for (let k = end; k > place; k--) {
    indices[k] = indices[k - 1];
    data[k] = data[k - 1];
  }
  indices[place] = column;
  data[place] = value;
  return end + 1;
}

/** Writes the numbered unknowns' entries for a range of grid rows. Earlier rows must be written. */
export function writeMatrixRows(
  begin: i32,
  end: i32,
  walk: Walk,
  rowSums: Span<Real>,
  numbers: Ints,
  A: Csr,
): void {
  const { indptr, indices, data } = A;
  for (let row = begin; row < end; row++) {
    const slots = rowSlot(walk, row);
    const colors = rowColor(walk, row);
    for (let column = 0; column < walk.width; column++) {
      const slot = slots + columnSlot(walk, column);
      const number = numbers[slot];
      if (number < 0) continue;
      const color = colors + columnColor(walk, column);
      const last = firstLink(walk, color + 1);
      const start = indptr[number];
      let next = start;
      let diagonal = <f64>rowSums[slot];
      for (let link = firstLink(walk, color); link < last; link = nextLink(link)) {
        const coupling = <f64>couplingOf(link, slot);
        if (coupling === 0) continue;
        diagonal += coupling;
        const other = numbers[neighbourOf(link, slot)];
        if (other >= 0) next = insert(indices, data, start, next, other, -coupling);
      }
      indptr[number + 1] = insert(indices, data, start, next, number, diagonal);
    }
  }
}

/** packed[i] ← vector[slots[i]]. */
export function packSlots(
  begin: i32,
  end: i32,
  slots: Ints,
  vector: Span<Real>,
  packed: Span<Real>,
): void {
  for (let i = begin; i < end; i++) packed[i] = vector[slots[i]];
}

/** vector[slots[i]] ← packed[i]. */
export function unpackSlots(
  begin: i32,
  end: i32,
  slots: Ints,
  packed: Span<Real>,
  vector: Span<Real>,
): void {
  for (let i = begin; i < end; i++) vector[slots[i]] = packed[i];
}
