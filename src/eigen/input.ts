// The caller's matrices as one real, symmetric pencil of moderate scale, and the way back.

import { largestMagnitude, safeScale } from '../dense/vectors.js';
import { InputError } from '../errors.js';
import { Operator } from '../operators/operator.js';
import { SparseMatrix, toComplexMatrix, toMatrix } from '../operators/sparse/matrix.js';
import { FixedUnknowns } from '../solver/fixed.js';
import { Numbering } from '../solver/numbering.js';
import type { AnyVector, Fixed } from '../solver/options.js';
import { describeShape, findAsymmetry } from '../sparse/algebra.js';
import { isComplexPair, realForm, separate } from '../sparse/complex.js';
import { terms } from '../terms.js';
import { checkAllFinite } from '../validation.js';

export class EigenInput {
  readonly A: SparseMatrix;
  readonly M: SparseMatrix | undefined;
  /** The real unknowns for each of the caller's. */
  readonly parts: 1 | 2;
  /** The caller's eigenvalues over those of the pencil. */
  readonly valueScale: number;
  private readonly vectorScale: number;
  private readonly wholeSize: number;
  /** The unknowns that are not fixed, if some are. */
  private readonly free: Int32Array | undefined;

  constructor(A: unknown, mass: unknown, fixed: Pick<Fixed, 'indices'> | undefined) {
    this.parts = [A, mass].some(isComplexPair) ? 2 : 1;
    const whole = this.read('A', A);
    const wholeMass = mass === undefined ? undefined : this.read(terms.option('mass'), mass, whole);
    const negative = wholeMass?.diagonal().findIndex((entry) => entry < 0) ?? -1;
    if (negative >= 0) {
      throw new InputError(
        `${terms.option('mass')} has a negative diagonal in ${terms.row(Math.floor(negative / this.parts))}, but must be positive semidefinite`,
      );
    }
    this.wholeSize = whole.size;
    // The identity rows of a grid's masked cells would add eigenvalues that are not the problem's.
    const grid = this.parts === 1 && A instanceof Operator ? A : undefined;
    if (fixed !== undefined || grid?.clearFixed) {
      const numbers = new Float64Array(whole.size).map((_, row) => row + 1);
      const numbering = new Numbering(whole.size / this.parts, this.parts);
      if (fixed !== undefined) FixedUnknowns.read(fixed, numbering).clear(numbers);
      grid?.clearFixed?.(numbers);
      this.free = Int32Array.from(numbers.filter(Boolean), (number) => number - 1);
    }
    const [stiffness, aScale] = this.reduce(whole);
    const [M, mScale] = wholeMass ? this.reduce(wholeMass) : [undefined, 1];
    [this.A, this.M] = [stiffness, M];
    this.valueScale = mScale / aScale;
    this.vectorScale = Math.sqrt(mScale);
  }

  /** A vector of the pencil as the caller's, turned so that its largest entry is real and positive. */
  restore(vector: Float64Array): AnyVector {
    const { free, parts } = this;
    const imaginary = (i: number) => (parts === 2 ? vector[i + 1] : 0);
    let [at, largest] = [0, 0];
    for (let i = 0; i < vector.length; i += parts) {
      const squares = vector[i] ** 2 + imaginary(i) ** 2;
      // Of entries that are equal but for rounding, the first decides.
      if (squares > largest * (1 + 1e-6)) [at, largest] = [i, squares];
    }
    const [c, s] = [vector[at], imaginary(at)].map(
      (part) => (this.vectorScale * part) / Math.sqrt(largest),
    );
    const whole = new Float64Array(this.wholeSize);
    for (let i = 0; i < vector.length; i += parts) {
      const place = free ? free[i] : i;
      whole[place] = c * vector[i] + s * imaginary(i);
      if (parts === 2) whole[place + 1] = c * vector[i + 1] - s * vector[i];
    }
    return parts === 2 ? separate(whole) : whole;
  }

  private read(place: string, given: unknown, like?: SparseMatrix): SparseMatrix {
    const { parts } = this;
    const pair = parts === 2 ? toComplexMatrix(place, given) : undefined;
    const real = pair?.re ?? toMatrix(place, given);
    if (real.shape.some((length) => length !== (like ? like.size / parts : real.size))) {
      const wanted = like ? `${like.size / parts}×${like.size / parts}, as A is` : 'square';
      throw new InputError(`${place} is ${describeShape(real)}, but must be ${wanted}`);
    }
    const matrix = pair ? SparseMatrix.adopt(realForm(place, pair)) : real;
    checkAllFinite(`${place}.data`, matrix.data);
    const [i, j] = findAsymmetry(matrix)?.map((index) => Math.floor(index / parts)) ?? [];
    if (i === undefined) return matrix;
    const entry = (row: number, column: number) =>
      `${real.get(row, column)}${pair ? ` + ${pair.im.get(row, column)}i` : ''} in ${terms.row(row, column)}`;
    throw new InputError(
      `${place} must be ${pair ? 'Hermitian' : 'symmetric'}, but has ${entry(i, j)}${i === j ? '' : ` and ${entry(j, i)}`}; ` +
        `give both triangles, and ${terms.forSupports}`,
    );
  }

  private reduce(whole: SparseMatrix): [SparseMatrix, number] {
    const matrix = this.free ? whole.submatrix(this.free, this.free) : whole;
    const scale = safeScale(largestMagnitude(matrix.data));
    return [scale === 1 ? matrix : matrix.scaled(scale), scale];
  }
}
