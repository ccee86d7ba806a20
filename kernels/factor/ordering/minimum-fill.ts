// A greedy ordering, with the approximate degrees of Amestoy, Davis and Duff (1996). It takes the
// vertex with the least approximate fill, over the root of its weight (Rothberg and Eisenstat,
// 1998).
import { thread } from '../../common/env';
import { Ints, Span } from '../../common/span';
import { Graph } from '../graph';
import { addressOf, compact, loadPart, nothing, QuotientGraph, Vertex } from './quotient-graph';

/** Scores are logarithms in sixteenths of an octave, from 2⁻¹⁶ to 2⁶⁴. */
// @shared
export const SCORES = 1280;

// @inline
function isInner(q: QuotientGraph, v: Vertex): bool {
  return addressOf(v) < addressOf(q.vertex(q.inner));
}

/** log₂ times 2²³, roughly: the bits of the number. */
// @inline
function logarithm(value: f32): i32 {
  return reinterpret<i32>(value) - (127 << 23);
}

/** Scores v, of whose neighbours `clique` are already joined to one another. */
// @inline
function enlist(q: QuotientGraph, v: Vertex, clique: i32): void {
  const heads = q.heads.as<Vertex>();
  const fill = <f32>(v.degree - clique + 1) * <f32>(v.degree + clique + 1);
  const score = (logarithm(fill) - (logarithm(<f32>v.weight) >> 1) + (16 << 23)) >> 19;
  const head = heads[score];
  v.next = head;
  v.link = heads.address(score);
  head.link = addressOf(v) + offsetof<Vertex>('next');
  heads[score] = v;
  q.leastScore = min(q.leastScore, score);
}

// @inline
function delist(v: Vertex): void {
  const { next, link } = v;
  next.link = link;
  store<Vertex>(link, next);
}

/** Makes the pivot an element, which absorbs the pivot's own elements. */
function formElement(q: QuotientGraph, pivot: Vertex): void {
  if (q.capacity - q.top < q.size) compact(q);
  const { list, elements } = pivot;
  const formed = q.pool.from(q.top).as<Vertex>();
  const halo = addressOf(q.vertex(q.inner));
  let length = 0;
  q.weight -= pivot.weight;
  pivot.weight = 0;
  for (let k = 0; k <= elements; k++) {
    const source = k < elements ? list[k] : pivot;
    const variables = source.list;
    for (let j = k < elements ? 0 : elements, last = source.length; j < last; j++) {
      const v = variables[j];
      if (v.weight === 0 || v.metBy === pivot) continue;
      v.metBy = pivot;
      formed[length++] = v;
      if (addressOf(v) < halo) delist(v);
    }
    source.length = 0;
  }
  pivot.list = formed;
  pivot.length = length;
}

// @inline
function measureOverlaps(pivot: Vertex, v: Vertex): void {
  const { list, weight } = v;
  for (let k = 0, count = v.elements; k < count; k++) {
    const element = list[k];
    element.key = select(element.key, element.degree, element.metBy === pivot) - weight;
    element.metBy = pivot;
  }
}

/** Makes `v` a member of `leader`'s ring. */
// @inline
function join(leader: Vertex, v: Vertex): void {
  const { member } = leader;
  leader.member = v.member;
  v.member = member;
  v.weight = 0;
  v.length = 0;
}

/** Drops what the new element covers from v's list, and bounds v's degree outside that element. */
// @inline
function prune(q: QuotientGraph, pivot: Vertex, v: Vertex): void {
  const { list, elements: oldElements } = v;
  let kept = 0;
  let degree: i64 = 0;
  let hash: usize = 0;
  for (let k = 0; k < oldElements; k++) {
    const element = list[k];
    const length = select(element.length, 0, element.key !== 0);
    const stays = <i32>(length !== 0);
    element.length = length;
    degree += element.key & -stays;
    hash += addressOf(element) & -stays;
    list[kept] = element;
    kept += stays;
  }
  const elements = kept;
  for (let k = oldElements, length = v.length; k < length; k++) {
    const u = list[k];
    const weight = select(u.weight, 0, u.metBy !== pivot);
    const stays = <i32>(weight !== 0);
    degree += weight;
    hash += addressOf(u) & -stays;
    list[kept] = u;
    kept += stays;
  }
  if (kept === 0 && isInner(q, v)) {
    q.weight -= v.weight;
    join(pivot, v);
    return;
  }
  // There is room, as the list lost the pivot or one of the pivot's elements.
  list[kept] = list[elements];
  list[elements] = pivot;
  v.elements = elements + 1;
  v.length = kept + 1;
  v.degree = <i32>min<i64>(v.degree, degree);
  // Less the part's own address, so that the order does not depend on where it lies.
  const offsets = <u32>(hash - <usize>kept * q.vertices.start);
  const bucket = SCORES + ((offsets >>> 4) & (q.buckets - 1));
  v.key = bucket;
  v.next = q.heads.as<Vertex>()[bucket];
  q.heads.as<Vertex>()[bucket] = v;
}

/** Merges the variables in one hash chain that have the same list. */
function mergeTwins(q: QuotientGraph, first: Vertex): void {
  for (let v = first; v.next !== nothing(); v = v.next) {
    const { list, length } = v;
    if (length === 0) continue;
    for (let k = 0; k < length; k++) list[k].listedBy = v;
    for (let u = v.next; u !== nothing(); u = u.next) {
      let same = u.length === length && isInner(q, u) === isInner(q, v);
      for (let k = 0; same && k < length; k++) same = u.list[k].listedBy === v;
      if (!same) continue;
      v.weight += u.weight;
      join(v, u);
    }
    for (let k = 0; k < length; k++) list[k].listedBy = nothing();
  }
}

function eliminate(q: QuotientGraph, pivot: Vertex): void {
  const heads = q.heads.as<Vertex>();
  delist(pivot);
  formElement(q, pivot);
  const { list, length } = pivot;
  for (let k = 0; k < length; k++) measureOverlaps(pivot, list[k]);
  for (let k = 0; k < length; k++) prune(q, pivot, list[k]);
  let kept = 0;
  let weight = 0;
  for (let k = 0; k < length; k++) {
    const v = list[k];
    if (v.weight === 0) continue;
    const first = heads[v.key];
    heads[v.key] = nothing();
    if (first !== nothing() && first.next !== nothing()) mergeTwins(q, first);
    weight += v.weight;
    list[kept] = v;
    kept += <i32>(v.weight !== 0);
  }
  pivot.length = kept;
  pivot.degree = weight;
  q.top += kept;
  for (let k = 0; k < kept; k++) {
    const v = list[k];
    v.degree = min(v.degree + weight, q.weight) - v.weight;
    if (isInner(q, v)) enlist(q, v, weight - v.weight);
  }
  let member = pivot;
  do {
    q.order[q.placed++] = member.name;
    member = member.member;
  } while (member !== pivot);
}

/** Starts on the `count` vertices in `order`, which it will reorder in place. */
export function startPart(
  q: QuotientGraph,
  graph: Graph,
  labels: Ints,
  order: Ints,
  count: i32,
): void {
  loadPart(q, graph, labels, order, count);
  q.buckets = 1 << (32 - clz(q.size));
  q.heads.fill(<i32>addressOf(q.vertex(q.size)), SCORES);
  q.heads.from(SCORES).clear(q.buckets);
  q.leastScore = 0;
  for (let k = 0; k < count; k++) enlist(q, q.vertex(k), 0);
}

/** Eliminates up to `pivots` variables, and returns the vertices that are left. */
export function eliminateSome(q: QuotientGraph, pivots: i32): i32 {
  const heads = q.heads.as<Vertex>();
  const chainEnd = q.vertex(q.size);
  for (; pivots > 0 && q.placed < q.inner; pivots--) {
    let score = q.leastScore;
    while (heads[score] === chainEnd) score++;
    q.leastScore = score;
    eliminate(q, heads[score]);
  }
  return q.inner - q.placed;
}

/** Orders whole parts. Each has a start in `order` and a count in `parts`. */
export function orderParts(
  begin: i32,
  end: i32,
  quotients: Span<QuotientGraph>,
  graph: Graph,
  labels: Ints,
  order: Ints,
  parts: Ints,
): void {
  for (let part = begin; part < end; part++) {
    const count = parts[2 * part + 1];
    startPart(quotients[thread], graph, labels, order.from(parts[2 * part]), count);
    eliminateSome(quotients[thread], count);
  }
}
