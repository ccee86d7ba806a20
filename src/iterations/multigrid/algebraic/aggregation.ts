// Smoothed aggregation (Vaněk, Mandel and Brezina, 1996) for one unknown a node.

import { sampleItems } from '../../../random.js';
import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import { type HeapCsr, rowGrain } from '../../../sparse/csr.js';
import { numberRoots } from '../../../sparse/products.js';
import { buildRows, createAccumulators, type Fill } from '../../../sparse/row-builder.js';
import {
  type CoarseLabels,
  type Coarsening,
  type CoarseningRequest,
  longestOrdinaryRow,
  STRENGTH,
} from './coarsening.js';

/** Aggregates are seeded in blocks of this many nodes, which must be thick for few nodes to lie at their interfaces. */
const SEED_GRAIN = 65536;
const COARSE_STRENGTH = 0.2;
/** About 4 / (3 ρ), where ρ, the spectral radius of D⁻¹A, is 2 at most and 1.5 on coarse levels. */
const SAFE_OMEGA = 0.7;
const COARSE_OMEGA = 0.85;
const THIN_ROW = 10;
/** Smaller matrices are quick to set up either way. */
const SPACED_ROWS = 20_000;

/**
 * Piecewise constants have about twice a smooth error's energy, so their correction falls short
 * (Braess, 1995). Below 2, the cycle stays a convergent iteration.
 */
const OVER_CORRECTION = 1.6;

interface RowSurvey {
  /** 1 / each row's strongest coupling. */
  readonly scales: HeapArray<'f64'>;
  readonly labels: HeapArray<'i32'>;
}

function surveyRows({ arena, team }: Context, A: HeapCsr): RowSurvey {
  const scales = arena.uninitialized('f64', A.rows);
  const labels = arena.uninitialized('i32', A.rows);
  const args = { A, longest: longestOrdinaryRow(A), scales, labels };
  team.run(kernels('aggregation').surveyRows, A.rows, rowGrain(A), args);
  return { scales, labels };
}

/**
 * Whether the graph is three-dimensional but has few neighbours. Its plain aggregates are so small
 * that the next level has half as many entries again, and wider ones win though they converge slower.
 */
function isThinSolid(A: HeapCsr): boolean {
  if (A.nonzeros > THIN_ROW * A.rows || A.rows < SPACED_ROWS) return false;
  const [indptr, indices] = [A.indptr.view(), A.indices.view()];
  const around = (row: number) =>
    Array.from(
      indices.subarray(indptr[row], Math.min(indptr[row + 1], indptr[row] + 4 * THIN_ROW)),
    );
  let withinOne = 0;
  let withinTwo = 0;
  for (const row of sampleItems(A.rows, 64)) {
    const near = around(row);
    withinOne += near.length;
    withinTwo += new Set(near.flatMap(around)).size;
  }
  // Two steps reach under 3 times as many nodes as one in a plane, and over 5 times in a network.
  return withinTwo > 3.2 * withinOne && withinTwo < 5 * withinOne;
}

/** Uses up the survey's labels. */
function growAggregates(
  context: Context,
  A: HeapCsr,
  survey: RowSurvey,
  threshold: number,
  spaced = false,
) {
  const { seedAggregates, joinAggregates, renameLabels } = kernels('aggregation');
  const { arena, team } = context;
  const { rows } = A;
  const graph = { A, scales: survey.scales, threshold };
  let { labels } = survey;
  let spare = arena.uninitialized('i32', rows);
  const seed = (grain: number, interfaces: boolean) =>
    team.run(seedAggregates, rows, grain, { ...graph, spaced, interfaces, labels });
  if (seed(SEED_GRAIN, false) > 0) seed(rows, true);
  for (let round = 1, free = rows; free > 0; round++) {
    const last = round === 3;
    free = team.run(joinAggregates, rows, rowGrain(A), { ...graph, last, labels, joined: spare });
    [labels, spare] = [spare, labels];
  }
  const { count, numbers } = numberRoots(context, labels);
  team.run(renameLabels, rows, 32768, { labels, numbers, out: labels });
  arena.free(spare, numbers);
  return { count, labels };
}

/**
 * Groups the rows of a square matrix into aggregates along its strong couplings: those of at least
 * `threshold` times their row's strongest. Rows that the smoother can solve alone are in none.
 */
export function aggregate(context: Context, A: HeapCsr, threshold: number): CoarseLabels {
  const survey = surveyRows(context, A);
  const partition = growAggregates(context, A, survey, threshold);
  context.arena.free(survey.scales);
  return partition;
}

/** The piecewise constants: a one in each aggregated row. */
export function tentativeProlongator(context: Context, { count, labels }: CoarseLabels): HeapCsr {
  const { tentativeRows } = kernels('aggregation');
  return buildRows(context, {
    rows: labels.length,
    columns: count,
    expected: labels.length,
    fill: (outputs) => context.team.run(tentativeRows, outputs.length, 1, { outputs, labels }),
  });
}

/** Coarsens a matrix whose near-null space is the constant. */
export function coarsenByAggregation(
  context: Context,
  A: HeapCsr,
  { depth, strength, skewness, highContrast, isBrief, known }: CoarseningRequest,
): Coarsening {
  const threshold = strength ?? (depth === 0 ? STRENGTH : COARSE_STRENGTH);
  const spaced = depth === 0 && skewness === 0 && isThinSolid(A);
  const survey = surveyRows(context, A);
  const partition = known ?? growAggregates(context, A, survey, threshold, spaced);
  const plainProlongator = (output: Context): HeapCsr => tentativeProlongator(output, partition);
  // With many neighbours, smoothing the first P costs more time than the steps that it saves in one solve.
  if (isBrief && depth === 0 && (spaced || A.nonzeros > THIN_ROW * A.rows)) {
    return {
      partition,
      bundle: 1,
      growth: 1,
      overCorrection: OVER_CORRECTION,
      prolongator: plainProlongator,
    };
  }
  // On a stiff inclusion of a few nodes, eigenvalues crowd near 1, and a larger ω makes P singular.
  const omega = depth === 0 || highContrast ? SAFE_OMEGA : COARSE_OMEGA;
  return {
    partition,
    bundle: 1,
    growth: 1,
    prolongator(output, limit) {
      const { team } = output;
      const { smoothConstants } = kernels('aggregation');
      const accumulators = createAccumulators(context, partition.count);
      const { labels } = partition;
      const args = { A, scales: survey.scales, threshold, omega, skew: skewness > 0, labels };
      const fill: Fill = (outputs) =>
        team.run(smoothConstants, outputs.length, 1, { ...args, accumulators, outputs });
      const plan = { rows: A.rows, columns: partition.count, expected: 3 * A.rows, fill };
      return buildRows(output, plan, limit);
    },
    plainProlongator,
  };
}
