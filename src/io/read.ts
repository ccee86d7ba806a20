import { InputError } from '../errors.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { canonicalize, compressTriplets } from '../sparse/assemble.js';
import type { ComplexPair } from '../sparse/complex.js';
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
  /** Which variable or file to read, if the file holds several that would do. */
  member?: string;
  /** The decimal mark of a text or CSV file. It is needed only where the file is ambiguous. */
  decimal?: '.' | ',';
}

/** What the readers of matrices take. Both options are for text or CSV that is ambiguous. */
export interface ReadMatrixOptions extends ReadOptions {
  /** Whether each line is `row column value`, or a whole row of the matrix. */
  layout?: 'triplets' | 'dense';
  /** The number of the first row in triplets. It defaults to 0 if some index is 0, and else to 1. */
  indexBase?: 0 | 1;
}

/** What the readers of vectors take. */
export interface ReadVectorOptions extends ReadOptions {
  /** The length that each vector must have. */
  length?: number;
}

/** @internal Some rows of a matrix, as CSR arrays with the whole matrix's column numbers. */
export interface MatrixRows extends CsrArrays {
  /** Of a complex file. */
  readonly imaginary?: CsrArrays;
  readonly firstRow: number;
  readonly totalRows: number;
  /** The file's title or first comment lines. */
  readonly comments: readonly string[];
  /** The name of another member of the file that looks like a right-hand side. */
  readonly rightHandSide?: string;
}

const OPTIONS = ['name', 'onWarning', 'maxBytes', 'member', 'decimal'];
const MATRIX_OPTIONS = [...OPTIONS, 'layout', 'indexBase'];
const VECTOR_OPTIONS = [...OPTIONS, 'length'];
const MAX_BYTES = 2 ** 35;
const MOST_VECTORS = 2 ** 20;

/**
 * Reads a real matrix from Matrix Market, Harwell-Boeing, NumPy, SciPy, MATLAB, Octave, PETSc,
 * triplets or a table, compressed or not. The contents decide the format. Duplicate entries are
 * summed. A bad file gives an `InputError` with its line.
 */
export async function readMatrix(
  source: Source,
  options: ReadMatrixOptions = {},
): Promise<SparseMatrix> {
  return SparseMatrix.adopt(await readMatrixRows(source, options));
}

/** Reads one vector, a column or a row, from any format of `readMatrix`. */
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

/** Like `readMatrix`, for a file that may be complex. A real file has an `im` with no entries. */
export async function readComplexMatrix(
  source: Source,
  options: ReadMatrixOptions = {},
): Promise<ComplexPair<SparseMatrix>> {
  const wanted = { kind: 'matrix', complex: true } as const;
  const entries = await collect('readComplexMatrix', source, options, wanted);
  const [re, im] = entries.parts.map((part) => SparseMatrix.adopt(toCsr(part)));
  return {
    re,
    im: im ?? SparseMatrix.fromTriplets({ shape: re.shape, rows: [], columns: [], values: [] }),
  };
}

/** Like `readVector`, for a file that may be complex. */
export async function readComplexVector(
  source: Source,
  options: ReadVectorOptions = {},
): Promise<ComplexPair<Float64Array>> {
  const wanted = { kind: 'vector', complex: true } as const;
  return toComplexVectors(await collect('readComplexVector', source, options, wanted))[0];
}

/** Like `readVectors`, for a file that may be complex. */
export async function readComplexVectors(
  source: Source,
  options: ReadVectorOptions = {},
): Promise<ComplexPair<Float64Array>[]> {
  const wanted = { kind: 'vectors', complex: true } as const;
  return toComplexVectors(await collect('readComplexVectors', source, options, wanted));
}

/** @internal Checks the whole file, and keeps only the rows that `keep` picks. */
export async function readMatrixRows(
  source: Source,
  options: ReadMatrixOptions,
  keep?: RowRange,
  complex = false,
): Promise<MatrixRows> {
  const entries = await collect('readMatrix', source, options, { kind: 'matrix', keep, complex });
  const imaginary = entries.imaginary && toCsr(entries.imaginary);
  const { shape, range, comments, rightHandSide } = entries;
  return {
    ...toCsr(entries),
    imaginary,
    firstRow: range[0],
    totalRows: shape[0],
    comments,
    rightHandSide,
  };
}

/** @internal Like `readMatrixRows`, for vectors. */
export async function readVectorRows(
  source: Source,
  options: ReadVectorOptions,
  keep?: RowRange,
): Promise<Float64Array[]> {
  return toVectors(await collect('readVectors', source, options, { kind: 'vectors', keep }));
}

/** @internal Complex vectors from a complex file, and real ones from any other. */
export async function readVectorsOfAnyKind(
  source: Source,
  options: ReadVectorOptions,
): Promise<(Float64Array | ComplexPair<Float64Array>)[]> {
  const entries = await collect('readVectors', source, options, { kind: 'vectors', complex: true });
  return entries.imaginary ? toComplexVectors(entries) : toVectors(entries);
}

async function collect(
  place: string,
  source: Source,
  options: ReadMatrixOptions & ReadVectorOptions,
  wanted: Pick<Wanted, 'kind' | 'keep' | 'complex'>,
): Promise<Entries> {
  checkOptions(place, options, wanted.kind === 'matrix' ? MATRIX_OPTIONS : VECTOR_OPTIONS);
  const ownName = source instanceof Blob && 'name' in source ? String(source.name) : 'input';
  const { name = ownName, onWarning = console.warn, maxBytes = MAX_BYTES } = options;
  const { length, decimal, member, layout, indexBase } = options;
  for (const [key, text] of Object.entries({ name, member })) {
    if (text === undefined || typeof text === 'string') continue;
    throw new InputError(`${place}: ${key} must be a string, got ${show(text)}`);
  }
  checkFunction(`${place}: onWarning`, onWarning);
  checkPositive(`${place}: maxBytes`, maxBytes);
  if (length !== undefined) checkInteger(`${place}: length`, length, 1);
  if (decimal !== undefined) checkChoice(`${place}: decimal`, decimal, ['.', ',']);
  if (layout !== undefined) checkChoice(`${place}: layout`, layout, ['triplets', 'dense']);
  if (indexBase !== undefined) checkInteger(`${place}: indexBase`, indexBase, 0, 1);
  const settings = { length, maxBytes, decimal, member, layout, indexBase };
  return readEntries(source, new Entries(new Origin(name, onWarning), { ...wanted, ...settings }));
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

function toComplexVectors(entries: Entries): ComplexPair<Float64Array>[] {
  const [real, imaginary] = entries.parts.map(toVectors);
  return real.map((re, column) => ({ re, im: imaginary?.[column] ?? new Float64Array(re.length) }));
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
