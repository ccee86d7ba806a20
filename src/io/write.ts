// Writers yield a file in chunks, since a large one fits in no string. Numbers are written with
// the fewest digits that read back exactly.
import { InputError } from '../errors.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { type ComplexPair, interleave, isComplexPair } from '../sparse/complex.js';
import {
  asFloat64,
  checkAllFinite,
  checkChoice,
  checkOptions,
  type NumberArray,
  show,
} from '../validation.js';
import { NPY_SIGNATURE } from './npy.js';

/** How vectors are written. Each format is named by its usual extension. */
export interface WriteVectorOptions {
  /** Defaults to `'mtx'`, a Matrix Market array. */
  format?: 'mtx' | 'npy' | 'csv' | 'tsv' | 'txt';
}

/** A file's bytes, for `fs.promises.writeFile(path, chunks)` or `new Blob([...chunks])`. */
export type FileChunks = Iterable<Uint8Array<ArrayBuffer>>;

/** @internal */
export const VECTOR_FORMATS = ['mtx', 'npy', 'csv', 'tsv', 'txt'] as const;

/** @internal */
export type VectorFormat = (typeof VECTOR_FORMATS)[number];

/** @internal Vectors of one length that are read a piece at a time, and so need not be in memory. */
export interface Columns {
  readonly length: number;
  readonly count: number;
  /** If so, `read` gives two numbers for each value. */
  readonly isComplex?: boolean;
  read(column: number, first: number, end: number): Float64Array;
}

const DELIMITERS = { csv: ',', tsv: '\t', txt: ' ' };
const CHUNK = 2 ** 16;

/** Writes a real or complex matrix in Matrix Market's coordinate format. For a grid, pass `grid.toSparse()`. */
export function writeMatrix(matrix: SparseMatrix | ComplexPair<SparseMatrix>): FileChunks {
  const parts = isComplexPair(matrix) ? [matrix.re, matrix.im] : [matrix];
  if (!parts.every((part) => part instanceof SparseMatrix)) {
    throw new InputError(
      `writeMatrix: expected a SparseMatrix, such as a grid's toSparse(), got ${show(matrix)}`,
    );
  }
  const [re, im] = parts;
  // Adding none of the other part gives both one pattern.
  const aligned = im ? [re.plus(im, 0), im.plus(re, 0)] : [re];
  return { [Symbol.iterator]: () => encode(coordinateLines(aligned[0], aligned[1]?.data)) };
}

/** Writes one vector, real or complex, as a column. */
export function writeVector(
  vector: NumberArray | ComplexPair<NumberArray>,
  options: WriteVectorOptions = {},
): FileChunks {
  return write('writeVector', [vector], () => 'vector', options);
}

/** Writes vectors of one length as the columns of a file, which is complex if any of them is. */
export function writeVectors(
  vectors: readonly (NumberArray | ComplexPair<NumberArray>)[],
  options: WriteVectorOptions = {},
): FileChunks {
  if (!Array.isArray(vectors) || vectors.length === 0) {
    throw new InputError(`writeVectors: expected an array of vectors, got ${show(vectors)}`);
  }
  return write('writeVectors', vectors, (index) => `vectors[${index}]`, options);
}

function write(
  place: string,
  vectors: readonly unknown[],
  nameOf: (index: number) => string,
  options: WriteVectorOptions,
): FileChunks {
  checkOptions(place, options, ['format']);
  const isComplex = vectors.some(isComplexPair);
  let length: number | undefined;
  const readPart = (name: string, part: unknown): Float64Array => {
    const values = checkAllFinite(
      `${place}: ${name}`,
      asFloat64(`${place}: ${name}`, part, length),
    );
    length = values.length;
    return values;
  };
  const columns = vectors.map((vector, index) => {
    const name = nameOf(index);
    if (isComplexPair(vector))
      return interleave({
        re: readPart(`${name}.re`, vector.re),
        im: readPart(`${name}.im`, vector.im),
      });
    const re = readPart(name, vector);
    return isComplex ? interleave({ re, im: new Float64Array(re.length) }) : re;
  });
  if (!length) throw new InputError(`${place}: there are no values to write`);
  const format = checkChoice(`${place}: format`, options.format ?? 'mtx', VECTOR_FORMATS);
  const parts = isComplex ? 2 : 1;
  const read = (column: number, first: number, end: number) =>
    columns[column].subarray(parts * first, parts * end);
  return writeColumns({ length, count: columns.length, isComplex, read }, format);
}

/** @internal */
export function writeColumns(columns: Columns, format: VectorFormat = 'mtx'): FileChunks {
  return {
    [Symbol.iterator]() {
      if (format === 'npy') return npyChunks(columns);
      return encode(
        format === 'mtx' ? arrayLines(columns) : tableLines(columns, DELIMITERS[format]),
      );
    },
  };
}

function* piecesByColumn({ length, count, read }: Columns): Generator<Float64Array> {
  for (let column = 0; column < count; column++) {
    for (let at = 0; at < length; at += CHUNK) yield read(column, at, Math.min(length, at + CHUNK));
  }
}

function spell(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function* coordinateLines(
  { shape, indptr, indices, data }: SparseMatrix,
  imaginary?: Float64Array,
): Generator<string> {
  yield `%%MatrixMarket matrix coordinate ${imaginary ? 'complex' : 'real'} general\n`;
  yield `${shape[0]} ${shape[1]} ${data.length}\n`;
  for (let row = 0; row < shape[0]; row++) {
    const start = `${row + 1} `;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      yield `${start}${indices[k] + 1} ${spell(data[k])}${imaginary ? ` ${spell(imaginary[k])}` : ''}\n`;
    }
  }
}

function* arrayLines(columns: Columns): Generator<string> {
  const { length, count, isComplex } = columns;
  yield `%%MatrixMarket matrix array ${isComplex ? 'complex' : 'real'} general\n${length} ${count}\n`;
  for (const piece of piecesByColumn(columns)) {
    for (let k = 0; k < piece.length; k++)
      yield spell(piece[k]) + (isComplex && k % 2 === 0 ? ' ' : '\n');
  }
}

/** Whole numbers get a point, so that `1,5` is never one number, nor `1, 2, 3…` an index. */
function* tableLines(
  { length, count, isComplex, read }: Columns,
  delimiter: string,
): Generator<string> {
  const cell = (value: number) => spell(value).replace(/^-?\d+(?=e|$)/, '$&.0');
  if (isComplex) yield `${new Array(count).fill(`re${delimiter}im`).join(delimiter)}\n`;
  for (let at = 0; at < length; at += CHUNK) {
    const end = Math.min(length, at + CHUNK);
    const pieces = Array.from({ length: count }, (_, column) => read(column, at, end));
    for (let row = 0; row < end - at; row++) {
      const cells = pieces.map((piece) =>
        isComplex ? cell(piece[2 * row]) + delimiter + cell(piece[2 * row + 1]) : cell(piece[row]),
      );
      yield `${cells.join(delimiter)}\n`;
    }
  }
}

function* encode(lines: Iterable<string>): Generator<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  let text = '';
  for (const line of lines) {
    text += line;
    if (text.length < CHUNK) continue;
    yield encoder.encode(text);
    text = '';
  }
  yield encoder.encode(text);
}

function* npyChunks(columns: Columns): Generator<Uint8Array<ArrayBuffer>> {
  const { length, count } = columns;
  const shape = count === 1 ? `(${length},)` : `(${length}, ${count})`;
  const order = count === 1 ? 'False' : 'True';
  // Version 1.0, with 118 bytes of header, so that the values start at byte 128.
  const type = columns.isComplex ? 'c16' : 'f8';
  const fields = `{'descr': '<${type}', 'fortran_order': ${order}, 'shape': ${shape}, }`.padEnd(
    117,
  );
  const header = `${NPY_SIGNATURE}\x01\x00\x76\x00${fields}\n`;
  yield Uint8Array.from(header, (character) => character.charCodeAt(0));
  for (const piece of piecesByColumn(columns)) yield new Uint8Array(piece.slice().buffer);
}
