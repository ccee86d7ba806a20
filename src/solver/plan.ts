// Gathers the facts that the automatic choice needs, and turns its answers into methods.
import type { Accelerator } from '../accelerators/accelerator.js';
import { nesterov } from '../accelerators/nesterov.js';
import { asIteration } from '../iterations/custom.js';
import { direct } from '../iterations/direct.js';
import { ilu } from '../iterations/ilu.js';
import type { Iteration } from '../iterations/iteration.js';
import { algebraicMultigrid } from '../iterations/multigrid/algebraic/index.js';
import { blackBoxMultigrid } from '../iterations/multigrid/black-box/index.js';
import { geometricMultigrid } from '../iterations/multigrid/geometric/index.js';
import { richardson } from '../iterations/richardson.js';
import { DiffusionOperator } from '../operators/grid/diffusion-operator.js';
import { GridOperator } from '../operators/grid/grid-operator.js';
import { isUniform } from '../operators/grid/problem.js';
import type { Operator } from '../operators/operator.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { type Survey, withSurvey } from '../operators/sparse/survey.js';
import type { Context } from '../runtime/context.js';
import { chooseCandidates } from './choice/candidates.js';
import type {
  AcceleratorKind,
  Candidate,
  Facts,
  IterationKind,
  OperatorKind,
} from './choice/facts.js';
import { cgOrGmres, gmresFirst, restartedGmres } from './default-accelerators.js';
import { factorFlopsOf } from './direct-cost.js';
import { isDistributed, type Presolve } from './distributed.js';
import type { SolverOptions } from './options.js';

export interface MethodPlan {
  readonly candidates: readonly Candidate[];
  readonly presolve?: Presolve;
  create(candidate: Candidate): { iteration: Iteration; accelerator: Accelerator };
}

const ITERATIONS: Record<IterationKind, (options: SolverOptions) => Iteration> = {
  named: ({ iteration }) => asIteration(iteration as Iteration),
  geometric: () => geometricMultigrid(),
  'black-box': () => blackBoxMultigrid(),
  algebraic: (options) => algebraicMultigrid(hintsIn(options)),
  aggregation: (options) => algebraicMultigrid({ ...hintsIn(options), coarsening: 'aggregation' }),
  'threshold-ilu': () => ilu({ dropTolerance: 1e-3, fill: 10 }),
  direct: () => direct(),
  richardson: () => richardson(),
};

const ACCELERATORS: Record<AcceleratorKind, (options: SolverOptions) => Accelerator> = {
  named: ({ accelerator }) => accelerator as Accelerator,
  nesterov: () => nesterov(),
  'cg-or-gmres': cgOrGmres,
  'gmres-first': gmresFirst,
  gmres: restartedGmres,
};

function hintsIn({ nearNullSpace, coordinates, blockSize }: SolverOptions) {
  return { nearNullSpace, coordinates, blockSize };
}

/** For an operator in one process. */
export function kindOf(operator: Operator): OperatorKind {
  if (operator instanceof SparseMatrix) return 'matrix';
  if (!(operator instanceof GridOperator)) return 'matrix-free';
  return operator instanceof DiffusionOperator && isUniform(operator.problem)
    ? 'constant-grid'
    : 'grid';
}

function presolveFor({ fixedRows, fixedDiagonal }: Survey): Presolve | undefined {
  if (fixedRows.length === 0) return undefined;
  return (b, x) => {
    for (let k = 0; k < fixedRows.length; k++) x[fixedRows[k]] = b[fixedRows[k]] / fixedDiagonal[k];
  };
}

/** Calls `use` with the plan. A setup inside it takes over the heap copy that the survey made. */
export function withPlan<Value>(
  operator: Operator,
  options: SolverOptions,
  context: Context,
  use: (plan: MethodPlan) => Value,
): Value {
  const distribution = isDistributed(operator) ? operator.distribute(options) : undefined;
  const kind = distribution?.operator ?? kindOf(operator);
  // Hints describe the rows of a matrix, and a rank may have none.
  const settings =
    kind === 'matrix' && operator.size > 0 ? options : { iteration: options.iteration };
  const create: MethodPlan['create'] = (candidate) => {
    const iteration = (): Iteration => ITERATIONS[candidate.iteration](settings);
    return {
      iteration: distribution?.adapt(iteration) ?? iteration(),
      accelerator: ACCELERATORS[candidate.accelerator](options),
    };
  };
  const planned = (matrix: Facts['matrix'], presolve: Presolve | undefined): Value => {
    const candidates = chooseCandidates({
      operator: kind,
      entries: operator.work,
      distributed: distribution,
      namedIteration:
        options.iteration === undefined ? undefined : asIteration(options.iteration).name,
      namedAccelerator: options.accelerator !== undefined,
      hinted: Object.values(hintsIn(options)).some((hint) => hint !== undefined),
      matrix,
      factorFlops: factorFlopsOf(operator, context),
    });
    return use({ candidates, presolve, create });
  };
  if (!(operator instanceof SparseMatrix)) return planned(undefined, distribution?.presolve);
  return withSurvey(operator, context, (survey) => planned(survey, presolveFor(survey)));
}
