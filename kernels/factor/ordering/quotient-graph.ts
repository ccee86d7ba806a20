// The graph on which a greedy ordering works (George and Liu, 1980). An eliminated vertex becomes
// an *element*, which stands for the clique of the *variables* in its list. A variable lists its
// elements first, and then the variables that no element covers.
//
// It holds one part of a dissected graph, with that part's neighbours as a *halo*: variables that
// count in degrees but are never eliminated (Pellegrini, Roman and Amestoy, 2000).
import { Ints, Optional, Span } from '../../common/span';
import { DENSE, Graph } from '../graph';

// @shared
export const VERTEX_WORDS = 12;

/** Lists hold the addresses of these, which saves an addition and a register for every field. */
@unmanaged
export class Vertex {
  /** The unknowns that a variable stands for. Zero for all other vertices. */
  weight: i32;
  /** The pivot whose element last held the variable, or last met the element. */
  metBy: Vertex;
  /** A variable's bound on its external degree, or the weight of an element's list. */
  degree: i32;
  /** The weight of an element's list outside the newest element, or a variable's bucket. */
  key: i32;
  list: Span<Vertex>;
  /** Zero for a vertex that is absorbed or merged. */
  length: i32;
  elements: i32;
  /** Chains of the variables of one score, or, within the newest element, of one hash. */
  next: Vertex;
  /** The address of the word that leads here, in a chain by score. */
  link: usize;
  /** A ring of the vertices that are eliminated together. */
  member: Vertex;
  listedBy: Vertex;
  /** Its number in the whole graph. */
  name: i32;
}

// @inline
export function nothing(): Vertex {
  return changetype<Vertex>(0);
}

// @inline
export function addressOf(vertex: Vertex): usize {
  return changetype<usize>(vertex);
}

@unmanaged
export class QuotientGraph {
  /** The part's vertices, its halo's, and a spare one that ends every chain by score. */
  vertices: Ints;
  /** By vertex of the whole graph: its number here, if the vertex with that number agrees. */
  numbers: Ints;
  /** All lists. Those alive never outgrow the graph, so compaction always makes room. */
  pool: Ints;
  capacity: i32;
  /** The heads of the chains by score, and then of `buckets` by hash: a power of two. */
  heads: Ints;
  buckets: i32 = 0;
  size: i32 = 0;
  /** The part's own vertices. */
  inner: i32 = 0;
  top: i32 = 0;
  leastScore: i32 = 0;
  /** The weight of all variables. */
  weight: i32 = 0;
  /** The result, and how many vertices it has. */
  order: Optional<Ints>;
  placed: i32 = 0;

  // @inline
  vertex(index: i32): Vertex {
    return changetype<Vertex>(this.vertices.address(VERTEX_WORDS * index));
  }
}

function addVertex(q: QuotientGraph, name: i32, weight: i32): void {
  const vertex = q.vertex(q.size);
  q.numbers[name] = q.size++;
  q.weight += weight;
  vertex.weight = weight;
  vertex.metBy = nothing();
  vertex.degree = 0;
  vertex.length = 0;
  vertex.elements = 0;
  vertex.member = vertex;
  vertex.listedBy = nothing();
  vertex.name = name;
}

function listNeighbours(q: QuotientGraph, graph: Graph, labels: Ints, vertex: Vertex): void {
  const { starts, neighbours } = graph;
  const { numbers, inner } = q;
  const { name } = vertex;
  const list = q.pool.from(q.top).as<Vertex>();
  let length = 0;
  let degree = 0;
  for (let k = starts[name], last = starts[name + 1]; k < last; k++) {
    const u = neighbours[k];
    if (u === name) continue;
    let number = numbers[u];
    if (<u32>number >= <u32>q.size || q.vertex(number).name !== u) {
      if (labels[u] === DENSE) continue;
      number = q.size;
      addVertex(q, u, graph.weights[u]);
    }
    const other = q.vertex(number);
    if (number >= inner) other.length++;
    list[length++] = other;
    degree += other.weight;
  }
  vertex.list = list;
  vertex.length = length;
  vertex.degree = degree;
  q.top += length;
}

/** Copies the `count` vertices in `order`, with their halo. */
export function loadPart(
  q: QuotientGraph,
  graph: Graph,
  labels: Ints,
  order: Ints,
  count: i32,
): void {
  q.size = 0;
  q.inner = count;
  q.top = 0;
  q.weight = 0;
  q.order = order;
  q.placed = 0;
  for (let k = 0; k < count; k++) addVertex(q, order[k], graph.weights[order[k]]);
  for (let k = 0; k < count; k++) listNeighbours(q, graph, labels, q.vertex(k));
  const lists = q.pool.as<Vertex>();
  for (let k = count; k < q.size; k++) {
    const vertex = q.vertex(k);
    vertex.list = lists.from(q.top);
    q.top += vertex.length;
    vertex.length = 0;
  }
  const halo = addressOf(q.vertex(count));
  for (let k = 0; k < count && count < q.size; k++) {
    const vertex = q.vertex(k);
    for (let j = 0, length = vertex.length; j < length; j++) {
      const other = vertex.list[j];
      if (addressOf(other) >= halo) other.list[other.length++] = vertex;
    }
  }
}

export function compact(q: QuotientGraph): void {
  const pool = q.pool.as<usize>();
  // A list's first slot names its owner for now, by an odd address, and `list` keeps what was
  // there.
  for (let k = 0; k < q.size; k++) {
    const vertex = q.vertex(k);
    if (vertex.length === 0) continue;
    const list = vertex.list.as<usize>();
    vertex.list = changetype<Span<Vertex>>(list[0]);
    list[0] = addressOf(vertex) | 1;
  }
  let top = 0;
  for (let k = 0, end = q.top; k < end; k++) {
    if ((pool[k] & 1) === 0) continue;
    const vertex = changetype<Vertex>(pool[k] - 1);
    const { length } = vertex;
    pool[k] = vertex.list.start;
    vertex.list = pool.from(top).as<Vertex>();
    for (let j = 0; j < length; j++) pool[top++] = pool[k + j];
    k += length - 1;
  }
  q.top = top;
}
