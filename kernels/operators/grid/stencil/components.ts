// The floating components of a stencil, by union-find over slots. Padding has the parent 0, and a
// ghost has the parent of the unknown that it stands for.

import { Real } from '../../../common/real';
import { Ints, Optional, Span } from '../../../common/span';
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

/** The set of all that is tied to a row with a nonzero sum. No unknown has this slot. */
const GROUND = 0;

// @inline
function findRoot(parents: Ints, slot: i32): i32 {
  let root = slot;
  for (let parent = parents[root]; parent !== root; parent = parents[root]) {
    const next = parents[parent];
    parents[root] = next;
    root = next;
  }
  return root;
}

/** Makes every free unknown a set of its own, or part of the ground. Without `states` all are free. */
export function startComponents(
  begin: i32,
  end: i32,
  walk: Walk,
  rowSums: Span<Real>,
  states: Optional<Span<Real>>,
  parents: Ints,
): void {
  for (let row = begin; row < end; row++) {
    const slots = rowSlot(walk, row);
    for (let column = 0; column < walk.width; column++) {
      const slot = slots + columnSlot(walk, column);
      const free = !states.exists || states[slot] > 0;
      parents[slot] = free && rowSums[slot] === 0 ? slot : GROUND;
    }
  }
}

/** Joins the sets that a range of rows couples. The smaller root stays, so the ground does. */
export function joinComponents(begin: i32, end: i32, walk: Walk, parents: Ints): void {
  for (let row = begin; row < end; row++) {
    const slots = rowSlot(walk, row);
    const colors = rowColor(walk, row);
    for (let column = 0; column < walk.width; column++) {
      const slot = slots + columnSlot(walk, column);
      const color = colors + columnColor(walk, column);
      const last = firstLink(walk, color + 1);
      let root = findRoot(parents, slot);
      for (let link = firstLink(walk, color); link < last; link = nextLink(link)) {
        const parent = parents[neighbourOf(link, slot)];
        if (parent === root || couplingOf(link, slot) === 0) continue;
        const other = findRoot(parents, parent);
        parents[max(root, other)] = min(root, other);
        root = min(root, other);
      }
    }
  }
}

/**
 * Replaces parents by the numbers of the floating components, or by -1, and returns their count.
 * Ghosts must be back in the ground. A parent comes before its child, so one pass is enough.
 */
export function labelComponents(length: i32, parents: Ints): i32 {
  let count = 0;
  parents[GROUND] = -1;
  for (let slot = 1; slot < length; slot++) {
    const parent = parents[slot];
    parents[slot] = parent === slot ? count++ : parents[parent];
  }
  return count;
}
