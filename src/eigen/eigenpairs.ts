import { InputError } from '../errors.js';
import { asIteration } from '../iterations/custom.js';
import type { Operator } from '../operators/operator.js';
import { Arena } from '../runtime/arena.js';
import { heap } from '../runtime/heap.js';
import {
  type AnyVector,
  type ComplexMatrixLike,
  type ComplexVector,
  checkSolverOptions,
  type Fixed,
  readStopping,
  type SolverOptions,
  type StoppingOptions,
} from '../solver/options.js';
import { ConvergenceError, type Status } from '../solver/run/result.js';
import { teamFor } from '../solver/solve.js';
import type { MatrixLike } from '../sparse/foreign.js';
import { terms } from '../terms.js';
import { checkFinite, checkInteger, checkOptions } from '../validation.js';
import { chooseAndFind, type EigenMethod } from './choice.js';
import { dropPartners } from './hermitian.js';
import { EigenInput } from './input.js';
import { Pencil } from './pencil.js';

export interface EigenOptions<Mass = MatrixLike>
  extends Pick<SolverOptions, 'threads' | 'workerUrl'>,
    Pick<StoppingOptions, 'onFailure'> {
  /** How many pairs. The default is 6, or all if there are fewer. */
  count?: number;
  /** The M of `A x = λ M x`: symmetric, and positive definite or semidefinite. */
  mass?: Mass;
  /** Finds the eigenvalues nearest this one, in place of the smallest. */
  near?: number;
  /** Unknowns that are held at zero, such as supports. The vectors keep their full length. */
  fixed?: Pick<Fixed, 'indices'>;
  /** `direct()` for Lanczos, or any other as LOBPCG's preconditioner. By default the cheaper is chosen. */
  iteration?: SolverOptions['iteration'];
  /** What `residuals` must reach. With none, the pairs are right to about eight digits, or to rounding. */
  tolerance?: number;
  /** The most steps, each for a block of vectors. The default is 2,000. */
  maxIterations?: number;
}

export interface EigenResult<X = Float64Array> {
  /** Ascending. A repeated eigenvalue appears once for each of its vectors. */
  values: number[];
  /** One for each value, with `xᵀ M x = 1`, and orthogonal through M. */
  vectors: X[];
  /** The true `‖A x - λ M x‖₂` of each pair, over the size of the terms that cancel in it. */
  residuals: number[];
  converged: boolean;
  status: Status;
  iterations: number;
  method: EigenMethod;
  seconds: { solve: number };
  /** Only if it did not converge: what went wrong, and what to try. */
  message?: string;
}

const OPTIONS = [
  'count',
  'mass',
  'near',
  'fixed',
  'iteration',
  'tolerance',
  'maxIterations',
  'onFailure',
  'threads',
  'workerUrl',
];
const DEFAULT_COUNT = 6;
/** The dense work grows with the cube of the count. */
const MOST_COUNT = 1000;
const MOST_STEPS = 2000;
/** Either method holds about this many vectors for each pair, and some more. */
const VECTORS_PER_PAIR = 4;

/**
 * The smallest eigenvalues of a symmetric or Hermitian A, or those nearest a value, with their
 * vectors. It returns at once, without a promise.
 */
export function eigenpairs(A: Operator | MatrixLike, options?: EigenOptions): EigenResult;
export function eigenpairs(
  A: MatrixLike | ComplexMatrixLike,
  options?: EigenOptions<MatrixLike | ComplexMatrixLike>,
): EigenResult<ComplexVector>;
export function eigenpairs(
  A: unknown,
  options: EigenOptions<unknown> = {},
): EigenResult<AnyVector> {
  const started = performance.now();
  checkOptions('eigenpairs', options, OPTIONS);
  const { near, tolerance, threads, workerUrl, maxIterations = MOST_STEPS } = options;
  const { onFailure } = readStopping(options);
  checkSolverOptions('eigenpairs', { threads, workerUrl });
  if (near !== undefined) checkFinite('near', near);
  const iteration = options.iteration === undefined ? undefined : asIteration(options.iteration);
  const input = new EigenInput(A, options.mass, options.fixed);
  const { parts, valueScale } = input;
  const available = (input.M?.diagonal().filter(Boolean).length ?? input.A.size) / parts;
  const count = checkInteger(
    terms.option('count'),
    options.count ?? Math.min(DEFAULT_COUNT, available),
    0,
    MOST_COUNT,
  );
  if (count > available || (available === 0 && input.A.size > 0)) throw tooFew(count, available);
  heap().require(
    8 * input.A.size * VECTORS_PER_PAIR * (parts * count + 10),
    `finding ${count} eigenpairs`,
  );

  const result = new Arena().scoped((arena): EigenResult<AnyVector> => {
    const pencil = new Pencil(
      input.A,
      input.M,
      { arena, team: teamFor(input.A, options) },
      tolerance,
    );
    const task = {
      count: parts * count,
      near: near === undefined ? undefined : near / valueScale,
      maxIterations,
      tolerance,
    };
    const { method, ...all } = chooseAndFind(pencil, task, iteration);
    const { values, vectors, steps } =
      parts === 2 ? dropPartners(pencil, all, count, task.near) : all;
    const isExhausted = method.name === 'lanczos' && steps < maxIterations;
    if (values.length < count && isExhausted) throw tooFew(count, values.length);
    const { errors, isAccurate } = pencil.check({ values, vectors, steps }, task.near);
    const converged = all.isDone && values.length === count && isAccurate;
    return {
      values: values.map((value) => value * valueScale),
      vectors: vectors.map((x) => input.restore(x.view())),
      residuals: errors,
      converged,
      status: converged ? 'converged' : steps >= maxIterations ? 'max-iterations' : 'stagnated',
      iterations: steps,
      method,
      seconds: { solve: (performance.now() - started) / 1000 },
    };
  });
  if (result.converged) return result;
  result.message = explain(result);
  if (onFailure === 'return') return result;
  throw new ConvergenceError(result.message, result);
}

function tooFew(count: number, available: number): InputError {
  return new InputError(
    `${terms.option('count')} is ${count}, but there are only ${available} eigenvalues: one for each unknown that is free and has mass`,
  );
}

function explain({ status, method, iterations, residuals }: EigenResult<AnyVector>): string {
  const reached = `${method.name} reached a residual of ${Math.max(0, ...residuals).toExponential(1)} in ${iterations} steps`;
  if (status === 'max-iterations') return `${reached}; raise ${terms.option('maxIterations')}`;
  const other =
    method.name === 'lanczos'
      ? ', or look for unknowns whose stiffness or mass is far from the others'
      : '';
  return `${reached}, and was getting no further; set ${terms.option('tolerance')} above that${other}`;
}
