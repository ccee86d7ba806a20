import type { SplitMatrix } from '../operators/sparse/sliced.js';
import { setting } from '../terms.js';
import { checkInteger, checkOptions } from '../validation.js';
import { invert, polynomialSweeper, rowNorms } from './diagonal-scaling.js';
import { Smoother, type SweepContext, type Sweeper } from './smoother.js';

/** The options of `chebyshevSmoother`. */
export interface ChebyshevSmootherOptions {
  /** The polynomial's degree, which is the products with A in a sweep. The default is 2. */
  degree?: number;
}

const MOST_DEGREE = 100;

/**
 * A Chebyshev polynomial of the fourth kind (Lottes, 2023) over ℓ1-Jacobi, for symmetric positive
 * definite matrices. That scaling puts the spectrum in (0, 1], so no eigenvalue is estimated.
 */
export function chebyshevSmoother(options: ChebyshevSmootherOptions = {}): Smoother {
  checkOptions('chebyshevSmoother', options, ['degree']);
  const { degree = 2 } = options;
  return new ChebyshevSmoother(
    checkInteger(setting('chebyshevSmoother', 'degree'), degree, 1, MOST_DEGREE),
  );
}

class ChebyshevSmoother extends Smoother {
  readonly name = 'chebyshev';
  readonly relaxation = undefined;

  constructor(private readonly degree: number) {
    super();
  }

  prepare(matrix: SplitMatrix, context: SweepContext): Sweeper {
    const { degree } = this;
    const { norms } = rowNorms(matrix, context);
    const steps = Array.from({ length: degree }, (_, k) => ({
      gain: (8 * k + 4) / (2 * k + 3),
      keep: k === 0 ? 0 : (2 * k - 1) / (2 * k + 3),
    }));
    return polynomialSweeper(
      matrix,
      context,
      invert(1, norms, norms, context.team),
      { degree },
      steps,
    );
  }
}
