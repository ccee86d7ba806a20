// Both coarsenings assume that constants are nearly in the null spaces of A and Aᵀ. Equations or
// unknowns in different units, as in D A or D A D, break that. So such a matrix is coarsened as
// V W A V, where the diagonal W restores symmetry and V's diagonal is a near-null vector, and the
// two are then folded into P and R.

import { sampleRowSums } from '../../../operators/sparse/row-sums.js';
import type { Survey } from '../../../operators/sparse/survey.js';
import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import { type HeapCsr, rowGrain } from '../../../sparse/csr.js';
import { type Galerkin, longestOrdinaryRow } from './coarsening.js';

const SAMPLES = 16384;
/** The mean negative row sum, relative to the diagonal, that is rounding; and that boundaries give. */
const ROUNDING_DEFICIT = 1e-6;
const BOUNDARY_DEFICIT = 2e-3;
const LARGE_DEFICIT = 0.3;
/** Large deficits that make up less of the whole than this are a boundary's. */
const LEAST_LARGE_SHARE = 0.02;
const FINEST_SWEEPS = 20;
const COARSE_SWEEPS = 6;

/** The diagonal of a scaling, or undefined for the identity. */
type Diagonal = HeapArray<'f64'> | undefined;

export interface Units {
  /** W, on the finest level. */
  readonly weights?: HeapArray<'f64'>;
  /** How much W A differs from its transpose, from 0 if it is symmetric to about 1. */
  readonly skewness: number;
  /** V on the finest level, if the user gave it. */
  readonly vector?: HeapArray<'f64'>;
  /** Where the search for V starts on the finest level, if constants will not do. */
  readonly start?: 'constant' | 'diagonal';
  /** Under MPI: fills in the entries of V that belong to other ranks. */
  readonly complete?: (v: Float64Array) => void;
}

/** How many rows to sample, the grain, and the rows between samples. */
function sampling(A: HeapCsr): { count: number; grain: number; step: number } {
  const step = Math.ceil(A.rows / SAMPLES);
  return { count: Math.floor(A.rows / step), grain: Math.ceil(rowGrain(A) / 8), step };
}

export function inverseDiagonal(
  { arena, team }: Context,
  A: HeapCsr,
  root: boolean,
): HeapArray<'f64'> {
  const out = arena.uninitialized('f64', A.rows);
  team.run(kernels('units').invertDiagonal, A.rows, rowGrain(A), { A, root, out });
  return out;
}

/** How much W A differs from its transpose, in a sample of the rows. */
export function skewnessOf({ team }: Context, A: HeapCsr, weights?: Diagonal): number {
  const { count, grain, step } = sampling(A);
  const args = { step, A, longest: longestOrdinaryRow(A), weights };
  const sum = team.run(kernels('units').sampleSkewness, count, grain, args);
  return Math.max(Number.EPSILON, (sum / count) * (A.rows / A.nonzeros));
}

function findWeights(context: Context, A: HeapCsr, survey: Survey): Units {
  const { symmetrize } = kernels('units');
  const { arena } = context;
  const longest = longestOrdinaryRow(A);
  const exact = arena.zeros('f64', A.rows);
  const queue = arena.uninitialized('i32', A.rows);
  // A steady wind can be symmetrised too, but by weights that grow far beyond the rows' sizes.
  const widest = 16 * survey.rowRange;
  const found = symmetrize({ A, longest, widest, queue, weights: exact });
  arena.free(queue);
  if (found) return { weights: exact, skewness: 0 };
  arena.free(exact);
  const weights = inverseDiagonal(context, A, false);
  const [plain, weighted] = [skewnessOf(context, A), skewnessOf(context, A, weights)];
  if (weighted < 0.8 * plain || survey.diagonal === 'mixed') return { weights, skewness: weighted };
  arena.free(weights);
  return { skewness: plain };
}

/** Negative row sums give mixed units away: diffusion, convection and reaction make none. */
function findStart({ arena, team }: Context, A: HeapCsr): Units['start'] {
  const { sampleDeficit } = kernels('units');
  const { count, grain, step } = sampling(A);
  const deficit = (v: Diagonal, floor: number) =>
    team.run(sampleDeficit, count, grain, { step, A, v, floor }) / count;
  const ofConstant = deficit(undefined, 0);
  if (ofConstant < ROUNDING_DEFICIT) return undefined;
  return arena.scoped((scratch) => {
    const v = inverseDiagonal({ arena: scratch, team }, A, true);
    // Where units change only between regions, the deficits are few but large.
    const isHalved = (floor: number, before = deficit(undefined, floor)): boolean =>
      before > LEAST_LARGE_SHARE * ofConstant && deficit(v, floor) < before / 2;
    if (isHalved(0, ofConstant) || isHalved(LARGE_DEFICIT)) {
      return 'diagonal';
    }
    // Where most rows balance, the deficits are those of a boundary, however large it is.
    return ofConstant > BOUNDARY_DEFICIT && sampleRowSums(A).imbalance > ROUNDING_DEFICIT
      ? 'constant'
      : undefined;
  });
}

/** With `onlyWeights`, V is not looked for. */
export function findUnits(
  context: Context,
  A: HeapCsr,
  survey: Survey,
  onlyWeights: boolean,
): Units {
  const units = survey.symmetric ? { skewness: 0 } : findWeights(context, A, survey);
  if (onlyWeights || survey.dominance < 1 + ROUNDING_DEFICIT) return units;
  return { ...units, start: findStart(context, A) };
}

function nearNullVector(context: Context, A: HeapCsr, { start, complete }: Units, sweeps: number) {
  const { arena, team } = context;
  const buffers = [0, 1].map(() => arena.uninitialized('f64', A.rows));
  let v = start === 'diagonal' ? inverseDiagonal(context, A, true) : undefined;
  if (v) complete?.(v.view());
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const next = buffers[sweep % 2];
    team.run(kernels('units').relaxVector, A.rows, rowGrain(A), { A, v, out: next });
    complete?.(next.view());
    v = next;
  }
  return v;
}

/** Runs `coarsen` on V W A V, and returns transfers that suit A. */
export function inNaturalUnits<Level extends Pick<Galerkin, 'P' | 'R'>>(
  { arena, team }: Context,
  A: HeapCsr,
  units: Units,
  depth: number,
  coarsen: (natural: HeapCsr) => Level | undefined,
): Level | undefined {
  const w = depth === 0 ? units.weights : undefined;
  let v = depth === 0 ? units.vector : undefined;
  if (!w && !v && !units.start) return coarsen(A);
  const scale = (M: HeapCsr, left: Diagonal, right: Diagonal, { data: out } = M) => {
    team.run(kernels('units').scaleEntries, M.rows, rowGrain(M), { A: M, left, right, out });
  };
  return arena.scoped((scratch) => {
    const context = { arena: scratch, team };
    const natural = { ...A, data: scratch.uninitialized('f64', A.nonzeros) };
    scale(A, w, undefined, natural);
    if (units.start) {
      v =
        depth === 0
          ? nearNullVector(context, natural, units, FINEST_SWEEPS)
          : nearNullVector(context, natural, { ...units, start: 'constant' }, COARSE_SWEEPS);
    }
    if (v) scale(natural, v, v);
    const level = coarsen(natural);
    if (level) {
      scale(level.P, v, undefined);
      scale(level.R, undefined, v);
      scale(level.R, undefined, w);
    }
    return level;
  });
}
