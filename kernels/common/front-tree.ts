import { Ints } from './span';

/**
 * The fronts of a multifrontal factorisation, children first. Unknowns are named by their place in
 * the elimination order. A front's *border* is the later unknowns that its pivots update, ascending.
 */
@unmanaged
export class FrontTree {
  /** By unknown of the matrix. */
  places: Ints;
  /** By place. */
  frontOf: Ints;
  pivotStarts: Ints;
  borderStarts: Ints;
  parents: Ints;
  firstChildren: Ints;
  nextSiblings: Ints;
  borders: Ints;
  count: i32;
}
