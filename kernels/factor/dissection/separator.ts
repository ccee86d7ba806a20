// Vertex separators: grown on the coarsest graph, and improved on each finer one by the moves of
// Fiduccia and Mattheyses, as Ashcraft and Liu (1994) carry them over from edges to vertices.

import { scramble } from '../../common/hash';
import { Queue } from '../../common/queue';
import { Graph, Ints, ints } from '../../common/span';

/** The two sides are 0 and 1. */
const SEPARATOR = 2;
/** The share of the weight that one side may reach. */
const LARGEST_SHARE: f64 = 0.65;
const MOST_PASSES = 12;
const MOST_FRUITLESS_MOVES = 300;

@unmanaged
class Bisection {
  /** Separator vertices, by how much their move would add to the separator. */
  queue: Queue;
  /** The vertices that a pass has changed, twice each at most. */
  log: Ints;
  /** The weights of the two sides and of the separator. */
  loads: Ints;
  graph: Graph;
  sides: Ints;
}

/** Low for a light separator between sides of like weight. */
function cost(cut: Bisection): f64 {
  return (<f64>cut.loads[SEPARATOR] + 0.5) / sqrt(<f64>cut.loads[0] * <f64>cut.loads[1] + 0.01);
}

function assign(cut: Bisection, v: i32, side: i32): void {
  cut.loads[cut.sides[v]] -= cut.graph.weights[v];
  cut.loads[side] += cut.graph.weights[v];
  cut.sides[v] = side;
}

/** Queues the separator vertex v, whose move would draw in its neighbours on the side `far`. */
function offerMove(cut: Bisection, v: i32, far: i32): void {
  const graph = cut.graph;
  let growth = -graph.weights[v];
  for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
    const u = graph.neighbours[k];
    growth += cut.sides[u] === far ? graph.weights[u] : 0;
  }
  cut.queue.offer(v, growth);
}

function drawIn(cut: Bisection, v: i32, far: i32): void {
  const graph = cut.graph;
  assign(cut, v, SEPARATOR);
  offerMove(cut, v, far);
  for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
    const u = graph.neighbours[k];
    if (cut.sides[u] === SEPARATOR) cut.queue.offer(u, cut.queue.keys[u] - graph.weights[v]);
  }
}

/** Pushes the separator away from the side `near`, and keeps the best state on the way. */
function push(cut: Bisection, near: i32): bool {
  const graph = cut.graph;
  const far = 1 - near;
  const limit = <i32>(LARGEST_SHARE * (cut.loads[0] + cut.loads[1] + cut.loads[SEPARATOR]));
  for (let v = 0; v < graph.size; v++) if (cut.sides[v] === SEPARATOR) offerMove(cut, v, far);
  const patience = min(2 * cut.queue.length, MOST_FRUITLESS_MOVES);
  let best = cost(cut);
  let logged = 0;
  let kept = 0;
  for (let fruitless = 0; cut.queue.length > 0 && fruitless <= patience; fruitless++) {
    const v = cut.queue.take();
    if (cut.loads[near] + graph.weights[v] > limit) break;
    assign(cut, v, near);
    cut.log[logged++] = v;
    for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
      const u = graph.neighbours[k];
      if (cut.sides[u] !== far) continue;
      drawIn(cut, u, far);
      cut.log[logged++] = u;
    }
    if (cost(cut) >= best) continue;
    best = cost(cut);
    kept = logged;
    fruitless = 0;
  }
  cut.queue.clear();
  while (logged > kept) {
    const v = cut.log[--logged];
    assign(cut, v, cut.sides[v] === near ? SEPARATOR : far);
  }
  return kept > 0;
}

function refine(cut: Bisection): f64 {
  cut.loads.fill(0, 3);
  for (let v = 0; v < cut.graph.size; v++) cut.loads[cut.sides[v]] += cut.graph.weights[v];
  let near = cut.loads[0] < cut.loads[1] ? 0 : 1;
  for (let pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++) {
    failures = push(cut, near) ? 0 : failures + 1;
    near = 1 - near;
  }
  return cost(cut);
}

/** Grows side 0 breadth first from a vertex that `trial` picks, and returns the refined cost. */
export function growSeparator(cutAt: usize, graphAt: usize, sidesAt: usize, trial: i32): f64 {
  const cut = changetype<Bisection>(cutAt);
  const graph = changetype<Graph>(graphAt);
  const sides = ints(sidesAt);
  cut.graph = graph;
  cut.sides = sides;
  sides.fill(1, graph.size);
  let lead = 0;
  for (let v = 0; v < graph.size; v++) lead += graph.weights[v];
  const reached = cut.log;
  let seed = <i32>(scramble(trial) % <u32>graph.size);
  for (let head = 0, length = 0; lead > 0; head++) {
    if (head === length) {
      while (sides[seed] !== 1) seed = (seed + 1) % graph.size;
      reached[length++] = seed;
      lead -= graph.weights[seed];
    }
    const v = reached[head];
    sides[v] = 0;
    lead -= graph.weights[v];
    for (let k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
      const u = graph.neighbours[k];
      if (sides[u] !== 1) continue;
      sides[u] = SEPARATOR;
      reached[length++] = u;
      lead -= graph.weights[u];
    }
  }
  return refine(cut);
}

/** Carries the sides of the pairs over to their vertices, and returns the refined cost. */
export function projectSeparator(
  cutAt: usize,
  graphAt: usize,
  sidesAt: usize,
  coarseAt: usize,
  coarseSidesAt: usize,
): f64 {
  const cut = changetype<Bisection>(cutAt);
  cut.graph = changetype<Graph>(graphAt);
  cut.sides = ints(sidesAt);
  for (let v = 0; v < cut.graph.size; v++) cut.sides[v] = ints(coarseSidesAt)[ints(coarseAt)[v]];
  return refine(cut);
}
