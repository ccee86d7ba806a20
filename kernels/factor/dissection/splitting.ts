// Splits a leaf as soon as some graph has enough vertices in it, and refines the older separators.
import { thread } from '../../common/env';
import { scramble } from '../../common/hash';
import { NONE } from '../../common/span';
import { refine } from './separator';
import { Bisection, Dissection, reach, transfer } from './tree';

// @inline
function relabel(d: Dissection, v: i32, label: i32): void {
  transfer(d, v, d.labels[v], label);
  d.labels[v] = label;
}

/** The vertex of a leaf that a breadth-first search from `start` reaches last. */
function farthest(d: Dissection, cut: Bisection, node: i32, start: i32): i32 {
  const { labels, graph } = d;
  const { starts, neighbours } = graph;
  const { log: reached } = cut;
  // Threads on other subtrees never read these labels, so the search may mark them for a while.
  const label = labels[start];
  let length = 1;
  reached[0] = start;
  labels[start] = node;
  for (let head = 0; head < length; head++) {
    for (let k = starts[reached[head]], last = starts[reached[head] + 1]; k < last; k++) {
      const u = neighbours[k];
      if (labels[u] !== label) continue;
      labels[u] = node;
      reached[length++] = u;
    }
  }
  for (let k = 0; k < length; k++) labels[reached[k]] = label;
  return reached[length - 1];
}

/**
 * Grows the left side breadth first from a vertex that `trial` picks, and returns the refined cost.
 * The first two of every four start far from that vertex, which on a mesh is in a corner.
 */
function grow(d: Dissection, cut: Bisection, node: i32, count: i32, trial: i32): f64 {
  const { labels, loads, graph } = d;
  const { starts, neighbours } = graph;
  const { vertices, log: reached } = cut;
  const left = node - (reach(node) >> 1);
  const right = 2 * node - left;
  for (let k = 0; k < count; k++) relabel(d, vertices[k], right);
  let seed = <i32>(scramble(trial) % <u32>count);
  for (let head = 0, length = 0; loads[left] < loads[right]; head++) {
    if (head === length) {
      while (labels[vertices[seed]] !== right) seed = (seed + 1) % count;
      const start =
        head === 0 && (trial & 2) === 0 ? farthest(d, cut, node, vertices[seed]) : vertices[seed];
      reached[length++] = start;
    }
    const v = reached[head];
    relabel(d, v, left);
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      if (labels[neighbours[k]] !== right) continue;
      relabel(d, neighbours[k], node);
      reached[length++] = neighbours[k];
    }
  }
  return refine(d, cut, node);
}

function split(d: Dissection, cut: Bisection, node: i32, leastVertices: i32): void {
  let count = 0;
  for (let v = d.next[NONE - node]; v >= 0; v = d.next[v]) cut.vertices[count++] = v;
  if (count < leastVertices) return;
  const best = cut.vertices.from(count);
  let leastCost = Infinity;
  for (let trial = 0; trial < d.trials; trial++) {
    const cost = grow(d, cut, node, count, trial);
    if (cost >= leastCost) continue;
    leastCost = cost;
    for (let k = 0; k < count; k++) best[k] = d.labels[cut.vertices[k]];
  }
  for (let k = 0; k < count; k++) relabel(d, cut.vertices[k], best[k]);
  d.isSplit[node] = 1;
}

/**
 * Takes a range of the nodes at one depth, the first of which is `leftmost`. Their subtrees share
 * no vertex and no edge. Returns how many of them are split.
 */
export function dissectNodes(
  begin: i32,
  end: i32,
  d: Dissection,
  leftmost: i32,
  leafLoad: i32,
  leastVertices: i32,
): i32 {
  const cut = d.bisections[thread];
  let count = 0;
  for (let k = begin; k < end; k++) {
    const node = (2 * k + 1) * leftmost;
    if (d.isSplit[node]) refine(d, cut, node);
    else if (d.loads[node] > leafLoad) split(d, cut, node, leastVertices);
    count += d.isSplit[node];
  }
  return count;
}
