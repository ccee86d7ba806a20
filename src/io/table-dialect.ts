// How one line of a table divides into cells, and how a cell spells a number.
import { parseNumber, spellsNonFinite } from './numbers.js';

export type DecimalMark = '.' | ',';

export interface Dialect {
  /** A space stands for any run of blanks. */
  readonly delimiter: string;
  readonly decimal: DecimalMark;
  /** Whether the other mark may set off thousands. */
  readonly grouping: boolean;
}

const BLANK_CELLS = /"[^"]*"|[^ \t]+/g;
const GROUPED = {
  '.': /^[+−-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/,
  ',': /^[+−-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const SPACED = /^[+−-]?[1-9]\d{0,2}([\s'’]\d{3})+([.,]\d*)?$/;
const MISSING = /^(#?n\/?a|null|none|missing|#[a-z/0]+[!?])$/i;

/** Whether no one would take this for a number, or for a missing one. `[-]` is a unit. */
export function isWord(text: string): boolean {
  return /^(\D*\p{L}|[[(]\D*$)/u.test(text) && !spellsNonFinite(text) && !MISSING.test(text);
}

/** Every way to read a table whose first row of numbers is `line`. */
export function dialectsOf(line: string, declared?: string, decimal?: DecimalMark): Dialect[] {
  const bare = line.replace(/"[^"]*"/g, '""');
  const marked = declared ?? [';', '|'].find((delimiter) => bare.includes(delimiter));
  const delimiter = marked ?? ' ';
  // Semicolons set off cells where the comma is decimal.
  const grouping = delimiter !== ';';
  const dialects: Dialect[] = [
    { delimiter, decimal: '.', grouping },
    { delimiter, decimal: ',', grouping: true },
  ];
  if (marked === undefined && bare.includes(',')) {
    dialects.unshift({ delimiter: ',', decimal: '.', grouping: true });
    if (bare !== line) dialects.push({ delimiter: ',', decimal: ',', grouping: true });
  }
  return dialects.filter((dialect) => dialect.decimal === (decimal ?? dialect.decimal));
}

/** The cells, trimmed and unquoted, without the empty ones at the end. */
export function splitCells(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return (line.trim().match(BLANK_CELLS) ?? []).map(unquote);
  const cells = line.includes('"') ? splitQuoted(line, delimiter) : line.split(delimiter);
  while (cells.length > 1 && cells[cells.length - 1].trim() === '') cells.pop();
  return cells.map(unquote);
}

function splitQuoted(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let at = 0, quoted = false; at < line.length; at++) {
    if (line[at] === '"') quoted = !quoted;
    if (quoted || line[at] !== delimiter) continue;
    cells.push(line.slice(start, at));
    start = at + 1;
  }
  return [...cells, line.slice(start)];
}

function unquote(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"')
    ? text.slice(1, -1).trim()
    : text;
}

/** The number in a cell, or NaN. */
export function parseCell(cell: string, { decimal, grouping }: Dialect): number {
  const thousands = decimal === '.' ? ',' : '.';
  const plain = (text: string) => parseNumber(decimal === '.' ? text : text.replace(',', '.'));
  if (cell.includes(thousands)) {
    return grouping && GROUPED[decimal].test(cell)
      ? plain(cell.replaceAll(thousands, ''))
      : Number.NaN;
  }
  const value = plain(cell);
  return Number.isNaN(value) && SPACED.test(cell) ? plain(cell.replace(/[\s'’]/g, '')) : value;
}
