// The first coarse level for edge elements: Hiptmair and Xu's auxiliary spaces (2007), as in hypre's AMS.
// A smoother leaves two kinds of error on edges: gradients of nodal functions, and smooth vector fields.
// Each is a few scalar problems on the nodes, which ordinary multigrid then solves side by side.
import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { multiply, transposeOf } from '../../../sparse/algebra.js';
import { type CsrArrays, type HeapCsr, uploadCsr } from '../../../sparse/csr.js';
import { transpose, tripleProduct } from '../../../sparse/products.js';
import type { Galerkin } from './coarsening.js';
import type { Unknowns } from './hints.js';
import { CANCELLED } from './rules.js';

/** Without coordinates, the distances from this many far nodes stand for them. */
const LANDMARKS = 4;
const SMOOTHINGS = 2;

/** Functions on the nodes whose gradients point every way, almost everywhere. */
function distanceFields(G: CsrArrays): Float64Array[] {
  const nodes = G.shape[1];
  const edgesAt = transposeOf(G);
  const forNeighbours = (node: number, visit: (other: number) => void): void => {
    for (let k = edgesAt.indptr[node]; k < edgesAt.indptr[node + 1]; k++) {
      const edge = edgesAt.indices[k];
      for (let q = G.indptr[edge]; q < G.indptr[edge + 1]; q++)
        if (G.indices[q] !== node) visit(G.indices[q]);
    }
  };
  /** In each connected part, from its node that is furthest from the landmarks so far. */
  const distancesBeyond = (nearest: Float64Array): Float64Array => {
    const distances = new Float64Array(nodes).fill(-1);
    for (const root of new Int32Array(nodes)
      .map((_, k) => k)
      .sort((a, b) => nearest[b] - nearest[a])) {
      const queue = distances[root] < 0 ? [root] : [];
      distances[root] = Math.max(0, distances[root]);
      for (const node of queue) {
        forNeighbours(node, (other) => {
          if (distances[other] >= 0) return;
          distances[other] = distances[node] + 1;
          queue.push(other);
        });
      }
    }
    return distances;
  };
  let nearest = distancesBeyond(new Float64Array(nodes));
  return Array.from({ length: LANDMARKS }, (_, landmark) => {
    const field = distancesBeyond(nearest);
    nearest = field.map((distance, node) =>
      landmark === 0 ? distance : Math.min(distance, nearest[node]),
    );
    for (let round = 0; round < SMOOTHINGS; round++) {
      for (let node = 0; node < nodes; node++) {
        let [sum, count] = [field[node], 1];
        forNeighbours(node, (other) => {
          sum += field[other];
          count++;
        });
        field[node] = sum / count;
      }
    }
    return field;
  });
}

/** The values of G, and of the interpolation of φ ∇ξ for each coordinate ξ, which has G's pattern. */
function interpolations(G: CsrArrays, points: Unknowns['points']): Float64Array[] {
  const axes = points
    ? Array.from({ length: points.dimensions }, (_, axis) =>
        points.values.filter((_, k) => k % points.dimensions === axis),
      )
    : distanceFields(G);
  const vectors = axes.map((axis) => {
    const lengths = multiply(G, axis, new Float64Array(G.shape[0]));
    const values = new Float64Array(G.data.length);
    for (const [edge, length] of lengths.entries()) {
      // An edge whose other node was left out has no known length.
      if (G.indptr[edge + 1] - G.indptr[edge] > 1)
        values.fill(length / 2, G.indptr[edge], G.indptr[edge + 1]);
    }
    return values;
  });
  return [G.data, ...vectors];
}

/** The spaces side by side, with the rows in `order`. */
function joinSpaces(
  G: CsrArrays,
  spaces: Float64Array[],
  order: Int32Array | undefined,
): CsrArrays {
  const [edges, nodes] = G.shape;
  const indptr = new Int32Array(edges + 1);
  const indices = new Int32Array(spaces.length * G.data.length);
  const data = new Float64Array(indices.length);
  for (let row = 0, count = 0; row < edges; row++) {
    const edge = order?.[row] ?? row;
    for (let space = 0; space < spaces.length; space++) {
      for (let k = G.indptr[edge]; k < G.indptr[edge + 1]; k++) {
        indices[count] = space * nodes + G.indices[k];
        data[count] = spaces[space][k];
        if (data[count] !== 0) count++;
      }
    }
    indptr[row + 1] = count;
  }
  return {
    shape: [edges, spaces.length * nodes],
    indptr,
    indices: indices.subarray(0, indptr[edges]),
    data: data.subarray(0, indptr[edges]),
  };
}

/**
 * Keeps the couplings within each space, in place. Where nothing conducts, a gradient has no energy,
 * and its row holds only rounding error, which goes too.
 */
function keepDiagonalBlocks(coarse: HeapCsr, nodes: number, energies: Float64Array): HeapCsr {
  const [indptr, indices, data] = [coarse.indptr.view(), coarse.indices.view(), coarse.data.view()];
  const isLive = new Uint8Array(coarse.rows).map((_, row) => {
    const place = indices.subarray(indptr[row], indptr[row + 1]).indexOf(row);
    return Number(place >= 0 && data[indptr[row] + place] > CANCELLED * energies[row]);
  });
  let count = 0;
  for (let row = 0, k = 0; row < coarse.rows; row++) {
    const first = row - (row % nodes);
    for (const end = indptr[row + 1]; k < end; k++) {
      const column = indices[k];
      if (!(isLive[row] && isLive[column] && column >= first && column < first + nodes)) continue;
      indices[count] = column;
      data[count++] = data[k];
    }
    indptr[row + 1] = count;
  }
  return { ...coarse, nonzeros: count };
}

/** What each column of P would cost if nothing cancelled: Σ p² a over A's diagonal. */
function uncancelledEnergies(A: HeapCsr, P: CsrArrays): Float64Array {
  const [indptr, indices, data] = [A.indptr.view(), A.indices.view(), A.data.view()];
  const energies = new Float64Array(P.shape[1]);
  for (let row = 0; row < A.rows; row++) {
    let own = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++)
      if (indices[k] === row) own = Math.abs(data[k]);
    for (let k = P.indptr[row]; k < P.indptr[row + 1]; k++)
      energies[P.indices[k]] += own * P.data[k] ** 2;
  }
  return energies;
}

/** `order` gives the caller's number for each row of A. */
export function coarsenEdges(
  context: Context,
  A: HeapCsr,
  G: CsrArrays,
  points: Unknowns['points'],
  order: HeapArray<'i32'> | undefined,
): Galerkin {
  const joined = joinSpaces(G, interpolations(G, points), order?.view());
  const P = uploadCsr(context.arena, joined);
  const R = transpose(context, P);
  const product = tripleProduct(context, R, A, P) as HeapCsr;
  return { P, R, coarse: keepDiagonalBlocks(product, G.shape[1], uncancelledEnergies(A, joined)) };
}
