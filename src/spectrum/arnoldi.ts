import type { Complex } from '../dense/complex.js';
import { eigenvalues } from '../dense/eigenvalues.js';
import type { Vector } from '../runtime/arena.js';
import type { VectorSpace } from '../runtime/vector-space.js';

/** The loss of orthogonality at which a second Gram-Schmidt pass pays. */
const TOLERABLE_LOSS = 1e-9;

/** An orthonormal Krylov basis in f64, and its Hessenberg matrix. It keeps its vectors for reuse. */
export class Arnoldi {
  /** Column j has j + 2 entries. */
  columns: number[][] = [];
  private readonly vectors: Vector[] = [];
  private loss = 0;

  constructor(private readonly space: VectorSpace) {}

  /** Basis vector j. The caller fills vector 0 before `begin`, and the next one before `extend`. */
  vector(j: number): Vector {
    this.vectors[j] ??= this.space.create('f64');
    return this.vectors[j];
  }

  begin(norm: number): void {
    this.columns = [];
    this.loss = Number.EPSILON;
    if (norm > 0) this.space.copy(this.vector(0), this.vector(0), 1 / norm);
  }

  /** Orthonormalises the next vector, by classical Gram-Schmidt, and returns its column. */
  extend(): number[] {
    const basis = this.vectors.slice(0, this.columns.length + 1);
    const w = this.vectors[basis.length];
    let column = this.project(w, basis);
    let norm = Math.sqrt(this.space.dot(w, w));
    const loss = (this.loss * Math.hypot(...column, norm)) / norm;
    if (loss < TOLERABLE_LOSS) {
      this.loss = loss;
    } else {
      const rest = this.project(w, basis);
      column = column.map((entry, i) => entry + rest[i]);
      norm = Math.sqrt(this.space.dot(w, w));
      this.loss = TOLERABLE_LOSS;
    }
    if (norm > 0) this.space.copy(w, w, 1 / norm);
    column.push(norm);
    this.columns.push(column);
    return column;
  }

  /** Whether the last vector added nothing: the basis spans an invariant subspace. */
  get exhausted(): boolean {
    const column = this.columns.at(-1);
    return column !== undefined && !(column[column.length - 1] > 1e-14 * Math.hypot(...column));
  }

  /** One minus the eigenvalues of the Hessenberg matrix: for M A or A M, the Ritz values of B. */
  ritzValues(): Complex[] {
    const matrix = this.columns.map((_, row) => this.columns.map((column) => column[row] ?? 0));
    return eigenvalues(matrix).map(({ re, im }) => ({ re: 1 - re, im }));
  }

  dispose(): void {
    this.space.free(...this.vectors.splice(0));
  }

  private project(w: Vector, basis: Vector[]): number[] {
    const products = this.space.dots(w, basis);
    this.space.addAll(
      products.map((product) => -product),
      basis,
      w,
    );
    return products;
  }
}
