// A table as vectors. A column of row or node numbers must never be solved for in silence.
import { DenseFiller, denseHeader, type Entries } from './entries.js';
import type { Lines } from './lines.js';
import { type Origin, quote } from './origin.js';
import { type NumberTable, readTable, warnOfSkippedText } from './table.js';
import { isIndexName } from './table-headings.js';

const PART_NAMES = [/^re(al)?(\b|[_\d])/i, /^im(ag(inary)?)?(\b|[_\d])/i];

export async function readVectorTable(lines: Lines, entries: Entries): Promise<void> {
  const { origin, wanted } = entries;
  const table = await readTable(lines, entries);
  const { body, first } = table;
  const kept = body.columns
    .map((_, column) => column)
    .filter((column) => !isIndex(table, column, entries));
  if (kept.length === 0 || isIndexOfNothing(table)) {
    throw origin.error('the table has row numbers, but no values beside them', first.number);
  }
  table.headings.warnOfEmptyColumn(body);
  warnOfSkippedText(body, origin);
  if (wanted.length === body.rows - 1) {
    throw origin.error(
      `the file has ${body.rows} rows, but ${body.rows - 1} are needed; if this line is a header ` +
        'or a count, remove it or start it with #',
      first.number,
    );
  }
  if (body.width > 1) for (const column of kept) warnOfLabels(table, column, origin);
  const isComplex = wanted.complex === true && namesParts(table, kept);
  const header = denseHeader(body.rows, kept.length / (isComplex ? 2 : 1), isComplex);
  entries.begin(header);
  new DenseFiller(entries, header, true).add(body.select(kept));
}

/** Whether the header names the columns in pairs, as the real and imaginary parts of vectors. */
function namesParts({ body, headings }: NumberTable, columns: readonly number[]): boolean {
  const isPart = (column: number, k: number) =>
    headings.namesOf(body, column).some((name) => PART_NAMES[k % 2].test(name));
  return columns.length % 2 === 0 && columns.every(isPart);
}

/** Whether a column only numbers the rows. It refuses one that may, or that puts them out of order. */
function isIndex(table: NumberTable, column: number, { origin, wanted }: Entries): boolean {
  const { body, headings, first } = table;
  const names = headings.namesOf(body, column);
  const isBlank = column === 0 && names.includes('');
  const isNamed = isBlank || names.some(isIndexName);
  // Alone, "N" or "I" is more likely a force or a current.
  if (body.width === 1) {
    return isNamed && names.some((name) => name.length > 1) && body.hasLabels(0);
  }
  if (isNamed && body.counts(column)) return true;
  if (isNamed && (column === 0 || (body.hasLabels(column) && names[0].length > 1))) {
    throw origin.error(
      `the header marks column ${body.columns[column] + 1} as an index, but it does not count the ` +
        'rows from 0 or 1; sort the rows by it, or rename or remove it',
      headings.last?.number ?? first.number,
    );
  }
  if (column > 0 || body.rows === 1 || !body.counts(0)) return false;
  if (wanted.kind === 'vector' && body.width === 2) return !namesParts(table, [0, 1]);
  if (!body.startsWithDigits) return false;
  if (headings.lacksCorner(body)) return true;
  if (names.length > 0) return false;
  throw origin.error(
    'the first column counts the rows, so it may be an index or a vector; add a header row ' +
      'that names it "index", or anything else if it is a vector',
    first.number,
  );
}

/** Whether the only numbers are labels, and the header or the row has room for values after them. */
function isIndexOfNothing({ body, headings, first }: NumberTable): boolean {
  if (body.width > 1 || body.columns[0] > 0 || !body.hasLabels(0)) return false;
  const header = headings.last?.text ?? '';
  const delimiter = /[,;|\t]/.exec(first.text)?.[0];
  const cells = header
    .split(delimiter ?? /[\s,;|]+/)
    .map((cell) => cell.replaceAll('"', '').trim());
  if (!cells.slice(1).some((cell) => cell !== '')) return false;
  if (cells[0] === '' || isIndexName(cells[0]))
    return delimiter !== undefined || cells[0].length > 1;
  return delimiter !== undefined && !body.skipped && body.counts(0);
}

function warnOfLabels(
  { body, headings, first }: NumberTable,
  column: number,
  origin: Origin,
): void {
  const counts = body.rows > 1 && body.counts(column);
  const isFirst = column === 0 && body.startsWithDigits;
  if (!counts && !(body.rows > 2 && body.hasLabels(column) && (isFirst || body.isRange(column))))
    return;
  const name = headings.namesOf(body, column).at(-1);
  origin.warn(
    `column ${name ? quote(name) : body.columns[column] + 1} ` +
      (counts
        ? 'counts the rows, and is read as a vector; name it "index" to skip it'
        : 'may hold node numbers, and is read as a vector; remove it if it does'),
    (headings.last ?? first).number,
  );
}
