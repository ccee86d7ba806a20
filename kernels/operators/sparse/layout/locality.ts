// Breadth-first numbering (Cuthill and McKee, 1969, without the sort by degree). A node's first row
// speaks for it.
import { Csr, Ints, Span } from '../../../common/span';

/** Nodes whose rows are fetched together, so that their cache misses overlap. */
const BATCH = 32;

/** Row k of a node is `node * step + k * apart`. */
@unmanaged
class NodeRows {
  count: i32;
  size: i32;
  step: i32;
  apart: i32;
}

/** The node with the fewest neighbours but some, which on a mesh is at a corner or a side. */
export function findCorner(begin: i32, end: i32, nodes: NodeRows, indptr: Ints): f64 {
  const { size, step } = nodes;
  let corner = begin;
  let fewest = i32.MAX_VALUE;
  for (let node = begin; node < end; node++) {
    const length = indptr[node * step + 1] - indptr[node * step];
    if (length > size && length < fewest) {
      fewest = length;
      corner = node;
    }
  }
  return corner;
}

/** A breadth-first search, between calls. */
@unmanaged
class Search {
  seen: Span<u8>;
  queue: Ints;
  length: i32;
  /** All nodes below this one are seen. */
  unseen: i32 = 0;
  /** Keeps the compiler from dropping the loads that only prefetch. */
  fetched: i32 = 0;
}

/**
 * Visits the nodes at these places of the queue, and appends their new neighbours.
 * Rows longer than `dense` lead nowhere, since they lead everywhere. Ranges must run in order.
 */
export function visitNodes(
  begin: i32,
  end: i32,
  nodes: NodeRows,
  dense: i32,
  A: Csr,
  search: Search,
): void {
  const { indptr, indices } = A;
  const { seen, queue } = search;
  const { count, step } = nodes;
  let tail = search.length;
  let unseen = search.unseen;
  let fetched = 0;
  for (let head = begin; head < end; ) {
    if (head === tail) {
      while (seen[unseen] !== 0) unseen++;
      seen[unseen] = 1;
      queue[tail++] = unseen;
    }
    const stop = min(min(end, tail), head + BATCH);
    for (let place = head; place < stop; place++) {
      const row = queue[place] * step;
      fetched += indices[indptr[row]] + indices[indptr[row + 1]];
    }
    for (; head < stop; head++) {
      const row = queue[head] * step;
      const last = indptr[row + 1];
      if (last - indptr[row] > dense) continue;
      for (let k = indptr[row]; k < last; k++) {
        let node = step === 1 ? indices[k] : indices[k] / step;
        while (node >= count) node -= count;
        queue[tail] = node;
        tail += 1 - <i32>seen[node];
        seen[node] = 1;
      }
    }
  }
  search.length = tail;
  search.unseen = unseen;
  search.fetched = fetched;
}

/** From the queue: each new row's old number and length, and each old row's new number. */
export function numberRows(
  begin: i32,
  end: i32,
  nodes: NodeRows,
  queue: Ints,
  indptr: Ints,
  order: Ints,
  positions: Ints,
  lengths: Ints,
): void {
  const { size, step, apart } = nodes;
  for (let place = begin; place < end; place++) {
    for (let member = 0; member < size; member++) {
      const row = place * size + member;
      const old = queue[place] * step + member * apart;
      order[row] = old;
      positions[old] = row;
      lengths[row] = indptr[old + 1] - indptr[old];
    }
  }
}

/** Turns the lengths that follow `indptr[0]` into ends. Ranges must run in order. */
export function sumLengths(begin: i32, end: i32, indptr: Ints): void {
  let total = indptr[begin];
  for (let row = begin + 1; row <= end; row++) {
    total += indptr[row];
    indptr[row] = total;
  }
}

/** Copies old rows to their new places, and renumbers their columns. */
export function moveRows(begin: i32, end: i32, positions: Ints, A: Csr, out: Csr): void {
  const { indptr, indices, data } = A;
  const { indptr: newIndptr, indices: newIndices, data: newData } = out;
  for (let first = begin; first < end; first += BATCH) {
    const stop = min(end, first + BATCH);
    // Short loops with no branch to mispredict start the batch's cache misses together.
    for (let k = indptr[first], last = indptr[stop]; k < last; k++) {
      indices[k] = positions[indices[k]];
    }
    for (let row = first; row < stop; row++) {
      const length = indptr[row + 1] - indptr[row];
      if (length === 0) continue;
      const target = newIndptr[positions[row]];
      newIndices[target] = 0;
      newIndices[target + length - 1] = 0;
      newData[target] = 0;
      newData[target + length - 1] = 0;
    }
    for (let row = first; row < stop; row++) {
      let target = newIndptr[positions[row]];
      for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
        newIndices[target] = indices[k];
        newData[target++] = data[k];
      }
    }
  }
}
