// Other libraries' matrices, recognised by their shape so that none of them is a dependency.
import { InputError } from '../errors.js';
import { isArray, type NumberArray, show } from '../validation.js';
import { describeShape, transposeOf } from './algebra.js';
import { canonicalize } from './assemble.js';
import type { CsrArrays } from './csr.js';
import {
  type CsrInput,
  checkShape,
  readCsr,
  readTransposedCsc,
  readTriplets,
  type TripletInput,
} from './input.js';

/** A mathjs matrix, sparse or dense. */
export interface MathjsMatrix {
  size(): number[];
  storage(): string;
}

/** A matrix of the ml-sparse-matrix package. */
export interface MlSparseMatrix {
  readonly rows: number;
  readonly columns: number;
  getNonZeros(): { rows: ArrayLike<number>; columns: ArrayLike<number>; values: ArrayLike<number> };
}

/** A dense matrix of the ml-matrix package. */
export interface MlMatrix {
  to2DArray(): number[][];
}

/** What `SparseMatrix.from` takes. A matrix that came through `postMessage` is a `CsrInput`. */
export type MatrixLike =
  readonly ArrayLike<number>[] | CsrInput | TripletInput | MathjsMatrix | MlMatrix | MlSparseMatrix;

/** An array of numbers, or any matrix with one column or one row. */
export type VectorLike = NumberArray | MatrixLike;

/** The JSON form of a mathjs matrix: compressed columns, or nested arrays. */
interface MathjsJson {
  size: number[];
  ptr?: number[];
  index?: number[];
  values?: unknown[] | null;
  data?: unknown[];
}

/** The rows of a dense matrix, or the arrays of a sparse one. Undefined if it is neither. */
function unwrap(place: string, source: unknown): unknown[] | CsrArrays | undefined {
  if (Array.isArray(source)) return source;
  if (typeof source !== 'object' || source === null) return undefined;
  if (hasMethod(source, 'getNonZeros')) {
    const matrix = source as MlSparseMatrix;
    return readTriplets(place, { ...matrix.getNonZeros(), shape: [matrix.rows, matrix.columns] });
  }
  if (hasMethod(source, 'to2DArray')) return source.to2DArray() as unknown[];
  const fields = source as Record<string, unknown>;
  if ('indptr' in fields) {
    const { shape, indptr, indices, data } = source as CsrInput;
    return (fields.format === 'csc' ? readCsc : readCsr)(place, { shape, indptr, indices, data });
  }
  if ('shape' in fields && 'values' in fields) return readTriplets(place, source as TripletInput);
  // `postMessage` strips an object of its methods, and leaves its fields.
  if ('columns' in fields && Array.isArray(fields.data)) return fields.data;
  const { _size: size, _ptr: ptr, _index: index, _values: values, _data: data } = fields;
  const json = ('mathjs' in fields ? source : { size, ptr, index, values, data }) as MathjsJson;
  return json.data ?? (json.ptr && readCompressedColumns(place, json));
}

export function readCsc(place: string, input: CsrInput): CsrArrays {
  return canonicalize(transposeOf(readTransposedCsc(place, input)));
}

export function readForeign(place: string, source: unknown): CsrArrays {
  const found = unwrap(place, source);
  if (found) return Array.isArray(found) ? readNested(place, found) : found;
  throw new InputError(
    `${place} must be a SparseMatrix, an array of rows, or a matrix of mathjs or ml-matrix, got ` +
      `${show(source)}; for arrays of entries, use SparseMatrix.fromCsr or fromTriplets`,
  );
}

/** The numbers of a vector in any form: the same object if it is a flat array already. */
export function flatten(place: string, source: unknown): NumberArray {
  const found = unwrap(place, source);
  if (!found || (Array.isArray(found) && !isArray(found[0]))) {
    return (found === source || !found ? source : (found as unknown[]).map(asReal)) as NumberArray;
  }
  const matrix = Array.isArray(found) ? readNested(place, found) : found;
  if (!matrix.shape.includes(1)) {
    throw new InputError(
      `${place} is a ${describeShape(matrix)} matrix, but must be one vector; for several, use solver.solveMany`,
    );
  }
  const { indices, data, shape } = matrix.shape[0] === 1 ? matrix : transposeOf(matrix);
  const vector = new Float64Array(shape[1]);
  for (let k = 0; k < data.length; k++) vector[indices[k]] = data[k];
  return vector;
}

/** mathjs also holds BigNumber, Fraction and bigint, which are real numbers too. */
function asReal(value: unknown): unknown {
  const { isBigNumber, isFraction } = Object(value) as Record<string, unknown>;
  return typeof value === 'bigint' || isBigNumber || isFraction ? Number(value) : value;
}

function hasMethod<Name extends string>(
  value: unknown,
  name: Name,
): value is Record<Name, () => unknown> {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function';
}

/** Checks values, and gathers the nonzero ones as triplets. */
class ForeignEntries {
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly values: number[] = [];

  add(place: string, row: number, column: number, value: unknown): void {
    const real = typeof value === 'number' ? value : asReal(value);
    if (typeof real !== 'number' || !Number.isFinite(real)) {
      const advice = 'im' in Object(real) ? '; give complex values as two parts, { re, im }' : '';
      throw new InputError(
        `${place}: the entry in row ${row} and column ${column} must be a finite real number, got ${show(real)}${advice}`,
      );
    }
    if (real === 0) return;
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(real);
  }
}

function readNested(place: string, rows: readonly unknown[]): CsrArrays {
  const shape = checkShape(place, [rows.length, isArray(rows[0]) ? rows[0].length : 0]);
  const entries = new ForeignEntries();
  for (let row = 0; row < rows.length; row++) {
    const values = rows[row];
    if (!isArray(values)) {
      throw new InputError(`${place}: row ${row} must be an array of numbers, got ${show(values)}`);
    }
    if (values.length !== shape[1]) {
      throw new InputError(
        `${place}: row ${row} has ${values.length} entries, but row 0 has ${shape[1]}`,
      );
    }
    for (let column = 0; column < values.length; column++) {
      if (values[column] !== 0) entries.add(place, row, column, values[column]);
    }
  }
  return readTriplets(place, { shape, ...entries });
}

function readCompressedColumns(
  place: string,
  { size, ptr = [], index = [], values }: MathjsJson,
): CsrArrays {
  const shape = checkShape(place, size);
  const entries = new ForeignEntries();
  for (let column = 0; column < shape[1]; column++) {
    // A pattern matrix has no values, and means ones.
    for (let k = ptr[column]; k < ptr[column + 1]; k++)
      entries.add(place, index[k], column, values ? values[k] : 1);
  }
  return readTriplets(place, { shape, ...entries });
}
