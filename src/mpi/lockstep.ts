// Keeps the ranks of a solve on one path: the same settings going in, and no rank left behind.
import { InputError, MemoryError } from '../errors.js';
import { Iteration } from '../iterations/iteration.js';
import {
  type AsyncSolveOptions,
  readRequest,
  type SolveRequest,
  type SolverOptions,
} from '../solver/options.js';
import { ConvergenceError, type Result } from '../solver/run/result.js';
import { checkAllFinite, type NumberArray } from '../validation.js';
import { checkSame, orAbort, together } from './agreement.js';
import type { Communicator } from './communicator.js';

export function agreeOnSetup(mpi: Communicator, options: SolverOptions): void {
  const { iteration, accelerator, precision = 'mixed' } = options;
  checkSame(mpi, 'createSolver', {
    // Hints describe a rank's own rows.
    iteration: iteration instanceof Iteration ? { ...iteration, hints: undefined } : undefined,
    accelerator,
    precision,
  });
}

export function agreeOnRequest(
  mpi: Communicator,
  size: number,
  b: NumberArray,
  options: AsyncSolveOptions,
): SolveRequest {
  const request = together(mpi, () => {
    if (options.signal !== undefined) {
      throw new InputError('signal cannot stop all ranks at one step; use maxIterations');
    }
    const own = readRequest(size, b, options);
    checkAllFinite('b', own.b);
    if (own.x0) checkAllFinite('x0', own.x0);
    return own;
  });
  const { tolerance, maxIterations, onFailure, onIteration, x0 } = request;
  checkSame(mpi, 'solve', {
    tolerance: request.namesTolerance ? tolerance : 'left out',
    maxIterations,
    onFailure,
    x0: x0 && 'given',
  });
  return {
    ...request,
    onIteration: onIteration && ((progress) => orAbort(mpi, () => onIteration(progress))),
  };
}

/** Errors about the method or the answer follow from global sums, so every rank has them. */
function isOnAllRanks(error: unknown): boolean {
  return (
    error instanceof ConvergenceError ||
    (error instanceof InputError && !(error instanceof MemoryError))
  );
}

/** Ends all ranks if the error may be this one's alone, and otherwise throws it on. */
export function passOn(mpi: Communicator, error: unknown): never {
  if (isOnAllRanks(error) || mpi.size === 1) throw error;
  return mpi.abort(error);
}

// biome-ignore lint/correctness/useYield: its purpose is to take all the steps as one
export function* inLockstep(
  mpi: Communicator,
  steps: Generator<void, Result>,
): Generator<void, Result> {
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  } catch (error) {
    return passOn(mpi, error);
  }
}
