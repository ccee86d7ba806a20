// Tries the methods from the cheapest to the sturdiest: LSQR, the normal equations, and QR.
import type { SolverOptions } from '../solver/options.js';
import type { Method } from '../solver/run/result.js';
import { Gram } from './gram.js';
import { Lsqr } from './lsqr.js';
import { byNormalEquations } from './normal-equations.js';
import { byQr, planQr } from './orthogonal.js';
import { assemble, type LeastSquaresProblem, type Solution } from './problem.js';

/** What ran, and why. */
export interface LeastSquaresMethod {
  name: 'lsqr' | 'normal-equations' | 'qr';
  reason: string;
  notes: string[];
  /** What solved the normal equations. */
  inner?: Method;
}

export interface Limits {
  /** A norm of the gradient that is small enough. */
  readonly goal: number;
  readonly maxIterations: number;
}

export interface Outcome extends Solution {
  readonly method: LeastSquaresMethod;
  readonly isCutShort?: boolean;
}

/** Up to this many rows times columns squared, QR takes no time, and it is the most accurate. */
const SMALL_WORK = 1e6;
/** Solving the normal equations takes about as long as this many steps of LSQR, after forming them. */
const NORMAL_STEPS = 120;
/** A step of LSQR takes about as long as this many flops of the others, for each entry of A. */
const FLOPS_PER_STEP = 6;
const MOST_ASSEMBLED = 20_000_000;
const LEAST_NORM = 'A is rank-deficient, so x is the solution of least norm';

export function chooseAndSolve(
  problem: LeastSquaresProblem,
  limits: Limits,
  options: SolverOptions,
): Outcome {
  const { maxIterations } = limits;
  const [short, long] = problem.shape.toSorted((one, other) => one - other);
  const lsqr = new Lsqr(problem, limits.goal);
  const finishes = (steps: number, isHasty: boolean) =>
    lsqr.run(Math.min(steps, maxIterations), isHasty);
  const byLsqr = (reason: string): Outcome => {
    const isCutShort = !finishes(Infinity, false);
    return { ...lsqr.solution, isCutShort, method: { name: 'lsqr', reason, notes: [] } };
  };

  // Finding the entries takes one product for each column, so LSQR gets as many first.
  const staysFree = () => finishes(short, false) || lsqr.steps === maxIterations;
  const matrix = problem.matrix ?? (staysFree() ? undefined : assemble(problem, MOST_ASSEMBLED));
  if (!matrix) return byLsqr('the entries of A are not known');

  const gram = new Gram(matrix, problem.damping);
  const isSmall = long * short ** 2 <= SMALL_WORK;
  const stepsFor = (flops: number) => flops / (FLOPS_PER_STEP * matrix.data.length);
  // LSQR stops by norms, which say nothing of the unknowns of tiny columns.
  const beats = (steps: number) => !isSmall && gram.isEvenlyScaled && finishes(steps, true);
  if (beats(NORMAL_STEPS + stepsFor(2 * gram.work))) return byLsqr('A is well conditioned');

  const normal = isSmall ? undefined : byNormalEquations(problem, gram, options);
  if (normal) {
    const reason = 'they recovered a test vector';
    return {
      ...normal,
      method: { name: 'normal-equations', reason, notes: [], inner: normal.inner },
    };
  }
  const plan = planQr(gram);
  if (!plan || beats(stepsFor(plan.flops))) return byLsqr('a QR factorisation would be large');
  const found = byQr(problem, gram, plan);
  const reason = isSmall ? 'A is small' : 'A is ill conditioned or rank-deficient';
  return {
    ...found,
    method: { name: 'qr', reason, notes: found.hasNullSpace ? [LEAST_NORM] : [] },
  };
}
