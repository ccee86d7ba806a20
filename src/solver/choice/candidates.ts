// Which methods to try on an operator, from the fastest to the sturdiest.
import { MULTIGRID_STEPS } from './costs.js';
import type { Candidate, Facts, IterationKind, MultigridKind, OperatorKind } from './facts.js';
import { factorisations, forMatrix } from './matrix-candidates.js';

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
