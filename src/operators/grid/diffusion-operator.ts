import type { Context } from '../../runtime/context.js';
import { asFloat64, checkInteger, type NumberArray } from '../../validation.js';
import type { Operator } from '../operator.js';
import { SparseMatrix } from '../sparse/matrix.js';
import type { System } from '../system.js';
import type { Field } from './diffusion-options.js';
import { assemble } from './diffusion-rows.js';
import { checkField, valueAt } from './field.js';
import { GridOperator } from './grid-operator.js';
import { type KnownValues, unknownsOf } from './known-values.js';
import { type DiffusionProblem, isUniform, position, product, share } from './problem.js';
import { sourceOfDiffusion } from './stored/graded-source.js';
import { StoredSystem } from './stored/system.js';
import { fillUncovered } from './uncovered.js';
import { orient } from './uniform/stencil.js';
import { UniformSystem } from './uniform/system.js';

/** What `diffusion` returns: `-div(σ grad u) + reaction·u`, with its boundary and fixed values. */
export class DiffusionOperator extends GridOperator {
  readonly shape: readonly number[];
  readonly size: number;
  /** @internal */
  readonly problem: DiffusionProblem;
  /** @internal */
  private readonly known: KnownValues;

  /** @internal */
  constructor(problem: DiffusionProblem, known: KnownValues) {
    super();
    this.problem = problem;
    this.known = known;
    this.shape = Object.freeze(problem.shape.slice(0, problem.dimensions));
    this.size = product(problem.shape);
    // Without these, the driver saves a copy of b.
    if (known.isEmpty) return;
    this.foldBoundary = (b, folded) => known.fold(b, folded);
    this.clearFixed = (x) => known.clear(x);
    this.restoreFixed = (x) => known.restore(x);
  }

  /** Returns `A x` in a new array. Fixed and solid cells have identity rows. */
  override multiply(x: NumberArray): Float64Array {
    const values = asFloat64('multiply: x', x, this.size);
    const result = super.multiply(values);
    for (const cell of this.known.masked) result[cell] = values[cell];
    return result;
  }

  /** @internal */
  override get isConstant(): boolean {
    return isUniform(this.problem);
  }

  toSparse(): SparseMatrix {
    return SparseMatrix.adopt(assemble(this.problem));
  }

  /** The coordinates of the unknowns along axis 0, 1 or 2, measured from its low side. */
  positions(axis: number): Float64Array {
    checkInteger('positions: axis', axis, 0, this.shape.length - 1);
    return Float64Array.from({ length: this.shape[axis] }, (_, index) =>
      position(this.problem, axis, index),
    );
  }

  /**
   * The `b` of a source term f: its values at the unknowns, halved for each Neumann side that an
   * element node lies on. With uneven spacing, each is scaled by the volume that it stands for.
   */
  source(f: Field): Float64Array {
    const { problem } = this;
    const [nx, ny, nz] = problem.shape;
    const values = checkField('source: f', f, unknownsOf(problem));
    const b = new Float64Array(this.size);
    for (let k = 0, row = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        const area = share(problem, 1, j) * share(problem, 2, k);
        for (let i = 0; i < nx; i++, row++) {
          b[row] = valueAt(values, row) * share(problem, 0, i) * area;
        }
      }
    }
    return b;
  }

  /**
   * `b` with the boundary values, fluxes and fixed values folded in, which `solve` does by itself.
   * The solution satisfies `multiply(x) = rightHandSide(b)`, and so does that of `toSparse()`.
   */
  rightHandSide(b: NumberArray): Float64Array {
    const folded = new Float64Array(this.size);
    this.known.fold(asFloat64('rightHandSide: b', b, this.size), folded);
    this.known.restore(folded);
    return folded;
  }

  /** @internal */
  override adaptGuess(x: Float64Array, earlier: Operator): void {
    if (
      earlier instanceof DiffusionOperator &&
      earlier.problem.mask &&
      earlier.size === this.size
    ) {
      fillUncovered(this.problem, earlier.problem.mask, earlier.known.masked, x);
    }
  }

  /** @internal */
  get work(): number {
    const { dimensions, scheme } = this.problem;
    return this.size * (scheme === 'element' ? 3 ** dimensions : 2 * dimensions + 1);
  }

  /** @internal */
  load(context: Context): System {
    if (isUniform(this.problem)) return new UniformSystem(context, orient(this.problem));
    return new StoredSystem(sourceOfDiffusion(this.problem), context);
  }
}
