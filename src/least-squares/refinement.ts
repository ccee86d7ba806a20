// Iterative refinement over an inverse of the Gram matrix, TᵀT + damping² I, where T is whichever of A
// and Aᵀ is tall. The residuals come from A itself, so x ends up far more accurate than that inverse.
import { combine, norm } from '../dense/vectors.js';
import type { LeastSquaresProblem, Solution } from './problem.js';

/** Returns the product in a new array, or in g itself. */
export type GramInverse = (g: Float64Array) => Float64Array;

const MOST_STEPS = 12;
const GOOD_ERROR = 1e-12;
/** The first x may be all error, which the second step removes: only later ones must shrink. */
const FREE_STEPS = 2;

export function isWide({ shape }: Pick<LeastSquaresProblem, 'shape'>): boolean {
  return shape[0] < shape[1];
}

export function refine(problem: LeastSquaresProblem, invert: GramInverse): Solution {
  const { shape, b, forward, backward } = problem;
  const shift = problem.damping ** 2;
  const [x, r] = [new Float64Array(shape[1]), new Float64Array(shape[0])];
  // For a wide A, x is Aᵀ y.
  const y = new Float64Array(isWide(problem) ? shape[0] : 0);
  const correction = (): Float64Array => {
    const back = new Float64Array(shape[1]);
    forward(x, r);
    combine(1, b, -1, r);
    if (!isWide(problem)) {
      backward(r, back);
      combine(-shift, x, 1, back);
      return invert(back);
    }
    combine(-shift, y, 1, r);
    const change = invert(r);
    combine(1, change, 1, y);
    backward(change, back);
    return back;
  };
  for (let steps = 1, last = Infinity; ; steps++) {
    const change = correction();
    const size = combine(1, change, 1, x);
    const error = norm(change) / (size || 1);
    const isStuck = steps > FREE_STEPS && !(error < last / 2);
    // The next correction would be smaller by as much again.
    const next = steps > 1 && !isStuck ? error * Math.min(1, error / last) : error;
    const isGood = next <= GOOD_ERROR && error <= Math.sqrt(GOOD_ERROR);
    if (isGood || isStuck || steps === MOST_STEPS) return { x, steps, error };
    last = error;
  }
}
