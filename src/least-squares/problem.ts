// A least-squares problem, scaled by powers of two so that no square leaves the range of doubles.
import { combine, dot, largestMagnitude, norm, safeScale } from '../dense/vectors.js';
import { InputError } from '../errors.js';
import type { MatrixFree } from '../operators/matrix-free.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { randomVector } from '../random.js';
import { multiply, multiplyTransposed } from '../sparse/algebra.js';
import { checkAllFinite } from '../validation.js';

/** Writes a product into `out`, and leaves x as it is. */
type Product = (x: Float64Array, out: Float64Array) => void;

export interface LinearMap {
  readonly shape: readonly [number, number];
  readonly forward: Product;
  readonly backward: Product;
  /** Near ‖A‖₂. */
  readonly norm: number;
  /** What the caller's A was multiplied by. */
  readonly scale: number;
  readonly matrix?: SparseMatrix;
}

const POWER_STEPS = 4;
/** v·(A u) and (Aᵀv)·u must agree this closely, relative to the products' sizes. */
const ADJOINT_TOLERANCE = 1e-6;

export function mapOfMatrix(given: SparseMatrix): LinearMap {
  const scale = safeScale(largestMagnitude(checkAllFinite('A.data', given.data)));
  const matrix = scale === 1 ? given : given.scaled(scale);
  const forward: Product = (x, out) => multiply(matrix, x, out);
  const backward: Product = (y, out) => multiplyTransposed(matrix, y, out);
  const { shape } = matrix;
  return {
    shape,
    forward,
    backward,
    scale,
    matrix,
    norm: estimateNorm({ shape, forward, backward }),
  };
}

export function mapOfFunctions(A: MatrixFree): LinearMap {
  const { shape } = A;
  const transposed = A.transposed();
  const [u, v] = [randomVector(shape[1], 1), randomVector(shape[0], 2)];
  const image = checkAllFinite('matrixFree: multiply(x)', A.multiply(u));
  const scale = safeScale(largestMagnitude(image));
  const productBy = (operator: MatrixFree): Product => {
    const input = new Float64Array(operator.size);
    return (x, out) => {
      input.set(x);
      operator.multiplyInto(input, out);
      if (scale !== 1) combine(0, out, scale, out);
    };
  };
  const [forward, backward] = [productBy(A), productBy(transposed)];
  const back = new Float64Array(shape[1]);
  forward(u, image);
  backward(v, back);
  checkAllFinite('matrixFree: multiplyTransposed(y)', back);
  if (Math.abs(dot(v, image) - dot(back, u)) > ADJOINT_TOLERANCE * (norm(image) + norm(back))) {
    throw new InputError(
      'matrixFree: multiplyTransposed is not the transpose of multiply, since y·(A x) differs from (Aᵀ y)·x',
    );
  }
  return { shape, forward, backward, scale, norm: estimateNorm({ shape, forward, backward }) };
}

function estimateNorm({
  shape,
  forward,
  backward,
}: Pick<LinearMap, 'shape' | 'forward' | 'backward'>): number {
  const [x, image] = [randomVector(shape[1]), new Float64Array(shape[0])];
  let estimate = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    combine(0, x, 1 / (norm(x) || 1), x);
    forward(x, image);
    backward(image, x);
    estimate = Math.sqrt(norm(x));
  }
  return estimate;
}

/** The entries of a map, from its products with unit vectors. Undefined if there are too many. */
export function assemble(map: LinearMap, mostEntries: number): SparseMatrix | undefined {
  const isTall = map.shape[0] >= map.shape[1];
  const [count, length] = isTall ? [map.shape[1], map.shape[0]] : map.shape;
  const [unit, line] = [new Float64Array(count), new Float64Array(length)];
  const builder = SparseMatrix.builder([count, length]);
  for (let i = 0, entries = 0; i < count; i++) {
    unit[i] = 1;
    (isTall ? map.forward : map.backward)(unit, line);
    unit[i] = 0;
    for (let j = 0; j < length; j++) {
      if (line[j] === 0) continue;
      if (++entries > mostEntries) return undefined;
      builder.add(i, j, line[j]);
    }
  }
  return isTall ? builder.build().transposed() : builder.build();
}

export interface LeastSquaresProblem extends LinearMap {
  readonly b: Float64Array;
  readonly damping: number;
}

/** What a method found. */
export interface Solution {
  readonly x: Float64Array;
  readonly steps: number;
  /** An estimate of the relative error of x. */
  readonly error: number;
}

/** The norms of `r = b - A x` and of the gradient, `Aᵀ r - damping² x`, computed afresh. */
export function measure(
  problem: LeastSquaresProblem,
  x: Float64Array,
): { residual: number; gradient: number } {
  const [r, gradient] = problem.shape.map((length) => new Float64Array(length));
  problem.forward(x, r);
  const residual = combine(1, problem.b, -1, r);
  problem.backward(r, gradient);
  return { residual, gradient: combine(-(problem.damping ** 2), x, 1, gradient) };
}
