// Which methods to try on a matrix in one process, from the fastest to the sturdiest.
import {
  DOUBTFUL_MULTIGRID_STEPS,
  factoringBeats,
  factorsFirst,
  HEAVY_MULTIGRID_STEPS,
  ILU_STEPS,
  isCheapToFactor,
  isShallow,
  MULTIGRID_STEPS,
  SOLID_STEPS,
  STEP_COSTS,
  SUPPORTED_STEPS,
  stepsByIlu,
} from './costs.js';
import type { Abandoned, Candidate, Facts, MatrixFacts } from './facts.js';
import {
  hasConstraints,
  hasFewConstraints,
  isDominant,
  isLikeDiffusion,
  isNetwork,
  isOriented,
  isPositivelyCoupled,
  isSecondOrder,
  isSolid,
  isTreeLike,
} from './matrix-kinds.js';

/** Threshold ILU may fail, so it is tried only where it would save a third of the time. */
const ILU_MARGIN = 1.5;
/** Multigrid seldom helps with oriented unknowns, so ILU(0) is left for it only when all else is lost. */
const LAST_RESORT_STEPS = 1000;
/** A solve by ILU(0) takes about this share of Jacobi's time. */
const ILU_SHARE = 0.5;
/** With fewer entries, every method is quick, and the sturdier one is better. */
const LEAST_LIGHT_ENTRIES = 50_000;

export function factorisations(facts: Facts, reason: string): Candidate[] {
  const isLarge = (): boolean => !factoringBeats(facts, ILU_MARGIN * ILU_STEPS);
  return [
    {
      iteration: 'threshold-ilu',
      accelerator: 'gmres',
      reason: `${reason}, and a full factorisation would be large`,
      // Where CG runs, however slowly, this is unlikely to be faster.
      follows: (before) => !(before?.cause === 'slow' && before.accelerator === 'cg') && isLarge(),
      beats: (steps, accelerator) => accelerator !== 'cg' && steps > ILU_STEPS && isLarge(),
    },
    {
      iteration: 'direct',
      accelerator: 'gmres',
      reason,
      beats: (steps) => factoringBeats(facts, steps),
    },
  ];
}

function forConstraints(facts: Facts, matrix: MatrixFacts): Candidate[] {
  const reason =
    matrix.diagonal === 'zero' ? 'the diagonal has zeros' : 'the diagonal has both signs';
  const direct: Candidate = { iteration: 'direct', accelerator: 'gmres', reason };
  // The factors of an indefinite matrix are indefinite too, so MINRES usually breaks down on them.
  if (facts.namedAccelerator === 'minres')
    return [{ ...direct, iteration: 'saddle-point' }, direct];
  const steps = hasFewConstraints(matrix) ? SUPPORTED_STEPS : DOUBTFUL_MULTIGRID_STEPS;
  if (factorsFirst(facts, isNetwork(matrix) ? 'network' : 'planar', steps)) return [direct];
  return [
    {
      iteration: 'saddle-point',
      accelerator: 'gmres',
      reason: `${reason}, as a saddle point's does, and a factorisation would be large`,
    },
    ...factorisations(facts, reason),
  ];
}

/** A method with next to no setup, where that is likely to finish before multigrid could start. */
function lightMethod(matrix: MatrixFacts): Candidate | undefined {
  const dominant = isDominant(matrix);
  if (!dominant && !isNetwork(matrix)) return undefined;
  return {
    iteration: 'jacobi',
    accelerator: matrix.symmetric ? 'cg-or-gmres' : 'bicgstab',
    reason: dominant
      ? 'the diagonal dominates, so few steps are needed'
      : 'a network in which every unknown is near every other',
    stepCost: matrix.symmetric ? STEP_COSTS.jacobi : STEP_COSTS.bicgstab,
  };
}

/** ILU(0), where it is likely to finish before multigrid would. */
function incompleteFactors(facts: Facts, matrix: MatrixFacts): Candidate | undefined {
  const isSmall = facts.entries <= LEAST_LIGHT_ENTRIES;
  if (isSmall || facts.namedAccelerator || facts.isComplex || isNetwork(matrix)) return undefined;
  if (matrix.symmetric) {
    const steps = stepsByIlu(matrix);
    if (isLikeDiffusion(matrix) || steps >= MULTIGRID_STEPS) return undefined;
    return {
      iteration: 'ilu',
      accelerator: 'cg-or-gmres',
      reason: 'no smooth error is nearly null, so there is little for coarse levels to do',
      stepCost: STEP_COSTS.ilu,
      beats: (budget) => ILU_SHARE * budget > steps,
    };
  }
  // It follows a wind, or a coupling of fields, that defeats coarse levels. Where those would do, it
  // wins only one solve, and only if no slow mode comes from a long way or from jumps.
  const winsOnce = (): boolean =>
    facts.isSingleUse === true && !matrix.floats && !matrix.needsDouble && isShallow(facts, matrix);
  if (isLikeDiffusion(matrix) && !winsOnce()) return undefined;
  return {
    iteration: 'ilu',
    accelerator: 'bicgstab',
    reason: 'a nonsymmetric matrix that is costly to factor, on which ILU(0) is often the quickest',
    stepCost: STEP_COSTS.iluBicgstab,
    isShortSighted: true,
    beats: (budget) => budget > MULTIGRID_STEPS,
  };
}

/** `steps` is what it is expected to take. */
function usualMultigrid(
  { hinted, isSingleUse }: Facts,
  matrix: MatrixFacts,
  steps: number,
): Candidate[] {
  const { symmetric } = matrix;
  const isIndefinite = (before: Abandoned | undefined): boolean =>
    before?.accelerator === 'cg' && before.cause === 'breakdown';
  return [
    {
      iteration: isSingleUse && !hinted && isSecondOrder(matrix) ? 'brief-algebraic' : 'algebraic',
      accelerator: symmetric ? 'cg-or-gmres' : 'gmres-first',
      reason: `a ${symmetric ? 'symmetric' : 'nonsymmetric'} matrix with no zero on its diagonal`,
      follows: (before) => !isIndefinite(before),
      beats: (budget) => budget > steps,
      asked: hinted,
    },
    {
      iteration: 'algebraic',
      accelerator: 'gmres',
      // If they are few, the last level's factorisation deals with them.
      reason: 'a symmetric matrix with some negative eigenvalues',
      follows: isIndefinite,
      asked: hinted,
    },
  ];
}

/** Gauss-Seidel smooths badly across positive couplings, as on stretched elements. In a wind it may diverge. */
function multigrids(facts: Facts, matrix: MatrixFacts, steps: number): Candidate[] {
  const usual = usualMultigrid(facts, matrix, steps);
  if (!isPositivelyCoupled(matrix) || facts.hinted || facts.isComplex || isNetwork(matrix))
    return usual;
  const cost = Math.max(steps, HEAVY_MULTIGRID_STEPS);
  const sturdier: Candidate = {
    iteration: 'ilu-algebraic',
    accelerator: 'cg-or-gmres',
    reason: 'many couplings are positive, so multigrid needs a stronger smoother',
    beats: (budget) => budget > cost,
  };
  if (!matrix.symmetric) return [sturdier];
  // On a solid it takes fewer steps but no less time.
  const suits = (): boolean => matrix.blockSize() === 1;
  return [
    ...usual,
    {
      ...sturdier,
      follows: (before) =>
        before?.cause === 'slow' &&
        before.accelerator === 'cg' &&
        suits() &&
        !factoringBeats(facts, DOUBTFUL_MULTIGRID_STEPS),
      beats: (budget, accelerator) => accelerator === 'cg' && budget > cost && suits(),
    },
  ];
}

function prefersFactors(facts: Facts, matrix: MatrixFacts): boolean {
  // Only later right-hand sides would repay factors that cost much more than a solve by ILU(0).
  if (facts.isSingleUse && matrix.symmetric && incompleteFactors(facts, matrix))
    return factorsFirst(facts, 'planar', MULTIGRID_STEPS);
  if (!isLikeDiffusion(matrix)) return factorsFirst(facts, isSolid(matrix) ? 'solid' : 'planar');
  // Without symmetry multigrid may miss very slow modes, so a factorisation wins a tie.
  return (
    isCheapToFactor(facts) || (!matrix.symmetric && factorsFirst(facts, 'planar', MULTIGRID_STEPS))
  );
}

const FACTORS_FIRST: Candidate[] = [
  { iteration: 'direct', accelerator: 'gmres', reason: 'a factorisation is cheap' },
  // Rounding may hide a singular matrix from a factorisation, and then ruin it.
  {
    iteration: 'algebraic',
    accelerator: 'gmres',
    reason: 'the factorisation failed',
    isLongShot: true,
  },
];

const ORIENTED: Candidate = {
  iteration: 'ilu',
  accelerator: 'cg-or-gmres',
  reason:
    'the unknowns have signs of their own, as in edge elements, where multigrid needs a gradient',
  stepCost: STEP_COSTS.ilu,
};

export function forMatrix(facts: Facts, matrix: MatrixFacts): Candidate[] {
  if (hasConstraints(matrix)) return forConstraints(facts, matrix);
  /** These methods, and then multigrid, which is expected to take `steps`. */
  const after = (steps: number, ...first: (Candidate | undefined)[]): Candidate[] => [
    ...first.filter((candidate) => candidate !== undefined),
    // What ILU(0) could not solve has slow modes, and without symmetry multigrid may miss them too.
    ...multigrids(facts, matrix, steps).map((candidate) => ({
      ...candidate,
      isShortSighted: first.some((before) => before?.isShortSighted),
    })),
    ...factorisations(facts, 'multigrid did not suit the matrix'),
  ];
  if (facts.hinted) return after(MULTIGRID_STEPS);
  if (isTreeLike(matrix) && factorsFirst(facts, 'network', MULTIGRID_STEPS)) return FACTORS_FIRST;
  const light = facts.entries > LEAST_LIGHT_ENTRIES ? lightMethod(matrix) : undefined;
  if (light && isLikeDiffusion(matrix) && !isNetwork(matrix)) return after(MULTIGRID_STEPS, light);
  if (light) return after(DOUBTFUL_MULTIGRID_STEPS, light, incompleteFactors(facts, matrix));
  if (prefersFactors(facts, matrix)) return FACTORS_FIRST;
  const incomplete = incompleteFactors(facts, matrix);
  if (incomplete) return after(matrix.symmetric ? SOLID_STEPS : HEAVY_MULTIGRID_STEPS, incomplete);
  return isOriented(matrix) ? after(LAST_RESORT_STEPS, ORIENTED) : after(MULTIGRID_STEPS);
}
