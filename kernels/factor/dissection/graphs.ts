// The smaller graphs of multilevel nested dissection (Karypis and Kumar, 1998).

import { scramble } from '../../common/hash';
import { Graph, ints, NONE } from '../../common/span';

/** Vertices are visited in a scrambled order within runs of this many, which stay in the cache. */
const RUN = 256;

/**
 * Pairs each vertex with the free neighbour that it is most strongly tied to, or with itself, and
 * numbers the pairs in `coarse`. Without `ties` (0), all edges are alike. Returns the pairs.
 */
export function matchHeavyEdges(
  graphAt: usize,
  tiesAt: usize,
  heaviest: i32,
  matesAt: usize,
  coarseAt: usize,
): i32 {
  const graph = changetype<Graph>(graphAt);
  const mates = ints(matesAt);
  const n = graph.size;
  mates.fill(NONE, n);
  for (let turn = 0; turn < n + RUN; turn++) {
    const run = turn & -RUN;
    const v = run + ((turn * <i32>(scramble(run + n) | 1)) & (RUN - 1));
    if (v >= n || mates[v] !== NONE) continue;
    const room = heaviest - graph.weights[v];
    const salt = scramble(v) | 1;
    let mate = v;
    let best: u64 = 0;
    for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
      const u = graph.neighbours[k];
      if (mates[u] !== NONE || graph.weights[u] > room) continue;
      const tie = ((<u64>(tiesAt === 0 ? 1 : ints(tiesAt)[k])) << 32) | <u64>(salt * <u32>u);
      if (tie <= best) continue;
      best = tie;
      mate = u;
    }
    mates[v] = mate;
    mates[mate] = v;
  }
  let pairs = 0;
  for (let v = 0; v < n; v++) ints(coarseAt)[v] = mates[v] < v ? ints(coarseAt)[mates[v]] : pairs++;
  return pairs;
}

/** Builds the graph of the pairs, and returns the neighbours listed. */
export function contract(
  graphAt: usize,
  tiesAt: usize,
  matesAt: usize,
  coarseAt: usize,
  smallAt: usize,
  smallTiesAt: usize,
  scratch: usize,
): i32 {
  const graph = changetype<Graph>(graphAt);
  const small = changetype<Graph>(smallAt);
  const coarse = ints(coarseAt);
  const smallTies = ints(smallTiesAt);
  const slots = ints(scratch);
  slots.fill(NONE, small.size);
  let listed = 0;
  for (let leader = 0; leader < graph.size; leader++) {
    const mate = ints(matesAt)[leader];
    if (mate < leader) continue;
    const pair = coarse[leader];
    const first = listed;
    small.weights[pair] = 0;
    for (let v = leader; v !== NONE; v = v === mate ? NONE : mate) {
      small.weights[pair] += graph.weights[v];
      for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
        const other = coarse[graph.neighbours[k]];
        if (other === pair) continue;
        const tie = tiesAt === 0 ? 1 : ints(tiesAt)[k];
        if (slots[other] >= first) {
          smallTies[slots[other]] += tie;
          continue;
        }
        slots[other] = listed;
        smallTies[listed] = tie;
        small.neighbours[listed++] = other;
      }
    }
    small.starts[pair + 1] = listed;
  }
  return listed;
}

/**
 * Copies the vertices of one side, with their `names` in the whole graph, and gives all of them the
 * stage `stage`. Returns how many there are.
 */
export function extractSide(
  graphAt: usize,
  namesAt: usize,
  sidesAt: usize,
  side: i32,
  partAt: usize,
  partNamesAt: usize,
  stagesAt: usize,
  stage: i32,
  scratch: usize,
): i32 {
  const graph = changetype<Graph>(graphAt);
  const part = changetype<Graph>(partAt);
  const renumbered = ints(scratch);
  let count = 0;
  for (let v = 0; v < graph.size; v++) renumbered[v] = ints(sidesAt)[v] === side ? count++ : NONE;
  let listed = 0;
  for (let v = 0; v < graph.size; v++) {
    const copy = renumbered[v];
    if (copy === NONE) continue;
    for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
      const u = renumbered[graph.neighbours[k]];
      if (u !== NONE) part.neighbours[listed++] = u;
    }
    part.starts[copy + 1] = listed;
    part.weights[copy] = graph.weights[v];
    ints(partNamesAt)[copy] = ints(namesAt)[v];
    ints(stagesAt)[ints(namesAt)[v]] = stage;
  }
  part.size = count;
  return count;
}
