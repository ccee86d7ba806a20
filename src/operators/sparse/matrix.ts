import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import type { CsrArrays } from '../../sparse/csr.js';
import { type MatrixLike, readForeign } from '../../sparse/foreign.js';
import { type CsrInput, readCsr, readTriplets, type TripletInput } from '../../sparse/input.js';
import { asFloat64, type NumberArray } from '../../validation.js';
import { Operator } from '../operator.js';
import type { System } from '../system.js';
import { loadSystem } from './load.js';

/**
 * A real matrix in compressed sparse rows, 0-based, with sorted columns and no duplicates. It owns
 * its arrays. Values may be written to `data` before a new `solve` or `update`; the rest is read-only.
 */
export class SparseMatrix extends Operator {
  /** The rows and the columns. Only a square matrix can be solved. */
  readonly shape: readonly [number, number];
  /** Row `i` has the entries from `indptr[i]` up to `indptr[i + 1]`. */
  readonly indptr: Int32Array;
  /** Each entry's column. */
  readonly indices: Int32Array;
  /** Each entry's value. */
  readonly data: Float64Array;
  readonly size: number;

  private constructor({ shape, indptr, indices, data }: CsrArrays) {
    super();
    this.shape = shape;
    this.indptr = indptr;
    this.indices = indices;
    this.data = data;
    this.size = shape[1];
  }

  /** Copies compressed sparse rows. Columns may be unsorted, and duplicates are summed. */
  static fromCsr(input: CsrInput): SparseMatrix {
    return new SparseMatrix(readCsr('SparseMatrix.fromCsr', input));
  }

  /** Builds a matrix from entries in any order. Duplicates are summed. */
  static fromTriplets(input: TripletInput): SparseMatrix {
    return new SparseMatrix(readTriplets('SparseMatrix.fromTriplets', input));
  }

  /** Copies the nonzeros of an array of rows, a mathjs matrix or an ml-sparse-matrix. */
  static from(source: MatrixLike | SparseMatrix): SparseMatrix {
    return source instanceof SparseMatrix ? source : new SparseMatrix(readForeign(source));
  }

  /** @internal Takes arrays that are known to be canonical, with no copy and no check. */
  static adopt(arrays: CsrArrays): SparseMatrix {
    return new SparseMatrix(arrays);
  }

  /** Returns `A x` in a new array. The matrix may have any shape. */
  override multiply(x: NumberArray): Float64Array {
    const values = asFloat64('multiply: x', x, this.shape[1]);
    // One pass in place costs less than the copy that a kernel would need.
    const { indptr, indices, data } = this;
    const product = new Float64Array(this.shape[0]);
    for (let row = 0, k = 0; row < product.length; row++) {
      let sum = 0;
      for (const end = indptr[row + 1]; k < end; k++) sum += data[k] * values[indices[k]];
      product[row] = sum;
    }
    return product;
  }

  /** @internal */
  get work(): number {
    return this.data.length;
  }

  /** @internal */
  load(context: Context): System {
    return loadSystem(checkSquare(this), context, { ordering: 'natural', precision: 'f32' });
  }
}

/** @internal The operator's entries as a square matrix, for a method that needs them. */
export function asSparse(operator: Operator, whoNeedsIt: string): SparseMatrix {
  if (operator instanceof SparseMatrix) return checkSquare(operator);
  if ('toSparse' in operator && typeof operator.toSparse === 'function') return operator.toSparse();
  throw new InputError(
    `${whoNeedsIt} needs the entries of A, and a matrix-free operator has none; ` +
      'use richardson() or your own { apply(r, e) }, or build a SparseMatrix',
  );
}

function checkSquare(matrix: SparseMatrix): SparseMatrix {
  const [rows, columns] = matrix.shape;
  if (rows === columns) return matrix;
  throw new InputError(
    `A is ${rows}×${columns}, but only a square system can be solved; check its shape, or form ` +
      'the normal equations of a least-squares problem',
  );
}
