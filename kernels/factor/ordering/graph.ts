// The graph of a matrix, with vertices of the same closed neighbourhood merged into one *group*
// (Ashcraft, 1995). The unknowns of a mesh node are such a group.
import { Ints, NONE, Span } from '../../common/span';
import { Graph } from '../graph';

const CHECKSUM_BITS = 40;

// @inline
function hashOf(v: i32): u64 {
  const bits = <u64>(v + 1) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  const mixed = (bits ^ (bits >>> 32)) * (((<u64>0xd6e8feb8) << 32) | 0x6659fd93);
  return mixed ^ (mixed >>> 32);
}

// @inline
function stirred(bits: v128, factor: v128): v128 {
  const product = i32x4.mul(bits, factor);
  return v128.xor(product, i32x4.shr_u(product, 15));
}

// @inline
function sumLanes(lanes: v128): u32 {
  const pairs = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/**
 * Sums two 32-bit hashes over each closed neighbourhood. Returns a part of a checksum in which an
 * edge cancels its mirror image, so that its low 32 bits are zero only for a symmetric pattern.
 */
export function fingerprint(
  begin: i32,
  end: i32,
  starts: Ints,
  neighbours: Ints,
  fingerprints: Span<f64>,
): f64 {
  // V8 would build constant vectors anew in the loop, so these depend on an argument.
  const factor = i32x4.splat(0x2c1b3c6d + (begin >> 31));
  const seed = i32x4.splat(0x5bd1e995 + (begin >> 31));
  let checksum: u32 = 0;
  for (let v = begin; v < end; v++) {
    const own = i32x4.splat(v);
    const ownLow = stirred(stirred(v128.xor(own, seed), factor), seed);
    const ownHigh = stirred(ownLow, factor);
    let low = i32x4.splat(0);
    let high = low;
    const last = starts[v + 1];
    const lanes = i32x4.sub(i32x4(0, 1, 2, 3), i32x4.splat(last));
    for (let k = starts[v]; k < last; k += 4) {
      const others = neighbours.vector(k);
      const isListed = i32x4.shr_s(i32x4.add(lanes, i32x4.splat(k)), 31);
      const hashes = stirred(stirred(v128.xor(others, seed), factor), seed);
      const counted = v128.and(hashes, v128.andnot(isListed, i32x4.eq(others, own)));
      low = i32x4.add(low, counted);
      high = i32x4.add(high, stirred(counted, factor));
    }
    const lowSum = sumLanes(low);
    const highSum = sumLanes(high);
    const a = <u32>i32x4.extract_lane(ownLow, 0);
    const b = <u32>i32x4.extract_lane(ownHigh, 0);
    fingerprints.as<u32>()[2 * v] = lowSum + a;
    fingerprints.as<u32>()[2 * v + 1] = highSum + b;
    checksum += a * highSum - b * lowSum;
  }
  return <f64>checksum;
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
 * Finds an earlier vertex of each one's group, or else itself. Returns the groups that start in the
 * range.
 */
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
    let leader = v > 0 && hashes[v - 1] === hash ? v - 1 : v;
    for (let k = starts[v], last = starts[v + 1]; leader === v && k < last; k++) {
      const u = neighbours[k];
      // In a sorted list no earlier vertex follows. In another, a group may be left in pieces.
      if (u >= v) break;
      if (hashes[u] === hash) leader = u;
    }
    leaders[v] = leader;
    count += <i32>(leader === v);
  }
  return count;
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
