import { Ints } from '../common/span';

/**
 * The fronts of a multifrontal factorisation, in postorder. Unknowns are named by their place in
 * the elimination order. A front's *border* is the later unknowns that its pivots update,
 * ascending.
 */
@unmanaged
export class FrontTree {
  count: i32;
  /** By unknown of the matrix. */
  places: Ints;
  pivotStarts: Ints;
  borderStarts: Ints;
  borders: Ints;
  /** A root's parent is `count`, which lies past every range of fronts. */
  parents: Ints;
  firstChildren: Ints;
  nextSiblings: Ints;
  depths: Ints;

  // @inline
  pivots(f: i32): i32 {
    return this.pivotStarts[f + 1] - this.pivotStarts[f];
  }

  // @inline
  borderSize(f: i32): i32 {
    return this.borderStarts[f + 1] - this.borderStarts[f];
  }

  // @inline
  border(f: i32): Ints {
    return this.borders.from(this.borderStarts[f]);
  }
}

/** The entries on and below the diagonal in the first columns of a front. */
// @inline
export function trapezoid(pivots: f64, border: f64): f64 {
  return pivots * (border + 0.5 * (pivots + 1));
}

/** The flops of a front's LDLᵀ. LU takes twice as many. */
// @inline
export function frontFlops(pivots: f64, border: f64): f64 {
  return pivots * (border * (border + pivots) + (pivots * pivots) / 3);
}
