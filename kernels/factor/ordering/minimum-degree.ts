// Approximate minimum degree, after Amestoy, Davis and Duff (1996).
//
// An eliminated vertex becomes an *element*, which stands for the clique of the *variables* in its
// list. A variable lists its elements first, and then the variables that no element covers.
// Vertices are eliminated stage by stage, which lets nested dissection hold its separators back.
import { Graph, Ints, NONE } from '../../common/span';

@unmanaged
class QuotientGraph {
  graph: Graph;
  stages: Ints;
  /** The result: each vertex's first place in the order. */
  places: Ints;
  /** All lists. Those alive never outgrow the graph, so compaction always makes room. */
  pool: Ints;
  capacity: i32;
  starts: Ints;
  /** Zero for a vertex that is absorbed or merged. */
  lengths: Ints;
  elementCounts: Ints;
  /** The unknowns that a variable stands for. Zero for all other vertices. */
  weights: Ints;
  /** A variable's bound on its external degree, or the weight of an element's list. */
  degrees: Ints;
  /** The pivot whose element last held the variable, or last met the element. */
  metBy: Ints;
  /** The weight of an element's list outside the newest element. */
  outside: Ints;
  /** Chains of the variables of one degree, or, within the newest element, of one hash. */
  next: Ints;
  previous: Ints;
  hashHeads: Ints;
  /** Rings of the vertices that are eliminated together. */
  members: Ints;
  listedBy: Ints;
  degreeHeads: Ints;
  top: i32;
  stage: i32;
  /** The variables in the chains by degree, which are those of this stage. */
  waiting: i32;
  leastDegree: i32;
  placed: i32;
  total: i32;
}

function enlist(q: QuotientGraph, v: i32): void {
  if (q.stages[v] !== q.stage) return;
  const degree = q.degrees[v];
  const head = q.degreeHeads[degree];
  q.next[v] = head;
  q.previous[v] = NONE;
  if (head !== NONE) q.previous[head] = v;
  q.degreeHeads[degree] = v;
  q.leastDegree = min(q.leastDegree, degree);
  q.waiting++;
}

function delist(q: QuotientGraph, v: i32): void {
  if (q.stages[v] !== q.stage) return;
  const next = q.next[v];
  const previous = q.previous[v];
  if (next !== NONE) q.previous[next] = previous;
  if (previous !== NONE) q.next[previous] = next;
  else q.degreeHeads[q.degrees[v]] = next;
  q.waiting--;
}

function compact(q: QuotientGraph): void {
  const pool = q.pool;
  // A list's first slot names its owner for now, and `starts` keeps what was there.
  for (let v = 0; v < q.graph.size; v++) {
    if (q.lengths[v] === 0) continue;
    const start = q.starts[v];
    q.starts[v] = pool[start];
    pool[start] = ~v;
  }
  let top = 0;
  for (let k = 0; k < q.top; k++) {
    if (pool[k] >= 0) continue;
    const v = ~pool[k];
    pool[k] = q.starts[v];
    q.starts[v] = top;
    for (let j = 0; j < q.lengths[v]; j++) pool[top++] = pool[k + j];
    k += q.lengths[v] - 1;
  }
  q.top = top;
}

function gather(q: QuotientGraph, pivot: i32, begin: i32, end: i32): void {
  for (let k = begin; k < end; k++) {
    const v = q.pool[k];
    if (q.weights[v] === 0 || q.metBy[v] === pivot) continue;
    q.metBy[v] = pivot;
    q.pool[q.top++] = v;
    delist(q, v);
  }
}

/** Makes the pivot an element, which absorbs the pivot's own elements. */
function formElement(q: QuotientGraph, pivot: i32): void {
  if (q.capacity - q.top < q.graph.size) compact(q);
  const first = q.top;
  const start = q.starts[pivot];
  const variables = start + q.elementCounts[pivot];
  q.weights[pivot] = 0;
  for (let k = start; k < variables; k++) {
    const element = q.pool[k];
    gather(q, pivot, q.starts[element], q.starts[element] + q.lengths[element]);
    q.lengths[element] = 0;
  }
  gather(q, pivot, variables, start + q.lengths[pivot]);
  q.starts[pivot] = first;
  q.lengths[pivot] = q.top - first;
}

function measureOverlaps(q: QuotientGraph, pivot: i32, v: i32): void {
  const list = q.pool.from(q.starts[v]);
  const weight = q.weights[v];
  for (let k = 0, count = q.elementCounts[v]; k < count; k++) {
    const element = list[k];
    const before = q.metBy[element] === pivot ? q.outside[element] : q.degrees[element];
    q.outside[element] = before - weight;
    q.metBy[element] = pivot;
  }
}

/** Makes `v` a member of `leader`'s ring. */
function join(q: QuotientGraph, leader: i32, v: i32): void {
  q.members.swap(leader, v);
  q.weights[v] = 0;
  q.lengths[v] = 0;
}

/** Drops what the new element covers from v's list, and bounds v's degree outside that element. */
function prune(q: QuotientGraph, pivot: i32, v: i32): void {
  const list = q.pool.from(q.starts[v]);
  const oldElements = q.elementCounts[v];
  let kept = 0;
  let degree: i64 = 0;
  let hash: u32 = 0;
  for (let k = 0; k < oldElements; k++) {
    const element = list[k];
    if (q.outside[element] === 0) q.lengths[element] = 0;
    if (q.lengths[element] === 0) continue;
    degree += q.outside[element];
    hash += element;
    list[kept++] = element;
  }
  const elements = kept;
  for (let k = oldElements, length = q.lengths[v]; k < length; k++) {
    const u = list[k];
    if (q.weights[u] === 0 || q.metBy[u] === pivot) continue;
    degree += q.weights[u];
    hash += u;
    list[kept++] = u;
  }
  if (kept === 0 && q.stages[v] === q.stage) {
    join(q, pivot, v);
    return;
  }
  // There is room, as the list lost the pivot or one of the pivot's elements.
  list[kept] = pivot;
  list.swap(elements, kept);
  q.elementCounts[v] = elements + 1;
  q.lengths[v] = kept + 1;
  q.degrees[v] = <i32>min<i64>(q.degrees[v], degree);
  const bucket = <i32>(hash % <u32>q.graph.size);
  q.previous[v] = bucket;
  q.next[v] = q.hashHeads[bucket];
  q.hashHeads[bucket] = v;
}

/** Merges the variables in one hash chain that have the same list, and empties the chain. */
function mergeTwins(q: QuotientGraph, bucket: i32): void {
  for (let v = q.hashHeads[bucket]; v !== NONE && q.next[v] !== NONE; v = q.next[v]) {
    const length = q.lengths[v];
    if (length === 0) continue;
    for (let k = 0; k < length; k++) q.listedBy[q.pool[q.starts[v] + k]] = v;
    for (let u = q.next[v]; u !== NONE; u = q.next[u]) {
      let same = q.lengths[u] === length && q.stages[u] === q.stages[v];
      for (let k = 0; same && k < length; k++) same = q.listedBy[q.pool[q.starts[u] + k]] === v;
      if (!same) continue;
      q.weights[v] += q.weights[u];
      join(q, v, u);
    }
    for (let k = 0; k < length; k++) q.listedBy[q.pool[q.starts[v] + k]] = NONE;
  }
  q.hashHeads[bucket] = NONE;
}

function eliminate(q: QuotientGraph, pivot: i32): void {
  delist(q, pivot);
  formElement(q, pivot);
  const list = q.pool.from(q.starts[pivot]);
  const length = q.lengths[pivot];
  for (let k = 0; k < length; k++) measureOverlaps(q, pivot, list[k]);
  for (let k = 0; k < length; k++) prune(q, pivot, list[k]);
  for (let k = 0; k < length; k++) if (q.weights[list[k]] > 0) mergeTwins(q, q.previous[list[k]]);
  let member = pivot;
  do {
    q.places[member] = q.placed;
    q.placed += q.graph.weights[member];
    member = q.members[member];
  } while (member !== pivot);
  let kept = 0;
  let weight = 0;
  for (let k = 0; k < length; k++) {
    const v = list[k];
    weight += q.weights[v];
    if (q.weights[v] > 0) list[kept++] = v;
  }
  q.lengths[pivot] = kept;
  q.degrees[pivot] = weight;
  for (let k = 0; k < kept; k++) {
    const v = list[k];
    q.degrees[v] = min(q.degrees[v] + weight, q.total - q.placed) - q.weights[v];
    enlist(q, v);
  }
}

export function startMinimumDegree(state: usize): void {
  const q = changetype<QuotientGraph>(state);
  const graph = q.graph;
  for (let v = 0; v < graph.size; v++) {
    let degree = 0;
    for (let k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
      q.pool[k] = graph.neighbours[k];
      degree += graph.weights[graph.neighbours[k]];
    }
    q.starts[v] = graph.starts[v];
    q.lengths[v] = graph.starts[v + 1] - graph.starts[v];
    q.elementCounts[v] = 0;
    q.weights[v] = graph.weights[v];
    q.degrees[v] = degree;
    q.members[v] = v;
    q.total += graph.weights[v];
  }
  q.metBy.fill(NONE, graph.size);
  q.hashHeads.fill(NONE, graph.size);
  q.listedBy.fill(NONE, graph.size);
  q.degreeHeads.fill(NONE, q.total);
  q.top = graph.starts[graph.size];
  q.stage = NONE;
}

/** Eliminates up to `pivots` variables, and returns the unknowns that are left. */
export function eliminateSome(state: usize, pivots: i32): i32 {
  const q = changetype<QuotientGraph>(state);
  for (; pivots > 0 && q.placed < q.total; pivots--) {
    while (q.waiting === 0) {
      q.stage++;
      for (let v = 0; v < q.graph.size; v++) if (q.weights[v] > 0) enlist(q, v);
    }
    while (q.degreeHeads[q.leastDegree] === NONE) q.leastDegree++;
    eliminate(q, q.degreeHeads[q.leastDegree]);
  }
  return q.total - q.placed;
}
