import { InputError } from '../errors.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { canonicalize, compressTriplets } from '../sparse/assemble.js';
import type { CsrArrays } from '../sparse/csr.js';
import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkOptions,
  checkPositive,
  show,
} from '../validation.js';
import type { Source } from './bytes.js';
import { Entries, type RowRange, type Wanted } from './entries.js';
import { readEntries } from './formats.js';
import { Origin } from './origin.js';

/** What every reader takes. */
export interface ReadOptions {
  /** The file's name in errors and warnings. It defaults to a `File`'s own name. */
  name?: string;
  /** Hears of what is read as written but may not be what was meant. Defaults to `console.warn`. */
  onWarning?: (message: string) => void;
  /** The most bytes to read, after unpacking. Defaults to 32 GiB. */
  maxBytes?: number;
}

/** What the readers of vectors take. */
export interface ReadVectorOptions extends ReadOptions {
  /** The length that each vector must have. */
  length?: number;
  /** The decimal mark of a text or CSV file. It is needed only where the file is ambiguous. */
  decimal?: '.' | ',';
}

/** @internal Some rows of a matrix, as CSR arrays with the whole matrix's column numbers. */
export interface MatrixRows extends CsrArrays {
  readonly firstRow: number;
  readonly totalRows: number;
  /** The file's title or first comment lines. */
  readonly comments: readonly string[];
}

const MATRIX_OPTIONS = ['name', 'onWarning', 'maxBytes'];
const VECTOR_OPTIONS = [...MATRIX_OPTIONS, 'length', 'decimal'];
const MAX_BYTES = 2 ** 35;
const MOST_VECTORS = 2 ** 20;

/**
 * Reads a real matrix from Matrix Market, Harwell-Boeing, Rutherford-Boeing, SciPy's `.npz` or
 * NumPy's `.npy`, gzipped or not. The contents decide the format. Duplicate entries are summed.
 * A bad file gives an `InputError` with its line.
 */
export async function readMatrix(source: Source, options: ReadOptions = {}): Promise<SparseMatrix> {
  return SparseMatrix.adopt(await readMatrixRows(source, options));
}

/** Reads one vector, a column or a row, from any format of `readMatrix`, plain text or CSV. */
export async function readVector(
  source: Source,
  options: ReadVectorOptions = {},
): Promise<Float64Array> {
  return toVectors(await collect('readVector', source, options, { kind: 'vector' }))[0];
}

/** Reads a vector from each column of a file, in any format of `readVector`. */
export function readVectors(
  source: Source,
  options: ReadVectorOptions = {},
): Promise<Float64Array[]> {
  return readVectorRows(source, options);
}

/** @internal Checks the whole file, and keeps only the rows that `keep` picks. */
export async function readMatrixRows(
  source: Source,
  options: ReadOptions,
  keep?: RowRange,
): Promise<MatrixRows> {
  const entries = await collect('readMatrix', source, options, { kind: 'matrix', keep });
  const { shape, range, comments } = entries;
  return { ...toCsr(entries), firstRow: range[0], totalRows: shape[0], comments };
}

/** @internal Like `readMatrixRows`, for vectors. */
export async function readVectorRows(
  source: Source,
  options: ReadVectorOptions,
  keep?: RowRange,
): Promise<Float64Array[]> {
  return toVectors(await collect('readVectors', source, options, { kind: 'vectors', keep }));
}

async function collect(
  place: string,
  source: Source,
  options: ReadVectorOptions,
  wanted: Wanted,
): Promise<Entries> {
  checkOptions(place, options, wanted.kind === 'matrix' ? MATRIX_OPTIONS : VECTOR_OPTIONS);
  const ownName = source instanceof Blob && 'name' in source ? String(source.name) : 'input';
  const { name = ownName, onWarning = console.warn, maxBytes = MAX_BYTES } = options;
  const { length, decimal } = options;
  if (typeof name !== 'string') {
    throw new InputError(`${place}: name must be a string, got ${show(name)}`);
  }
  checkFunction(`${place}: onWarning`, onWarning);
  checkPositive(`${place}: maxBytes`, maxBytes);
  if (length !== undefined) checkInteger(`${place}: length`, length, 1);
  if (decimal !== undefined) checkChoice(`${place}: decimal`, decimal, ['.', ',']);
  const entries = new Entries(new Origin(name, onWarning), { ...wanted, length });
  await readEntries(source, entries, { maxBytes, decimal });
  return entries;
}

function toCsr(entries: Entries): CsrArrays {
  const { range, count } = entries;
  const shape = [range[1] - range[0], entries.shape[1]] as const;
  entries.justify(shape[0]);
  const rows = entries.rows.subarray(0, count);
  const indices = entries.columns.subarray(0, count);
  const data = entries.values.subarray(0, count);
  // Entries that came row by row, and fill their arrays, need not move.
  const indptr = count === entries.rows.length ? startsOfSorted(rows, shape[0]) : undefined;
  try {
    if (indptr) return canonicalize({ shape, indptr, indices, data });
    return compressTriplets(shape, rows, indices, data);
  } catch (error) {
    throw error instanceof InputError ? entries.origin.error(error.message) : error;
  }
}

/** Where each row starts, or undefined if the rows are out of order. */
function startsOfSorted(rows: Int32Array, rowCount: number): Int32Array | undefined {
  const starts = new Int32Array(rowCount + 1);
  let row = 0;
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] < row) return undefined;
    while (row < rows[k]) starts[++row] = k;
  }
  return starts.fill(rows.length, row + 1);
}

function toVectors(entries: Entries): Float64Array[] {
  const { shape, range, rows, columns, values, origin } = entries;
  const length = range[1] - range[0];
  if (shape[1] > MOST_VECTORS) {
    throw origin.error(`${shape[1]} columns are past the limit of ${MOST_VECTORS} vectors`);
  }
  entries.justify(length * shape[1]);
  const vectors = Array.from({ length: shape[1] }, () => new Float64Array(length));
  for (let k = 0; k < entries.count; k++) {
    const vector = vectors[columns[k]];
    // Adding to zero would lose the sign of -0.
    const sum = vector[rows[k]] === 0 ? values[k] : vector[rows[k]] + values[k];
    if (!Number.isFinite(sum)) {
      throw origin.error(`the repeated entries in row ${range[0] + rows[k] + 1} sum to ${sum}`);
    }
    vector[rows[k]] = sum;
  }
  return vectors;
}
