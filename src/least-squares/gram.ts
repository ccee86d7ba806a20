import { SparseMatrix } from '../operators/sparse/matrix.js';
import { randomVector } from '../random.js';
import { boundProduct } from '../sparse/matrix-product.js';
import { isWide } from './refinement.js';

/** With more entries than this, the Gram matrix is not formed. */
const MOST_ENTRIES = 60_000_000;
/** Past this ratio between the norms of columns, the small ones are lost in any norm of A. */
const MOST_EVEN_RANGE = 1e3;

/** T, which is whichever of A and Aᵀ is tall, and TᵀT. */
export class Gram {
  readonly tall: SparseMatrix;
  /** Of T with damping · I below it. */
  readonly columnNorms: Float64Array;
  /** The multiplications that forming TᵀT takes. */
  readonly work: number = 0;
  readonly isEvenlyScaled: boolean;
  private formed: SparseMatrix | undefined;

  constructor(
    private readonly A: SparseMatrix,
    damping: number,
  ) {
    this.tall = isWide(A) ? A.transposed() : A;
    const { shape, indptr, indices, data } = this.tall;
    const squares = new Float64Array(shape[1]);
    for (let k = 0; k < data.length; k++) squares[indices[k]] += data[k] ** 2;
    for (let row = 0; row < shape[0]; row++) this.work += (indptr[row + 1] - indptr[row]) ** 2;
    this.columnNorms = squares.map((sum) => Math.sqrt(sum + damping ** 2));
    let [least, most] = [Infinity, 0];
    for (const size of this.columnNorms) {
      if (size > 0) least = Math.min(least, size);
      most = Math.max(most, size);
    }
    this.isEvenlyScaled = most <= MOST_EVEN_RANGE * least;
  }

  /** TᵀT. Undefined if it would be too large, as when T has a dense row. */
  get matrix(): SparseMatrix | undefined {
    if (this.formed) return this.formed;
    const wide = isWide(this.A) ? this.A : this.A.transposed();
    const { least, most } = boundProduct(wide, this.tall);
    // The truth lies between the bounds: near the upper one, or for a mesh near their geometric mean.
    if (Math.sqrt(least * most) > MOST_ENTRIES || most > 5 * MOST_ENTRIES) return undefined;
    this.formed = wide.times(this.tall);
    return this.formed;
  }

  /** A random vector in which every column of T counts alike, and empty ones not at all. */
  probe(): Float64Array {
    const { columnNorms } = this;
    return randomVector(columnNorms.length, 3).map((value, j) =>
      columnNorms[j] > 0 ? value / columnNorms[j] : 0,
    );
  }

  /** The norm in which the probe's entries are near 1. */
  weightedNorm(z: Float64Array): number {
    return Math.sqrt(z.reduce((sum, value, j) => sum + (value * this.columnNorms[j]) ** 2, 0));
  }

  shifted(shift: number): SparseMatrix | undefined {
    const { matrix } = this;
    return shift === 0 ? matrix : matrix?.plus(SparseMatrix.identity(matrix.size), shift);
  }
}
