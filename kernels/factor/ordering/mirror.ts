// The pattern of B + Bᵀ off its diagonal, where B is a matrix with its rows permuted. Most patterns
// lack only a few mirror images, so those are found first, and then merged into a copy.
import { Ints, NONE } from '../../common/span';
import { Graph } from '../graph';

@unmanaged
class Mirror {
  indptr: Ints;
  indices: Ints;
  /** By row of B: the matrix's row, and its first entry that no later row has met yet. */
  rows: Ints;
  cursors: Ints;
  /** By row of B: a chain of the entries that it may lack. It begins as `NONE`. */
  heads: Ints;
  /** A column and the next link, for each of `count` links. */
  links: Ints;
  count: i32 = 0;
}

// @inline
function lack(m: Mirror, row: i32, column: i32): void {
  const link = 2 * m.count++;
  m.links[link] = column;
  m.links[link + 1] = m.heads[row];
  m.heads[row] = link;
}

/**
 * Meets each entry below the diagonal with its image. A row that is not sorted only makes it chain
 * more than is lacking. Ranges must run in order.
 */
export function findLacking(begin: i32, end: i32, m: Mirror): void {
  const { indptr, indices, rows, cursors } = m;
  for (let v = begin; v < end; v++) {
    let upper = indptr[rows[v] + 1];
    for (let k = indptr[rows[v]], last = upper; k < last; k++) {
      const u = indices[k];
      if (u >= v) {
        upper = u > v ? min(upper, k) : upper;
        continue;
      }
      let at = cursors[u];
      const stop = indptr[rows[u] + 1];
      for (; at < stop && indices[at] < v; at++) if (indices[at] > u) lack(m, indices[at], u);
      if (at < stop && indices[at] === v) at++;
      else lack(m, u, v);
      cursors[u] = at;
    }
    cursors[v] = upper;
  }
}

/**
 * After `findLacking`, lists each row's own entries and then those that it lacks. `seenBy` begins as
 * `NONE`. Ranges must run in order.
 */
export function mergeLacking(begin: i32, end: i32, m: Mirror, graph: Graph, seenBy: Ints): void {
  const { indptr, indices, rows, cursors, heads, links } = m;
  const { starts, neighbours } = graph;
  let listed = starts[begin];
  for (let v = begin; v < end; v++) {
    const last = indptr[rows[v] + 1];
    for (let k = cursors[v]; k < last; k++) if (indices[k] > v) lack(m, indices[k], v);
    for (let k = indptr[rows[v]]; k < last; k++) {
      const u = indices[k];
      seenBy[u] = v;
      neighbours[listed] = u;
      listed += <i32>(u !== v);
    }
    for (let link = heads[v]; link !== NONE; link = links[link + 1]) {
      neighbours[listed] = links[link];
      listed += <i32>(seenBy[links[link]] !== v);
    }
    starts[v + 1] = listed;
  }
}

export function invertOrder(begin: i32, end: i32, order: Ints, inverse: Ints): void {
  for (let k = begin; k < end; k++) inverse[order[k]] = k;
}
