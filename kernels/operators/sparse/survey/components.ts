// Connected components, by union-find. A root is its component's first row, so a row's parent is
// never after it. Each kernel's ranges must run in order.
import { Csr, Ints, Span } from '../../../common/span';
import { BALANCED } from './flags';

export function plantRoots(begin: i32, end: i32, parents: Ints): void {
  for (let row = begin; row < end; row++) parents[row] = row;
}

// @inline
function rootOf(parents: Ints, row: i32): i32 {
  for (let parent = parents[row]; parent !== row; parent = parents[row]) {
    const grandparent = parents[parent];
    parents[row] = grandparent;
    row = grandparent;
  }
  return row;
}

/** Joins the rows that a nonzero couples. In a symmetric matrix, the lower triangle says it all. */
export function joinRows(begin: i32, end: i32, A: Csr, symmetric: bool, parents: Ints): void {
  const { indptr, indices, data } = A;
  for (let row = begin; row < end; row++) {
    let root = rootOf(parents, row);
    for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
      const column = indices[k];
      if (symmetric && column >= row) break;
      if (data[k] === 0) continue;
      const other = rootOf(parents, column);
      parents[max(root, other)] = min(root, other);
      root = min(root, other);
    }
  }
}

/** Points each row at its root, which stays balanced only if all its rows are. */
export function settleRoots(begin: i32, end: i32, parents: Ints, flags: Span<u8>): void {
  for (let row = begin; row < end; row++) {
    const root = parents[parents[row]];
    parents[row] = root;
    if ((flags[row] & BALANCED) === 0) flags[root] = <u8>(flags[root] & ~BALANCED);
  }
}

/** Replaces each row's root by its floating component, or -1. `count` holds how many there are. */
export function labelFloating(
  begin: i32,
  end: i32,
  parents: Ints,
  flags: Span<u8>,
  count: Ints,
): void {
  for (let row = begin; row < end; row++) {
    const root = parents[row];
    if (root !== row) {
      parents[row] = parents[root];
    } else if ((flags[row] & BALANCED) === 0) {
      parents[row] = -1;
    } else {
      parents[row] = count[0]++;
    }
  }
}
