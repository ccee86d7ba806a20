import { InputError } from '../errors.js';
import { randomVector } from '../random.js';
import type { Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import { LocalSpace } from '../runtime/vector-space.js';
import { checkShape } from '../sparse/input.js';
import {
  asFloat64,
  checkAllFinite,
  checkBoolean,
  checkFunction,
  checkInteger,
  checkOptions,
  type NumberArray,
} from '../validation.js';
import { Operator } from './operator.js';
import { balancingScale, type System } from './system.js';
import { callUser } from './user-function.js';

export interface MatrixFreeOptions {
  /** The number of unknowns, for a square operator. */
  size?: number;
  /** In place of `size`: the rows and the columns, which `leastSquares` lets differ. */
  shape?: readonly number[];
  /** Writes `A x` into `out`, which arrives as zeros. It must be linear. */
  multiply: (x: Float64Array, out: Float64Array) => void;
  /** Writes `Aᵀ y` into `out` in the same way. `leastSquares` and `transposed` need it. */
  multiplyTransposed?: (y: Float64Array, out: Float64Array) => void;
  /** Whether A is symmetric. By default, two random products find that out. */
  symmetric?: boolean;
}

/** uᵀA v and vᵀA u agree this closely, relative to the products' sizes, if A is symmetric. */
const SYMMETRY_TOLERANCE = 1e-11;

class MatrixFreeSystem implements System {
  readonly space: LocalSpace;
  scale = 1;
  readonly symmetric: boolean;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private readonly product: Vector;

  constructor(
    private readonly options: MatrixFreeOptions & { size: number },
    context: Context,
  ) {
    this.space = new LocalSpace(context, options.size);
    this.input = new Float64Array(options.size);
    this.output = new Float64Array(options.size);
    this.product = this.space.create('f64');
    this.symmetric = this.probe();
  }

  write(values: Float64Array, target: Vector): void {
    target.view().set(values);
  }

  read(source: Vector, values: Float64Array): void {
    values.set(source.view());
  }

  multiply(x: Vector, out: Vector): number {
    this.apply(x);
    this.space.copy(this.product, out, this.scale);
    return this.space.dot(x, out);
  }

  residual(b: Vector, x: Vector, r: Vector): number {
    this.apply(x);
    this.space.combine(1, b, -this.scale, this.product);
    this.space.copy(this.product, r);
    return this.space.dot(this.product, this.product);
  }

  private apply(x: Vector): void {
    this.read(x, this.input);
    callUser('matrixFree: multiply', this.options.multiply, this.input, this.output);
    this.write(this.output, this.product);
  }

  /** Sets the scale from a random product, and returns whether A is symmetric. */
  private probe(): boolean {
    const { space, options } = this;
    const [u, v, image] = [space.create('f64'), space.create('f64'), space.create('f64')];
    this.write(randomVector(options.size, 1), u);
    this.write(randomVector(options.size, 2), v);
    this.apply(u);
    checkAllFinite('matrixFree: multiply(x)', this.output);
    this.scale = balancingScale(space.largest(this.product));
    space.copy(this.product, image, this.scale);
    const [vAu, uAu, size] = space.dots(image, [v, u, image]);
    let { symmetric } = options;
    if (symmetric === undefined) {
      this.multiply(v, image);
      symmetric =
        Math.abs(space.dot(u, image) - vAu) <=
        SYMMETRY_TOLERANCE * Math.sqrt(size + (uAu * uAu) / options.size);
    }
    if (uAu < 0) this.scale = -this.scale;
    space.free(u, v, image);
    return symmetric;
  }
}

/** @internal */
export class MatrixFree extends Operator {
  readonly size: number;
  /** The user's function runs on one thread and outweighs the rest, so workers would not help. */
  readonly work = 1;

  constructor(
    readonly shape: readonly [number, number],
    private readonly options: MatrixFreeOptions,
  ) {
    super();
    this.size = shape[1];
  }

  override multiply(x: NumberArray): Float64Array {
    const product = new Float64Array(this.shape[0]);
    this.multiplyInto(asFloat64('multiply: x', x, this.size).slice(), product);
    return product;
  }

  /** The user's function may overwrite x. */
  multiplyInto(x: Float64Array, out: Float64Array): void {
    callUser('matrixFree: multiply', this.options.multiply, x, out);
  }

  override transposed(): MatrixFree {
    const { multiply, multiplyTransposed, symmetric } = this.options;
    if (symmetric) return this;
    if (!multiplyTransposed) {
      throw new InputError(
        'this needs products with Aᵀ; give matrixFree a multiplyTransposed(y, out)',
      );
    }
    const options = { multiply: multiplyTransposed, multiplyTransposed: multiply, symmetric };
    return new MatrixFree([this.shape[1], this.shape[0]], options);
  }

  load(context: Context): System {
    heap().require(48 * this.size, `an operator with ${this.size} unknowns`);
    return new MatrixFreeSystem({ ...this.options, size: this.size }, context);
  }
}

/** An operator that you apply yourself, for a matrix that is never stored. */
export function matrixFree(options: MatrixFreeOptions): Operator {
  checkOptions('matrixFree', options, [
    'size',
    'shape',
    'multiply',
    'multiplyTransposed',
    'symmetric',
  ]);
  const { size, shape, multiplyTransposed, symmetric } = options;
  if (shape === undefined) checkInteger('matrixFree: size', size, 1);
  else if (size !== undefined) throw new InputError('matrixFree: give size or shape, not both');
  checkFunction('matrixFree: multiply', options.multiply);
  if (multiplyTransposed !== undefined)
    checkFunction('matrixFree: multiplyTransposed', multiplyTransposed);
  if (symmetric !== undefined) checkBoolean('matrixFree: symmetric', symmetric);
  const square = [size, size] as [number, number];
  return new MatrixFree(shape === undefined ? square : checkShape('matrixFree', shape), {
    ...options,
  });
}
