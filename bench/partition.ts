// hypre gives each rank a run of rows. On a mesh with no locality in its numbering, that would cut
// half of all edges, so it gets a partition for free.
import type { CsrArrays } from './verify.js';

/** With `grid` it goes to hypre's Struct interface, where no `csr` means the Laplacian. */
export interface HypreSystem {
  b: Float64Array;
  csr?: CsrArrays;
  grid?: readonly number[];
  blockSize?: number;
  rotations?: Float64Array[];
}

type MatrixSystem = HypreSystem & { csr: CsrArrays };

function breadthFirstOrder(
  { indptr, indices }: CsrArrays,
  blockSize: number,
  start: number,
): Int32Array {
  const nodes = (indptr.length - 1) / blockSize;
  const order = new Int32Array(nodes);
  const seen = new Uint8Array(nodes);
  let count = 0;
  const visit = (node: number) => {
    if (!seen[node]) order[count++] = node;
    seen[node] = 1;
  };
  visit(start);
  for (let next = 0, unseen = 0; next < nodes; next++) {
    while (next === count) visit(unseen++);
    const row = order[next] * blockSize;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) visit(Math.floor(indices[k] / blockSize));
  }
  return order;
}

function rankOfNodes(order: Int32Array, ranks: number): Int32Array {
  const rankOf = new Int32Array(order.length);
  for (let rank = 0, at = 0; rank < ranks; rank++) {
    while (at < Math.floor((order.length * (rank + 1)) / ranks)) rankOf[order[at++]] = rank;
  }
  return rankOf;
}

function cutEdges({ indptr, indices }: CsrArrays, blockSize: number, rankOf: Int32Array): number {
  let cut = 0;
  for (let node = 0; node < rankOf.length; node++) {
    const row = node * blockSize;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (rankOf[Math.floor(indices[k] / blockSize)] !== rankOf[node]) cut++;
    }
  }
  return cut;
}

function permute(system: MatrixSystem, oldRows: Int32Array): MatrixSystem {
  const { indptr, indices, data } = system.csr;
  const newRows = new Int32Array(oldRows.length);
  for (let row = 0; row < oldRows.length; row++) newRows[oldRows[row]] = row;
  const csr = { indptr: indptr.slice(), indices: indices.slice(), data: data.slice() };
  for (let row = 0, at = 0; row < oldRows.length; row++) {
    for (let k = indptr[oldRows[row]]; k < indptr[oldRows[row] + 1]; k++) {
      csr.indices[at] = newRows[indices[k]];
      csr.data[at++] = data[k];
    }
    csr.indptr[row + 1] = at;
  }
  const gather = (vector: Float64Array) => vector.map((_, row) => vector[oldRows[row]]);
  return { ...system, csr, b: gather(system.b), rotations: system.rotations?.map(gather) };
}

/** Renumbers a system so that equal runs of rows cut few edges. Within a run the order stays. */
export function partition(system: MatrixSystem, ranks: number): MatrixSystem {
  const { csr, blockSize = 1 } = system;
  const farNode = breadthFirstOrder(csr, blockSize, 0).at(-1) ?? 0;
  const rankOf = rankOfNodes(breadthFirstOrder(csr, blockSize, farNode), ranks);
  const asNumbered = rankOfNodes(
    rankOf.map((_, node) => node),
    ranks,
  );
  if (cutEdges(csr, blockSize, asNumbered) <= cutEdges(csr, blockSize, rankOf)) return system;
  const oldRows = new Int32Array(system.b.length);
  for (let rank = 0, at = 0; rank < ranks; rank++) {
    for (let row = 0; row < oldRows.length; row++) {
      if (rankOf[Math.floor(row / blockSize)] === rank) oldRows[at++] = row;
    }
  }
  return permute(system, oldRows);
}
