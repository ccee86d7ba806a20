// A whole nested dissection, as one label a vertex: a node of a binary tree. A node that is split
// holds a separator, and a leaf holds a part. Neighbours' labels always lie on one path from the
// root.
//
// Nodes are numbered from left to right. So with h the lowest set bit of t, t's subtree is the
// numbers less than h away from it, and its children are t - h/2 and t + h/2.
import { Queue } from '../../common/queue';
import { Ints, NONE, Optional, Span } from '../../common/span';
import { DENSE, Graph } from '../graph';

/** One thread's separator in the making. */
@unmanaged
export class Bisection {
  /** The separator's vertices, by how much their move would add to it. */
  queue: Queue;
  /** The vertices that a pass has changed, twice each at most, and their labels before. */
  log: Ints;
  /** The vertices of a leaf that is being split. */
  vertices: Ints;
}

@unmanaged
export class Dissection {
  graph: Optional<Graph>;
  labels: Optional<Ints>;
  nodes: i32;
  /** How often a leaf is split, of which the best is kept. */
  trials: i32;
  /** A ring for each node, through its vertices. Node t's own link is at -1 - t. */
  next: Ints;
  previous: Ints;
  /** By node. */
  isSplit: Span<u8>;
  loads: Ints;
  bisections: Span<Bisection>;
}

/** Half the width of a node's subtree, rounded up. */
// @inline
export function reach(node: i32): i32 {
  return node & -node;
}

// @inline
export function isUnder(label: i32, node: i32): bool {
  return <u32>(label - node + reach(node) - 1) < <u32>(2 * reach(node) - 1);
}

export function subtreeLoad(d: Dissection, node: i32): i32 {
  let load = 0;
  for (let t = node - reach(node) + 1; t < node + reach(node); t++) load += d.loads[t];
  return load;
}

// @inline
function link(next: Ints, previous: Ints, v: i32, node: i32): void {
  const last = previous[NONE - node];
  next[last] = v;
  previous[v] = last;
  next[v] = NONE - node;
  previous[NONE - node] = v;
}

/** Moves v's weight between nodes, and v to the ring of the second. */
export function transfer(d: Dissection, v: i32, from: i32, to: i32): void {
  const { next, previous, loads } = d;
  loads[from] -= d.graph.weights[v];
  loads[to] += d.graph.weights[v];
  next[previous[v]] = next[v];
  previous[next[v]] = previous[v];
  link(next, previous, v, to);
}

/**
 * Gives each vertex its cluster's label, if there are clusters, and lists it. Ranges must run in
 * order.
 */
export function projectLabels(
  begin: i32,
  end: i32,
  d: Dissection,
  clusterOf: Optional<Ints>,
  coarseLabels: Optional<Ints>,
): void {
  const { labels, next, previous, loads } = d;
  const { weights } = d.graph;
  for (let node = 0; begin === 0 && node < d.nodes; node++) {
    loads[node] = 0;
    next[NONE - node] = NONE - node;
    previous[NONE - node] = NONE - node;
  }
  for (let v = begin; v < end; v++) {
    if (clusterOf.exists) labels[v] = clusterOf[v] === NONE ? DENSE : coarseLabels[clusterOf[v]];
    link(next, previous, v, labels[v]);
    loads[labels[v]] += weights[v];
  }
}
