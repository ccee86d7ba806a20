// Other libraries' matrices, recognised by their shape so that none of them is a dependency.
import { InputError } from '../errors.js';
import { isArray, show } from '../validation.js';
import type { CsrArrays } from './csr.js';
import { checkShape, readTriplets } from './input.js';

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

/** What `SparseMatrix.from` takes. */
export type MatrixLike = readonly ArrayLike<number>[] | MathjsMatrix | MlSparseMatrix;

/** The JSON form of a mathjs matrix: compressed columns, or nested arrays. */
interface MathjsJson {
  size: number[];
  ptr?: number[];
  index?: number[];
  values?: unknown[] | null;
  data?: unknown[];
}

const PLACE = 'SparseMatrix.from';

export function readForeign(source: unknown): CsrArrays {
  if (Array.isArray(source)) return readNested(source);
  if (hasMethod(source, 'storage') && hasMethod(source, 'toJSON')) {
    const json = source.toJSON() as MathjsJson;
    return json.data ? readNested(json.data) : readCompressedColumns(json);
  }
  if (hasMethod(source, 'getNonZeros')) {
    const matrix = source as MlSparseMatrix;
    return readTriplets(PLACE, { ...matrix.getNonZeros(), shape: [matrix.rows, matrix.columns] });
  }
  throw new InputError(
    `${PLACE}: expected an array of rows, a mathjs matrix or an ml-sparse-matrix, got ` +
      `${show(source)}; for arrays of entries, use fromCsr or fromTriplets`,
  );
}

function hasMethod<Name extends string>(
  value: unknown,
  name: Name,
): value is Record<Name, () => unknown> {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function';
}

/** Checks values, and gathers the nonzero ones as triplets. */
class Entries {
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly values: number[] = [];

  add(row: number, column: number, value: unknown): void {
    // mathjs also holds BigNumber, Fraction and bigint, which are real numbers too.
    const { isBigNumber, isFraction } = (typeof value === 'object' && value ? value : {}) as Record<
      string,
      unknown
    >;
    const real = typeof value === 'bigint' || isBigNumber || isFraction ? Number(value) : value;
    if (typeof real !== 'number' || !Number.isFinite(real)) {
      throw new InputError(
        `${PLACE}: the entry in row ${row} and column ${column} must be a finite real number, got ${show(real)}`,
      );
    }
    if (real === 0) return;
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(real);
  }
}

function readNested(rows: readonly unknown[]): CsrArrays {
  if (rows.length === 0) throw new InputError(`${PLACE}: the matrix has no rows`);
  const shape = checkShape(PLACE, [rows.length, isArray(rows[0]) ? rows[0].length : 1]);
  const entries = new Entries();
  for (let row = 0; row < rows.length; row++) {
    const values = rows[row];
    if (!isArray(values)) {
      throw new InputError(`${PLACE}: row ${row} must be an array of numbers, got ${show(values)}`);
    }
    if (values.length !== shape[1]) {
      throw new InputError(
        `${PLACE}: row ${row} has ${values.length} entries, but row 0 has ${shape[1]}`,
      );
    }
    for (let column = 0; column < values.length; column++) {
      if (values[column] !== 0) entries.add(row, column, values[column]);
    }
  }
  return readTriplets(PLACE, { shape, ...entries });
}

function readCompressedColumns({ size, ptr = [], index = [], values }: MathjsJson): CsrArrays {
  const shape = checkShape(PLACE, size);
  const entries = new Entries();
  for (let column = 0; column < shape[1]; column++) {
    // A pattern matrix has no values, and means ones.
    for (let k = ptr[column]; k < ptr[column + 1]; k++)
      entries.add(index[k], column, values ? values[k] : 1);
  }
  return readTriplets(PLACE, { shape, ...entries });
}
