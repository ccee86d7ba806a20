import { InputError } from '../../errors.js';
import { formatCount } from '../../format.js';
import type { Context } from '../../runtime/context.js';
import {
  allocateCsr,
  describeShape,
  diagonalMatrix,
  diagonalOf,
  entryAt,
  multiply,
  scale,
  select,
  sum,
  transposeOf,
} from '../../sparse/algebra.js';
import { joinBlocks } from '../../sparse/blocks.js';
import { MatrixBuilder } from '../../sparse/builder.js';
import { type ComplexPair, isComplexPair } from '../../sparse/complex.js';
import type { CsrArrays } from '../../sparse/csr.js';
import {
  flatten,
  type MatrixLike,
  readCsc,
  readForeign,
  type VectorLike,
} from '../../sparse/foreign.js';
import {
  type CsrInput,
  checkShape,
  MOST_ROWS,
  readCsr,
  readIndices,
  readTriplets,
  type TripletInput,
} from '../../sparse/input.js';
import { product } from '../../sparse/matrix-product.js';
import {
  asFloat64,
  checkAllFinite,
  checkFinite,
  checkInteger,
  isArray,
  type NumberArray,
} from '../../validation.js';
import { Operator, requireSquare } from '../operator.js';
import type { System } from '../system.js';
import { loadSystem } from './load.js';

/** Plain arrays live in the engine's own heap, and filling that ends the process. */
const MOST_DENSE_ENTRIES = 100_000_000;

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

  /** Copies compressed sparse columns: `indptr` runs along the columns, and `indices` are rows. */
  static fromCsc(input: CsrInput): SparseMatrix {
    return new SparseMatrix(readCsc('SparseMatrix.fromCsc', input));
  }

  /** Copies an array of rows, another library's matrix, or one that came through `postMessage`. */
  static from(source: MatrixLike): SparseMatrix {
    return toMatrix('SparseMatrix.from: the source', source);
  }

  /** Starts a matrix of `[rows, columns]`, to which entries and element matrices are added. */
  static builder(shape: readonly number[]): MatrixBuilder<SparseMatrix> {
    return new MatrixBuilder(checkShape('SparseMatrix.builder', shape), SparseMatrix.adopt);
  }

  static identity(size: number): SparseMatrix {
    checkInteger('SparseMatrix.identity: the size', size, 0, MOST_ROWS);
    return new SparseMatrix(diagonalMatrix(new Float64Array(size).fill(1)));
  }

  static fromDiagonal(diagonal: VectorLike): SparseMatrix {
    const place = 'SparseMatrix.fromDiagonal: diagonal';
    const values = checkAllFinite(place, asFloat64(place, flatten(place, diagonal)));
    return new SparseMatrix(diagonalMatrix(values.slice()));
  }

  /** Joins rows of matrices into one, as in `[[K, C], [B, null]]`. `null` is a block of zeros. */
  static fromBlocks(blocks: readonly (readonly (MatrixLike | null | undefined)[])[]): SparseMatrix {
    const place = 'SparseMatrix.fromBlocks';
    const width = Array.isArray(blocks) ? blocks[0]?.length : 0;
    if (!width || !blocks.every((row) => Array.isArray(row) && row.length === width)) {
      throw new InputError(`${place}: expected rows of equal length, such as [[K, C], [B, null]]`);
    }
    const table = blocks.map((row, i) =>
      Array.from(row, (block, j) =>
        block === null || block === undefined
          ? undefined
          : toMatrix(`${place}: blocks[${i}][${j}]`, block),
      ),
    );
    return new SparseMatrix(joinBlocks(place, table));
  }

  /** @internal Takes arrays that are known to be canonical, with no copy and no check. */
  static adopt(arrays: CsrArrays): SparseMatrix {
    return new SparseMatrix(arrays);
  }

  /** Returns `A x` in a new array. The matrix may have any shape. */
  override multiply(x: NumberArray): Float64Array {
    // One pass in place costs less than the copy that a kernel would need.
    return multiply(
      this,
      asFloat64('multiply: x', x, this.shape[1]),
      new Float64Array(this.shape[0]),
    );
  }

  /** `A + factor · B`, as a new matrix. */
  plus(B: MatrixLike, factor = 1): SparseMatrix {
    checkFinite('plus: factor', factor);
    return new SparseMatrix(sum('plus', this, toMatrix('plus: B', B), factor));
  }

  /** `factor · A`, as a new matrix. */
  scaled(factor: number): SparseMatrix {
    return new SparseMatrix(scale('scaled', this, checkFinite('scaled: factor', factor)));
  }

  /** The product `A B`, as a new matrix. For a vector, use `multiply`. */
  times(B: MatrixLike): SparseMatrix {
    if (typeof B === 'number' || (isArray(B) && typeof B[0] === 'number')) {
      throw new InputError(
        'times takes a matrix; use multiply for a vector, and scaled for a number',
      );
    }
    return new SparseMatrix(product('times', this, toMatrix('times: B', B)));
  }

  /** `Aᵀ`, as a new matrix. */
  override transposed(): SparseMatrix {
    return new SparseMatrix(transposeOf(this));
  }

  /** A new matrix of these rows and columns, in the order given. They may repeat. */
  submatrix(rowIndices: NumberArray, columnIndices: NumberArray): SparseMatrix {
    const rows = readIndices('submatrix: rowIndices', rowIndices, this.shape[0], 'rows');
    const columns = readIndices(
      'submatrix: columnIndices',
      columnIndices,
      this.shape[1],
      'columns',
    );
    return new SparseMatrix(select('submatrix', this, rows, columns));
  }

  /** The main diagonal, in a new array. */
  diagonal(): Float64Array {
    return diagonalOf(this);
  }

  /** The entry in row `i` and column `j`, which is 0 if it is not stored. */
  get(i: number, j: number): number {
    checkInteger('get: the row', i, 0, this.shape[0] - 1);
    checkInteger('get: the column', j, 0, this.shape[1] - 1);
    return entryAt(this, i, j);
  }

  /** Every entry, as an array of rows. */
  toDense(): number[][] {
    const { shape, indptr, indices, data } = this;
    if (shape[0] * shape[1] > MOST_DENSE_ENTRIES) {
      throw new InputError(
        `toDense: a ${describeShape(this)} matrix is past the limit of ` +
          `${formatCount(MOST_DENSE_ENTRIES)} entries; take a submatrix first`,
      );
    }
    return Array.from({ length: shape[0] }, (_, i) => {
      const row = new Array<number>(shape[1]).fill(0);
      for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] = data[k];
      return row;
    });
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

/** @internal The same matrix, a grid's entries, or a copy of anything that `SparseMatrix.from` takes. */
export function toMatrix(place: string, source: unknown): SparseMatrix {
  if (source instanceof SparseMatrix) return source;
  return source instanceof Operator
    ? asSparse(source, place)
    : SparseMatrix.adopt(readForeign(place, source));
}

/** @internal Both parts of `{ re, im }`, or a real matrix with an imaginary part of zero. */
export function toComplexMatrix(place: string, source: unknown): ComplexPair<SparseMatrix> {
  if (isComplexPair(source)) {
    return { re: toMatrix(`${place}.re`, source.re), im: toMatrix(`${place}.im`, source.im) };
  }
  const re = toMatrix(place, source);
  return { re, im: SparseMatrix.adopt(allocateCsr(place, re.shape, 0)) };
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
  requireSquare(matrix);
  return matrix;
}
