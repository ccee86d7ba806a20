// Aᵀ x = b. A symmetric matrix needs nothing, and a factorisation lends its factors. Any other method
// is set up once more, for Aᵀ, when that is first asked for.
import { InputError } from '../errors.js';
import { type Corrector, Iteration, type SetupContext } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import { loadSystem } from '../operators/sparse/load.js';
import { asSparse } from '../operators/sparse/matrix.js';
import { childContext } from '../runtime/context.js';
import type { Steps } from '../steps.js';
import { isDistributed } from './distributed.js';
import type { SolveRequest, SolverOptions } from './options.js';
import { Polyalgorithm } from './polyalgorithm.js';
import type { PreparedMethod } from './prepared-method.js';
import type { Result } from './run/result.js';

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

/** The factors of A, as an iteration for Aᵀ. */
class LentFactors extends Iteration {
  readonly name = 'direct';

  constructor(private readonly lender: Corrector) {
    super();
  }

  setUp(operator: Operator, context: SetupContext): Corrector {
    const { lender } = this;
    const system = loadSystem(asSparse(operator, this.name), context, {
      ordering: 'natural',
      precision: 'f64',
    });
    const applyMany: Corrector['applyMany'] = (rs, es) => {
      lender.applyMany?.(rs, es, true);
      const factor = lender.system.scale / system.scale;
      if (factor !== 1) for (const e of es) system.space.copy(e, e, factor);
    };
    const { parameters, hasSingleParts, isProvisional } = lender;
    return {
      system,
      precision: 'f64',
      symmetric: false,
      parameters,
      hasSingleParts,
      isProvisional,
      applyMany,
      apply: (r, e) => applyMany([r], [e]),
    };
  }
}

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
    if (!this.current && prepared.corrector.applyMany) {
      yield* this.setUp({ iteration: new LentFactors(prepared.corrector) });
      this.lender = prepared;
    }
    if (this.lender) {
      // `out` may be b, which a second try would need.
      const result = yield* run(this.methods, { ...request, out: undefined });
      if (
        result.converged ||
        result.status === 'max-iterations' ||
        result.status === 'inconsistent'
      ) {
        request.out?.set(result.x);
        return {
          ...result,
          x: request.out ?? result.x,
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
