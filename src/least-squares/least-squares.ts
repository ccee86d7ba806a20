import { largestMagnitude, norm, safeScale } from '../dense/vectors.js';
import { InputError } from '../errors.js';
import { MatrixFree } from '../operators/matrix-free.js';
import { Operator } from '../operators/operator.js';
import { SparseMatrix, toComplexMatrix, toMatrix } from '../operators/sparse/matrix.js';
import { Numbering } from '../solver/numbering.js';
import {
  type AnyVector,
  type ComplexMatrixLike,
  type ComplexVector,
  type ComplexVectorLike,
  checkSolverOptions,
  readStopping,
  type SolverOptions,
  type StoppingOptions,
} from '../solver/options.js';
import { ConvergenceError, type Status } from '../solver/run/result.js';
import { isComplexPair, realForm, separate } from '../sparse/complex.js';
import type { MatrixLike, VectorLike } from '../sparse/foreign.js';
import { terms } from '../terms.js';
import { checkFinite, checkOptions } from '../validation.js';
import { chooseAndSolve, type LeastSquaresMethod, type Outcome } from './choice.js';
import {
  type LeastSquaresProblem,
  type LinearMap,
  mapOfFunctions,
  mapOfMatrix,
  measure,
} from './problem.js';

export interface LeastSquaresOptions
  extends Pick<SolverOptions, 'threads' | 'workerUrl'>,
    Pick<StoppingOptions, 'onFailure'> {
  /** Adds `damping² ‖x‖²` to what is minimised. The default is 0. */
  damping?: number;
  /** The `normalResidual` that is enough. With none, it goes as far as rounding allows. */
  tolerance?: number;
  /** The most steps of LSQR. The default is 100,000. */
  maxIterations?: number;
}

export interface LeastSquaresResult<X = Float64Array> {
  x: X;
  converged: boolean;
  status: Status;
  /** The steps of LSQR, or of refinement. */
  iterations: number;
  /** The true `‖b - A x‖₂ / ‖b‖₂`, which is not small unless A x can fit b. */
  residual: number;
  /** The true `‖Aᵀ(b - A x) - damping² x‖₂ / ‖Aᵀ b‖₂`, which is zero at the minimum. */
  normalResidual: number;
  /** An estimate of `‖x - x*‖₂ / ‖x*‖₂`. It is not a bound. */
  errorEstimate: number;
  method: LeastSquaresMethod;
  seconds: { solve: number };
  /** Only if it did not converge: what went wrong, and what to try. */
  message?: string;
}

const OPTIONS = ['damping', 'tolerance', 'maxIterations', 'onFailure', 'threads', 'workerUrl'];
/** With no tolerance named, the gradient must be this small beside the terms that it is the sum of. */
const BACKWARD_ERROR = 1e-10;
/** An x with a larger estimated error means nothing, and one above `NOTED_ERROR` gets a note. */
const MEANINGFUL_ERROR = 1e-2;
const NOTED_ERROR = 1e-4;

function readMap(A: unknown, isComplex: boolean): LinearMap {
  if (isComplex) return mapOfMatrix(SparseMatrix.adopt(realForm('A', toComplexMatrix('A', A))));
  return A instanceof MatrixFree ? mapOfFunctions(A) : mapOfMatrix(toMatrix('A', A));
}

/**
 * The x with the least `‖b - A x‖² + damping² ‖x‖²`, and among those the least `‖x‖`. A may have any
 * shape and rank. It returns at once, without a promise.
 */
export function leastSquares(
  A: Operator | MatrixLike,
  b: VectorLike,
  options?: LeastSquaresOptions,
): LeastSquaresResult;
export function leastSquares(
  A: MatrixLike | ComplexMatrixLike,
  b: VectorLike | ComplexVectorLike,
  options?: LeastSquaresOptions,
): LeastSquaresResult<ComplexVector>;
export function leastSquares(
  A: unknown,
  b: unknown,
  options: LeastSquaresOptions = {},
): LeastSquaresResult<AnyVector> {
  const started = performance.now();
  checkOptions('leastSquares', options, OPTIONS);
  const { damping = 0, tolerance, threads, workerUrl } = options;
  if (checkFinite('damping', damping) < 0)
    throw new InputError(`${terms.option('damping')} must not be negative, got ${damping}`);
  const { maxIterations, onFailure } = readStopping(options);
  checkSolverOptions('leastSquares', { threads, workerUrl });
  const parts = [A, b].some(isComplexPair) ? 2 : 1;
  const map = readMap(A, parts === 2);
  const values = new Numbering(map.shape[0] / parts, parts).readCopy('b', b);
  const grid = parts === 1 && A instanceof Operator ? A : undefined;
  grid?.foldBoundary?.(values.slice(), values);
  const bScale = safeScale(largestMagnitude(values));
  const problem: LeastSquaresProblem = {
    ...map,
    b: values.map((value) => value * bScale),
    damping: damping * map.scale,
  };

  const zero = new Float64Array(map.shape[1]);
  const start = measure(problem, zero);
  const goal = (tolerance ?? 0) * start.gradient;
  const found: Outcome =
    start.gradient === 0
      ? { x: zero, steps: 0, error: 0, method: { name: 'lsqr', reason: 'Aᵀ b is zero', notes: [] } }
      : chooseAndSolve(problem, { goal: goal / 2, maxIterations }, { threads, workerUrl });

  const end = measure(problem, found.x);
  const size = Math.hypot(problem.norm, problem.damping);
  const x = found.x.map((value) => (value * map.scale) / bScale);
  grid?.restoreFixed?.(x);
  const isMinimum =
    tolerance === undefined
      ? !found.isCutShort &&
        end.gradient <= BACKWARD_ERROR * size * (start.residual + size * norm(found.x))
      : end.gradient <= goal;
  const converged =
    isMinimum &&
    x.every(Number.isFinite) &&
    (tolerance !== undefined || found.error < MEANINGFUL_ERROR);
  const result: LeastSquaresResult<AnyVector> = {
    x: parts === 2 ? separate(x) : x,
    converged,
    status: converged ? 'converged' : found.isCutShort ? 'max-iterations' : 'stagnated',
    iterations: found.steps,
    residual: end.residual / (start.residual || 1),
    normalResidual: end.gradient / (start.gradient || 1),
    errorEstimate: Math.max(Number.EPSILON, found.error),
    method: found.method,
    seconds: { solve: (performance.now() - started) / 1000 },
  };
  if (converged) {
    if (tolerance === undefined && found.error > NOTED_ERROR) {
      result.method.notes.push(
        `A is so ill conditioned that x may be off by ${found.error.toExponential(0)}`,
      );
    }
    return result;
  }
  result.message = explain(result, isMinimum, size / map.scale);
  if (onFailure === 'return') return result;
  throw new ConvergenceError(result.message, result);
}

function explain(result: LeastSquaresResult<AnyVector>, isMinimum: boolean, size: number): string {
  const { status, method, iterations, normalResidual, errorEstimate } = result;
  const damp = `set ${terms.option('damping')}, such as ${(1e-6 * size).toExponential(0)}`;
  const reached = `a normal residual of ${normalResidual.toExponential(1)}`;
  if (status === 'max-iterations') {
    return `${method.name} reached ${reached} in ${iterations} steps; raise ${terms.option('maxIterations')}, set ${terms.option('tolerance')}, or ${damp}`;
  }
  if (!isMinimum)
    return `rounding stopped ${method.name} at ${reached}; set ${terms.option('tolerance')} above that, or ${damp}`;
  if (errorEstimate < MEANINGFUL_ERROR) return 'x is too large for double precision; scale A or b';
  return (
    `the columns of A are so nearly dependent that rounding decides x, which may be off by ${errorEstimate.toExponential(0)}; ` +
    `${damp}, or set ${terms.option('tolerance')} if only A x matters`
  );
}
