// A and M in the heap, and what the eigensolvers do with vectors: products, M-orthogonal bases, residuals.
import { symmetricEigen } from '../dense/symmetric.js';
import { InputError } from '../errors.js';
import { loadSystem } from '../operators/sparse/load.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { randomVector, sampleItems } from '../random.js';
import type { HeapArray, Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { LocalSpace } from '../runtime/vector-space.js';

export type Doubles = HeapArray<'f64'>;

/** Approximate eigenpairs, ascending and M-orthonormal. */
export interface Pairs {
  readonly values: number[];
  readonly vectors: Doubles[];
  readonly steps: number;
}

export interface Found extends Pairs {
  /** Whether the method met its own test, and so has missed no eigenvalue. */
  readonly isDone: boolean;
}

/** With no tolerance named, ‖A x - λ M x‖ must fall to this share of ‖M x‖ times the largest |λ|. */
const RELATIVE_TOLERANCE = 1e-8;
/** Or else to this backward error, where rounding stops it. */
const ROUNDING = 1e-14;
/** Below this share of a typical eigenvalue, one is zero, and is measured against the second share. */
export const ZERO_MODE = 1e-15;
const ZERO_MODE_SCALE = 1e-4;
/** Forming the final vectors rounds once more, which may cost this factor. */
const SLACK = 100;
/** A pass of Gram-Schmidt that leaves less than this share of a vector is repeated. */
const KEPT = 0.5;
/** A vector that shrinks by more than this lay in the basis. */
const VANISHED = 1e-14;
const PROBE_STEPS = 40;
/** A shift may be this many times larger than the eigenvalues before it costs them digits. */
const REMOTE = 100;

function median(values: number[]): number | undefined {
  return values.sort((one, other) => one - other)[values.length >> 1];
}

/** The sum of the magnitudes in each row. */
function rowSizes({ shape, indptr, data }: SparseMatrix): Float64Array {
  const sizes = new Float64Array(shape[0]);
  for (let row = 0, k = 0; row < shape[0]; row++) {
    for (const end = indptr[row + 1]; k < end; k++) sizes[row] += Math.abs(data[k]);
  }
  return sizes;
}

export class Pencil {
  readonly size: number;
  readonly space: LocalSpace;
  /** The size of an eigenvalue in the middle of the spectrum. */
  readonly typicalValue: number;
  readonly multiply: (x: Vector, out: Vector) => void;
  private readonly multiplyMass: ((x: Vector, out: Vector) => void) | undefined;
  private readonly weights: Doubles;
  private readonly massImage: Doubles;
  private readonly spare: Doubles[] = [];
  private seed = 0;

  constructor(
    readonly A: SparseMatrix,
    readonly M: SparseMatrix | undefined,
    readonly context: Context,
    private readonly tolerance: number | undefined,
  ) {
    this.size = A.size;
    this.space = new LocalSpace(context, A.size);
    this.multiply = this.load(A);
    this.multiplyMass = M && this.load(M);
    this.massImage = this.take();
    const [sizes, masses] = [rowSizes(A), M && rowSizes(M)];
    const samples = sampleItems(A.size, 1024).filter((row) => sizes[row] > 0);
    const ratios = [...samples].map((row) => sizes[row] / (masses?.[row] ?? 1));
    this.typicalValue = median(ratios.filter(Number.isFinite)) ?? 1;
    // Rounding in the other rows reaches an eigenvector that lives on small or empty ones.
    const least = median([...samples].map((row) => sizes[row])) ?? 1;
    this.weights = context.arena.copyOf(
      'f64',
      sizes.map((size) => Math.max(size, least)),
    );
  }

  /** A - shift · M. */
  shifted(shift: number): SparseMatrix {
    return this.A.plus(this.M ?? SparseMatrix.identity(this.size), -shift);
  }

  /** A vector with any contents. */
  take(): Doubles {
    return this.spare.pop() ?? this.context.arena.uninitialized('f64', this.size);
  }

  giveBack(vectors: readonly Doubles[]): void {
    this.spare.push(...vectors);
  }

  random(): Doubles {
    const vector = this.take();
    vector.view().set(randomVector(this.size, this.seed++));
    return vector;
  }

  /** M x, valid until the next call. */
  mass(x: Doubles, out = this.massImage): Doubles {
    if (this.multiplyMass) this.multiplyMass(x, out);
    else if (out !== this.massImage) this.space.copy(x, out);
    else return x;
    return out;
  }

  /** A new vector for each list of weights. */
  combine(basis: readonly Doubles[], weights: readonly ArrayLike<number>[]): Doubles[] {
    return weights.map((list) => {
      const vector = this.take();
      this.space.clear(vector);
      this.space.addAll(Array.from(list), basis.slice(0, list.length), vector);
      return vector;
    });
  }

  /**
   * Appends w to an M-orthonormal basis, unless it lies in it. Returns w's coefficients in the basis
   * as it then is. Most of w is expected in the last `recent` vectors, which saves a pass over the rest.
   */
  extend(basis: Doubles[], w: Doubles, recent = 0): number[] {
    const { space } = this;
    const coefficients = basis.map(() => 0);
    let original: number | undefined;
    for (
      let first = recent > 0 ? Math.max(0, basis.length - recent) : 0;
      basis.length < this.size || original === undefined || first > 0;
      first = 0
    ) {
      const part = basis.slice(first);
      const [squares, ...products] = space.dots(this.mass(w), [w, ...part]);
      original ??= squares;
      if (squares < -1e-8 * Math.abs(original)) {
        throw new InputError(
          'mass is not positive semidefinite, since xᵀ M x is negative for some x',
        );
      }
      if (!(squares > VANISHED ** 2 * original)) break;
      space.addAll(
        products.map((product) => -product),
        part,
        w,
      );
      products.forEach((product, k) => {
        coefficients[first + k] += product;
      });
      const left = products.reduce((sum, product) => sum - product ** 2, squares);
      if (first > 0 || left < KEPT * squares || basis.length === this.size) continue;
      space.copy(w, w, 1 / Math.sqrt(left));
      basis.push(w);
      return [...coefficients, Math.sqrt(left)];
    }
    this.giveBack([w]);
    return coefficients;
  }

  /** The rows of Vᵀ A V from `first` on, up to the diagonal. */
  project(basis: readonly Doubles[], first = 0): number[][] {
    const image = this.take();
    const rows = basis.slice(first).map((v, k) => {
      this.multiply(v, image);
      return this.space.dots(image, basis.slice(0, first + k + 1));
    });
    this.giveBack([image]);
    return rows;
  }

  /** The Ritz pairs in the span of these vectors, which it uses up. */
  rayleighRitz(vectors: readonly Doubles[], steps: number): Pairs {
    const basis: Doubles[] = [];
    for (const vector of vectors) this.extend(basis, vector);
    const rows = this.project(basis);
    const small = symmetricEigen(basis.length, (i, j) => rows[i][j]);
    const ritz = this.combine(basis, small.vectors);
    this.giveBack(basis);
    return { values: small.values, vectors: ritz, steps };
  }

  /** Whether a few steps of CG meet a direction of negative energy. Eigenvalues just below zero escape that. */
  seemsIndefinite(): boolean {
    const { space } = this;
    const [r, p, image] = [this.random(), this.take(), this.take()];
    space.copy(r, p);
    let energy = 1;
    for (let step = 0, squares = space.dot(r, r); step < PROBE_STEPS && energy > 0; step++) {
      this.multiply(p, image);
      energy = space.dot(p, image);
      space.add(-squares / energy, image, r);
      const next = space.dot(r, r);
      space.combine(1, r, next / squares, p);
      squares = next;
    }
    // A step that divided by zero has left NaN in their padding.
    for (const vector of [r, p, image]) space.clear(vector);
    this.giveBack([r, p, image]);
    return energy < 0;
  }

  /** What residuals are measured against: the largest wanted |λ|, unless all are zero modes. */
  scaleOf(values: readonly number[]): number {
    const largest = Math.max(...values.map(Math.abs));
    return largest > ZERO_MODE * this.typicalValue ? largest : ZERO_MODE_SCALE * this.typicalValue;
  }

  /**
   * r ← A x - λ M x. Returns its backward error, and its distance: the factor by which it must still
   * fall. `scale` is from `scaleOf`.
   */
  residual(
    x: Doubles,
    value: number,
    scale: number,
    r: Doubles,
  ): { error: number; distance: number } {
    const { space, tolerance } = this;
    const image = this.mass(x);
    this.multiply(x, r);
    space.add(-value, image, r);
    const [length, massLength] = [r, image].map((v) => Math.sqrt(space.dot(v, v)));
    const error = length / (space.weightedNorm(this.weights, x) + Math.abs(value) * massLength);
    if (length === 0) return { error, distance: 0 };
    if (tolerance !== undefined) return { error, distance: error / tolerance };
    return {
      error,
      distance: Math.min(error / ROUNDING, length / (RELATIVE_TOLERANCE * scale * massLength)),
    };
  }

  /** The true backward error of each pair, and whether all are small enough. */
  check({ values, vectors }: Pairs, near = 0): { errors: number[]; isAccurate: boolean } {
    const reach = REMOTE * Math.max(this.typicalValue, ...values.map(Math.abs));
    const [scale, r] = [this.scaleOf([...values, Math.min(Math.abs(near), reach)]), this.take()];
    const checks = vectors.map((x, k) => this.residual(x, values[k], scale, r));
    this.giveBack([r]);
    const slack = this.tolerance === undefined ? SLACK : 1;
    return {
      errors: checks.map(({ error }) => error),
      isAccurate: checks.every(({ distance }) => distance <= slack),
    };
  }

  private load(matrix: SparseMatrix): (x: Vector, out: Vector) => void {
    const system = loadSystem(matrix, this.context, { ordering: 'natural', precision: 'f64' });
    return (x, out) => {
      system.multiply(x, out);
      if (system.scale !== 1) this.space.copy(out, out, 1 / system.scale);
    };
  }
}
