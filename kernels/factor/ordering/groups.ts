// Copies a graph with one vertex for each group. Numbering those breadth first brings the
// neighbours of a scattered graph together, which every later pass gains from.
import { Ints, NONE } from '../../common/span';
import { Graph } from '../graph';

const UNNUMBERED = -2;
/** The lists that are fetched together, so that their cache misses overlap. */
const FETCHED = 32;

@unmanaged
class Grouping {
  graph: Graph;
  /** By vertex: see `findLeaders`. */
  leaders: Ints;
  /** By vertex: its group if it is the first of one, and `NONE` if it is not. */
  numbers: Ints;
  /** By group, and one more: its first vertex. */
  firsts: Ints;
  count: i32 = 0;
  /** No vertex before this one lacks a number. */
  seed: i32 = 0;
  /** Keeps the compiler from dropping the loads that only fetch. */
  fetched: i32 = 0;
}

/**
 * Numbers the groups if they keep their order, and otherwise leaves that to `linkGroups`. Returns a
 * bound on the neighbours that they list. Ranges must run in order.
 */
export function openGroups(begin: i32, end: i32, g: Grouping, keepsOrder: bool): i32 {
  const { leaders, numbers, firsts } = g;
  const { starts } = g.graph;
  let count = g.count;
  let listed = 0;
  for (let v = begin; v < end; v++) {
    const isFirst = <i32>(leaders[v] === v);
    numbers[v] = select(keepsOrder ? count : UNNUMBERED, NONE, <bool>isFirst);
    firsts[count] = v;
    count += isFirst & <i32>keepsOrder;
    listed += (starts[v + 1] - starts[v]) & -isFirst;
  }
  g.count = count;
  return listed;
}

/** Lists the edges of a range of groups. Ranges must run in order. */
export function linkGroups(begin: i32, end: i32, g: Grouping, small: Graph): void {
  const { numbers, firsts } = g;
  const { starts, neighbours } = g.graph;
  const { starts: smallStarts, neighbours: linked } = small;
  let count = g.count;
  let listed = smallStarts[begin];
  for (let group = begin, fetchedEnd = begin; group < end; group++) {
    if (group === count) {
      while (numbers[g.seed] !== UNNUMBERED) g.seed++;
      numbers[g.seed] = count;
      firsts[count++] = g.seed;
    }
    if (group === fetchedEnd) {
      fetchedEnd = min(count, group + FETCHED);
      let sum = 0;
      for (let k = group; k < fetchedEnd; k++) sum += neighbours[starts[firsts[k]]];
      g.fetched = sum;
    }
    const v = firsts[group];
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const u = neighbours[k];
      let other = numbers[u];
      if (other === UNNUMBERED) {
        other = count;
        numbers[u] = count;
        firsts[count++] = u;
      }
      linked[listed] = other;
      listed += <i32>(other !== NONE) & <i32>(other !== group);
    }
    smallStarts[group + 1] = listed;
  }
  g.count = count;
}

/** Gives each vertex its group, and adds it to that one's weight. Ranges must run in order. */
export function weighGroups(begin: i32, end: i32, g: Grouping, groups: Ints, weights: Ints): void {
  const { leaders, numbers } = g;
  for (let v = begin; v < end; v++) {
    groups[v] = numbers[v];
    groups[v] = groups[leaders[v]];
    weights[groups[v]]++;
  }
}

export function mergeGroups(begin: i32, end: i32, groups: Ints, clusterOf: Ints): void {
  for (let v = begin; v < end; v++) groups[v] = clusterOf[groups[v]];
}
