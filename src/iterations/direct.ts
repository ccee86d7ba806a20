import {
  type FactorPlan,
  factoriseInSteps,
  predict,
  type Requirements,
} from '../factor/factorisation.js';
import type { Prediction } from '../factor/front-tree.js';
import type { Operator } from '../operators/operator.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import { withSnapshot } from '../operators/sparse/snapshot.js';
import type { Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import type { Steps } from '../steps.js';
import { checkOptions } from '../validation.js';
import { FactoredCorrector } from './factor-corrector.js';
import {
  type Corrector,
  type Iteration,
  type SetupContext,
  StepwiseIteration,
} from './iteration.js';

/** The plans behind predictions and provisional factors, for a factorisation that follows. */
const plans = /* @__PURE__ */ new WeakMap<SparseMatrix, FactorPlan | undefined>();

/**
 * A sparse factorisation: LDLᵀ for a symmetric matrix, and otherwise LU with pivoting. It solves
 * any system that has a solution, singular ones too, and throws an `InputError` if the factors do
 * not fit.
 */
export function direct(options: Record<string, never> = {}): Iteration {
  checkOptions('direct', options, []);
  return new Direct();
}

/**
 * @internal For the automatic choice, which judges the factors by the solve itself. It makes no test
 * solve, so its corrector may be provisional. A `direct()` that follows takes over the analysis.
 */
export function quickDirect(precision: Precision): Iteration {
  return new Direct({ precision, tested: false });
}

class Direct extends StepwiseIteration {
  readonly name = 'direct';

  constructor(private readonly shortcuts: Pick<Requirements, 'precision' | 'tested'> = {}) {
    super();
  }

  setUpInSteps(operator: Operator, setup: SetupContext): Steps<Corrector> {
    const { shortcuts } = this;
    let kept: FactorPlan | undefined;
    return new FactoredCorrector(this.name, setup, function* (context, csr, survey, matrix) {
      const known = kept ?? plans.get(matrix);
      plans.delete(matrix);
      const requirements = { symmetric: survey.symmetric, source: survey, ...shortcuts };
      const result = yield* factoriseInSteps(context, csr, requirements, known);
      const { kind, factors, precision, ordering, isFinal } = result;
      if (!isFinal) plans.set(matrix, result.plan?.(survey));
      return {
        symmetric: kind === 'ldlt',
        hasSingleParts: precision === 'f32',
        isProvisional: !isFinal,
        parameters: {
          factorisation: kind,
          ...(ordering && { ordering }),
          nonzeros: factors.nonzeros,
          flops: factors.flops,
          ...(precision === 'f32' && { factors: precision }),
          ...(factors.nullPivots > 0 && { zeroPivots: factors.nullPivots }),
        },
        solve: (b, x, transposed) => factors.solve(b, x, transposed),
        solveMany: (bs, xs, transposed) => factors.solveMany(bs, xs, transposed),
        retire() {
          kept = result.plan?.();
        },
      };
    }).load(operator);
  }
}

/**
 * @internal What `direct` would take for a square matrix, from its ordering alone, which `direct`
 * then reuses. Far past `mostFlops` it saves the time of the better ordering, and overestimates.
 */
export function predictFactorisation(
  matrix: SparseMatrix,
  context: Context,
  mostFlops = Infinity,
  precision: Precision = 'f64',
): Prediction {
  return withSnapshot(matrix, context, (snapshot) => {
    const survey = snapshot.survey(context.team);
    const { plan, prediction } = predict(
      context,
      snapshot.csr,
      { symmetric: survey.symmetric, precision, source: survey },
      mostFlops,
    );
    // Loading changes the values of some matrices, and so their scales.
    const keepsValues = survey.scale === 1 && survey.fixedRows.length === 0;
    if (plan) plans.set(matrix, keepsValues ? plan : { ...plan, scales: undefined });
    return prediction;
  });
}
