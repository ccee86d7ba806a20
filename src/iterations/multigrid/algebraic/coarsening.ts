import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import type { HeapCsr } from '../../../sparse/csr.js';

/** Above the quarter of the strongest that bilinear elements couple across a weak direction. */
export const STRENGTH = 0.3;
/** Past this skewness, convection would make the coarse matrices of a smoothed P unstable. */
export const CONVECTIVE = 0.02;

export type CoarseningName = 'aggregation' | 'classical';

/** Which coarse unknown each node belongs to, or is: a number below `count`, or -1. */
export interface CoarseLabels {
  readonly count: number;
  readonly labels: HeapArray<'i32'>;
}

/** What a coarsening is told of the level. */
export interface CoarseningRequest {
  readonly depth: number;
  /** The user's threshold for a strong coupling. */
  readonly strength: number | undefined;
  /** See `Units`. */
  readonly skewness: number;
  /** Whether the rows differ in size by many orders of magnitude. */
  readonly highContrast: boolean;
  /** See `AlgebraicSettings`. */
  readonly isBrief?: boolean;
  /** The partition from an earlier setup. */
  readonly known: CoarseLabels | undefined;
}

/** How one level is coarsened. */
export interface Coarsening {
  /** What a later setup for similar values can take over. */
  readonly partition: CoarseLabels;
  /** The columns of P come in bundles of this many with one pattern. */
  readonly bundle: number;
  /** How many times the level's entries the next level may have. */
  readonly growth: number;
  /** What the correction from the next level is multiplied by, if not 1. */
  readonly overCorrection?: number;
  /** Builds P, or gives up once it has more than `limit` entries. */
  prolongator(context: Context, limit: number): HeapCsr | undefined;
  /** Builds a P with one coarse node in each row, for matrices on which `prolongator` fills in. */
  plainProlongator?(context: Context): HeapCsr;
}

export interface Galerkin {
  readonly P: HeapCsr;
  readonly R: HeapCsr;
  /** R A P. */
  readonly coarse: HeapCsr;
}

/** Rows longer than this are hubs: they stay on the next level as they are. */
export function longestOrdinaryRow({ rows, nonzeros, meanLength }: HeapCsr): number {
  return Math.ceil(32 + 8 * (meanLength ?? nonzeros / rows));
}
