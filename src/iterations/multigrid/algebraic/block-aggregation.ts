// Smoothed aggregation for several unknowns a node, and for any near-null space.

import type { Arena, HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { PANEL } from '../../../runtime/generated/constants.js';
import { kernels } from '../../../runtime/kernels.js';
import { freeCsr, type HeapCsr, rowGrain } from '../../../sparse/csr.js';
import { transpose } from '../../../sparse/products.js';
import { buildRows, createAccumulators, type Fill } from '../../../sparse/row-builder.js';
import { aggregate, tentativeProlongator } from './aggregation.js';
import {
  CONVECTIVE,
  type CoarseLabels,
  type Coarsening,
  type CoarseningRequest,
  longestOrdinaryRow,
} from './coarsening.js';
import { type Modes, zeroModes } from './modes.js';

const NODE_STRENGTH = 0.15;
/** ω ρ, where ρ is the spectral radius of D⁻¹A. */
const DAMPING = 4 / 3;
const POWER_STEPS = 12;
const WINDOWS = 4;

/** Aggregates the nodes, and labels each unknown with its node's aggregate. */
function aggregateNodes(
  { arena, team }: Context,
  A: HeapCsr,
  weights: HeapArray<'f64'>,
  size: number,
  threshold: number,
): CoarseLabels {
  const { condenseNodes, labelUnknowns } = kernels('aggregation');
  const labels = arena.uninitialized('i32', A.rows);
  return arena.scoped((scratch) => {
    const context = { arena: scratch, team };
    const nodes = A.rows / size;
    const dominant = scratch.uninitialized('u8', A.rows);
    const accumulators = createAccumulators(context, nodes);
    const graph = buildRows(context, {
      rows: nodes,
      columns: nodes,
      expected: A.nonzeros / size ** 2,
      fill: (outputs) =>
        team.run(condenseNodes, outputs.length, 1, {
          outputs,
          A,
          weights,
          size,
          dominant,
          accumulators,
        }),
    });
    const { count, labels: nodeLabels } = aggregate(context, graph, threshold);
    team.run(labelUnknowns, A.rows, 16384, { size, nodeLabels, dominant, labels });
    return { count, labels };
  });
}

/** Makes the modes orthonormal on each aggregate, in place, and writes their coarse coefficients. */
function factorModes(context: Context, partition: CoarseLabels, modes: Modes, coarse: Modes): void {
  const membership = tentativeProlongator(context, partition);
  const members = transpose(context, membership);
  context.team.run(kernels('aggregation').factorModes, partition.count, 16, {
    aggregates: members,
    fine: modes,
    coarse: coarse.values,
  });
  freeCsr(context.arena, membership);
  freeCsr(context.arena, members);
}

/** The spectral radius of D⁻¹A, from below, as seen in a few windows of rows. */
function estimateRadius({ arena, team }: Context, A: HeapCsr, weights: HeapArray<'f64'>): number {
  const width = Math.min(A.rows, Math.max(rowGrain(A), Math.ceil(A.rows / 128)));
  const windows = Math.min(WINDOWS, Math.floor(A.rows / width));
  const spacing = Math.floor(A.rows / windows);
  const vectors = arena.uninitialized('f64', 2 * windows * width);
  const args = { spacing, width, steps: POWER_STEPS, A, weights, vectors };
  return Math.max(1, team.max(kernels('aggregation').windowRadius, windows, 1, args));
}

function weighRows({ arena, team }: Context, A: HeapCsr): HeapArray<'f64'> {
  const weights = arena.uninitialized('f64', A.rows);
  team.run(kernels('aggregation').weighRows, A.rows, rowGrain(A), { A, weights });
  return weights;
}

/** The coarsening whose P is `modes`, orthonormal on each aggregate, after one Jacobi step. */
export function smoothModes(
  context: Context,
  A: HeapCsr,
  partition: CoarseLabels,
  modes: Modes,
  omega: number,
  weights = weighRows(context, A),
): Coarsening {
  const columns = partition.count * modes.count;
  const accumulators = createAccumulators(context, partition.count, PANEL);
  const { labels } = partition;
  const args = {
    A,
    weights,
    longest: longestOrdinaryRow(A),
    labels,
    tentative: modes,
    accumulators,
  };
  const { smoothModes } = kernels('aggregation');
  const plan = (damping: number) => {
    const fill: Fill = (outputs) =>
      context.team.run(smoothModes, outputs.length, 1, { ...args, omega: damping, outputs });
    return { rows: A.rows, columns, expected: 4 * A.rows * modes.count, fill };
  };
  return {
    partition,
    bundle: modes.count,
    growth: 2,
    prolongator: (output, limit) => buildRows(output, plan(omega), limit),
    plainProlongator: (output) => buildRows(output, plan(0)),
  };
}

/**
 * Coarsens a matrix with the given modes, which it uses up. The coarse modes go to `keep`. The last
 * result is the damping of the step that smooths P.
 */
export function coarsenWithModes(
  context: Context,
  A: HeapCsr,
  { strength = NODE_STRENGTH, skewness, known }: CoarseningRequest,
  modes: Modes,
  keep: Arena,
): [Coarsening, Modes, number] {
  const weights = weighRows(context, A);
  const partition = known ?? aggregateNodes(context, A, weights, modes.blockSize, strength);
  const coarseModes = zeroModes(keep, partition.count * modes.count, modes.count, modes.count);
  factorModes(context, partition, modes, coarseModes);
  const omega = skewness > CONVECTIVE ? 0 : DAMPING / estimateRadius(context, A, weights);
  return [smoothModes(context, A, partition, modes, omega, weights), coarseModes, omega];
}
