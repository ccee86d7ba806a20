// Checks and copies the arrays that users build matrices from.
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { warnOfUnknownKeys } from '../unknown-keys.js';
import { asFloat64, checkInteger, isArray, type NumberArray, show } from '../validation.js';
import { canonicalize, compressTriplets } from './assemble.js';
import type { CsrArrays } from './csr.js';

/** Compressed sparse rows under SciPy's names, 0-based. */
export interface CsrInput {
  /** The rows and the columns. */
  shape: readonly number[];
  /** Row `i` has the entries from `indptr[i]` up to `indptr[i + 1]`. */
  indptr: NumberArray;
  /** Each entry's column, in any order within a row. Repeats are summed. */
  indices: NumberArray;
  /** Each entry's value. */
  data: NumberArray;
}

/** One row, column and value for each entry, 0-based and in any order. Repeats are summed. */
export interface TripletInput {
  /** The rows and the columns. */
  shape: readonly number[];
  rows: NumberArray;
  columns: NumberArray;
  values: NumberArray;
}

/** Past these, not even the matrix and three vectors fit in the 4 GiB heap. */
export const MOST_ROWS = 100_000_000;
export const MOST_ENTRIES = 350_000_000;

/** `mostColumns` is for a few rows of a matrix that other processes have the rest of. */
export function readCsr(place: string, input: CsrInput, mostColumns = MOST_ROWS): CsrArrays {
  return canonicalize(readCompressed(place, input, 0, mostColumns));
}

/** Compressed columns, as the compressed rows of the transpose, in any order and with repeats. */
export function readTransposedCsc(place: string, input: CsrInput): CsrArrays {
  return readCompressed(place, input, 1, MOST_ROWS);
}

const UNITS = ['rows', 'columns'];

/** `axis` is the one that `indptr` runs along. */
function readCompressed(
  place: string,
  input: CsrInput,
  axis: 0 | 1,
  mostColumns: number,
): CsrArrays {
  const given = checkShape(
    place,
    fieldsOf(place, input, 'shape, indptr, indices, data').shape,
    mostColumns,
  );
  const shape = [given[axis], given[1 - axis]] as const;
  const count = countEntries(place, { indices: input.indices, data: input.data });
  const indptr = readStarts(`${place}: indptr`, input.indptr, shape[0], count, UNITS[axis]);
  const indices = readIndices(`${place}: indices`, input.indices, shape[1], UNITS[1 - axis]);
  const data = copyOf(asFloat64(`${place}: data`, input.data), input.data);
  checkValues(`${place}: data`, data, (k) => {
    const outer = indptr.findIndex((end) => end > k) - 1;
    return axis === 0 ? [outer, indices[k]] : [indices[k], outer];
  });
  return { shape, indptr, indices, data };
}

export function readTriplets(place: string, input: TripletInput): CsrArrays {
  const shape = checkShape(place, fieldsOf(place, input, 'shape, rows, columns, values').shape);
  countEntries(place, { rows: input.rows, columns: input.columns, values: input.values });
  const rows = readIndices(`${place}: rows`, input.rows, shape[0], 'rows');
  const columns = readIndices(`${place}: columns`, input.columns, shape[1], 'columns');
  const values = asFloat64(`${place}: values`, input.values);
  checkValues(`${place}: values`, values, (k) => [rows[k], columns[k]]);
  return compressTriplets(shape, rows, columns, values);
}

export function checkShape(
  place: string,
  shape: unknown,
  mostColumns = MOST_ROWS,
): readonly [number, number] {
  if (!isArray(shape) || shape.length !== 2) {
    throw new InputError(`${place}: shape must be [rows, columns], got ${show(shape)}`);
  }
  const [rows, columns] = [0, 1].map((axis) => {
    const length = typeof shape[axis] === 'bigint' ? Number(shape[axis]) : shape[axis];
    return checkInteger(`${place}: shape[${axis}]`, length, 0);
  });
  if (rows > MOST_ROWS || columns > mostColumns) {
    const limit = rows > MOST_ROWS ? MOST_ROWS : mostColumns;
    throw new InputError(
      `${place}: a ${rows}×${columns} matrix is past the limit of ${formatCount(limit)} rows or columns`,
    );
  }
  return [rows, columns];
}

function fieldsOf<Input>(place: string, input: Input, fields: string): Input {
  if (typeof input !== 'object' || input === null || isArray(input)) {
    throw new InputError(`${place}: expected { ${fields} }, got ${show(input)}`);
  }
  warnOfUnknownKeys(place, input, fields.split(', '));
  return input;
}

/** The common length of arrays that hold one item for each entry. */
function countEntries(place: string, arrays: Record<string, unknown>): number {
  const names = Object.keys(arrays);
  const lengths = names.map((name) => {
    const array = arrays[name];
    if (isArray(array)) return array.length;
    throw new InputError(`${place}: ${name} must be an array of numbers, got ${show(array)}`);
  });
  if (lengths.some((length) => length !== lengths[0])) {
    const list = names.map((name, index) => `${name} has ${lengths[index]}`).join(', ');
    throw new InputError(`${place}: the arrays need one item for each entry, but ${list}`);
  }
  if (lengths[0] > MOST_ENTRIES) {
    throw new InputError(
      `${place}: ${formatCount(lengths[0])} entries are past the limit of ${formatCount(MOST_ENTRIES)}`,
    );
  }
  return lengths[0];
}

function readStarts(
  place: string,
  input: unknown,
  rows: number,
  count: number,
  unit: string,
): Int32Array {
  if (isArray(input) && input.length !== rows + 1) {
    const cause = input.length === count ? '; for a row number per entry, use fromTriplets' : '';
    throw new InputError(
      `${place} has length ${input.length}, but ${rows} ${unit} need ${rows + 1}${cause}`,
    );
  }
  const starts = asFloat64(place, input);
  if (starts[0] !== 0) {
    const cause =
      starts[0] === 1 ? '; the arrays look 1-based, so subtract 1 from indptr and indices' : '';
    throw new InputError(`${place}[0] is ${starts[0]}, but must be 0${cause}`);
  }
  for (let row = 1; row <= rows; row++) {
    if (!Number.isInteger(starts[row]) || starts[row] < starts[row - 1]) {
      throw new InputError(
        `${place}[${row}] is ${starts[row]} after ${starts[row - 1]}; it must be a whole number, and never decrease`,
      );
    }
  }
  if (starts[rows] !== count) {
    throw new InputError(`${place} ends at ${starts[rows]}, but there are ${count} entries`);
  }
  return new Int32Array(starts);
}

/** A copy of indices that must be whole numbers below `limit`. */
export function readIndices(
  place: string,
  input: unknown,
  limit: number,
  unit: string,
): Int32Array {
  const indices = input instanceof Int32Array ? input : asFloat64(place, input);
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (index >= 0 && index < limit && (index | 0) === index) continue;
    if (!Number.isInteger(index)) {
      throw new InputError(`${place}[${k}] is ${index}, but an index must be a whole number`);
    }
    const oneBased = indices.every((other) => other >= 1 && other <= limit);
    const cause = oneBased ? '; the indices look 1-based, so subtract 1 from each' : '';
    throw new InputError(
      `${place}[${k}] is ${index}, but the matrix has ${unit} 0 to ${limit - 1}${cause}`,
    );
  }
  return new Int32Array(indices);
}

function checkValues(place: string, values: Float64Array, locate: (k: number) => number[]): void {
  for (let k = 0; k < values.length; k++) {
    if (Number.isFinite(values[k])) continue;
    const [row, column] = locate(k);
    throw new InputError(
      `${place}[${k}], in row ${row} and column ${column}, is ${values[k]}; every value must be ` +
        'finite, so look for a division by zero or an overflow where the matrix is built',
    );
  }
}

function copyOf(doubles: Float64Array, original: unknown): Float64Array {
  return doubles === original ? doubles.slice() : doubles;
}
