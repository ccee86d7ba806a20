// The elimination tree of an order and the size of each column of L, in time near the size of the
// graph, whatever the fill. A column stands for all the unknowns of one vertex.
import { Ints, NONE } from '../../common/span';
import { Graph } from '../graph';

/** All but `ranks` are by rank in the order. */
@unmanaged
export class ColumnTree {
  graph: Graph;
  order: Ints;
  ranks: Ints;
  parents: Ints;
  /** The weight of the rows in each column, its own included. */
  counts: Ints;
  /** Four integers a vertex. */
  scratch: Ints;
}

// @inline
function findRoot(ancestors: Ints, start: i32): i32 {
  let j = start;
  for (let above = ancestors[j]; above !== j; above = ancestors[j]) {
    const next = ancestors[above];
    ancestors[j] = next;
    j = next;
  }
  return j;
}

/** Liu's (1986) algorithm, with path compression. Ranges must run in order. */
export function linkParents(begin: i32, end: i32, tree: ColumnTree): void {
  const { graph, order, ranks, parents, scratch: ancestors } = tree;
  const { starts, neighbours } = graph;
  for (let j = 0; begin === 0 && j < graph.size; j++) ranks[order[j]] = j;
  for (let j = begin; j < end; j++) {
    parents[j] = NONE;
    ancestors[j] = j;
    const v = order[j];
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const i = ranks[neighbours[k]];
      if (i >= j) continue;
      const root = findRoot(ancestors, i);
      if (root === j) continue;
      parents[root] = j;
      ancestors[root] = j;
    }
  }
}

/** Renumbers the tree so that every subtree is a run of ranks, and prepares `countColumns`. */
export function postorder(tree: ColumnTree): void {
  const { order, ranks, parents, counts, scratch: sizes } = tree;
  const n = tree.graph.size;
  const renumbered = sizes.from(n);
  const ends = renumbered.from(n);
  const firstDescendants = ends.from(n);
  const oldParents = counts;
  sizes.fill(1, n);
  for (let j = 0; j < n; j++) {
    oldParents[j] = parents[j];
    if (parents[j] !== NONE) sizes[parents[j]] += sizes[j];
  }
  // From the roots down, each subtree takes the last free ranks under its parent.
  for (let j = n - 1, rootsEnd = n; j >= 0; j--) {
    const parent = oldParents[j];
    const rank = (parent === NONE ? rootsEnd : ends[parent]) - 1;
    if (parent === NONE) rootsEnd -= sizes[j];
    else ends[parent] -= sizes[j];
    renumbered[j] = rank;
    ends[j] = rank;
    firstDescendants[rank] = rank + 1 - sizes[j];
    parents[rank] = parent === NONE ? NONE : renumbered[parent];
    ranks[order[j]] = rank;
  }
  for (let v = 0; v < n; v++) {
    order[ranks[v]] = v;
    sizes[v] = v;
    renumbered[v] = NONE;
    counts[v] = 0;
  }
}

/**
 * Gilbert, Ng and Peyton (1994): row i of L is a subtree, which adds its weight at each of its leaves
 * and takes it away where two of its paths meet and above i. A column's count is the sum below it.
 * Ranges must run in order.
 */
export function countColumns(begin: i32, end: i32, tree: ColumnTree): void {
  const { graph, order, ranks, parents, counts, scratch: ancestors } = tree;
  const { starts, neighbours, weights } = graph;
  const lastLeaves = ancestors.from(graph.size);
  const firstDescendants = ancestors.from(3 * graph.size);
  for (let j = begin; j < end; j++) {
    const first = firstDescendants[j];
    const v = order[j];
    let count = counts[j] + (first === j ? weights[v] : 0);
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const u = neighbours[k];
      const i = ranks[u];
      if (i <= j) continue;
      const leaf = lastLeaves[i];
      if (leaf >= first) continue;
      count += weights[u];
      if (leaf !== NONE) counts[findRoot(ancestors, leaf)] -= weights[u];
      lastLeaves[i] = j;
    }
    counts[j] = count;
    const parent = parents[j];
    if (parent === NONE) continue;
    counts[parent] += count - weights[v];
    ancestors[j] = parent;
  }
}
