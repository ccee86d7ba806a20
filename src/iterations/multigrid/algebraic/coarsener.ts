// Makes each level from the one before, within a budget of entries.

import type { Arena } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import { freeCsr, type HeapCsr } from '../../../sparse/csr.js';
import { transpose, tripleProduct } from '../../../sparse/products.js';
import { coarsenByAggregation } from './aggregation.js';
import { coarsenWithModes } from './block-aggregation.js';
import { coarsenClassically } from './classical.js';
import type { Coarsening, Galerkin } from './coarsening.js';
import type { Modes } from './modes.js';
import { CANCELLED, coarsensEnough, Descent, mostEntries, type Recipe } from './rules.js';
import type { Structure } from './structure.js';
import { inNaturalUnits } from './units.js';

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

export class Coarsener {
  private readonly descent: Descent;
  private modes: Modes | undefined;

  /** The recipe's modes must be in `context.arena`, and are used up. */
  constructor(
    private readonly context: Context,
    finest: HeapCsr,
    private readonly recipe: Recipe,
    private readonly structure?: Structure,
  ) {
    this.descent = new Descent(recipe, finest.nonzeros);
    this.modes = recipe.modes;
  }

  /** The level below A, in `context.arena`, or undefined if A has no useful one. */
  next(A: HeapCsr): Galerkin | undefined {
    const { context, descent, structure } = this;
    descent.coarsening = structure?.at(descent.depth)?.coarsening ?? descent.coarsening;
    const level = inNaturalUnits(context, A, this.recipe.units, descent.depth, (natural) =>
      descent.withFallback((isRetry) => {
        if (isRetry) structure?.forgetFrom(descent.depth);
        return this.attempt(natural);
      }),
    );
    descent.advance(level?.coarse.nonzeros ?? 0);
    return level;
  }

  private attempt(A: HeapCsr): Galerkin | undefined {
    const { context } = this;
    return context.arena.scoped((scratch) => {
      const coarsening = this.coarsen(scratch, A);
      const { partition, bundle, growth } = coarsening;
      if (!coarsensEnough(A.rows, partition.count * bundle)) return undefined;
      return this.descent.withinBudget(mostEntries(growth, A.nonzeros), (smoothed, limit) => {
        const P = smoothed
          ? coarsening.prolongator(context, limit)
          : coarsening.plainProlongator?.(context);
        return this.project(A, P, coarsening, limit);
      });
    });
  }

  private coarsen(arena: Arena, A: HeapCsr): Coarsening {
    const { modes, descent, structure } = this;
    const { coarsening, depth } = descent;
    const context = { arena, team: this.context.team };
    const known = structure?.at(depth);
    const request = descent.request(known);
    let result: Coarsening;
    if (coarsening === 'classical') result = coarsenClassically(context, A, request);
    else if (!modes) result = coarsenByAggregation(context, A, request);
    else [result, this.modes] = coarsenWithModes(context, A, request, modes, this.context.arena);
    if (!known) structure?.add({ coarsening, ...result.partition });
    return result;
  }

  /** Frees P if the product passes the limit. */
  private project(
    A: HeapCsr,
    P: HeapCsr | undefined,
    { bundle, overCorrection }: Coarsening,
    limit: number,
  ) {
    if (!P) return undefined;
    const { context } = this;
    const R = transpose(context, P);
    const coarse = tripleProduct(context, R, A, P, { bundle, limit });
    if (!coarse) {
      for (const M of [P, R]) freeCsr(context.arena, M);
      return undefined;
    }
    clearCancelledRows(context, R, A, coarse, bundle);
    if (overCorrection)
      new LocalSpace(context, coarse.nonzeros).copy(coarse.data, coarse.data, 1 / overCorrection);
    return { P, R, coarse };
  }
}
