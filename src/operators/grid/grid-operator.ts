import { Operator } from '../operator.js';
import type { SparseMatrix } from '../sparse/matrix.js';

/** A stencil on a box of unknowns, numbered with x fastest. */
export abstract class GridOperator extends Operator {
  /** The unknowns along each axis. */
  abstract readonly shape: readonly number[];

  /** @internal Whether it is diffusion with one stencil at every point. */
  get isConstant(): boolean {
    return false;
  }

  /** Assembles the same operator as a matrix. */
  abstract toSparse(): SparseMatrix;
}
