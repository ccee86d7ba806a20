// The multifrontal method (Duff and Reid, 1983) factors P A Q = L D U, with unit triangles, as a
// series of dense *fronts*. For a symmetric matrix, U is Lᵀ and only lower triangles are kept.

import { FrontTree } from '../../common/front-tree';
import { Doubles, Ints } from '../../common/span';

/** The most pivots in one update of a front. */
export const PANEL = 48;
/** Updates work on square tiles of this size. */
export const TILE = 4;
/** Rounding error in the scaled matrix, whose entries are about 1 at most. */
export const ROUND_OFF: f64 = f64.EPSILON;

/** What is kept of a front. */
@unmanaged
export class Front {
  size: i32;
  /** Its first rows and columns, which are fully summed. */
  candidates: i32;
  /** The candidates that were eliminated. The others are *delayed* to the parent. */
  pivots: i32;
  rows: Ints;
  columns: Ints;
  /** The columns of L, packed, each from the diagonal down, where it holds 1/d. */
  lower: Doubles;
  /** The rows of U, laid out like `lower`. */
  upper: Doubles;
  /** Where the Schur complement waits on the stack for the parent. */
  block: i32;
}

// @inline
export function frontAt(table: usize, index: i32): Front {
  return changetype<Front>(table + <usize>index * offsetof<Front>());
}

/** A factorisation under way. */
@unmanaged
export class Elimination {
  tree: FrontTree;
  table: usize;
  symmetric: i32;
  /** The scaled entries, by the front that takes them. */
  entryStarts: Ints;
  entryRows: Ints;
  entryColumns: Ints;
  entryValues: Doubles;
  /** Where each row and column is in the open front. */
  rowSlots: Ints;
  columnSlots: Ints;
  childSlots: Ints;
  top: i32;
  /** The open front, by columns, with room for whole tiles past its last row and column. */
  front: Front;
  values: Doubles;
  stride: i32;
  /** The candidate column, brought up to date. */
  trial: Doubles;
  /** The last panel's part of L and of D U, tile by tile. */
  left: Doubles;
  right: Doubles;
  panelStart: i32;
  /** The candidates from here on have been refused in this round. */
  untried: i32;
  /** The pivots when this round began. */
  roundStart: i32;
  rounds: i32;

  // @inline
  column(j: i32): Doubles {
    return this.values.from(j * this.stride);
  }
}
