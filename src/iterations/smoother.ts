import { InputError } from '../errors.js';
import type { Operator } from '../operators/operator.js';
import type { Ordering } from '../operators/sparse/layout.js';
import { loadSystem, loadTransposed } from '../operators/sparse/load.js';
import { asSparse } from '../operators/sparse/matrix.js';
import type { SplitMatrix } from '../operators/sparse/sliced.js';
import { withSurvey } from '../operators/sparse/snapshot.js';
import type { SparseSystem } from '../operators/sparse/system.js';
import type { Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { terms } from '../terms.js';
import { type Corrector, Iteration, type SetupContext } from './iteration.js';

/** The order in which Gauss-Seidel visits the unknowns. */
export type SweepOrder = 'lexicographic' | 'symmetric' | 'red-black';

/** @internal What a smoother does, for grid levels, whose fused kernels do it themselves. */
export type Relaxation =
  | { readonly kind: 'jacobi'; readonly damping?: number }
  | { readonly kind: 'gauss-seidel'; readonly order: SweepOrder; readonly damping?: number };

/** @internal An iteration of its own, or the smoother of a multigrid level. Defaults may differ. */
export type Role = 'alone' | 'level';

/** @internal */
export interface SweepContext extends Context {
  readonly role: Role;
  /** Whether it runs alone under momentum, and may choose its damping to suit that. */
  readonly suitsMomentum?: boolean;
  /** The matrix is this multiple of the caller's. */
  readonly scale: number;
}

/** @internal A smoother, set up for one sparse matrix. Vectors have its layout and precision. */
export interface Sweeper {
  /** Whether a sweep is its own adjoint. */
  readonly symmetric: boolean;
  /** The settings that ran, defaults included. */
  readonly parameters: Corrector['parameters'];
  /**
   * Whether a sweep solves each row outright. It then leaves no residual in a row that has no
   * entry in U, and the adjoint sweep starts by overwriting that row's x.
   */
  readonly solvesRows?: boolean;
  /** Improves x, which with `fromZero` counts as zero whatever it holds. */
  sweep(b: Vector, x: Vector, fromZero: boolean, adjoint: boolean): void;
  /** r ← b - A x after one sweep from zero, for a smoother that has a short cut to it. */
  readonly residualAfterSweep?: (x: Vector, r: Vector) => void;
}

/** An iteration that multigrid can also run on each of its levels. */
export abstract class Smoother extends Iteration {
  /** @internal Undefined for a smoother that needs a matrix. */
  abstract readonly relaxation: Relaxation | undefined;

  /** @internal The layout that `prepare` needs. */
  ordering(_role: Role): Ordering {
    return 'natural';
  }

  /** @internal Sets up for a sparse matrix. Rows with a zero diagonal must be left alone. */
  abstract prepare(matrix: SplitMatrix, context: SweepContext): Sweeper;

  /**
   * @internal Alone it always runs in f64: its rate is so close to 1 that f32's rounding would
   * change it, and f32 would need a second copy of the matrix.
   */
  setUp(operator: Operator, context: SetupContext): Corrector {
    const matrix = asSparse(operator, this.name);
    const system = withSurvey(matrix, context, ({ firstZeroDiagonal }) => {
      checkDiagonal(this.name, firstZeroDiagonal);
      return loadSystem(matrix, context, { ordering: this.ordering('alone'), precision: 'f64' });
    });
    return this.alone(system, context);
  }

  /** @internal */
  private alone(system: SparseSystem, context: SetupContext): Corrector {
    const sweeper = this.prepare(system.matrix, {
      ...context,
      role: 'alone',
      suitsMomentum: context.accelerator === 'adaptive',
      scale: system.scale,
    });
    const { symmetric, parameters } = sweeper;
    const apply = (r: Vector, e: Vector) => sweeper.sweep(r, e, true, false);
    const transposed: Corrector['transposed'] = (matrix, own) =>
      this.alone(loadTransposed(system, matrix, own), own);
    return { system, precision: 'f64', symmetric, parameters, apply, transposed };
  }
}

/** @internal Refuses the matrix if `row`, its first with a zero diagonal, is not -1. */
export function checkDiagonal(method: string, row: number): void {
  if (row < 0) return;
  throw new InputError(
    `${method} divides by the diagonal, which is zero in ${terms.row(row)}; ` +
      `use ${terms.iteration('direct')}, or ${terms.nameNoIteration} and one that fits is chosen`,
  );
}
