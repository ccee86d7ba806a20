// What each method costs, in steps of multigrid on the same matrix.
import type { Facts } from './facts.js';

/** A typical algebraic multigrid solve, with its setup. */
export const MULTIGRID_STEPS = 80;
/** A typical solve by threshold ILU, with its setup. */
export const ILU_STEPS = 400;
/** A multigrid step takes about as long as this many of a factorisation's flops, per entry of A. */
const FLOPS_PER_STEP = 40;
/** A factorisation's ordering and analysis. */
const ANALYSIS_STEPS = 25;
/** A factorisation that costs no more is about as fast as multigrid, and more accurate. */
const CHEAP_FACTOR_STEPS = 45;
/** Past this, multigrid is faster than any factorisation on a matrix that suits it. */
const MOST_FASTER_ENTRIES = 50_000;
/** For a matrix with more entries the forecast itself takes long, so much must be at stake. */
const MOST_SMALL_ENTRIES = 400_000;
const WORTH_FORECASTING_STEPS = 150;

/** Infinity if the factors would not fit. Above `mostSteps` it may be an overestimate. */
export function factorSteps({ entries, factorFlops }: Facts, mostSteps = Infinity): number {
  const unit = FLOPS_PER_STEP * Math.max(1, entries);
  return ANALYSIS_STEPS + factorFlops((mostSteps - ANALYSIS_STEPS) * unit) / unit;
}

export function isCheapToFactor(facts: Facts, suitsMultigrid: boolean): boolean {
  if (facts.entries > (suitsMultigrid ? MOST_FASTER_ENTRIES : MOST_SMALL_ENTRIES)) return false;
  return factorSteps(facts, CHEAP_FACTOR_STEPS) <= CHEAP_FACTOR_STEPS;
}

export function factoringBeats(facts: Facts, steps: number): boolean {
  const isWorthForecasting = facts.entries <= MOST_SMALL_ENTRIES || steps > WORTH_FORECASTING_STEPS;
  return isWorthForecasting && factorSteps(facts) < steps;
}

/** About two seconds. It covers any surface or 2D mesh of 200,000 unknowns. */
const AFFORDABLE_FLOPS = 2e10;

/** Whether a factorisation is worth its cost for a better x, when another method has already found one. */
export function isAffordableToFactor(facts: Facts): boolean {
  const most = Math.max(AFFORDABLE_FLOPS, 3 * MULTIGRID_STEPS * FLOPS_PER_STEP * facts.entries);
  return facts.factorFlops(most) <= most;
}
