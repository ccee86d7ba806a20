import { describeBadNumber } from './numbers.js';
import { counted, quote } from './origin.js';
import { type Dialect, isWord, parseCell, splitCells } from './table-dialect.js';

/** A line and its number. */
export interface Line {
  readonly text: string;
  readonly number: number;
}

/** Why a dialect does not fit. The line and the cell say how far it got. */
interface Misfit {
  readonly cause: string;
  readonly line: number;
  readonly cell: number;
}

const PADDED = 1;
const WHOLE = 2;

/** The numbers of a table under one dialect, row by row, or the first reason why it fails. */
export class ParsedRows {
  values = new Float64Array(1024);
  rows = 0;
  /** The cells that hold numbers. In every row, the others hold text or nothing. */
  columns: number[] = [];
  failure?: Misfit;
  /** The first cell of text that was passed over. */
  skipped?: { text: string; cell: number; line: number };
  /** Whether the first column is written in digits alone, as an index is. */
  startsWithDigits = true;
  /** Whether some number has the dialect's decimal mark. */
  hasDecimals = false;
  /** Whether some number after the first starts like `05`, as only decimals do. */
  hasLeadingZero = false;
  /** Whether a column has both `1.500` and `750`, as it would if points set off thousands. */
  mixesPaddedAndWhole = false;
  private firstLine = 0;
  /** For each column, a bit for each of those two spellings. */
  private spellings = new Uint8Array(0);

  constructor(readonly dialect: Dialect) {}

  get width(): number {
    return this.columns.length;
  }

  take(line: Line): void {
    if (this.failure) return;
    const cells = splitCells(line.text, this.dialect.delimiter);
    if (this.rows === 0) {
      const numeric = cells.flatMap((cell, k) => (cell === '' || isWord(cell) ? [] : k));
      this.columns = numeric.length > 0 ? numeric : [0];
      this.firstLine = line.number;
      this.spellings = new Uint8Array(this.width);
    }
    this.failure = this.readRow(cells, line);
    this.rows++;
  }

  /** Whether a column counts the rows, from 0 or from 1. */
  counts(column: number): boolean {
    const first = this.values[column];
    for (let row = 1; row < this.rows; row++) {
      if (this.values[row * this.width + column] !== first + row) return false;
    }
    return first === 0 || first === 1;
  }

  /** Whether a column could label the rows: whole numbers that rise, or that fill a range. */
  hasLabels(column: number): boolean {
    const labels = this.select([column]);
    const rises = labels.every((label, row) => row === 0 || label > labels[row - 1]);
    return (
      labels.every((label) => label >= 0 && Number.isInteger(label)) &&
      (rises || this.isRange(column))
    );
  }

  /** Whether a column holds consecutive numbers, in any order. */
  isRange(column: number): boolean {
    const sorted = this.select([column]).sort();
    return sorted.every((value, row) => value === sorted[0] + row);
  }

  /** A copy of some columns, row by row. */
  select(columns: readonly number[]): Float64Array {
    const { values, rows, width } = this;
    const selected = new Float64Array(rows * columns.length);
    for (let row = 0, k = 0; row < rows; row++) {
      for (const column of columns) selected[k++] = values[row * width + column];
    }
    return selected;
  }

  agreesWith(other: ParsedRows): boolean {
    return this.width === other.width && this.values.every((value, k) => value === other.values[k]);
  }

  private readRow(cells: string[], { text, number: line }: Line): Misfit | undefined {
    const { columns, width, dialect } = this;
    const start = this.rows * width;
    this.reserve(start + width);
    let taken = 0;
    for (let k = 0; k < cells.length; k++) {
      const cell = cells[k];
      if (k !== columns[taken]) {
        if (cell === '') continue;
        if (!isWord(cell) || dialect.delimiter === ' ') return this.surplus(cell, k, line);
        this.skipped ??= { text: cell, cell: k, line };
        continue;
      }
      const value = parseCell(cell, dialect);
      if (!Number.isFinite(value)) {
        const place = cells.length > 1 ? `in column ${k + 1}, ` : '';
        return { cause: place + describeBadNumber(cell), line, cell: k };
      }
      this.hasDecimals ||= cell.includes(dialect.decimal);
      if (taken === 0) this.startsWithDigits &&= /^\d+$/.test(cell);
      else this.hasLeadingZero ||= /^0\d/.test(cell);
      if (cell.at(-4) === '.' && cell.endsWith('0')) this.spellings[taken] |= PADDED;
      else if (value !== 0 && !cell.includes('.')) this.spellings[taken] |= WHOLE;
      this.mixesPaddedAndWhole ||= this.spellings[taken] === (PADDED | WHOLE);
      this.values[start + taken++] = value;
    }
    if (taken === width) return undefined;
    const found = counted(taken, 'value');
    const cause = `${quote(text.trim())} has ${found}, but line ${this.firstLine} has ${width}`;
    return { cause, line, cell: cells.length };
  }

  private surplus(text: string, cell: number, line: number): Misfit {
    const cause = `column ${cell + 1} has ${quote(text)}, but on line ${this.firstLine} it has no number`;
    return { cause, line, cell };
  }

  private reserve(length: number): void {
    if (length <= this.values.length) return;
    const larger = new Float64Array(2 * length);
    larger.set(this.values);
    this.values = larger;
  }
}
