// Access to a stencil one unknown at a time, through the tables of src/operators/grid/stored/walk.ts.
// A slot is an unknown's index in a vector.

import { get } from '../../../common/access';
import { Real } from '../../../common/real';
import { Ints } from '../../../common/span';

const LINK_BYTES = 8;

@unmanaged
export class Walk {
  width: i32;
  height: i32;
  /** A link is the address of its couplings, and the distance in slots to its neighbours. */
  links: Ints;
  linksPerColor: i32;
  /** For each index along an axis, a part of the slot and a part of the colour. */
  x: Ints;
  y: Ints;
  z: Ints;
}

/** What a row of unknowns adds to their slots. */
// @inline
export function rowSlot(walk: Walk, row: i32): i32 {
  return walk.y[2 * (row % walk.height)] + walk.z[2 * (row / walk.height)];
}

// @inline
export function rowColor(walk: Walk, row: i32): i32 {
  return walk.y[2 * (row % walk.height) + 1] + walk.z[2 * (row / walk.height) + 1];
}

// @inline
export function columnSlot(walk: Walk, column: i32): i32 {
  return walk.x[2 * column];
}

// @inline
export function columnColor(walk: Walk, column: i32): i32 {
  return walk.x[2 * column + 1];
}

/** The first of a colour's links, which end where those of the next colour start. */
// @inline
export function firstLink(walk: Walk, color: i32): usize {
  return walk.links.address(2 * color * walk.linksPerColor);
}

// @inline
export function nextLink(link: usize): usize {
  return link + LINK_BYTES;
}

// @inline
export function couplingOf(link: usize, slot: i32): Real {
  return get<Real>(load<usize>(link), slot);
}

// @inline
export function neighbourOf(link: usize, slot: i32): i32 {
  return slot + load<i32>(link, 4);
}
