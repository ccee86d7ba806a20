import { InputError } from '../errors.js';
import { asFloat64, isArray, type NumberArray, show } from '../validation.js';
import type { CsrArrays } from './csr.js';
import { RowPool } from './row-pool.js';

const MOST_ORDERED = 256;

/** Collects the entries of a matrix, in any order. A call that throws adds nothing. */
export class MatrixBuilder<Matrix> {
  readonly #pool: RowPool;
  readonly #rows: number;
  readonly #columns: number;
  readonly #wrap: (arrays: CsrArrays) => Matrix;
  #block = new Float64Array(0);
  #order = new Int32Array(0);
  #sorted = new Int32Array(0);

  /** @internal */
  constructor(shape: readonly [number, number], wrap: (arrays: CsrArrays) => Matrix) {
    this.#pool = new RowPool('builder', shape);
    [this.#rows, this.#columns] = shape;
    this.#wrap = wrap;
  }

  /** Adds `value` to the entry in row `i` and column `j`, counting from 0. */
  add(i: number, j: number, value: number): this {
    if (!isIndex(i, this.#rows)) throw badIndex('add', 'row', i, this.#rows);
    if (!isIndex(j, this.#columns)) throw badIndex('add', 'column', j, this.#columns);
    if (!Number.isFinite(value)) throw badValue('add', i, j, value);
    this.#pool.add(i, j, value);
    return this;
  }

  /** Adds an element's matrix, given flat and row by row, or as an array of rows. */
  addBlock(
    rowIndices: ArrayLike<number>,
    columnIndices: ArrayLike<number>,
    values: NumberArray | readonly NumberArray[],
  ): this {
    checkIndices('row', rowIndices, this.#rows);
    checkIndices('column', columnIndices, this.#columns);
    const height = rowIndices.length;
    const width = columnIndices.length;
    const block = this.#flatten(values, height, width);
    for (let k = 0; k < height * width; k++) {
      if (Number.isFinite(block[k])) continue;
      throw badValue(
        'addBlock',
        rowIndices[Math.floor(k / width)],
        columnIndices[k % width],
        block[k],
      );
    }
    this.#sort(columnIndices);
    this.#pool.addBlock(rowIndices, this.#sorted, this.#order, width, block);
    return this;
  }

  /** The matrix of all entries so far. The builder can go on, and the matrix will not change. */
  build(): Matrix {
    return this.#wrap(this.#pool.toCsr());
  }

  /** Puts columns in the order in which they find their places fastest. A very wide block keeps its own. */
  #sort(columns: ArrayLike<number>): void {
    const { length } = columns;
    if (this.#order.length < length) {
      this.#order = new Int32Array(length);
      this.#sorted = new Int32Array(length);
    }
    const order = this.#order;
    const sorted = this.#sorted;
    const least = length > MOST_ORDERED ? length : 0;
    for (let j = 0; j < length; j++) {
      const column = columns[j];
      let at = j;
      for (; at > least && sorted[at - 1] > column; at--) {
        order[at] = order[at - 1];
        sorted[at] = sorted[at - 1];
      }
      order[at] = j;
      sorted[at] = column;
    }
  }

  #flatten(values: unknown, height: number, width: number): ArrayLike<number> {
    const isNested = isArray(values) && typeof values[0] === 'object';
    if (!isArray(values) || values.length !== (isNested ? height : height * width)) {
      throw badBlock(height, width, show(values));
    }
    if (!isNested) {
      const isBig = typeof values[0] === 'bigint';
      return isBig ? asFloat64('addBlock: values', values) : (values as ArrayLike<number>);
    }
    if (this.#block.length < height * width) this.#block = new Float64Array(height * width);
    const block = this.#block;
    for (let i = 0; i < height; i++) {
      const row = values[i];
      if (!isArray(row) || row.length !== width)
        throw badBlock(height, width, `${show(row)} as row ${i}`);
      for (let j = 0; j < width; j++) {
        const value = row[j];
        if (typeof value !== 'number') throw badBlock(height, width, `${show(value)} in row ${i}`);
        block[i * width + j] = value;
      }
    }
    return block;
  }
}

function isIndex(index: number, limit: number): boolean {
  return typeof index === 'number' && index >>> 0 === index && index < limit;
}

function checkIndices(unit: string, indices: ArrayLike<number>, limit: number): void {
  if (!isArray(indices)) {
    throw new InputError(`addBlock: the ${unit} indices must be an array, got ${show(indices)}`);
  }
  for (let k = 0; k < indices.length; k++) {
    if (!isIndex(indices[k], limit)) throw badIndex('addBlock', unit, indices[k], limit);
  }
}

function badIndex(place: string, unit: string, index: unknown, limit: number): InputError {
  const cause = index === limit ? '; indices count from 0' : '';
  return new InputError(
    `${place}: the ${unit} is ${show(index)}, but the matrix has ${unit}s 0 to ${limit - 1}${cause}`,
  );
}

function badValue(place: string, row: number, column: number, value: unknown): InputError {
  return new InputError(
    `${place}: the value for row ${row} and column ${column} must be a finite number, got ${show(value)}`,
  );
}

function badBlock(height: number, width: number, found: string): InputError {
  return new InputError(
    `addBlock: values must be ${height * width} numbers, or ${height} rows of ${width}; got ${found}`,
  );
}
