// What each method costs, in steps of multigrid on the same matrix. The figures are typical of the
// benchmark's workloads, on which such a step takes about 5 ns an entry.

import type { Facts, MatrixFacts } from './facts.js';
import { isLikeDiffusion, isSolid, massOf } from './matrix-kinds.js';

/** A solve by algebraic multigrid, with its setup, on a matrix like diffusion's. */
export const MULTIGRID_STEPS = 80;
/** On an elastic solid, whose rotations it must first find. */
export const SOLID_STEPS = 110;
/** Without symmetry, or with ILU(0) as its smoother. */
export const HEAVY_MULTIGRID_STEPS = 140;
/** With supports or ties, as a saddle point. */
export const SUPPORTED_STEPS = 130;
/** On other matrices it takes anything from that to for ever, so a sure method is worth this much. */
export const DOUBTFUL_MULTIGRID_STEPS = 250;
/** The share of those steps that is setup. */
export const SETUP_SHARE = 0.8;
/** A solve by threshold ILU, with its setup: 200 on an easy matrix, and 1,300 on one that needs it. */
export const ILU_STEPS = 800;
/** One step of each of the light methods. BiCGStab's has two products. */
export const STEP_COSTS = { jacobi: 0.3, bicgstab: 0.6, ilu: 0.55, iluBicgstab: 1.1 };

/** ILU(0) cuts Jacobi's steps by about this factor. Its setup takes this many steps for each entry of a row. */
const ILU_GAIN = 3.7;
const ILU_SETUP_STEPS = 0.6;
/** Jacobi and CG take about this many steps, over the root of the mass. */
const JACOBI_STEPS = 9;

/** A multigrid step takes about as long as this many of a factorisation's flops, per entry of A. */
const FLOPS_PER_STEP = 60;
/** A factorisation's ordering and analysis. */
const ANALYSIS_STEPS = 25;
/** A factorisation that costs no more is about as fast as multigrid, and more accurate. */
const CHEAP_FACTOR_STEPS = 45;
/** Past this, multigrid is faster than any factorisation on a matrix like diffusion's. */
const MOST_FASTER_ENTRIES = 50_000;
/** With no more entries, an ordering is too quick to be worth avoiding. */
const MOST_SMALL_ENTRIES = 400_000;
/**
 * A factorisation's flops over the cube of a level set's size. On planar meshes that is 5 to 60, on
 * solids that are slender enough to matter 20 or more, and on any mesh at least 0.7. A tree or a star
 * has wide level sets and no fill, so past `WORTH_ORDERING_STEPS` the ordering is asked all the same.
 */
const CUBE_FLOPS = { planar: 5, solid: 20, least: 0.7, network: 0 };
const WORTH_ORDERING_STEPS = 600;
/** Per entry of A. */
const LEAST_SINGLE_FLOPS = 1300;
/** About two seconds. It covers any surface or 2D mesh of 200,000 unknowns. */
const AFFORDABLE_FLOPS = 2e10;

/** ILU(0) and BiCGStab take at most about a step for each level set, which a wind only lowers. */
export function isShallow({ entries }: Facts, matrix: MatrixFacts): boolean {
  const depth = entries / matrix.meanLength / matrix.separator();
  return STEP_COSTS.iluBicgstab * depth < HEAVY_MULTIGRID_STEPS;
}

/** A solve by ILU(0) and CG with its setup, if no error is smoother than a constant. */
export function stepsByIlu(matrix: MatrixFacts): number {
  const steps = JACOBI_STEPS / Math.sqrt(massOf(matrix)) / ILU_GAIN;
  return ILU_SETUP_STEPS * matrix.meanLength + STEP_COSTS.ilu * steps;
}

function flopsIn({ entries }: Facts, steps: number): number {
  return (steps - ANALYSIS_STEPS) * FLOPS_PER_STEP * Math.max(1, entries);
}

/** `cubeFlops` says how to judge from the level sets, which spares most orderings that would be in vain. */
function factorsWithin(facts: Facts, flops: number, cubeFlops: number): boolean {
  if (flops <= 0) return false;
  const isScreened = cubeFlops > 0 && facts.matrix && facts.entries > MOST_SMALL_ENTRIES;
  if (isScreened && cubeFlops * facts.matrix.separator() ** 3 > flops) return false;
  return facts.factorFlops(flops) <= flops;
}

/** Whether a factorisation beats multigrid on a matrix that suits multigrid. */
export function isCheapToFactor(facts: Facts): boolean {
  return (
    facts.entries <= MOST_FASTER_ENTRIES &&
    factorsWithin(facts, flopsIn(facts, CHEAP_FACTOR_STEPS), 0)
  );
}

/** Whether to factor before trying multigrid, which may take these steps. */
export function factorsFirst(
  facts: Facts,
  graph: 'planar' | 'solid' | 'network',
  steps = graph === 'solid' ? SOLID_STEPS : DOUBTFUL_MULTIGRID_STEPS,
): boolean {
  return factorsWithin(facts, flopsIn(facts, steps), CUBE_FLOPS[graph]);
}

/** Whether a factorisation takes fewer steps than a method that is running still needs. */
export function factoringBeats(facts: Facts, steps: number): boolean {
  const graph = facts.matrix && isSolid(facts.matrix) ? 'solid' : 'planar';
  return factorsWithin(
    facts,
    flopsIn(facts, steps),
    steps > WORTH_ORDERING_STEPS ? 0 : CUBE_FLOPS[graph],
  );
}

/** Whether a factorisation is worth its cost for a better x, when another method has already found one. */
export function isAffordableToFactor(facts: Facts): boolean {
  const most = Math.max(AFFORDABLE_FLOPS, flopsIn(facts, DOUBTFUL_MULTIGRID_STEPS));
  return factorsWithin(facts, most, CUBE_FLOPS.least);
}

/**
 * Factors in f32 take half the arithmetic's time and the memory, and two to six more steps. That pays
 * where the arithmetic is most of the work, unless the rows' sizes hint at a need for f64. A matrix like
 * diffusion's is factored for the sake of accuracy.
 */
function factorPrecision(facts: Facts): 'f32' | 'f64' {
  if (
    !facts.matrix ||
    facts.matrix.needsDouble ||
    isLikeDiffusion(facts.matrix) ||
    facts.entries <= MOST_SMALL_ENTRIES
  )
    return 'f64';
  return facts.factorFlops(Infinity) > LEAST_SINGLE_FLOPS * facts.entries ? 'f32' : 'f64';
}

/** The precision of factors that need no test solve, or undefined for those that `direct()` makes. */
export function quickFactorsFor(facts: Facts): 'f32' | 'f64' | undefined {
  if (facts.namedAccelerator) return undefined;
  if (facts.fitsOnlyInSingle()) return 'f32';
  return facts.isSingleUse ? factorPrecision(facts) : undefined;
}
