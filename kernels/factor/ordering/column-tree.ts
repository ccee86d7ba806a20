// The elimination tree of an order and the size of each column of L, in time near the size of the
// graph, whatever the fill. A column stands for all the unknowns of one vertex.
import { Ints, NONE } from '../../common/span';
import { Graph } from '../graph';

/**
 * `graph` has its vertices numbered by an order, and lists the earlier neighbours of each before
 * the later ones. So no pass over it looks up a rank, or takes a branch on one, and what it reads
 * is near.
 */
@unmanaged
export class ColumnTree {
  graph: Graph;
  /** By vertex: where its later neighbours start. */
  middles: Ints;
  /** The vertices in postorder. These are the columns, by which the other lists go. */
  order: Ints;
  parents: Ints;
  /** The weight of the rows in each column, its own included. */
  counts: Ints;
  /** Four integers a vertex. */
  scratch: Ints;
}

/** Starts to renumber a graph by `order`. Ranges must run in order. */
export function rankVertices(
  begin: i32,
  end: i32,
  graph: Graph,
  order: Ints,
  ranks: Ints,
  ranked: Graph,
): void {
  const { starts, weights } = ranked;
  if (begin === 0) starts[0] = 0;
  for (let j = begin, listed = starts[begin]; j < end; j++) {
    const v = order[j];
    ranks[v] = j;
    weights[j] = graph.weights[v];
    listed += graph.degree(v);
    starts[j + 1] = listed;
  }
}

/**
 * Writes the edges of a range of the old vertices. One that is its own neighbour counts as later.
 */
export function rankEdges(begin: i32, end: i32, graph: Graph, ranks: Ints, tree: ColumnTree): void {
  const { starts, neighbours } = graph;
  const { graph: ranked, middles } = tree;
  const lists = ranked.neighbours;
  for (let v = begin; v < end; v++) {
    const j = ranks[v];
    let low = ranked.starts[j];
    let high = ranked.starts[j + 1] - 1;
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const i = ranks[neighbours[k]];
      lists[low] = i;
      lists[high] = i;
      low += <i32>(i < j);
      high -= <i32>(i >= j);
    }
    middles[j] = low;
  }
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
  const { graph, middles, parents, scratch: ancestors } = tree;
  const { starts, neighbours } = graph;
  for (let j = begin; j < end; j++) {
    ancestors[j] = j;
    for (let k = starts[j], last = middles[j]; k < last; k++) {
      const root = findRoot(ancestors, neighbours[k]);
      parents[root] = j;
      ancestors[root] = j;
      ancestors[neighbours[k]] = j;
    }
    parents[j] = NONE;
  }
}

/** Renumbers the tree so that every subtree is a run of columns, and prepares `countColumns`. */
export function postorder(tree: ColumnTree): void {
  const { order, parents, counts, scratch: sizes } = tree;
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
  // From the roots down, each subtree takes the last free columns under its parent.
  for (let j = n - 1, rootsEnd = n; j >= 0; j--) {
    const parent = oldParents[j];
    const rank = (parent === NONE ? rootsEnd : ends[parent]) - 1;
    if (parent === NONE) rootsEnd -= sizes[j];
    else ends[parent] -= sizes[j];
    renumbered[j] = rank;
    ends[j] = rank;
    firstDescendants[rank] = rank + 1 - sizes[j];
    parents[rank] = parent === NONE ? NONE : renumbered[parent];
    order[rank] = j;
  }
  for (let v = 0; v < n; v++) {
    sizes[v] = v;
    renumbered[v] = NONE;
    counts[v] = 0;
  }
}

/**
 * Gilbert, Ng and Peyton (1994): row i of L is a subtree, which adds its weight at each of its
 * leaves and takes it away where two of its paths meet and above i. A column's count is the sum
 * below it. Ranges must run in order.
 */
export function countColumns(begin: i32, end: i32, tree: ColumnTree): void {
  const { graph, middles, order, parents, counts, scratch: ancestors } = tree;
  const { starts, neighbours, weights } = graph;
  const lastLeaves = ancestors.from(graph.size);
  const firstDescendants = ancestors.from(3 * graph.size);
  for (let j = begin; j < end; j++) {
    const first = firstDescendants[j];
    const v = order[j];
    let count = counts[j] + (first === j ? weights[v] : 0);
    // This keeps a vertex that is its own neighbour from counting twice.
    lastLeaves[v] = j;
    for (let k = middles[v], last = starts[v + 1]; k < last; k++) {
      const u = neighbours[k];
      const leaf = lastLeaves[u];
      if (leaf >= first) continue;
      count += weights[u];
      if (leaf !== NONE) counts[findRoot(ancestors, leaf)] -= weights[u];
      lastLeaves[u] = j;
    }
    counts[j] = count;
    const parent = parents[j];
    if (parent === NONE) continue;
    counts[parent] += count - weights[v];
    ancestors[j] = parent;
  }
}
