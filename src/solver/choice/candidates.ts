// Which methods to try on an operator, from the fastest to the sturdiest.
import {
  factoringBeats,
  factorSteps,
  ILU_STEPS,
  isCheapToFactor,
  MULTIGRID_STEPS,
} from './costs.js';
import type {
  Candidate,
  Facts,
  IterationKind,
  MatrixFacts,
  MultigridKind,
  OperatorKind,
} from './facts.js';

/** Multigrid is at its best where few couplings have the diagonal's sign. */
const MOST_POSITIVE_SHARE = 0.1;
/** Up to this dominance, a diagonal of both signs only means equations of either sign. */
const MOST_DOMINANCE = 1.01;
/** Threshold ILU may fail, so it is tried only where it would save two thirds of the time. */
const ILU_MARGIN = 3;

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
  if (name === 'direct') return [gmres];
  return [
    { iteration, accelerator: name === 'geometric' ? 'nesterov' : 'cg-or-gmres', reason },
    { ...gmres, follows: (before) => before?.accelerator !== 'gmres' },
  ];
}

function factorisations(facts: Facts, reason: string): Candidate[] {
  const isLarge = (): boolean => factorSteps(facts) > ILU_MARGIN * ILU_STEPS;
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

function forMatrix(facts: Facts, matrix: MatrixFacts): Candidate[] {
  const { symmetric, diagonal } = matrix;
  if (diagonal === 'zero') return factorisations(facts, 'the diagonal has zeros');
  if (diagonal === 'mixed' && matrix.dominance > MOST_DOMINANCE) {
    return factorisations(facts, 'the diagonal has both signs');
  }
  const likeDiffusion = symmetric && matrix.positiveShare < MOST_POSITIVE_SHARE;
  if (!facts.hinted && isCheapToFactor(facts, likeDiffusion)) {
    return [
      { iteration: 'direct', accelerator: 'gmres', reason: 'a factorisation is cheap' },
      // Rounding may hide a singular matrix from a factorisation, and then ruin it.
      { iteration: 'algebraic', accelerator: 'gmres', reason: 'the factorisation failed' },
    ];
  }
  return [
    {
      iteration: 'algebraic',
      accelerator: symmetric ? 'cg-or-gmres' : 'gmres-first',
      reason: `a ${symmetric ? 'symmetric' : 'nonsymmetric'} matrix with no zero on its diagonal`,
      asked: facts.hinted,
    },
    {
      iteration: 'algebraic',
      accelerator: 'gmres',
      // If they are few, the last level's factorisation deals with them.
      reason: 'a symmetric matrix with some negative eigenvalues',
      follows: (before) => before?.accelerator === 'cg' && before.cause === 'breakdown',
      asked: facts.hinted,
    },
    ...factorisations(facts, 'multigrid did not suit the matrix'),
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
