// What every reader fills: the entries of a matrix, whatever the file's order and symmetry.

import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { MOST_ENTRIES, MOST_ROWS } from '../sparse/input.js';
import { terms } from '../terms.js';
import type { Origin } from './origin.js';
import type { DecimalMark } from './table-dialect.js';

export type Symmetry = 'general' | 'symmetric' | 'skew-symmetric' | 'hermitian';

/** What a file says of itself. None of it is trusted with memory. */
export interface Header {
  readonly rows: number;
  readonly columns: number;
  /** The entries that the file stores. */
  readonly count: number;
  readonly symmetry: Symmetry;
  /** Whether zeros are stored only because the layout has no way to leave them out. */
  readonly dense: boolean;
  readonly complex?: boolean;
  /** The line that gives the size. */
  readonly line?: number;
}

export function denseHeader(rows: number, columns: number, complex = false): Header {
  return { rows, columns, count: rows * columns, symmetry: 'general', dense: true, complex };
}

/** The data may be sound, but has not the shape that the caller wants. */
export class MismatchError extends InputError {}

/** The rows to keep, from the first up to the last, given how many there are. */
export type RowRange = (rows: number) => readonly [number, number];

/** What the caller wants of the file. */
export interface Wanted {
  readonly kind: 'matrix' | 'vector' | 'vectors';
  /** The rows that vectors must have. */
  readonly length?: number;
  readonly keep?: RowRange;
  /** Whether the values may be complex. */
  readonly complex?: boolean;
  readonly maxBytes: number;
  readonly member?: string;
  readonly decimal?: DecimalMark;
  readonly layout?: 'triplets' | 'dense';
  readonly indexBase?: 0 | 1;
}

/** Indices are 32-bit. A reader of some rows may meet more than one process can hold. */
const MOST_INDEX = 2 ** 31 - 2;
/** Empty rows cost memory and no bytes: past this many, the file must fill one in `SPARSEST`. */
const FREE_SLOTS = 2 ** 24;
const SPARSEST = 16;
const GROWTH = 16;
const MIRRORS = { general: 0, symmetric: 1, 'skew-symmetric': -1, hermitian: 1 };

export class Entries {
  /** Of the whole matrix. A single row that is wanted as a vector counts as a column. */
  shape: readonly [number, number] = [0, 0];
  /** The rows that are kept. `rows` counts from the first of them. */
  range: readonly [number, number] = [0, 0];
  rows = new Int32Array(0);
  columns = new Int32Array(0);
  values = new Float64Array(0);
  count = 0;
  /** The title or the first comment lines. */
  readonly comments: string[] = [];
  /** The imaginary parts of a complex file. These entries are then the real parts. */
  imaginary?: Entries;
  /** The name of another member of the file that looks like a right-hand side. */
  rightHandSide?: string;
  private header!: Header;
  private transposed = false;
  private seen = 0;

  constructor(
    readonly origin: Origin,
    readonly wanted: Wanted,
  ) {}

  /** Takes the header, or refuses what cannot be held or is not what the caller wants. */
  begin(header: Header): void {
    const { kind, length, keep } = this.wanted;
    const { rows, columns, count, symmetry } = header;
    const size = `${rows}×${columns}`;
    this.header = header;
    if (rows < 1 || columns < 1) throw this.refusal(`a ${size} matrix is empty`);
    if (symmetry !== 'general' && rows !== columns) {
      throw this.refusal(`a ${symmetry} matrix must be square, but this one is ${size}`);
    }
    this.transposed = kind !== 'matrix' && rows === 1 && (length !== 1 || kind === 'vector');
    this.shape = this.transposed ? [columns, rows] : [rows, columns];
    if (kind !== 'matrix') this.checkVectors();
    const mostRows = keep ? MOST_INDEX : MOST_ROWS;
    if (Math.max(rows, columns) > mostRows) {
      throw this.refusal(`${size} is past the limit of ${formatCount(mostRows)} rows or columns`);
    }
    if (!keep && count > MOST_ENTRIES) throw this.tooMany(count);
    this.range = keep?.(this.shape[0]) ?? [0, this.shape[0]];
    if (!header.complex) return;
    if (!this.wanted.complex) throw this.refusal(`the values are complex; ${terms.forComplexFile}`);
    this.imaginary = new Entries(this.origin, this.wanted);
    const ofImaginary = symmetry === 'hermitian' ? 'skew-symmetric' : symmetry;
    this.imaginary.begin({ ...header, symmetry: ofImaginary, complex: false });
  }

  /** The real parts, and then any imaginary ones. */
  get parts(): Entries[] {
    return this.imaginary ? [this, this.imaginary] : [this];
  }

  /** Like `add`, but in a complex file each value is two numbers: its real and imaginary parts. */
  addInterleaved(rows: Int32Array, columns: Int32Array, numbers: Float64Array): void {
    if (!this.imaginary) {
      this.add(rows, columns, numbers);
      return;
    }
    const values = new Float64Array(numbers.length / 2);
    this.parts.forEach((part, offset) => {
      for (let k = 0; k < values.length; k++) values[k] = numbers[2 * k + offset];
      part.add(rows, columns, values);
    });
  }

  /** Appends an entry for each value, at 0-based indices that the reader has checked. */
  add(rows: Int32Array, columns: Int32Array, values: Float64Array): void {
    const { symmetry, dense } = this.header;
    const [down, across] = this.transposed ? [columns, rows] : [rows, columns];
    const dropZeros = dense && this.wanted.kind === 'matrix';
    this.seen += values.length;
    this.reserve(this.count + (symmetry === 'general' ? 1 : 2) * values.length);
    if (symmetry !== 'general' || dense || this.wanted.keep) {
      this.count = this.select(down, across, values, MIRRORS[symmetry], dropZeros);
      return;
    }
    this.rows.set(down.subarray(0, values.length), this.count);
    this.columns.set(across.subarray(0, values.length), this.count);
    this.values.set(values, this.count);
    this.count += values.length;
  }

  /** Refuses a result of `slots` numbers that only the header's word stands behind. */
  justify(slots: number): void {
    if (slots > MOST_ENTRIES) throw this.tooMany(slots);
    if (slots <= Math.max(FREE_SLOTS, SPARSEST * this.seen, this.wanted.length ?? 0)) return;
    throw this.refusal(
      `the size is given as ${this.shape.join('×')}, but with only ${formatCount(this.seen)} ` +
        'stored, nearly all of it would be empty; check the size',
    );
  }

  /** Appends those entries and mirror images that lie in the kept rows. Returns the new count. */
  private select(
    rows: Int32Array,
    columns: Int32Array,
    values: Float64Array,
    mirror: number,
    dropZeros: boolean,
  ): number {
    const [first, last] = this.range;
    const { rows: keptRows, columns: keptColumns, values: keptValues } = this;
    let kept = this.count;
    for (let k = 0; k < values.length; k++) {
      const row = rows[k];
      const column = columns[k];
      if (dropZeros && values[k] === 0) continue;
      if (row >= first && row < last) {
        keptRows[kept] = row - first;
        keptColumns[kept] = column;
        keptValues[kept++] = values[k];
      }
      if (mirror !== 0 && row !== column && column >= first && column < last) {
        keptRows[kept] = column - first;
        keptColumns[kept] = row;
        keptValues[kept++] = mirror * values[k];
      }
    }
    return kept;
  }

  private checkVectors(): void {
    const { kind, length } = this.wanted;
    const [rows, columns] = this.shape;
    if (length !== undefined && rows !== length) {
      const hint = columns === length ? '; transpose it, so that each vector is a column' : '';
      const found = columns === 1 ? `${rows} values` : `${rows} rows of ${columns} values`;
      throw this.mismatch(`the file has ${found}, but ${length} rows are needed${hint}`);
    }
    if (kind === 'vector' && columns > 1) {
      throw this.mismatch(
        `the file has ${rows} rows of ${columns} values, but one vector is needed`,
      );
    }
  }

  /** Grows by steps that end at the declared count, so that an honest file leaves no slack. */
  private reserve(needed: number): void {
    if (needed <= this.values.length) return;
    if (this.count > MOST_ENTRIES) throw this.tooMany(this.count);
    const { count, symmetry } = this.header;
    let capacity = Math.max(needed, symmetry === 'general' ? count : 2 * count);
    while (capacity >= GROWTH * needed) capacity = Math.ceil(capacity / GROWTH);
    if (this.wanted.keep) capacity = Math.min(capacity, 2 * needed);
    this.rows = grown(this.rows, new Int32Array(capacity), this.count);
    this.columns = grown(this.columns, new Int32Array(capacity), this.count);
    this.values = grown(this.values, new Float64Array(capacity), this.count);
  }

  private tooMany(count: number): Error {
    const limit = formatCount(MOST_ENTRIES);
    return this.refusal(`${formatCount(count)} entries are past the limit of ${limit}`);
  }

  private mismatch(cause: string): Error {
    return new MismatchError(this.origin.locate(cause, this.header.line));
  }

  private refusal(cause: string): Error {
    return this.origin.error(cause, this.header.line);
  }
}

function grown<Values extends Int32Array | Float64Array>(
  old: Values,
  larger: Values,
  count: number,
): Values {
  larger.set(old.subarray(0, count));
  return larger;
}

/** Feeds `Entries` the values of a dense array, which come column by column or row by row. */
export class DenseFiller {
  private inner: number;
  private outer = 0;

  constructor(
    private readonly entries: Entries,
    private readonly header: Header,
    private readonly byRows = false,
  ) {
    this.inner = this.firstStored();
  }

  /** In a complex file, each value is two numbers. */
  add(numbers: Float64Array): void {
    const { entries } = this;
    entries.addInterleaved(...this.nextPlaces(numbers.length / entries.parts.length), numbers);
  }

  /** For a file that stores all real parts before the imaginary ones. Each part needs a filler. */
  addPart(part: Entries, values: Float64Array): void {
    part.add(...this.nextPlaces(values.length), values);
  }

  private nextPlaces(count: number): [rows: Int32Array, columns: Int32Array] {
    const length = this.byRows ? this.header.columns : this.header.rows;
    const inner = new Int32Array(count);
    const outer = new Int32Array(count);
    for (let k = 0; k < count; k++) {
      inner[k] = this.inner++;
      outer[k] = this.outer;
      if (this.inner < length) continue;
      this.outer++;
      this.inner = this.firstStored();
    }
    return this.byRows ? [outer, inner] : [inner, outer];
  }

  /** A symmetric array stores its lower triangle, and a skew one leaves out the diagonal too. */
  private firstStored(): number {
    const { symmetry } = this.header;
    return symmetry === 'general' ? 0 : this.outer + (symmetry === 'skew-symmetric' ? 1 : 0);
  }
}
