// Which methods to try on an operator, from the fastest to the sturdiest.
import {
  DOUBTFUL_MULTIGRID_STEPS,
  factoringBeats,
  factorsFirst,
  ILU_STEPS,
  isCheapToFactor,
  MULTIGRID_STEPS,
  SOLID_STEPS,
  STEP_COSTS,
  SUPPORTED_STEPS,
  stepsByIlu,
} from './costs.js';
import type {
  Abandoned,
  Candidate,
  Facts,
  IterationKind,
  MatrixFacts,
  MultigridKind,
  OperatorKind,
} from './facts.js';
import {
  hasConstraints,
  hasFewConstraints,
  isDominant,
  isLikeDiffusion,
  isNetwork,
  isOriented,
  isSecondOrder,
  isSolid,
  isTreeLike,
} from './matrix-kinds.js';

/** Threshold ILU may fail, so it is tried only where it would save a third of the time. */
const ILU_MARGIN = 1.5;
/** Multigrid seldom helps with oriented unknowns, so ILU(0) is left for it only when all else is lost. */
const LAST_RESORT_STEPS = 1000;
/** With fewer entries, every method is quick, and the sturdier one is better. */
const LEAST_LIGHT_ENTRIES = 50_000;

/** The multigrid that suits an operator. */
export function multigridFor(operator: OperatorKind): MultigridKind {
  if (operator === 'constant-grid') return 'geometric';
  return operator === 'grid' ? 'black-box' : 'algebraic';
}

/** An iteration, and then the same under GMRES in case CG finds the matrix indefinite. */
function withGmresInReserve(
  iteration: IterationKind,
  reason: string,
  name: string = iteration,
): Candidate[] {
  const gmres: Candidate = { iteration, accelerator: 'gmres', reason };
  if (name === 'direct' || name === 'saddle-point') return [gmres];
  return [
    { iteration, accelerator: name === 'geometric' ? 'nesterov' : 'cg-or-gmres', reason },
    { ...gmres, follows: (before) => before?.accelerator !== 'gmres' },
  ];
}

function factorisations(facts: Facts, reason: string): Candidate[] {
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

/** ILU(0), where a mass term keeps the steps few and multigrid has little to offer: cloth, or a kernel's matrix. */
function incompleteFactors(matrix: MatrixFacts): Candidate[] {
  const steps = stepsByIlu(matrix);
  const suits = matrix.symmetric && !isLikeDiffusion(matrix) && steps < MULTIGRID_STEPS;
  if (!suits || isNetwork(matrix)) return [];
  return [
    {
      iteration: 'ilu',
      accelerator: 'cg-or-gmres',
      reason: 'no smooth error is nearly null, so there is little for coarse levels to do',
      stepCost: STEP_COSTS.ilu,
      // It takes about half of Jacobi's time.
      beats: (budget) => budget > 2 * steps,
    },
  ];
}

/** `steps` is what it is expected to take. */
function multigrid(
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

function prefersFactors(facts: Facts, matrix: MatrixFacts): boolean {
  // Only later right-hand sides would repay factors that cost much more than a solve by ILU(0).
  if (
    facts.isSingleUse &&
    facts.entries > LEAST_LIGHT_ENTRIES &&
    incompleteFactors(matrix).length > 0
  )
    return factorsFirst(facts, 'planar', MULTIGRID_STEPS);
  if (!isLikeDiffusion(matrix)) return factorsFirst(facts, isSolid(matrix) ? 'solid' : 'planar');
  // Without symmetry multigrid may miss very slow modes, so a factorisation wins a tie.
  return (
    isCheapToFactor(facts) || (!matrix.symmetric && factorsFirst(facts, 'planar', MULTIGRID_STEPS))
  );
}

function forMatrix(facts: Facts, matrix: MatrixFacts): Candidate[] {
  if (hasConstraints(matrix)) return forConstraints(facts, matrix);
  const fromMultigrid = (steps: number): Candidate[] => [
    ...multigrid(facts, matrix, steps),
    ...factorisations(facts, 'multigrid did not suit the matrix'),
  ];
  if (facts.hinted) return fromMultigrid(MULTIGRID_STEPS);
  const suitsMultigrid = isLikeDiffusion(matrix);
  const isTree = isTreeLike(matrix) && factorsFirst(facts, 'network', MULTIGRID_STEPS);
  const light = facts.entries > LEAST_LIGHT_ENTRIES && !isTree ? lightMethod(matrix) : undefined;
  if (light) {
    return [
      light,
      ...incompleteFactors(matrix),
      ...fromMultigrid(
        suitsMultigrid && !isNetwork(matrix) ? MULTIGRID_STEPS : DOUBTFUL_MULTIGRID_STEPS,
      ),
    ];
  }
  if (isTree || prefersFactors(facts, matrix)) {
    return [
      { iteration: 'direct', accelerator: 'gmres', reason: 'a factorisation is cheap' },
      // Rounding may hide a singular matrix from a factorisation, and then ruin it.
      {
        iteration: 'algebraic',
        accelerator: 'gmres',
        reason: 'the factorisation failed',
        isLongShot: true,
      },
    ];
  }
  const incomplete = incompleteFactors(matrix);
  if (incomplete.length > 0) return [...incomplete, ...fromMultigrid(SOLID_STEPS)];
  if (!isOriented(matrix)) return fromMultigrid(MULTIGRID_STEPS);
  return [
    {
      iteration: 'ilu',
      accelerator: 'cg-or-gmres',
      reason:
        'the unknowns have signs of their own, as in edge elements, where multigrid needs a gradient',
      stepCost: STEP_COSTS.ilu,
    },
    ...fromMultigrid(LAST_RESORT_STEPS),
  ];
}

const GRID_REASONS = {
  geometric: 'a grid with constant coefficients',
  'black-box': 'a grid with a stored stencil',
  algebraic: 'the grid methods did not suit the coefficients',
};

function forGrid(facts: Facts): Candidate[] {
  const beats = (steps: number): boolean => steps > MULTIGRID_STEPS;
  const geometric: Candidate[] =
    facts.operator === 'constant-grid'
      ? [
          {
            iteration: 'geometric',
            accelerator: 'nesterov',
            reason: GRID_REASONS.geometric,
            leanest: true,
          },
        ]
      : [];
  return [
    ...geometric,
    {
      iteration: 'black-box',
      accelerator: 'cg-or-gmres',
      reason:
        geometric.length > 0
          ? 'geometric multigrid did not suit the grid'
          : GRID_REASONS['black-box'],
      leanest: true,
      beats,
    },
    { iteration: 'algebraic', accelerator: 'cg-or-gmres', reason: GRID_REASONS.algebraic, beats },
    ...factorisations(facts, 'multigrid did not suit the grid'),
  ];
}

/** Only multigrid has a distributed form that is any good. */
function forRanks({ operator, distributed }: Facts): Candidate[] {
  const first = multigridFor(operator);
  if (first !== 'algebraic') {
    const kinds: MultigridKind[] = first === 'black-box' ? [first, 'algebraic'] : [first];
    return kinds.flatMap((kind) => withGmresInReserve(kind, GRID_REASONS[kind]));
  }
  return [
    ...withGmresInReserve('algebraic', 'the general method under MPI'),
    ...(distributed?.symmetric
      ? []
      : withGmresInReserve('aggregation', 'classical coarsening did not suit the matrix')),
  ];
}

function forOperator(facts: Facts): Candidate[] {
  const asked = (candidate: Candidate): Candidate => ({ ...candidate, asked: true });
  if (facts.namedIteration !== undefined) {
    return withGmresInReserve('named', 'as asked', facts.namedIteration).map(asked);
  }
  if (facts.distributed) return forRanks(facts).map(asked);
  if (facts.matrix) return forMatrix(facts, facts.matrix);
  if (facts.operator !== 'matrix-free') return forGrid(facts);
  return withGmresInReserve(
    'richardson',
    'the entries of A are not known, so nothing preconditions it',
  );
}

export function chooseCandidates(facts: Facts): Candidate[] {
  const candidates = forOperator(facts);
  if (!facts.namedAccelerator) return candidates;
  return candidates
    .filter(({ iteration }, index) => iteration !== candidates[index - 1]?.iteration)
    .map((candidate) => ({ ...candidate, accelerator: 'named' }));
}
