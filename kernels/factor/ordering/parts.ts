// From the labels of a dissection (../dissection/tree.ts) to an order that has each part together.
import { Ints, Span } from '../../common/span';
import { DENSE, Graph } from '../graph';

/** Labels the vertices with more than `dense` neighbours, and gives the others `label`. */
export function markDense(
  begin: i32,
  end: i32,
  graph: Graph,
  dense: i32,
  label: i32,
  labels: Ints,
): void {
  for (let v = begin; v < end; v++) labels[v] = graph.degree(v) > dense ? DENSE : label;
}

@unmanaged
class Parts {
  /** By node of the dissection. `counts` and `listed` arrive as zeros. */
  isSplit: Span<u8>;
  counts: Ints;
  listed: Ints;
  /** Each leaf's start and count. */
  ranges: Ints;
  count: i32 = 0;
  mostVertices: i32 = 0;
  mostListed: i32 = 0;
}

/** Turns the counts of a subtree into starts, children first, and returns the next start. */
function placeSubtree(parts: Parts, node: i32, first: i32): i32 {
  const count = parts.counts[node];
  const half = (node & -node) >> 1;
  let start = first;
  if (parts.isSplit[node]) {
    start = placeSubtree(parts, node + half, placeSubtree(parts, node - half, first));
  } else if (count > 0) {
    parts.ranges[2 * parts.count] = start;
    parts.ranges[2 * parts.count++ + 1] = count;
    parts.mostVertices = max(parts.mostVertices, count);
    parts.mostListed = max(parts.mostListed, parts.listed[node]);
  }
  parts.counts[node] = start;
  return start + count;
}

export function sortByPart(graph: Graph, labels: Ints, root: i32, parts: Parts, order: Ints): void {
  const { counts, listed } = parts;
  const { size } = graph;
  for (let v = 0; v < size; v++) {
    counts[labels[v]]++;
    listed[labels[v]] += graph.degree(v);
  }
  counts[DENSE] = placeSubtree(parts, root, 0);
  for (let v = 0; v < size; v++) order[counts[labels[v]]++] = v;
}
