// What the solver asks of an operator whose rows lie in several processes. Every other decision is
// the same in all of them, as long as it rests only on what the vector space and the system return.
import type { Iteration } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import type { NumberArray } from '../validation.js';
import {
  type AsyncSolveOptions,
  type Request,
  readRequest,
  type SolverOptions,
} from './options.js';
import type { Result } from './run/result.js';

export interface Distribution {
  /** Each is tried if the one before fails. */
  readonly methods: readonly { readonly iteration: Iteration; readonly reason: string }[];
  /** As `Plan.presolve`. */
  readonly presolve?: (b: Float64Array, x: Float64Array) => void;
}

export interface Distributed {
  /** The form of the iteration that was asked for, or a default one, that runs in all processes. */
  distribute(options: SolverOptions): Distribution;
  /** `readRequest`, which throws in all processes if it does in one. */
  agreeOn(b: NumberArray, options: AsyncSolveOptions): Request;
  /** The same steps with no pause, in which two solves could take turns differently in each process. */
  inLockstep(steps: Generator<void, Result>): Generator<void, Result>;
}

export function isDistributed(operator: Operator): operator is Operator & Distributed {
  return 'distribute' in operator;
}

export function requestFor(A: Operator, b: NumberArray, options: AsyncSolveOptions): Request {
  return isDistributed(A) ? A.agreeOn(b, options) : readRequest(A.size, b, options);
}
