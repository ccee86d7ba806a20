// From an elimination order to the fronts, in time near the size of the graph, whatever the fill.

import { FrontTree } from '../../common/front-tree';
import { doubles, Graph, Ints, ints, NONE, openBuckets } from '../../common/span';

/** The elimination tree. All but `places` are by place. */
@unmanaged
class ColumnTree {
  graph: Graph;
  order: Ints;
  places: Ints;
  parents: Ints;
  /** The entries in each column of L, the diagonal included. */
  counts: Ints;
  /** Four integers a vertex. */
  scratch: Ints;
}

/** A front may hold this many explicit zeros, and this share more, to be fewer and wider. */
const FREE_ZEROS: f64 = 16;
const ZERO_SHARE: f64 = 0.06;

/** Liu's (1986) algorithm, with path compression. */
function linkParents(tree: ColumnTree): void {
  const graph = tree.graph;
  const ancestors = tree.scratch;
  for (let j = 0; j < graph.size; j++) tree.places[tree.order[j]] = j;
  for (let j = 0; j < graph.size; j++) {
    tree.parents[j] = NONE;
    ancestors[j] = j;
    const v = tree.order[j];
    for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
      const i = tree.places[graph.neighbours[k]];
      if (i > j) continue;
      const root = findRoot(ancestors, i);
      if (root === j) continue;
      tree.parents[root] = j;
      ancestors[root] = j;
    }
  }
}

function findRoot(ancestors: Ints, start: i32): i32 {
  let j = start;
  while (ancestors[j] !== j) {
    ancestors[j] = ancestors[ancestors[j]];
    j = ancestors[j];
  }
  return j;
}

/** Finds the tree of `order`, and renumbers it so that every subtree is a run of places. */
export function findTree(treeAt: usize): void {
  const tree = changetype<ColumnTree>(treeAt);
  const n = tree.graph.size;
  linkParents(tree);
  const sizes = tree.scratch;
  const renumbered = sizes.from(n);
  const ends = renumbered.from(n);
  const oldParents = ends.from(n);
  sizes.fill(1, n);
  for (let j = 0; j < n; j++) {
    oldParents[j] = tree.parents[j];
    if (oldParents[j] !== NONE) sizes[oldParents[j]] += sizes[j];
  }
  // From the roots down, each subtree takes the last free places under its parent.
  for (let j = n - 1, rootsEnd = n; j >= 0; j--) {
    const parent = oldParents[j];
    const place = (parent === NONE ? rootsEnd : ends[parent]) - 1;
    if (parent === NONE) rootsEnd -= sizes[j];
    else ends[parent] -= sizes[j];
    renumbered[j] = place;
    ends[j] = place;
    tree.parents[place] = parent === NONE ? NONE : renumbered[parent];
    tree.places[tree.order[j]] = place;
  }
  for (let v = 0; v < n; v++) tree.order[tree.places[v]] = v;
}

/**
 * Gilbert, Ng and Peyton (1994): row i of L is a subtree, which adds one at each of its leaves and
 * takes one away where two of its paths meet and above i. A column's count is the sum below it.
 */
export function countColumns(treeAt: usize): void {
  const tree = changetype<ColumnTree>(treeAt);
  const graph = tree.graph;
  const n = graph.size;
  const counts = tree.counts;
  const firstDescendants = tree.scratch;
  const ancestors = firstDescendants.from(n);
  const lastLeaves = ancestors.from(n);
  for (let j = 0; j < n; j++) {
    firstDescendants[j] = j;
    ancestors[j] = j;
    lastLeaves[j] = NONE;
    counts[j] = 0;
  }
  for (let j = 0; j < n; j++) {
    const first = firstDescendants[j];
    if (first === j) counts[j]++;
    const v = tree.order[j];
    for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
      const i = tree.places[graph.neighbours[k]];
      if (i < j || lastLeaves[i] >= first) continue;
      counts[j]++;
      if (lastLeaves[i] !== NONE) counts[findRoot(ancestors, lastLeaves[i])]--;
      lastLeaves[i] = j;
    }
    const parent = tree.parents[j];
    if (parent === NONE) continue;
    counts[parent]--;
    ancestors[j] = parent;
    firstDescendants[parent] = min(firstDescendants[parent], first);
  }
  for (let j = 0; j < n; j++) if (tree.parents[j] !== NONE) counts[tree.parents[j]] += counts[j];
}

/** The entries on and below the diagonal in the first columns of a front. */
function trapezoid(pivots: f64, border: f64): f64 {
  return pivots * (border + 0.5 * (pivots + 1));
}

/**
 * Merges each column into its parent where that adds few zeros (Ashcraft and Grimes, 1989), and
 * returns the number of fronts. `borderStarts[f + 1]` gets the size of f's border.
 */
export function findFronts(treeAt: usize, frontsAt: usize): i32 {
  const tree = changetype<ColumnTree>(treeAt);
  const fronts = changetype<FrontTree>(frontsAt);
  const n = tree.graph.size;
  const entries = doubles(tree.scratch.address(0));
  const pivots = tree.scratch.from(2 * n);
  const owners = pivots.from(n);
  for (let j = 0; j < n; j++) entries[j] = tree.counts[j];
  pivots.fill(1, n);
  let count = 0;
  for (let j = 0; j < n; j++) {
    const parent = tree.parents[j];
    if (parent !== NONE) {
      const needed = entries[j] + entries[parent];
      const stored = trapezoid(pivots[j] + pivots[parent], tree.counts[parent] - 1);
      if (stored - needed <= FREE_ZEROS + ZERO_SHARE * stored) {
        pivots[parent] += pivots[j];
        entries[parent] = needed;
        owners[j] = NONE;
        continue;
      }
    }
    owners[j] = count++;
    fronts.pivotStarts[count] = pivots[j];
    fronts.borderStarts[count] = tree.counts[j] - 1;
  }
  fronts.firstChildren.fill(NONE, count);
  for (let j = n - 1; j >= 0; j--) {
    const above = tree.parents[j] === NONE ? NONE : owners[tree.parents[j]];
    const front = owners[j];
    if (front === NONE) {
      owners[j] = above;
      continue;
    }
    fronts.parents[front] = above;
    if (above === NONE) continue;
    fronts.nextSiblings[front] = fronts.firstChildren[above];
    fronts.firstChildren[above] = front;
  }
  openBuckets(fronts.pivotStarts, count);
  for (let j = 0; j < n; j++) {
    const place = fronts.pivotStarts[owners[j] + 1]++;
    fronts.places[tree.order[j]] = place;
    fronts.frontOf[place] = owners[j];
  }
  for (let v = 0; v < n; v++) tree.order[fronts.places[v]] = v;
  fronts.count = count;
  return count;
}

function blockEntries(border: f64, symmetric: bool): f64 {
  return symmetric ? trapezoid(border, 0) : border * border;
}

/**
 * After `findFronts`, writes five totals: the entries of L, the flops of LDLᵀ, the size of all
 * borders, the most entries on the stack, and the size of the largest front.
 */
export function measureFronts(frontsAt: usize, symmetric: bool, totalsAt: usize): void {
  const fronts = changetype<FrontTree>(frontsAt);
  const totals = doubles(totalsAt);
  let stack: f64 = 0;
  for (let f = 0; f < fronts.count; f++) {
    const pivots = <f64>(fronts.pivotStarts[f + 1] - fronts.pivotStarts[f]);
    const border = <f64>fronts.borderStarts[f + 1];
    for (let child = fronts.firstChildren[f]; child !== NONE; child = fronts.nextSiblings[child]) {
      stack -= blockEntries(fronts.borderStarts[child + 1], symmetric);
    }
    stack += blockEntries(border, symmetric);
    totals[0] += trapezoid(pivots, border);
    totals[1] += pivots * (border * (border + pivots) + (pivots * pivots) / 3);
    totals[2] += border;
    totals[3] = max(totals[3], stack);
    totals[4] = max(totals[4], pivots + border);
  }
}

/** Adds each unknown to the borders on the paths from its earlier neighbours up to its own front. */
export function listBorders(
  graphAt: usize,
  orderAt: usize,
  frontsAt: usize,
  bordersAt: usize,
  scratch: usize,
): void {
  const graph = changetype<Graph>(graphAt);
  const fronts = changetype<FrontTree>(frontsAt);
  fronts.borders = ints(bordersAt);
  const reachedBy = ints(scratch);
  reachedBy.fill(NONE, fronts.count);
  openBuckets(fronts.borderStarts, fronts.count);
  for (let i = 0; i < graph.size; i++) {
    reachedBy[fronts.frontOf[i]] = i;
    const v = ints(orderAt)[i];
    for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
      const j = fronts.places[graph.neighbours[k]];
      if (j > i) continue;
      for (let f = fronts.frontOf[j]; reachedBy[f] !== i; f = fronts.parents[f]) {
        reachedBy[f] = i;
        fronts.borders[fronts.borderStarts[f + 1]++] = i;
      }
    }
  }
}
