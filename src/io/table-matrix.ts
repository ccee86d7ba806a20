// A table as a matrix: a row, a column and a value on each line, or every entry in its place.
import { DenseFiller, denseHeader, type Entries } from './entries.js';
import type { Lines } from './lines.js';
import { type NumberTable, readTable, warnOfSkippedText } from './table.js';
import { isIndexName } from './table-headings.js';
import { fillTriplets, findTriplets, type Triplets } from './table-triplets.js';

const SAY_WHICH = 'say which with the option layout (--layout triplets or dense)';

export async function readMatrixTable(lines: Lines, entries: Entries): Promise<void> {
  const { origin, wanted } = entries;
  const table = await readTable(lines, entries);
  const { body, first } = table;
  warnOfSkippedText(body, origin);
  const columns = body.columns.map((_, column) => column);
  const triplets = wanted.layout === 'dense' ? undefined : findTriplets(table, columns);
  if (
    typeof triplets === 'object' &&
    (wanted.layout || prefersTriplets(table, triplets, entries))
  ) {
    fillTriplets(table, triplets, entries);
  } else if (wanted.layout === 'triplets') {
    throw origin.error(`the table does not hold triplets: ${triplets}`, first.number);
  } else {
    if (!wanted.layout && body.width === 3 && body.rows > 3 && body.startsWithDigits) {
      origin.warn(`the table is read as dense, and not as triplets, since ${triplets}`);
    }
    fillDense(table, columns, entries);
  }
}

/** Decides a table whose first two columns could be indices. */
function prefersTriplets(table: NumberTable, triplets: Triplets, { origin }: Entries): boolean {
  const { body, headings, first } = table;
  const { isNamed, leavesGaps, values } = triplets;
  if (isNamed) return true;
  const hasIndex = body.rows === body.width - 1 && body.counts(0) && values.length !== 1;
  const isSquare = body.rows === body.width || hasIndex || hasNumberedRow(table);
  if (isSquare && (leavesGaps || values.length !== 1 || headings.hasCorner(body))) return false;
  if (!isSquare && values.length === 1) {
    if (leavesGaps) {
      origin.warn(
        `the table is read as triplets, which leave a row or a column empty; ${SAY_WHICH}`,
      );
    }
    return true;
  }
  if (leavesGaps) return false;
  throw origin.error(
    `the table may be a dense ${body.rows}×${body.width} matrix, or have a row and a column at ` +
      `the start of each line; ${SAY_WHICH}`,
    first.number,
  );
}

/** Whether the first row numbers the columns of a square below it, as pandas writes it. */
function hasNumberedRow({ body }: NumberTable): boolean {
  const { rows, width, values } = body;
  const counts = values.subarray(0, width).every((value, k) => value === values[0] + k);
  return rows === width + 1 && width > 1 && counts && (values[0] === 0 || values[0] === 1);
}

function fillDense(table: NumberTable, columns: number[], entries: Entries): void {
  const { body, headings, first, sizeLine } = table;
  const { origin, wanted } = entries;
  const guess = (what: string) =>
    origin.warn(
      `${what}, and is left out; to keep it, set the option layout (--layout dense)`,
      first.number,
    );
  const isMarked = headings.hasCorner(body) || headings.namesOf(body, 0).some(isIndexName);
  const isLabels = isMarked && body.width > 1 && body.hasLabels(0) && body.rows !== body.width;
  const isExtra = !wanted.layout && body.rows > 1 && body.rows === body.width - 1 && body.counts(0);
  if (isExtra && !isLabels) guess('the first column counts the rows');
  const kept = isLabels || isExtra ? columns.slice(1) : columns;

  const [above, beside] = body.values;
  const isSize = body.width === 2 && above === body.rows - 1 && beside === 2;
  const skipsRow = !wanted.layout && !isLabels && (isSize || hasNumberedRow(table));
  if (skipsRow) guess(`the first row ${isSize ? 'gives the size' : 'counts the columns'}`);
  const header = denseHeader(body.rows - Number(skipsRow), kept.length);
  const size = [header.rows, header.columns];
  if (sizeLine?.sizes.some((length, axis) => length !== size[axis])) {
    const declared = sizeLine.sizes.join('×');
    throw origin.error(
      `this line reads as the size ${declared}, but the table is ${size.join('×')}`,
      sizeLine.number,
    );
  }
  headings.warnOfEmptyColumn(body);
  entries.begin(header);
  new DenseFiller(entries, header, true).add(
    body.select(kept).subarray(skipsRow ? kept.length : 0),
  );
}
