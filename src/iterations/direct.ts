import { factorise, type Plan, predict } from '../factor/factorisation.js';
import type { Prediction } from '../factor/symbolic.js';
import type { Operator } from '../operators/operator.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import { withSnapshot } from '../operators/sparse/snapshot.js';
import type { Context } from '../runtime/context.js';
import { checkOptions } from '../validation.js';
import { FactoredCorrector } from './factor-corrector.js';
import { type Corrector, Iteration, type SetupContext } from './iteration.js';

/** The plans behind predictions, for a factorisation that follows. */
const plans = /* @__PURE__ */ new WeakMap<SparseMatrix, Plan>();

/**
 * A sparse factorisation: LDLᵀ for a symmetric matrix, and otherwise LU with pivoting. It solves any
 * system that has a solution, singular ones too, and throws an `InputError` if the factors do not fit.
 */
export function direct(options: Record<string, never> = {}): Iteration {
  checkOptions('direct', options, []);
  return new Direct();
}

class Direct extends Iteration {
  readonly name = 'direct';

  setUp(operator: Operator, setup: SetupContext): Corrector {
    let last: { matrix: SparseMatrix; plan?: Plan } | undefined;
    return new FactoredCorrector(this.name, operator, setup, (context, csr, survey, matrix) => {
      // Any order serves any matrix of its size, but another pattern would fill in more.
      const known = last && haveSamePattern(last.matrix, matrix) ? last.plan : plans.get(matrix);
      const { kind, plan, factors } = factorise(
        context,
        csr,
        { symmetric: survey.symmetric },
        known,
      );
      last = { matrix, plan };
      return {
        symmetric: kind === 'ldlt',
        parameters: {
          factorisation: kind,
          ...(plan && { ordering: plan.ordering.name }),
          nonzeros: factors.nonzeros,
          ...(factors.nullPivots > 0 && { zeroPivots: factors.nullPivots }),
        },
        solve: (b, x) => factors.solve(b, x),
      };
    });
  }
}

function haveSamePattern(a: SparseMatrix, b: SparseMatrix): boolean {
  return areEqual(a.indptr, b.indptr) && areEqual(a.indices, b.indices);
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return a.length === b.length;
}

/**
 * @internal What `direct` would take for a square matrix, from its ordering alone, which `direct`
 * then reuses. Far past `mostFlops` it saves the time of the better ordering, and overestimates.
 */
export function predictFactorisation(
  matrix: SparseMatrix,
  context: Context,
  mostFlops = Infinity,
): Prediction {
  return withSnapshot(matrix, context, (snapshot) => {
    const { symmetric } = snapshot.survey(context.team);
    const { plan, prediction } = predict(context.arena, snapshot.csr, symmetric, mostFlops);
    if (prediction.flops <= mostFlops) plans.set(matrix, plan);
    return prediction;
  });
}
