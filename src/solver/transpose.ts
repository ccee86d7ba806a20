// Aᵀ x = b. A symmetric matrix needs nothing, and most methods lend their setup. One that cannot, or
// whose setup fails on Aᵀ, is set up once more for that.
import { bicgstab } from '../accelerators/bicgstab.js';
import { InputError } from '../errors.js';
import { type Corrector, Iteration, type SetupContext } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import { asSparse } from '../operators/sparse/matrix.js';
import { childContext } from '../runtime/context.js';
import type { Steps } from '../steps.js';
import { isDistributed } from './distributed.js';
import type { SolveRequest, SolverOptions } from './options.js';
import { Polyalgorithm } from './polyalgorithm.js';
import type { PreparedMethod } from './prepared-method.js';
import type { Result } from './run/result.js';
import { hasTinyEntries } from './run/tiny-entries.js';
import { GOOD_ERROR } from './run/verdict.js';

export function isOwnTranspose({ plan, prepared }: Polyalgorithm): boolean {
  // A matrix with fixed rows counts as symmetric if the rest of it is.
  return prepared.corrector.system.symmetric === true && !plan.presolve;
}

export function transposeOf(operator: Operator): Operator {
  if (isDistributed(operator)) {
    throw new InputError('transposed is not available under MPI; distribute the transpose itself');
  }
  return operator.transposed?.() ?? asSparse(operator, 'transposed').transposed();
}

/** The setup for A, as an iteration for Aᵀ. */
class LentSetup extends Iteration {
  readonly name: string;

  constructor(private readonly lender: PreparedMethod) {
    super();
    this.name = lender.name;
  }

  setUp(operator: Operator, context: SetupContext): Corrector {
    const { corrector } = this.lender;
    const lent = corrector.transposed?.(asSparse(operator, this.name), context) as Corrector;
    return { ...lent, parameters: corrector.parameters };
  }
}

/** A chosen method may take this many steps, or this many times what it took for A, before Aᵀ gets its own choice. */
const LEAST_STEPS = 100;
const STEP_MARGIN = 4;
const SECOND_SETUP = 'the transpose has a setup of its own, which is kept';

export class Transpose {
  private current: Polyalgorithm | undefined;
  private lender: PreparedMethod | undefined;
  private readonly operator: Operator;

  constructor(private readonly forward: Polyalgorithm) {
    this.operator = transposeOf(forward.operator);
  }

  /** Those of the last solve. */
  get methods(): Polyalgorithm {
    return this.current as Polyalgorithm;
  }

  *solve(
    request: SolveRequest,
    run: (methods: Polyalgorithm, request: SolveRequest) => Steps<Result>,
  ): Steps<Result> {
    const { prepared, options, method } = this.forward;
    if (this.lender && this.lender !== prepared) this.dispose();
    const isFactored = prepared.corrector.applyMany !== undefined;
    if (!this.current && prepared.corrector.transposed) {
      const chosen = method.accelerator.name === 'bicgstab' ? bicgstab() : undefined;
      const accelerator = isFactored ? undefined : (options.accelerator ?? chosen);
      yield* this.setUp({ iteration: new LentSetup(prepared), accelerator });
      this.lender = prepared;
    }
    if (this.lender) {
      // The automatic choice watches speed and accuracy, and a lent setup must not escape that.
      const isWatched = !options.iteration && !prepared.isExact;
      const { solves, steps } = prepared.usage;
      const patience = Math.max(LEAST_STEPS, Math.ceil((STEP_MARGIN * steps) / (solves || 1)));
      const maxIterations = Math.min(request.maxIterations, isWatched ? patience : Infinity);
      // `out` may be b, which a second try would need.
      const result = yield* run(this.methods, { ...request, maxIterations, out: undefined });
      const { status, errorEstimate, x } = result;
      const isDoubtful = (): boolean =>
        errorEstimate > GOOD_ERROR ||
        hasTinyEntries(asSparse(this.operator, 'A'), x, errorEstimate);
      const isFinal = result.converged
        ? !(isWatched && !request.namesTolerance && isDoubtful())
        : status === 'inconsistent' ||
          (status === 'max-iterations' && maxIterations === request.maxIterations);
      if (isFinal) {
        request.out?.set(x);
        return {
          ...result,
          x: request.out ?? x,
          method: { ...result.method, reason: method.reason },
        };
      }
      this.dispose();
    }
    if (!this.current) yield* this.setUp(options);
    const result = yield* run(this.methods, request);
    result.method.notes.push(SECOND_SETUP);
    return result;
  }

  dispose(): void {
    this.current?.context.arena.dispose();
    this.current = undefined;
    this.lender = undefined;
  }

  private *setUp(options: SolverOptions): Steps<void> {
    const context = childContext(this.forward.context);
    try {
      this.current = yield* Polyalgorithm.create(this.operator, options, context);
    } finally {
      if (!this.current) context.arena.dispose();
    }
  }
}
