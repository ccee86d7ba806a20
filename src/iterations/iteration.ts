import type { Operator } from '../operators/operator.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import type { System } from '../operators/system.js';
import type { Precision, Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { complete, type Steps } from '../steps.js';
import type { Hierarchy } from './multigrid/hierarchy.js';

export interface SetupContext extends Context {
  /** The precision asked for. An iteration that f32 would harm uses f64 all the same. */
  readonly precision: Precision;
  /**
   * What will combine the corrections, so that defaults can suit it: CG wants a symmetric cycle.
   * `adaptive` is Nesterov's momentum where it finds the spectrum itself, which a default may move.
   */
  readonly accelerator: 'plain' | 'momentum' | 'adaptive' | 'cg' | 'krylov';
}

/** An iteration, set up for one operator. */
export interface Corrector {
  /** The operator, in the layout of the vectors that `apply` takes. */
  readonly system: System;
  /** The precision of those vectors. */
  readonly precision: Precision;
  /** Whether it works in f32 inside, though its vectors are f64. */
  readonly hasSingleParts?: boolean;
  /** Whether M is symmetric when A is. */
  readonly symmetric: boolean;
  /** The settings that ran, defaults included, as `method.iteration` reports them. */
  readonly parameters: Readonly<Record<string, string | number | readonly number[]>>;
  /** Estimates of b1 and bN that cost nothing, as from Fourier analysis. */
  readonly spectrum?: readonly [number, number];
  readonly hierarchy?: Hierarchy;
  /** e ← M r, where M approximates the inverse of `system`. r is kept; e's contents are ignored. */
  apply(r: Vector, e: Vector): void;
  /** `apply` to several vectors at once. Only a factorisation has it. */
  applyMany?(rs: readonly Vector[], es: readonly Vector[]): void;
  /** Mᵀ, for `matrix`, which is Aᵀ. It shares this setup, and so lasts only until that is updated. */
  transposed?(matrix: SparseMatrix, context: SetupContext): Corrector;
  /** For factors: whether `direct()` could do better, as they are f32 or have passed no test. */
  readonly isProvisional?: boolean;
  /** Like `apply`, but by full multigrid: a better and dearer first correction. */
  start?(r: Vector, e: Vector): void;
  /** Takes new values and keeps the structure, or returns false if a new setup is needed. */
  update?(operator: Operator): boolean;
}

/** A stationary iteration: it turns a residual into a correction, `e = M r`. */
export abstract class Iteration {
  /** Its name on the command line and in results. */
  abstract readonly name: string;

  /** @internal Loads the operator and prepares M, or throws an `InputError` that says why not. */
  abstract setUp(operator: Operator, context: SetupContext): Corrector;

  /** @internal `setUp`, for an iteration whose setup can be long. */
  setUpInSteps?(operator: Operator, context: SetupContext): Steps<Corrector>;
}

/** @internal An iteration whose setup can pause. */
export abstract class StepwiseIteration extends Iteration {
  abstract override setUpInSteps(operator: Operator, context: SetupContext): Steps<Corrector>;

  setUp(operator: Operator, context: SetupContext): Corrector {
    return complete(this.setUpInSteps(operator, context));
  }
}

/** @internal Sets any iteration up, with pauses if it has any. */
export function* stepsOfSetup(
  iteration: Iteration,
  operator: Operator,
  context: SetupContext,
): Steps<Corrector> {
  return iteration.setUpInSteps
    ? yield* iteration.setUpInSteps(operator, context)
    : iteration.setUp(operator, context);
}
