// The graph of a matrix, with vertices of the same closed neighbourhood merged into one *group*
// (Ashcraft, 1995). The unknowns of a mesh node are such a group.
import { Ints, NONE, openBuckets, Span } from '../../common/span';
import { Graph } from '../graph';

// @shared
export const CHECKSUM_BITS = 40;

// @inline
function hashOf(v: i32): u64 {
  const bits = <u64>(v + 1) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  const mixed = (bits ^ (bits >>> 32)) * (((<u64>0xd6e8feb8) << 32) | 0x6659fd93);
  return mixed ^ (mixed >>> 32);
}

/**
 * Sums a 64-bit hash over each closed neighbourhood. Returns a part of a checksum in which an edge
 * cancels its mirror image, so that its low `CHECKSUM_BITS` are zero only for a symmetric pattern.
 */
export function fingerprint(
  begin: i32,
  end: i32,
  starts: Ints,
  neighbours: Ints,
  fingerprints: Span<f64>,
): f64 {
  let checksum: u64 = 0;
  for (let v = begin; v < end; v++) {
    const own = hashOf(v);
    let sum = own;
    let turned = rotl<u64>(own, 32);
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const hash = select<u64>(hashOf(neighbours[k]), 0, neighbours[k] !== v);
      sum += hash;
      turned += rotl<u64>(hash, 32);
    }
    fingerprints.as<u64>()[v] = sum;
    checksum += own * turned - rotl<u64>(own, 32) * sum;
  }
  return <f64>(checksum & (((<u64>1) << CHECKSUM_BITS) - 1));
}

/** A part of a checksum of a list, of `CHECKSUM_BITS`. */
export function hashList(begin: i32, end: i32, list: Ints): f64 {
  let hash = hashOf(begin);
  let k = begin;
  for (; k + 1 < end; k += 2) hash = rotl<u64>(hash, 23) * 9 + load<u64>(list.address(k));
  if (k < end) hash = rotl<u64>(hash, 23) * 9 + <u64>list[k];
  return <f64>((hash * hashOf(0)) >>> (64 - CHECKSUM_BITS));
}

/**
 * Counts, or if it `fills` lists, the edges of B + Bᵀ, where row i of the pattern is row
 * `partners[i]` of B. The graph's `starts` begin as zeros, and it has room for every entry twice.
 * Ranges must run in order.
 */
export function mirrorEdges(
  begin: i32,
  end: i32,
  indptr: Ints,
  indices: Ints,
  partners: Ints,
  graph: Graph,
  fills: bool,
): void {
  const { starts, neighbours } = graph;
  if (fills && begin === 0) openBuckets(starts, graph.size);
  for (let row = begin; row < end; row++) {
    const v = partners[row];
    const first = indptr[row];
    const last = indptr[row + 1];
    const own = neighbours.from(starts[v + 1] - first);
    starts[v + 1] += last - first;
    for (let k = first; k < last; k++) {
      const u = indices[k];
      const slot = starts[u + 1];
      starts[u + 1] = slot + 1;
      if (!fills) continue;
      own[k] = u;
      neighbours[slot] = v;
    }
  }
}

/**
 * `ends` is a copy of the graph's `starts`, and `seenBy` begins as `NONE`. Ranges must run in
 * order.
 */
export function dropRepeatedEdges(
  begin: i32,
  end: i32,
  graph: Graph,
  ends: Ints,
  seenBy: Ints,
): void {
  const { starts, neighbours } = graph;
  let listed = starts[begin];
  for (let v = begin; v < end; v++) {
    seenBy[v] = v;
    for (let k = ends[v], last = ends[v + 1]; k < last; k++) {
      const u = neighbours[k];
      neighbours[listed] = u;
      listed += <i32>(seenBy[u] !== v);
      seenBy[u] = v;
    }
    starts[v + 1] = listed;
  }
}

/** Finds the first vertex of each one's group. Returns the groups that start in the range. */
export function findLeaders(
  begin: i32,
  end: i32,
  graph: Graph,
  fingerprints: Span<f64>,
  leaders: Ints,
): i32 {
  const { starts, neighbours } = graph;
  const hashes = fingerprints.as<u64>();
  let count = 0;
  for (let v = begin; v < end; v++) {
    const hash = hashes[v];
    let leader = v;
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const u = neighbours[k];
      if (u < leader && hashes[u] === hash) leader = u;
    }
    leaders[v] = leader;
    count += <i32>(leader === v);
  }
  return count;
}

/** Numbers the groups and weighs them. Returns a bound on the neighbours that they list. */
export function numberGroups(graph: Graph, leaders: Ints, groups: Ints, weights: Ints): i32 {
  let listed = 0;
  for (let v = 0, count = 0; v < graph.size; v++) {
    if (leaders[v] === v) {
      weights[count] = 0;
      groups[v] = count++;
      listed += graph.degree(v);
    }
    groups[v] = groups[leaders[v]];
    weights[groups[v]]++;
  }
  return listed;
}

/** Lists the edges between groups. Ranges must run in order. */
export function linkGroups(
  begin: i32,
  end: i32,
  graph: Graph,
  leaders: Ints,
  groups: Ints,
  small: Graph,
): void {
  const { starts, neighbours } = graph;
  const linked = small.neighbours;
  for (let v = begin; v < end; v++) {
    if (leaders[v] !== v) continue;
    let listed = small.starts[groups[v]];
    for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
      const u = neighbours[k];
      linked[listed] = groups[u];
      listed += <i32>(leaders[u] === u) & <i32>(u !== v);
    }
    small.starts[groups[v] + 1] = listed;
  }
}

/** From an order of the groups, one of their `count` unknowns. `next` holds an integer a group. */
export function expandOrder(
  graph: Graph,
  order: Ints,
  count: i32,
  groups: Ints,
  next: Ints,
  expanded: Ints,
): void {
  for (let k = 0, place = 0; k < graph.size; k++) {
    next[order[k]] = place;
    place += graph.weights[order[k]];
  }
  for (let v = 0; v < count; v++) expanded[next[groups[v]]++] = v;
}

/** The way back: a group goes where its last unknown is. */
export function collapseOrder(
  graph: Graph,
  order: Ints,
  count: i32,
  groups: Ints,
  next: Ints,
  expanded: Ints,
): void {
  for (let k = count - 1, place = graph.size; k >= 0; k--) {
    const group = groups[expanded[k]];
    if (next[group] !== NONE) order[--place] = group;
    next[group] = NONE;
  }
}

/**
 * A reversed breadth-first order, from a far vertex of each component: reverse Cuthill-McKee,
 * without the sorting by degree. Vertices with more than `dense` neighbours come last. `visits`
 * holds an integer a vertex.
 */
export function reverseBreadthFirst(graph: Graph, dense: i32, order: Ints, visits: Ints): void {
  const { size, starts, neighbours } = graph;
  const sweeps = 3;
  for (let v = 0, last = size; v < size; v++) {
    visits[v] = graph.degree(v) > dense ? sweeps : 0;
    if (visits[v] > 0) order[--last] = v;
  }
  let queue = order;
  for (let seed = 0; seed < size; seed++) {
    if (visits[seed] > 0) continue;
    let length = 1;
    queue[0] = seed;
    for (let sweep = 1; sweep <= sweeps; sweep++) {
      queue[0] = queue[length - 1];
      visits[queue[0]] = sweep;
      length = 1;
      for (let head = 0; head < length; head++) {
        for (let k = starts[queue[head]], last = starts[queue[head] + 1]; k < last; k++) {
          const u = neighbours[k];
          if (visits[u] >= sweep) continue;
          queue[length++] = u;
          visits[u] = sweep;
        }
      }
    }
    for (let k = 0; 2 * k + 1 < length; k++) queue.swap(k, length - 1 - k);
    queue = queue.from(length);
  }
}
