// The floating components of a stencil, by union-find over runs: stretches of a row that are coupled
// along x. Each slot is labelled with its run. A ghost has the label of the unknown that it stands for.

import { at, lanes } from '../../../common/access';
import { Real } from '../../../common/real';
import { Ints, Optional, Span } from '../../../common/span';
import { splat } from './simd';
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

/** The run of the padding, and the set of all that is tied to a row with a nonzero sum. */
const GROUND = 0;

@unmanaged
class Runs {
  /** By slot. */
  labels: Ints;
  /** By run. A parent comes before its child. */
  parents: Ints;
  /** The ground counts as one. */
  count: i32;
}

// @inline
function findRoot(parents: Ints, run: i32): i32 {
  let root = run;
  for (let parent = parents[root]; parent !== root; parent = parents[root]) {
    const next = parents[parent];
    parents[root] = next;
    root = next;
  }
  return root;
}

/** Whether all, or else any, of the four values from each of two slots on are zero. */
// @inline
function zerosAmong(evens: usize, even: i32, odds: usize, odd: i32, all: bool): bool {
  let found = i32x4.splat(all ? -1 : 0);
  for (let i = 0; i < 4; i += lanes<Real>()) {
    const low = v128.eq<Real>(v128.load(at<Real>(evens, even + i)), splat(0));
    const high = v128.eq<Real>(v128.load(at<Real>(odds, odd + i)), splat(0));
    found = all ? v128.and(found, v128.and(low, high)) : v128.or(found, v128.or(low, high));
  }
  return all ? i32x4.all_true(found) : v128.any_true(found);
}

/**
 * Labels the free unknowns of some rows, which must come in order. Without `states` all are free.
 * With `alongX`, the walk's first link leads one step back along x.
 */
export function findRuns(
  begin: i32,
  end: i32,
  walk: Walk,
  alongX: bool,
  rowSums: Span<Real>,
  states: Optional<Span<f32>>,
  runs: Runs,
): void {
  const { labels, parents } = runs;
  const width = walk.width;
  for (let row = begin; row < end; row++) {
    const slots = rowSlot(walk, row);
    const colors = rowColor(walk, row);
    let run = GROUND;
    for (let column = 0; column < width; column++) {
      const slot = slots + columnSlot(walk, column);
      const link = firstLink(walk, colors + columnColor(walk, column));
      const joined = alongX && column > 0 && couplingOf(link, slot) !== 0;
      if (joined && column + 8 <= width) {
        const next = slots + columnSlot(walk, column + 1);
        const other = firstLink(walk, colors + columnColor(walk, column + 1));
        const couplings = load<usize>(link);
        const others = load<usize>(other);
        const sums = rowSums.start;
        let i = 0;
        for (; column + 2 * i + 8 <= width; i += 4) {
          if (zerosAmong(couplings, slot + i, others, next + i, false)) break;
          if (!zerosAmong(sums, slot + i, sums, next + i, true)) parents[run] = GROUND;
          labels.setVector(slot + i, i32x4.splat(run));
          labels.setVector(next + i, i32x4.splat(run));
        }
        if (i > 0) {
          column += 2 * i - 1;
          continue;
        }
      }
      if (states.exists && !(states[slot] > 0)) continue;
      if (!joined) {
        run = runs.count++;
        parents[run] = run;
      }
      if (rowSums[slot] !== 0) parents[run] = GROUND;
      labels[slot] = run;
    }
  }
}

/** Joins the runs that one link couples, for `count` slots. The smaller root stays, so the ground does. */
function joinAlong(link: usize, first: i32, count: i32, labels: Ints, parents: Ints): void {
  const distance = neighbourOf(link, 0);
  const end = first + count;
  // Two runs that are known to be in one set.
  let own = GROUND;
  let other = GROUND;
  for (let slot = first; slot < end; slot++) {
    const owns = i32x4.splat(own);
    const others = i32x4.splat(other);
    for (; slot + 4 < end; slot += 4) {
      const changed = v128.xor(labels.vector(slot + distance), others);
      if (v128.any_true(v128.or(v128.xor(labels.vector(slot), owns), changed))) break;
    }
    if (labels[slot] !== labels[slot + distance] && couplingOf(link, slot) === 0) continue;
    own = labels[slot];
    other = labels[slot + distance];
    const a = findRoot(parents, own);
    const b = findRoot(parents, other);
    parents[max(a, b)] = min(a, b);
  }
}

/** Joins the runs that a range of rows couples. The first link may have nothing left to join. */
export function joinRuns(begin: i32, end: i32, walk: Walk, skipsFirst: bool, runs: Runs): void {
  for (let row = begin; row < end; row++) {
    for (let column = 0; column < min(2, walk.width); column++) {
      const slot = rowSlot(walk, row) + columnSlot(walk, column);
      const color = rowColor(walk, row) + columnColor(walk, column);
      const last = firstLink(walk, color + 1);
      const first = firstLink(walk, color);
      for (let link = skipsFirst ? nextLink(first) : first; link < last; link = nextLink(link)) {
        joinAlong(link, slot, (walk.width - column + 1) >> 1, runs.labels, runs.parents);
      }
    }
  }
}

/** Replaces the parents by the numbers of the floating components, or by -1, and returns their count. */
export function numberComponents(runs: Runs): i32 {
  const parents = runs.parents;
  let count = 0;
  parents[GROUND] = -1;
  for (let run = 1; run < runs.count; run++) {
    const parent = parents[run];
    parents[run] = parent === run ? count++ : parents[parent];
  }
  return count;
}

/** Replaces each slot's run by its component. The range is of whole SIMD vectors. */
export function labelComponents(begin: i32, end: i32, runs: Runs): void {
  const { labels, parents } = runs;
  for (let slot = begin; slot < end; slot += 4) {
    const run = labels[slot];
    if (i32x4.all_true(i32x4.eq(labels.vector(slot), i32x4.splat(run)))) {
      labels.setVector(slot, i32x4.splat(parents[run]));
    } else {
      for (let i = slot; i < slot + 4; i++) labels[i] = parents[labels[i]];
    }
  }
}
