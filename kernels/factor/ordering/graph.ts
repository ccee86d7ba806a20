import { scramble } from '../../common/hash';
import { Csr, Graph, ints, NONE, openBuckets } from '../../common/span';

/**
 * The graph of B + Bᵀ, where row i of the matrix is row `partners[i]` of B. `starts` arrives as
 * zeros, and `neighbours` has room for every entry twice. Returns the neighbours listed.
 */
export function buildGraph(
  matrixAt: usize,
  partnersAt: usize,
  graphAt: usize,
  scratch: usize,
): i32 {
  const matrix = changetype<Csr>(matrixAt);
  const n = matrix.rows;
  const starts = changetype<Graph>(graphAt).starts;
  const neighbours = changetype<Graph>(graphAt).neighbours;
  for (let pass = 0; pass < 2; pass++) {
    for (let row = 0; row < n; row++) {
      const v = ints(partnersAt)[row];
      for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
        const u = matrix.indices[k];
        if (u === v) continue;
        const forward = starts[v + 1]++;
        const backward = starts[u + 1]++;
        if (pass === 0) continue;
        neighbours[forward] = u;
        neighbours[backward] = v;
      }
    }
    if (pass === 0) openBuckets(starts, n);
  }
  const seenBy = ints(scratch);
  seenBy.fill(NONE, n);
  let listed = 0;
  for (let v = 0, k = 0; v < n; v++) {
    for (const end = starts[v + 1]; k < end; k++) {
      const u = neighbours[k];
      if (seenBy[u] !== v) neighbours[listed++] = u;
      seenBy[u] = v;
    }
    starts[v + 1] = listed;
  }
  return listed;
}

const UNGROUPED = -2;

/**
 * Merges vertices with the same closed neighbourhood, such as the unknowns of one mesh node
 * (Ashcraft, 1995), and leaves out those with more than `dense` neighbours, whose group is `NONE`.
 * `scratch` holds three integers a vertex. Returns the number of groups.
 */
export function compressGraph(
  graphAt: usize,
  dense: i32,
  groupsAt: usize,
  smallAt: usize,
  scratch: usize,
): i32 {
  const graph = changetype<Graph>(graphAt);
  const small = changetype<Graph>(smallAt);
  const n = graph.size;
  const starts = graph.starts;
  const neighbours = graph.neighbours;
  const groups = ints(groupsAt);
  const fingerprints = ints(scratch);
  const seenBy = fingerprints.from(n);
  const leaders = seenBy.from(n);
  for (let v = 0; v < n; v++) seenBy[v] = scramble(v);
  for (let v = 0; v < n; v++) {
    let sum = seenBy[v];
    for (let k = starts[v]; k < starts[v + 1]; k++) sum += seenBy[neighbours[k]];
    fingerprints[v] = sum;
    groups[v] = starts[v + 1] - starts[v] > dense ? NONE : UNGROUPED;
  }
  seenBy.fill(NONE, n);
  let count = 0;
  for (let v = 0; v < n; v++) {
    if (groups[v] !== UNGROUPED) continue;
    groups[v] = count;
    leaders[count] = v;
    small.weights[count] = 1;
    seenBy[v] = v;
    for (let k = starts[v]; k < starts[v + 1]; k++) seenBy[neighbours[k]] = v;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const u = neighbours[k];
      if (fingerprints[u] !== fingerprints[v] || groups[u] !== UNGROUPED) continue;
      let same = starts[u + 1] - starts[u] === starts[v + 1] - starts[v];
      for (let j = starts[u]; same && j < starts[u + 1]; j++) same = seenBy[neighbours[j]] === v;
      if (!same) continue;
      groups[u] = count;
      small.weights[count]++;
    }
    count++;
  }
  let listed = 0;
  for (let group = 0; group < count; group++) {
    const v = leaders[group];
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const other = groups[neighbours[k]];
      if (other !== NONE && leaders[other] === neighbours[k]) small.neighbours[listed++] = other;
    }
    small.starts[group + 1] = listed;
  }
  small.size = count;
  return count;
}

/** Orders the n vertices by their groups' first places, which it uses up. Dense ones come last. */
export function expandOrder(n: i32, groupsAt: usize, placesAt: usize, orderAt: usize): void {
  let last = n;
  for (let v = 0; v < n; v++) {
    const group = ints(groupsAt)[v];
    const place = group === NONE ? --last : ints(placesAt)[group]++;
    ints(orderAt)[place] = v;
  }
}

/**
 * Each group's first place in a reversed breadth-first order, from a far vertex of its component:
 * reverse Cuthill-McKee, without the sorting by degree. `scratch` holds two integers a vertex.
 */
export function reverseBreadthFirst(graphAt: usize, placesAt: usize, scratch: usize): void {
  const graph = changetype<Graph>(graphAt);
  const queue = ints(scratch);
  const visits = queue.from(graph.size);
  visits.fill(0, graph.size);
  let placed = 0;
  for (let seed = 0; seed < graph.size; seed++) {
    if (visits[seed] > 0) continue;
    let length = 1;
    queue[0] = seed;
    for (let sweep = 1; sweep <= 3; sweep++) {
      queue[0] = queue[length - 1];
      visits[queue[0]] = sweep;
      length = 1;
      for (let head = 0; head < length; head++) {
        const v = queue[head];
        for (let k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
          const u = graph.neighbours[k];
          if (visits[u] !== sweep) queue[length++] = u;
          visits[u] = sweep;
        }
      }
    }
    while (length > 0) {
      const v = queue[--length];
      ints(placesAt)[v] = placed;
      placed += graph.weights[v];
    }
  }
}
