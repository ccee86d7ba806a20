// The lines above a table's numbers, and what they say about its columns.
import { type Origin, quote } from './origin.js';
import { isWord, parseCell, splitCells } from './table-dialect.js';
import type { Line, ParsedRows } from './table-rows.js';

const MOST_HEADINGS = 100;
/** The words of a line that decide what kind of line it is. */
const MOST_WORDS = 1000;
/** Also what pandas and R call an index that was saved and read again. */
const INDEX_NAME =
  /^(#|i|n|(row|node|dof|vertex|point)?[ _.-]?(id|idx|index|no\.?|nr\.?|num|number)|row|node|dof|vertex|unnamed: \d+(\.\d+)*|level_0|\.\.\.1)$/i;
/** How a CSV of one column writes an empty cell. */
const EMPTY_CELL = '""';
/** A row of units in which no column has one. */
const NO_UNITS = /^[\s,;|"]*[-–]([\s,;|"]+[-–])+[\s,;|"]*$/;

export function isIndexName(name: string): boolean {
  return INDEX_NAME.test(name);
}

/** The words of a line under any delimiter. */
function wordsOf(text: string): string[] {
  return text.split(/[\s,;|"]+/, MOST_WORDS).filter(Boolean);
}

/** Columns numbered from 0, as by pandas, or from 1, after an empty cell above the index. */
export function isNumberedHeader(text: string, next: string): boolean {
  const words = wordsOf(text);
  const isNumbered = words.every(
    (word, index) => word === String(index + Number(words[0] === '1')),
  );
  return /^("")?[,;|\t]/.test(text) && /^"?\d/.test(next) && isNumbered;
}

export class Headings {
  /** The delimiter, where a `sep=` line or a header above columns of text shows it. */
  delimiter?: string;
  /** The last comment above the numbers, without its mark. */
  comment?: Line;
  private readonly lines: Line[] = [];

  constructor(private readonly origin: Origin) {}

  get last(): Line | undefined {
    return this.lines.at(-1);
  }

  /** Takes a line that comes before any numbers, unless it is their first row. */
  accept(line: Line): boolean {
    const text = line.text.trim();
    const declared = /^"?sep=(.)"?\r?$/i.exec(line.text);
    if (declared) {
      this.delimiter = declared[1];
      return true;
    }
    if (this.last && NO_UNITS.test(text)) return true;
    if (text !== EMPTY_CELL && (!wordsOf(text).some(isWord) || this.isLabelledRow(line)))
      return false;
    this.add(line);
    return true;
  }

  add(line: Line): void {
    if (this.lines.push(line) > MOST_HEADINGS) throw this.noNumbers();
  }

  noNumbers(): Error {
    const [first] = this.lines;
    if (!first) return this.origin.error('the file holds no numbers');
    return this.origin.error(
      `expected rows of numbers, found ${quote(first.text.trim())}`,
      first.number,
    );
  }

  /** The cells of a heading, in the table's dialect. */
  cells({ dialect }: ParsedRows, line = this.last): string[] {
    if (!line) return [];
    const isTabbed = dialect.delimiter === ' ' && line.text.includes('\t');
    return splitCells(line.text, isTabbed ? '\t' : dialect.delimiter);
  }

  /** A row of numbers with a mistake in it must not pass for a heading. */
  check(body: ParsedRows, isLengthKnown: boolean): void {
    const { last, origin } = this;
    if (!last) return;
    if (last.text.trim() === EMPTY_CELL) throw origin.error('a value is missing', last.number);
    const names = this.names(body, last) ?? [];
    const words = names.filter((name) => Number.isNaN(parseCell(name, body.dialect)));
    if (
      words.length > 0 &&
      words.length < names.length &&
      words[0] !== '' &&
      !INDEX_NAME.test(names[0])
    ) {
      throw origin.error(
        `${quote(words[0])} is not a number; if this line is a title or a header, start it with #`,
        last.number,
      );
    }
    if (!isLengthKnown && body.width === 1 && /\d[.,]\d/.test(last.text)) {
      origin.warn(`${quote(last.text.trim())} is read as a heading, not as a value`, last.number);
    }
  }

  /** What each heading calls a column. With no heading, the last comment may be one, as from NumPy. */
  namesOf(body: ParsedRows, column: number): string[] {
    const lines = this.lines.length > 0 || !this.comment ? this.lines : [this.comment];
    // R leaves out the cell above its row names, so the others are one place early.
    if (this.lacksCorner(body)) return this.cells(body).slice(column - 1, column);
    return lines.flatMap((line) => this.names(body, line)?.[column] ?? []);
  }

  lacksCorner(body: ParsedRows): boolean {
    return body.width > 1 && this.cells(body).length === body.width - 1 && body.hasLabels(0);
  }

  /** Whether the header has no name for the first column, which marks it as the rows' labels. */
  hasCorner(body: ParsedRows): boolean {
    return (
      this.lacksCorner(body) || this.namesOf(body, 0).some((name) => /^(unnamed: 0)?$/i.test(name))
    );
  }

  /** The names of the table's columns, if this heading reaches just as far as they do. */
  names(body: ParsedRows, line = this.last): string[] | undefined {
    const cells = this.cells(body, line);
    const reach = body.columns[body.width - 1] + 1;
    const fits = body.dialect.delimiter === ' ' ? cells.length === reach : cells.length >= reach;
    return fits ? body.columns.map((cell) => cells[cell]) : undefined;
  }

  /** Its vector was probably meant to be there, and the others would move up in its place. */
  warnOfEmptyColumn(body: ParsedRows): void {
    const header = this.last;
    // Between blanks a name may be several words, and in a title a comma is no delimiter.
    if (!header || body.dialect.delimiter === ' ' || body.skipped) return;
    const cells = this.cells(body, header);
    const filled = new Set(body.columns);
    if (body.columns.some((column) => cells[column] === undefined)) return;
    const empty = cells.findIndex((name, column) => name !== '' && !filled.has(column));
    if (empty < 0) return;
    this.origin.warn(`column ${quote(cells[empty])} has no values, and is left out`, header.number);
  }

  /** Whether a line has both words and numbers, in the columns of a header that has only words. */
  private isLabelledRow({ text }: Line): boolean {
    const header = this.last?.text ?? '';
    const delimiter = this.delimiter ?? [';', '|', '\t', ','].find((mark) => header.includes(mark));
    if (!delimiter) return false;
    const isNumeric = (cell: string) => /^[+−-]?[.,]?\d[\d.,]*(e[+-]?\d+)?$/i.test(cell);
    const [names, cells] = [header, text].map((line) => splitCells(line, delimiter));
    if (names.length < cells.length || names.some(isNumeric) || !cells.some(isNumeric))
      return false;
    this.delimiter = delimiter;
    return true;
  }
}
