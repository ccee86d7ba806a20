// Makes each level from the one before, within a budget of entries.

import type { Arena } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import { freeCsr, type HeapCsr } from '../../../sparse/csr.js';
import { transpose, tripleProduct } from '../../../sparse/products.js';
import { coarsenByAggregation } from './aggregation.js';
import { coarsenWithModes } from './block-aggregation.js';
import { coarsenClassically } from './classical.js';
import type { Coarsening, CoarseningName, Galerkin } from './coarsening.js';
import type { Modes } from './modes.js';
import type { Structure } from './structure.js';
import { inNaturalUnits, type Units } from './units.js';

/** All levels together have at most this many times the finest one's entries, plus `ALLOWANCE`. */
const MOST_COMPLEXITY = 5;
/** Entries that are too few to be worth saving. */
export const ALLOWANCE = 50_000;
/** A level that keeps more of the rows than this is not worth making. */
export const SLOWEST_COARSENING = 0.9;
/** A sum below this share of its terms is rounding error, from this level or from finer ones. */
export const CANCELLED = 1e-11;

/** Zeroes the rows of `coarse`, which is R A P, that hold nothing but rounding error. */
export function clearCancelledRows(
  { team }: Context,
  R: HeapCsr,
  A: HeapCsr,
  coarse: HeapCsr,
  bundle: number,
): void {
  const kernel = kernels('algebra').clearCancelledRows;
  team.run(kernel, coarse.rows, 16384, { R, A, coarse, bundle, tolerance: CANCELLED });
}

export interface Recipe {
  readonly coarsening: CoarseningName;
  readonly strength?: number;
  /** Without modes, the near-null space is the constant. */
  readonly modes?: Modes;
  readonly units: Units;
  readonly highContrast: boolean;
}

export class Coarsener {
  private depth = 0;
  private budget: number;
  private coarsening: CoarseningName;
  private modes: Modes | undefined;

  /** The recipe's modes must be in `context.arena`, and are used up. */
  constructor(
    private readonly context: Context,
    finest: HeapCsr,
    private readonly recipe: Recipe,
    private readonly structure: Structure,
  ) {
    this.budget = (MOST_COMPLEXITY - 1) * finest.nonzeros + ALLOWANCE;
    this.coarsening = recipe.coarsening;
    this.modes = recipe.modes;
  }

  /** The level below A, in `context.arena`, or undefined if A has no useful one. */
  next(A: HeapCsr): Galerkin | undefined {
    this.coarsening = this.structure.at(this.depth)?.coarsening ?? this.coarsening;
    const level = inNaturalUnits(this.context, A, this.recipe.units, this.depth, (natural) => {
      const first = this.attempt(natural);
      if (first || this.coarsening === 'aggregation') return first;
      // Aggregation coarsens faster, and has a fallback that cannot fill in.
      this.coarsening = 'aggregation';
      this.structure.forgetFrom(this.depth);
      return this.attempt(natural);
    });
    this.depth++;
    this.budget -= level?.coarse.nonzeros ?? 0;
    return level;
  }

  private attempt(A: HeapCsr): Galerkin | undefined {
    const { context, budget } = this;
    const scratch = context.arena.child();
    const coarsening = this.coarsen(scratch, A);
    const { partition, bundle, growth } = coarsening;
    const columns = partition.count * bundle;
    let level: Galerkin | undefined;
    if (columns > 0 && columns <= SLOWEST_COARSENING * A.rows) {
      const most = growth * A.nonzeros + ALLOWANCE;
      // Half of the budget is left for the levels below.
      const limit = Math.min(budget / 2, most);
      const P = coarsening.prolongator(context, limit);
      level =
        this.project(A, P, bundle, limit) ??
        this.project(A, coarsening.plainProlongator?.(context), bundle, Math.min(budget, most));
    }
    scratch.dispose();
    return level;
  }

  private coarsen(arena: Arena, A: HeapCsr): Coarsening {
    const { coarsening, modes, depth, structure } = this;
    const { strength, units, highContrast } = this.recipe;
    const context = { arena, team: this.context.team };
    const known = structure.at(depth);
    const request = { depth, strength, skewness: units.skewness, highContrast, known };
    let result: Coarsening;
    if (coarsening === 'classical') result = coarsenClassically(context, A, request);
    else if (!modes) result = coarsenByAggregation(context, A, request);
    else [result, this.modes] = coarsenWithModes(context, A, request, modes, this.context.arena);
    if (!known) structure.add({ coarsening, ...result.partition });
    return result;
  }

  /** Frees P if the product passes the limit. */
  private project(A: HeapCsr, P: HeapCsr | undefined, bundle: number, limit: number) {
    if (!P) return undefined;
    const { context } = this;
    const R = transpose(context, P);
    const coarse = tripleProduct(context, R, A, P, { bundle, limit });
    if (!coarse) {
      for (const M of [P, R]) freeCsr(context.arena, M);
      return undefined;
    }
    clearCancelledRows(context, R, A, coarse, bundle);
    return { P, R, coarse };
  }
}
