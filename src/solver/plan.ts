// Gathers the facts that the automatic choice needs, and turns its answers into methods.

import type { Accelerator } from '../accelerators/accelerator.js';
import { bicgstab } from '../accelerators/bicgstab.js';
import { nesterov } from '../accelerators/nesterov.js';
import { ByParts } from '../iterations/by-parts.js';
import { asIteration } from '../iterations/custom.js';
import { direct, quickDirect } from '../iterations/direct.js';
import { ilu } from '../iterations/ilu.js';
import type { Iteration } from '../iterations/iteration.js';
import { LightIlu, LightJacobi } from '../iterations/light.js';
import { algebraicMultigrid, briefMultigrid } from '../iterations/multigrid/algebraic/index.js';
import { richardson } from '../iterations/richardson.js';
import { saddlePoint } from '../iterations/saddle/index.js';
import { GridOperator } from '../operators/grid/grid-operator.js';
import type { Operator } from '../operators/operator.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { Snapshot } from '../operators/sparse/snapshot.js';
import type { Survey } from '../operators/sparse/survey.js';
import type { Arena, Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { chooseCandidates } from './choice/candidates.js';
import { quickFactorsFor } from './choice/costs.js';
import type {
  AcceleratorKind,
  Candidate,
  Facts,
  IterationKind,
  OperatorKind,
} from './choice/facts.js';
import { cgOrGmres, gmresFirst, restartedGmres } from './default-accelerators.js';
import { factorFacts } from './direct-cost.js';
import { type Distribution, isDistributed, type Presolve } from './distributed.js';
import { matrixFacts } from './matrix-facts.js';
import type { PlanOptions, SolverOptions } from './options.js';

type Makers = Record<
  IterationKind,
  (options: SolverOptions, quickFactors?: Precision) => Iteration
>;

function notOffered(): never {
  throw new Error('a grid was made without offerGridIterations');
}

const ITERATIONS: Makers = {
  named: ({ iteration }) => asIteration(iteration as Iteration),
  geometric: notOffered,
  'black-box': notOffered,
  algebraic: (options) => algebraicMultigrid(hintsIn(options)),
  'brief-algebraic': () => briefMultigrid(),
  'ilu-algebraic': () => algebraicMultigrid({ smoother: ilu() }),
  aggregation: (options) => algebraicMultigrid({ ...hintsIn(options), coarsening: 'aggregation' }),
  'threshold-ilu': () => ilu({ dropTolerance: 1e-3, fill: 10 }),
  jacobi: () => new LightJacobi(),
  ilu: () => new LightIlu(),
  'saddle-point': () => saddlePoint(),
  direct: (_, factors) => (factors ? quickDirect(factors) : direct()),
  richardson: () => richardson(),
};

export function offerIterations(makers: Partial<Makers>): void {
  Object.assign(ITERATIONS, makers);
}

const ACCELERATORS: Record<AcceleratorKind, (options: SolverOptions) => Accelerator> = {
  named: ({ accelerator }) => accelerator as Accelerator,
  nesterov: () => nesterov(),
  'cg-or-gmres': cgOrGmres,
  'gmres-first': gmresFirst,
  gmres: restartedGmres,
  bicgstab: () => bicgstab(),
};

function hintsIn({ nearNullSpace, coordinates, blockSize, gradient }: SolverOptions) {
  return { nearNullSpace, coordinates, blockSize, gradient };
}

/** For an operator in one process. */
export function kindOf(operator: Operator): OperatorKind {
  if (operator instanceof SparseMatrix) return 'matrix';
  if (!(operator instanceof GridOperator)) return 'matrix-free';
  return operator.isConstant ? 'constant-grid' : 'grid';
}

function presolveFor({ fixedRows, fixedDiagonal }: Survey): Presolve | undefined {
  if (fixedRows.length === 0) return undefined;
  return (b, x) => {
    for (let k = 0; k < fixedRows.length; k++) x[fixedRows[k]] = b[fixedRows[k]] / fixedDiagonal[k];
  };
}

/** The operator as it is now, whatever the caller writes to a matrix's `data` later. */
export function asItIsNow(operator: Operator, arena: Arena): Operator {
  if (!(operator instanceof SparseMatrix) || Snapshot.of(operator)) return operator;
  // Another solver may hold the same matrix with other values, so each has its own view of it.
  const view = SparseMatrix.adopt(operator);
  new Snapshot(view, arena);
  return view;
}

/** The methods for one operator. */
export class MethodPlan {
  readonly operator: Operator;
  readonly snapshot: Snapshot | undefined;
  readonly facts: Facts;
  readonly candidates: readonly Candidate[];
  readonly presolve: Presolve | undefined;
  private readonly distribution: Distribution | undefined;

  constructor(
    given: Operator,
    private readonly options: PlanOptions,
    context: Context,
  ) {
    const operator = asItIsNow(given, context.arena);
    const { iteration, accelerator } = options;
    this.operator = operator;
    this.snapshot = operator instanceof SparseMatrix ? Snapshot.of(operator) : undefined;
    this.distribution = isDistributed(operator) ? operator.distribute(options) : undefined;
    try {
      const survey = this.snapshot?.survey(context.team);
      this.presolve = survey ? presolveFor(survey) : this.distribution?.presolve;
      this.facts = {
        operator: this.distribution?.operator ?? kindOf(operator),
        entries: operator.work,
        distributed: this.distribution,
        namedIteration: iteration === undefined ? undefined : asIteration(iteration).name,
        namedAccelerator: accelerator?.name,
        hinted: Object.values(hintsIn(options)).some((hint) => hint !== undefined),
        isSingleUse: options.isSingleUse,
        isComplex: options.isComplex,
        matrix: this.snapshot && matrixFacts(operator as SparseMatrix, this.snapshot, context),
        ...factorFacts(operator, context),
      };
      this.candidates = chooseCandidates(this.facts);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  create(
    candidate: Candidate,
    precision: Precision,
  ): { iteration: Iteration; accelerator: Accelerator } {
    const { options } = this;
    // Hints describe the rows of a matrix, and a rank may have none.
    const takesHints = this.facts.operator === 'matrix' && this.operator.size > 0;
    const isByParts = options.isComplex && !this.facts.matrix?.symmetric;
    const fitsHints = takesHints && (!options.isComplex || isByParts);
    const quickFactors =
      candidate.iteration === 'direct' && precision === 'f32'
        ? quickFactorsFor(this.facts)
        : undefined;
    const iteration = (): Iteration => {
      const real = ITERATIONS[candidate.iteration](
        fitsHints ? options : { ...options, ...hintsIn({}) },
        quickFactors,
      );
      return isByParts && real.name === 'algebraic' ? new ByParts(real) : real;
    };
    return {
      iteration: this.distribution?.adapt(iteration) ?? iteration(),
      accelerator: ACCELERATORS[candidate.accelerator](options),
    };
  }

  /** Frees the copy of a matrix that no setup has taken. */
  release(): void {
    this.snapshot?.release();
  }
}
