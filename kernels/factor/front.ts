// The multifrontal method (Duff and Reid, 1983) factors P A Q = L D U, with unit triangles, as a
// series of dense *fronts*. For a symmetric matrix U is Lᵀ, and D may have 2×2 blocks.
//
// The part of L below a front's pivots is kept in *strips*: 32 bytes of each column in turn, with
// zeros past the last row. Products and substitutions read strips in order, so nothing is repacked.
// U is kept like L, transposed.

import { Real } from '../common/real';
import { Ints, Span } from '../common/span';

export type Reals = Span<Real>;

/** The numbers in a SIMD vector, and the rows of a strip. */
export const LANES: i32 = 16 / <i32>sizeof<Real>();
export const STRIP: i32 = 2 * LANES;

// @shared
export const FRONT_WORDS = 10;

/** What is kept of a front. */
@unmanaged
export class Front {
  /** Its first rows and columns, which are fully summed. The tree lists the others. */
  candidates: i32;
  rows: Ints;
  columns: Ints;
  /** The candidates that were eliminated. The others are *delayed* to the parent. */
  pivots: i32;
  /** The delayed candidates and the border: the size of the Schur complement. */
  rest: i32;
  /** D⁻¹: its diagonal, and then the entries just below that. */
  inverses: Reals;
  /**
   * The strips. Before them lies the triangle among the pivots, by columns, each from a zero
   * diagonal down.
   */
  lower: Reals;
  upper: Reals;
  /** The Schur complement, while it waits for the parent. */
  block: Reals;
  /** Where substitution leaves its sums, if the parent belongs to another task. */
  carry: i32;

  // @inline
  triangleOf(factor: Reals): Reals {
    return factor.from(-((this.pivots * (this.pivots + 1)) >>> 1));
  }
}

// @inline
export function frontAt(table: Ints, index: i32): Front {
  return changetype<Front>(table.address(index * FRONT_WORDS));
}

/** Rounds up to whole strips. */
// @inline
export function padded(rows: i32): i32 {
  return (rows + STRIP - 1) & -STRIP;
}

/** Column j of a packed triangle, shifted so that it takes row numbers. */
// @inline
export function triangleColumn(triangle: Reals, size: i32, j: i32): Reals {
  return triangle.from(j * size - ((j * (j + 1)) >>> 1));
}
