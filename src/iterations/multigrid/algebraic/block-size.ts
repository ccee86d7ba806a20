import {
  axisOf,
  type NodeRows,
  type Nodes,
  nodeOf,
  rowsOfNodes,
  SINGLE_ROWS,
} from '../../../operators/sparse/nodes.js';
import { sampleItems } from '../../../random.js';
import type { CsrArrays } from '../../../sparse/csr.js';

/** Shells, flow or frames in 3D, solids in 3D, and solids in 2D. */
const BLOCK_SIZES = [6, 5, 4, 3, 2];
/** Solids are often numbered with all their x shifts first. */
const AXIS_COUNTS = [3, 2];
const SAMPLES = 48;
/** Longer rows say nothing of a mesh. */
const LONGEST_ROW = 1024;
/** The share of sampled nodes whose rows must agree. */
const AGREEMENT = 0.8;

/** The node of each of a row's entries, leaving out the row's own node. */
function neighbours({ indptr, indices }: CsrArrays, row: number, nodes: NodeRows): number[] {
  if (indptr[row + 1] - indptr[row] > LONGEST_ROW) return [];
  const columns = indices.subarray(indptr[row], indptr[row + 1]);
  const own = nodeOf(row, nodes);
  return Array.from(columns, (column) => nodeOf(column, nodes)).filter((node) => node !== own);
}

/**
 * Whether rows touch the same nodes, and several unknowns of each, which a scalar stencil does not.
 * Entries that cancel on a regular mesh are often not stored, so neither needs to be exact.
 */
function formNode(rows: number[][]): boolean {
  const nodes = new Set(rows.flat()).size;
  const agrees = (row: number[]) => row.length > 1.3 * nodes && new Set(row).size > 0.8 * nodes;
  return rows.length > 1 && rows.every(agrees);
}

function hasBlocksOf(matrix: CsrArrays, nodes: NodeRows): boolean {
  const { count, size, step, apart } = nodes;
  const samples = sampleItems(count, SAMPLES);
  let agreeing = 0;
  let differing = 0;
  for (const node of samples) {
    if (differing > (1 - AGREEMENT) * samples.length) return false;
    const lists = Array.from({ length: size }, (_, k) =>
      neighbours(matrix, node * step + k * apart, nodes),
    );
    // A fixed unknown has no neighbours, and no say.
    const coupled = lists.filter((list) => list.length > 0);
    if (coupled.length === 0) continue;
    if (formNode(coupled)) agreeing++;
    else differing++;
  }
  return agreeing > 0 && agreeing >= AGREEMENT * (agreeing + differing);
}

/**
 * Whether rows sum to zero as a whole but not field by field. They are then the unknowns of one scalar
 * field that share an element, as those of high order do.
 */
function isOneField({ shape, indptr, indices, data }: CsrArrays, nodes: NodeRows): boolean {
  const samples = sampleItems(shape[0], SAMPLES);
  const mixed = samples.filter((row) => {
    let [all, own, magnitude] = [0, 0, 0];
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      all += data[k];
      if (axisOf(indices[k], nodes) === axisOf(row, nodes)) own += data[k];
      magnitude += Math.abs(data[k]);
    }
    return Math.abs(own) > 1e-3 * magnitude && Math.abs(all) < 1e-2 * Math.abs(own);
  });
  return 2 * mixed.length > samples.length;
}

function hasNodes(matrix: CsrArrays, layout: Nodes): boolean {
  const nodes = rowsOfNodes(matrix.shape[0], layout);
  return Number.isInteger(nodes.count) && hasBlocksOf(matrix, nodes) && !isOneField(matrix, nodes);
}

/** The unknowns of a node, if runs of that many rows touch the same nodes; otherwise 1. */
export function detectBlockSize(matrix: CsrArrays): number {
  return BLOCK_SIZES.find((blockSize) => hasNodes(matrix, { blockSize })) ?? 1;
}

/** The same for a matrix that may be numbered by axis. */
export function detectNodes(matrix: CsrArrays): Nodes {
  const blockSize = detectBlockSize(matrix);
  if (blockSize > 1) return { blockSize };
  const layouts = AXIS_COUNTS.map((size) => ({ blockSize: size, byAxis: true }));
  return layouts.find((layout) => hasNodes(matrix, layout)) ?? SINGLE_ROWS;
}
