// Improves a vertex separator by the moves of Fiduccia and Mattheyses, as Ashcraft and Liu (1994)
// carry them over from edges to vertices.
import { NONE } from '../../common/span';
import { Bisection, Dissection, isUnder, reach, subtreeLoad, transfer } from './tree';

/** The share of the weight that one side may reach. */
const LARGEST_SHARE: f64 = 0.65;
const MOST_PASSES = 8;
const MOST_FRUITLESS_MOVES = 400;

/** Low for a light separator between sides of like weight. */
// @inline
function costOf(separator: i32, near: i32, far: i32): f64 {
  return (<f64>separator + 0.5) / sqrt(<f64>near * <f64>far + 0.01);
}

/**
 * Queues the separator vertex v, whose move would draw in its neighbours under `far`. If v has just
 * come from there, its neighbours in the queue have one less to draw in.
 */
function offerMove(d: Dissection, cut: Bisection, v: i32, node: i32, far: i32, isNew: bool): void {
  const { labels, graph } = d;
  const { starts, neighbours, weights } = graph;
  const { queue } = cut;
  let growth = -weights[v];
  for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
    const u = neighbours[k];
    const label = labels[u];
    growth += weights[u] & -(<i32>isUnder(label, far));
    if (isNew && label === node && u !== v) queue.offer(u, queue.keys[u] - weights[v]);
  }
  queue.offer(v, growth);
}

/** The deepest node under `side` that lies on a path with each of v's neighbours there. */
function settle(d: Dissection, v: i32, side: i32): i32 {
  const { labels, graph } = d;
  const { starts, neighbours } = graph;
  let firstEnd = side + reach(side) - 1;
  let lastStart = side - reach(side) + 1;
  for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
    const label = select(labels[neighbours[k]], side, isUnder(labels[neighbours[k]], side));
    firstEnd = min(firstEnd, label + reach(label) - 1);
    lastStart = max(lastStart, label - reach(label) + 1);
  }
  if (lastStart <= firstEnd) return (lastStart + firstEnd) >> 1;
  return lastStart & (-1 << (31 - clz(lastStart ^ firstEnd)));
}

/** Pushes a node's separator away from its child `near`, and keeps the best state on the way. */
function push(d: Dissection, cut: Bisection, node: i32, near: i32): bool {
  const { labels, graph, next } = d;
  const { starts, neighbours, weights } = graph;
  const { queue, log } = cut;
  const far = 2 * node - near;
  let load = d.loads[node];
  let nearLoad = subtreeLoad(d, near);
  let farLoad = subtreeLoad(d, far);
  const limit = <i32>(LARGEST_SHARE * (load + nearLoad + farLoad));
  for (let v = next[NONE - node]; v >= 0; v = next[v]) offerMove(d, cut, v, node, far, false);
  const patience = min(2 * queue.length, MOST_FRUITLESS_MOVES);
  let best = costOf(load, nearLoad, farLoad);
  let logged = 0;
  let kept = 0;
  for (let fruitless = 0; queue.length > 0 && fruitless <= patience; fruitless++) {
    const v = queue.take();
    if (nearLoad + weights[v] > limit) break;
    labels[v] = settle(d, v, near);
    nearLoad += weights[v];
    load -= weights[v];
    log[logged++] = v;
    log[logged++] = node;
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const u = neighbours[k];
      if (!isUnder(labels[u], far)) continue;
      log[logged++] = u;
      log[logged++] = labels[u];
      labels[u] = node;
      farLoad -= weights[u];
      load += weights[u];
      offerMove(d, cut, u, node, far, true);
    }
    const cost = costOf(load, nearLoad, farLoad);
    if (cost >= best) continue;
    best = cost;
    kept = logged;
    fruitless = 0;
  }
  queue.clear();
  for (; logged > kept; logged -= 2) labels[log[logged - 2]] = log[logged - 1];
  for (let k = 0; k < kept; k += 2) {
    transfer(d, log[k], log[k + 1], log[k + 1] === node ? labels[log[k]] : node);
  }
  return kept > 0;
}

/** Returns the separator's cost. */
export function refine(d: Dissection, cut: Bisection, node: i32): f64 {
  const left = node - (reach(node) >> 1);
  const right = 2 * node - left;
  let near = subtreeLoad(d, left) < subtreeLoad(d, right) ? left : right;
  for (let pass = 0; pass < MOST_PASSES; pass++, near = 2 * node - near) {
    if (!push(d, cut, node, near) && pass > 0) break;
  }
  return costOf(d.loads[node], subtreeLoad(d, left), subtreeLoad(d, right));
}
