// The rules of algebraic setup, which one process and MPI share.
import type { Precision } from '../../../runtime/arena.js';
import type { CycleOptions, CycleShape } from '../options.js';
import {
  CONVECTIVE,
  type CoarseLabels,
  type CoarseningName,
  type CoarseningRequest,
} from './coarsening.js';
import type { Modes } from './modes.js';
import type { Units } from './units.js';

/** A level with no more rows than this is factored. */
export const COARSEST_ROWS = 400;
export const MOST_LEVELS = 25;
/** A sum below this share of its terms is rounding error, from this level or from finer ones. */
export const CANCELLED = 1e-11;
/** All levels together have at most this many times the finest one's entries, plus `ALLOWANCE`. */
const MOST_COMPLEXITY = 5;
/** Entries that are too few to be worth saving. */
const ALLOWANCE = 50_000;
/** A level that keeps more of the rows than this is not worth making. */
const SLOWEST_COARSENING = 0.9;
/** The most entries that a W-cycle may visit, over the finest level's, to be the default. */
const DEAREST_W = 8;

export interface AlgebraicSettings extends CycleOptions {
  readonly coarsening?: CoarseningName;
  readonly strength?: number;
  /** Whether the hierarchy serves one solve of a second-order problem, so that setup counts as much as steps. */
  readonly isBrief?: boolean;
}

export interface Recipe {
  readonly coarsening: CoarseningName;
  readonly strength?: number;
  readonly isBrief?: boolean;
  /** Without modes, the near-null space is the constant. */
  readonly modes?: Modes;
  readonly units: Units;
  readonly highContrast: boolean;
}

export function recipeFor(
  { coarsening, strength, isBrief }: AlgebraicSettings,
  matrix: Pick<Recipe, 'modes' | 'units' | 'highContrast'>,
): Recipe {
  const suited = matrix.modes || matrix.units.skewness === 0 ? 'aggregation' : 'classical';
  return { ...matrix, coarsening: coarsening ?? suited, strength, isBrief };
}

/** The most entries that the level below one with `nonzeros` may have, whatever the budget. */
export function mostEntries(growth: number, nonzeros: number): number {
  return growth * nonzeros + ALLOWANCE;
}

export function coarsensEnough(rows: number, coarseRows: number): boolean {
  return coarseRows > 0 && coarseRows <= SLOWEST_COARSENING * rows;
}

/** How far a hierarchy has come: its depth, its kind of coarsening, and the entries left to it. */
export class Descent {
  depth = 0;
  coarsening: CoarseningName;
  private budget: number;

  constructor(
    private readonly recipe: Recipe,
    finestNonzeros: number,
  ) {
    this.coarsening = recipe.coarsening;
    this.budget = (MOST_COMPLEXITY - 1) * finestNonzeros + ALLOWANCE;
  }

  request(known?: CoarseLabels): CoarseningRequest {
    const { strength, units, highContrast, isBrief } = this.recipe;
    return { depth: this.depth, strength, skewness: units.skewness, highContrast, isBrief, known };
  }

  /** Projects with the smoothed P, or else with the plain one, as the budget and `most` allow. */
  withinBudget<Level>(
    most: number,
    project: (smoothed: boolean, limit: number) => Level | undefined,
  ): Level | undefined {
    // Half of the budget is left for the levels below.
    return (
      project(true, Math.min(this.budget / 2, most)) ?? project(false, Math.min(this.budget, most))
    );
  }

  /** Where classical coarsening fails, aggregation takes over: it has a P that cannot fill in. */
  withFallback<Level>(attempt: (isRetry: boolean) => Level | undefined): Level | undefined {
    const first = attempt(false);
    if (first || this.coarsening === 'aggregation') return first;
    this.coarsening = 'aggregation';
    return attempt(true);
  }

  /** Goes down to a level with this many entries. */
  advance(nonzeros: number): void {
    this.depth++;
    this.budget -= nonzeros;
  }
}

/** The relative error of the last level's entries, by which its zero pivots are told. */
export function coarsestTolerance(
  precision: Precision,
  finestNonzeros: number,
  coarsestNonzeros: number,
): number {
  // A null pivot that passes for a small one would blow up the far larger rounding of f32 vectors.
  const least = precision === 'f32' ? CANCELLED : 1e-13;
  // Each coarse entry carries the rounding of all the fine ones that were summed into it.
  return least + (1e-15 * finestNonzeros) / (coarsestNonzeros + 1);
}

/** The cycle for levels with these numbers of entries, finest first. */
export function defaultCycle(
  { coarsening, units }: Recipe,
  nonzeros: readonly number[],
): CycleShape {
  // Under convection, aggregates are hardly smoothed, and a V-cycle loses accuracy on each level.
  const needsW = coarsening === 'aggregation' && units.skewness > CONVECTIVE;
  const costOfW = nonzeros.reduce((sum, count, depth) => sum + 2 ** depth * count, 0);
  return needsW && costOfW <= DEAREST_W * nonzeros[0] ? 'w' : 'v';
}
