// Plain text and CSV. The table is read in every dialect that its first row allows, and is
// accepted if all that get through it give the same numbers, or the file says which is meant.
import { formatCount } from '../format.js';
import type { Entries } from './entries.js';
import { isBlank, type Lines } from './lines.js';
import { counted, type Origin, quote } from './origin.js';
import { dialectsOf } from './table-dialect.js';
import { Headings, isNumberedHeader } from './table-headings.js';
import { type Line, ParsedRows } from './table-rows.js';

/** A vector may be one long row. */
export const LONGEST_ROW = 2 ** 27;

const MOST_VALUES = 100_000_000;
/** Not a spreadsheet's #N/A or #DIV/0!, which stand where a value should. */
const COMMENT = /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/)/;
const EMPTY_ROW = /^[\s,;|]*$/;
const SHORT_SIZE_LINE = /^\s*([1-9]\d*)(?:(?:\s+|\s*[,;]\s*)([1-9]\d*))?[\s,;]*$/;
const SAY_WHICH = 'say which with the option decimal (--decimal point or comma)';

/** The one way in which a file's numbers can be read, and the lines above them. */
export interface NumberTable {
  readonly body: ParsedRows;
  readonly headings: Headings;
  /** The first row of numbers. */
  readonly first: Line;
  /** For a matrix: one or two whole numbers on a line above rows that are longer. */
  readonly sizeLine?: { readonly sizes: number[]; readonly number: number };
}

export async function readTable(lines: Lines, entries: Entries): Promise<NumberTable> {
  const reader = new TableReader(entries);
  await lines.visitRest((text) => reader.take({ text, number: lines.number }));
  const table = reader.finish();
  table.headings.check(table.body, entries.wanted.length !== undefined);
  return table;
}

export function warnOfSkippedText({ skipped }: ParsedRows, origin: Origin): void {
  if (!skipped) return;
  const cause = `column ${skipped.cell + 1} holds text, such as ${quote(skipped.text)}, and is left out`;
  origin.warn(cause, skipped.line);
}

class TableReader {
  private readonly origin: Origin;
  private readonly headings: Headings;
  /** The first row of numbers. It waits for the second, which shows whether it is a header. */
  private first?: Line;
  private sizeLine?: NumberTable['sizeLine'];
  /** The rows so far, in each dialect. */
  private candidates: ParsedRows[] = [];

  constructor(private readonly entries: Entries) {
    this.origin = entries.origin;
    this.headings = new Headings(entries.origin);
  }

  take(line: Line): void {
    const { text } = line;
    if (EMPTY_ROW.test(text) || isBlank(text)) return;
    if (COMMENT.test(text)) {
      if (!this.first) this.headings.comment = { ...line, text: text.replace(COMMENT, '') };
    } else if (this.candidates.length > 0) {
      this.takeRow(line);
    } else if (!this.first) {
      if (!this.headings.accept(line)) this.first = line;
    } else if (isNumberedHeader(this.first.text, text)) {
      this.headings.add(this.first);
      this.first = line;
    } else if (this.takeSizeLine(this.first, text)) {
      this.first = line;
    } else {
      this.start(this.first);
      this.takeRow(line);
    }
  }

  finish(): NumberTable {
    const { first, headings, sizeLine } = this;
    if (!first) throw headings.noNumbers();
    if (this.candidates.length === 0) this.start(first);
    const distinct = this.candidates
      .filter((rows) => !rows.failure)
      .filter((rows, k, all) => all.findIndex((other) => other.agreesWith(rows)) === k);
    return { body: this.decide(distinct, first), headings, first, sizeLine };
  }

  private takeSizeLine({ text, number }: Line, next: string): boolean {
    if (this.entries.wanted.kind !== 'matrix' || this.sizeLine) return false;
    const sizes = SHORT_SIZE_LINE.exec(text)?.slice(1).filter(Boolean).map(Number);
    const delimiter = /[;|]/.test(next) ? /[;|]/ : /\d\s+\S/.test(next) ? /\s+/ : ',';
    if (!sizes || next.trim().split(delimiter).filter(Boolean).length <= sizes.length) return false;
    this.sizeLine = { sizes, number };
    return true;
  }

  private start(first: Line): void {
    const dialects = dialectsOf(first.text, this.headings.delimiter, this.entries.wanted.decimal);
    this.candidates = dialects.map((dialect) => new ParsedRows(dialect));
    this.takeRow(first);
  }

  private takeRow(line: Line): void {
    for (const rows of this.candidates) rows.take(line);
    const sound = this.candidates.find((rows) => !rows.failure);
    if (!sound) {
      // The dialect that got furthest is most likely the one that was meant.
      const [{ cause }] = this.candidates
        .flatMap((rows) => rows.failure ?? [])
        .sort((a, b) => b.line - a.line || b.cell - a.cell);
      throw this.origin.error(cause, line.number);
    }
    if (sound.rows * sound.width > MOST_VALUES) {
      const cause = `the table is past the limit of ${formatCount(MOST_VALUES)} values; use .npy`;
      throw this.origin.error(cause, line.number);
    }
  }

  /** A comma may set off cells, thousands or decimals. First it is asked whether it sets off cells. */
  private decide(distinct: readonly ParsedRows[], first: Line): ParsedRows {
    const [widest] = distinct;
    const narrower = distinct.filter(({ width }) => width < widest.width);
    const [likeliest, rival] =
      narrower.length > 0 && !this.hasCommasBetweenCells(widest, narrower[0], first)
        ? narrower
        : distinct.filter(({ width }) => width >= widest.width);
    if (!rival) return likeliest;
    if (rival.hasDecimals || rival.dialect.delimiter === ';')
      throw this.ambiguous(likeliest, rival, first);
    // With no comma and no semicolon in sight, 1.234 is not a thousand.
    if (likeliest.mixesPaddedAndWhole) {
      const cause = `points are read as decimal, though they may set off thousands; ${SAY_WHICH}`;
      this.origin.warn(cause, first.number);
    }
    return likeliest;
  }

  private hasCommasBetweenCells(split: ParsedRows, joined: ParsedRows, first: Line): boolean {
    const { headings, origin } = this;
    if (split.hasLeadingZero) return false;
    const header = headings.last?.text.trim() ?? '';
    const isProse = header.includes(', ') && !first.text.includes(', ');
    if (!isProse && headings.names(split)) return true;
    if (!header.includes(',') && headings.cells(joined).length === joined.width) {
      const meaning = joined.dialect.decimal === ',' ? 'as decimal' : 'as part of the numbers';
      const columns = counted(joined.width, 'column');
      origin.warn(`the header names ${columns}, so commas are read ${meaning}`, first.number);
      return false;
    }
    // A square of numbers is a matrix, and half as many columns would not be.
    if (this.entries.wanted.kind === 'matrix' && split.rows === split.width) return true;
    const decimal = this.candidates.find((rows) => !rows.failure && rows.dialect.decimal === ',');
    if (decimal) throw this.ambiguous(split, decimal, first);
    origin.warn(
      'commas are read as between columns, though they may set off thousands; a header would tell',
      first.number,
    );
    return true;
  }

  private ambiguous(points: ParsedRows, commas: ParsedRows, first: Line): Error {
    const at = Math.max(
      0,
      points.values.findIndex((value, k) => value !== commas.values[k]),
    );
    const [asPoints, asCommas] = [points, commas].map(({ values, width }) =>
      points.width === commas.width
        ? values[at]
        : values.subarray(0, Math.min(4, width)).join(' and '),
    );
    return this.origin.error(
      `the numbers are ambiguous: with a decimal point the file has ${asPoints} where with a decimal ` +
        `comma it has ${asCommas}; ${SAY_WHICH}`,
      first.number,
    );
  }
}
