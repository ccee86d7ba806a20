import { Accelerator } from '../accelerators/accelerator.js';
import { InputError } from '../errors.js';
import type { UserIteration } from '../iterations/custom.js';
import type { Iteration } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import { MOST_THREADS } from '../runtime/job.js';
import { uninitializedDoubles } from '../runtime/platform.js';
import type { ComplexPair } from '../sparse/complex.js';
import type { MatrixLike, VectorLike } from '../sparse/foreign.js';
import {
  asFloat64,
  checkChoice,
  checkFinite,
  checkFunction,
  checkInteger,
  checkOptions,
  type NumberArray,
  show,
} from '../validation.js';

/** A complex x. */
export type ComplexVector = ComplexPair<Float64Array>;
export type ComplexVectorLike = ComplexPair<VectorLike>;
export type ComplexMatrixLike = ComplexPair<Operator | MatrixLike>;
/** A real or a complex x. */
export type AnyVector = Float64Array | ComplexVector;
/** What may be given as a vector, or as a matrix, where x has the type `X`. */
export type VectorFor<X> = X extends ComplexVector ? VectorLike | ComplexVectorLike : VectorLike;
export type MatrixFor<X> = X extends ComplexVector ? MatrixLike | ComplexMatrixLike : MatrixLike;

/** Unknowns with prescribed values. Their own equations are left out. */
export interface Fixed {
  /** Each at most once. A solver that knows them may be given new `values` alone. */
  indices?: NumberArray;
  /** One for each index, or one for all. The default is 0. */
  values?: number | VectorLike | ComplexPair<number | VectorLike>;
}

/** What is set up once. Whatever is left out is chosen automatically. */
export interface SolverOptions {
  /** A method that you name is never replaced. */
  iteration?: Iteration | UserIteration;
  accelerator?: Accelerator;
  /** The default is the machine's cores, up to 8. A small problem runs on one thread regardless. */
  threads?: number;
  /** In a browser: a copy of `vcycle/worker.js`, for pages whose policy forbids `blob:` workers. */
  workerUrl?: string | URL;
  /** `mixed`, the default, runs the iteration in f32 where that is safe. */
  precision?: 'mixed' | 'double';
  /** For the automatic choice: vectors that A nearly annihilates, such as rigid-body modes. */
  nearNullSpace?: readonly NumberArray[];
  /** For the automatic choice, in elasticity: the nodes' positions, as points or interleaved. */
  coordinates?: NumberArray | readonly NumberArray[];
  /** For the automatic choice: the unknowns per node, if they are interleaved. */
  blockSize?: number;
  /** For the automatic choice, with edge elements: the matrix from the nodes to the edges. */
  gradient?: SparseMatrix | MatrixLike;
  fixed?: Fixed;
}

/** @internal */
export interface PlanOptions extends SolverOptions {
  /** Whether the operator is the real form of a complex matrix. */
  isComplex?: boolean;
  /** Whether there will be one right-hand side, for which slower steps may buy a quicker setup. */
  isSingleUse?: boolean;
}

/** What `onIteration` receives. */
export interface Progress {
  /** From 1. */
  iteration: number;
  /** The relative residual, as the accelerator sees it. */
  residual: number;
}

/** When to stop, and how to report. */
export interface StoppingOptions {
  /**
   * The relative residual to reach. With none, it is 1e-8, or less if the error of x needs that, or
   * the limit of rounding if that comes first.
   */
  tolerance?: number;
  /** The default is 100,000. A solve that stalls or diverges stops long before. */
  maxIterations?: number;
  onIteration?: (progress: Progress) => void;
  /** `throw` a `ConvergenceError`, the default, or `return` the best result. */
  onFailure?: 'throw' | 'return';
}

export interface SolveManyOptions extends StoppingOptions {
  /** On a solver: other values for its fixed unknowns, for this call. */
  fixed?: Fixed;
  /** Solves `Aᵀ x = b`. A complex A is not conjugated. */
  transposed?: boolean;
}

export interface SolveOptions<X = Float64Array> extends SolveManyOptions {
  /** The starting guess. The default is zero. */
  x0?: VectorFor<X>;
  /** Receives x, so that nothing is allocated. It may be `x0`. */
  out?: X;
}

export interface AsyncSolveOptions<X = Float64Array> extends SolveOptions<X> {
  /** Rejects the solve with the signal's reason, between two iterations. */
  signal?: AbortSignal;
}

const AUTOMATIC_HINTS = ['nearNullSpace', 'coordinates', 'blockSize', 'gradient'] as const;
export const SOLVER_OPTIONS = [
  'iteration',
  'accelerator',
  'threads',
  'workerUrl',
  'precision',
  'fixed',
  ...AUTOMATIC_HINTS,
];
export const STOPPING_OPTIONS = ['tolerance', 'maxIterations', 'onIteration', 'onFailure'];
export const MANY_OPTIONS = [...STOPPING_OPTIONS, 'fixed', 'transposed'];
export const SOLVE_OPTIONS = [...MANY_OPTIONS, 'x0', 'out'];
export const ASYNC_SOLVE_OPTIONS = [...SOLVE_OPTIONS, 'signal'];

export function checkAccelerator(accelerator: unknown): void {
  if (accelerator !== undefined && !(accelerator instanceof Accelerator)) {
    throw new InputError(
      `accelerator must be one such as nesterov() or cg(), called; got ${show(accelerator)}`,
    );
  }
}

export function checkSolverOptions(place: string, options: SolverOptions): void {
  checkOptions(place, options, SOLVER_OPTIONS);
  checkAccelerator(options.accelerator);
  if (options.threads !== undefined) checkInteger('threads', options.threads, 1, MOST_THREADS);
  if (options.precision !== undefined)
    checkChoice('precision', options.precision, ['mixed', 'double']);
  const { workerUrl } = options;
  if (workerUrl !== undefined && typeof workerUrl !== 'string' && !(workerUrl instanceof URL)) {
    throw new InputError(`workerUrl must be a string or a URL, got ${show(workerUrl)}`);
  }
  const hint = AUTOMATIC_HINTS.find((name) => options[name] !== undefined);
  if (hint && options.iteration !== undefined) {
    throw new InputError(
      `${hint} guides the automatic choice; with an iteration, pass it to algebraicMultigrid()`,
    );
  }
}

/** `StoppingOptions`, checked and with the defaults. */
export interface Stopping {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly onIteration: ((progress: Progress) => void) | undefined;
  readonly onFailure: 'throw' | 'return';
}

export function readStopping(options: StoppingOptions): Stopping {
  const { tolerance = 1e-8, maxIterations = 100_000, onIteration, onFailure = 'throw' } = options;
  if (checkFinite('tolerance', tolerance) < 0)
    throw new InputError(`tolerance must not be negative, got ${tolerance}`);
  if (maxIterations !== Infinity) checkInteger('maxIterations', maxIterations, 0);
  if (onIteration !== undefined) checkFunction('onIteration', onIteration);
  checkChoice('onFailure', onFailure, ['throw', 'return']);
  return { tolerance, maxIterations, onIteration, onFailure };
}

/** One call's arguments, checked. Whether b and x0 are finite is seen when they are loaded. */
export interface SolveRequest extends Stopping {
  readonly b: Float64Array;
  readonly x0: Float64Array | undefined;
  readonly out: Float64Array | undefined;
  readonly namesTolerance: boolean;
  /** b as the caller gave it, if boundary values have since been folded into `b`. */
  readonly unfolded?: Float64Array;
}

export function readRequest(
  size: number,
  b: NumberArray,
  options: AsyncSolveOptions,
): SolveRequest {
  const { x0, out, signal } = options;
  if (out !== undefined && !(out instanceof Float64Array && out.length === size)) {
    throw new InputError(`out must be a Float64Array of length ${size}, got ${show(out)}`);
  }
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw new InputError(`signal must be an AbortSignal, got ${show(signal)}`);
  }
  return {
    ...readStopping(options),
    namesTolerance: options.tolerance !== undefined,
    b: asFloat64('b', b, size),
    x0: x0 === undefined ? undefined : asFloat64('x0', x0, size),
    out,
  };
}

function copyOf<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  return ArrayBuffer.isView(value) && 'slice' in value
    ? ((value as unknown as Float64Array).slice() as Value)
    : value;
}

/** Options that no longer depend on the caller's objects and arrays. */
export function detachOptions(options: SolverOptions): SolverOptions {
  return {
    ...options,
    nearNullSpace: copyOf(options.nearNullSpace),
    coordinates: copyOf(options.coordinates),
  };
}

/** The same for a request. The array that will receive x holds b until then, which saves one. */
export function detachRequest(request: SolveRequest, given: NumberArray): SolveRequest {
  const { x0, out } = request;
  const b = request.b === given ? uninitializedDoubles(given.length) : request.b;
  if (b !== request.b) b.set(request.b);
  return { ...request, b, x0: x0?.slice(), out: out ?? b };
}
