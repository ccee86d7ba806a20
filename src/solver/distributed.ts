// What the solver asks of an operator whose rows lie in several processes. Every other decision is
// the same in all of them, as long as it rests only on what the vector space and the system return.

import type { Iteration } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import type { Steps } from '../steps.js';
import type { NumberArray } from '../validation.js';
import type { OperatorKind } from './choice/facts.js';
import {
  type AsyncSolveOptions,
  readRequest,
  type SolveRequest,
  type SolverOptions,
} from './options.js';
import type { Result } from './run/result.js';

/** Writes the entries of x that are known from b alone. CG relies on it: see `Survey.fixedRows`. */
export type Presolve = (b: Float64Array, x: Float64Array) => void;

export interface Distribution {
  /** A grid that its own multigrid cannot take in slabs counts as the next more general kind. */
  readonly operator: OperatorKind;
  readonly symmetric?: boolean;
  readonly presolve?: Presolve;
  /** The form of an iteration that runs in all processes. If one cannot create it, all throw. */
  adapt(create: () => Iteration): Iteration;
}

export interface Distributed {
  distribute(options: SolverOptions): Distribution;
  /** `readRequest`, which throws in all processes if it does in one. */
  agreeOn(b: NumberArray, options: AsyncSolveOptions): SolveRequest;
  /** The same steps with no pause, in which two solves could take turns differently in each process. */
  inLockstep(steps: Steps<Result>): Steps<Result>;
}

export function isDistributed(operator: Operator): operator is Operator & Distributed {
  return 'distribute' in operator;
}

export function requestFor(A: Operator, b: NumberArray, options: AsyncSolveOptions): SolveRequest {
  return isDistributed(A) ? A.agreeOn(b, options) : readRequest(A.size, b, options);
}
