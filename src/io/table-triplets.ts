// A table with an entry on each line: "i j v", or "i j" for a pattern, or "i j re im".
import type { Entries } from './entries.js';
import type { NumberTable } from './table.js';
import type { ParsedRows } from './table-rows.js';
import { triangularWarning } from './triangles.js';

const ROW_NAME = /^(i|ii|ia|r|irn|i?rows?|from|source)([ _.]?(index|idx|ind|id))?$/i;
const COLUMN_NAME = /^(j|jj|ja|c|jcn|[ij]?col(umn)?s?|to|target)([ _.]?(index|idx|ind|id))?$/i;
const MOST_INDEX = 2 ** 31 - 2;

/** Which of a table's columns hold what. */
export interface Triplets {
  readonly row: number;
  readonly column: number;
  readonly values: readonly number[];
  /** Whether a header or a size line says that the table holds triplets. */
  readonly isNamed: boolean;
  /** Whether the table's first row is "rows columns entries". */
  readonly hasSizeRow: boolean;
  /** Whether some row or column of the matrix would be empty. */
  readonly leavesGaps: boolean;
}

/** The triplets in these columns, or the reason why they hold none. */
export function findTriplets(table: NumberTable, all: readonly number[]): Triplets | string {
  const { body, headings, sizeLine } = table;
  const hasIndex = body.width > 3 && headings.hasCorner(body) && body.hasLabels(0);
  const columns = hasIndex ? all.slice(1) : all;
  if (columns.length < 2 || columns.length > 4) return `its lines have ${columns.length} numbers`;
  const [namedRow, namedColumn] = [ROW_NAME, COLUMN_NAME].map((pattern) =>
    columns.find((column) => headings.namesOf(body, column).some((name) => pattern.test(name))),
  );
  const hasNames = namedRow !== undefined && namedColumn !== undefined;
  const [row, column] = hasNames ? [namedRow, namedColumn] : columns;
  const places = [row, column].map((axis) => body.select([axis]));
  for (const indices of places) {
    const k = indices.findIndex((i) => !(i >= 0 && i <= MOST_INDEX && Number.isInteger(i)));
    if (k >= 0) return `row ${k + 1} of the table has ${indices[k]} in place of an index`;
  }
  const values = columns.filter((other) => other !== row && other !== column);
  const hasSizeRow = values.length === 1 && startsWithSize(body, places, values[0]);
  const base = places.some((indices) => indices.includes(0)) ? 0 : 1;
  const leavesGaps = places.some((indices) => hasGaps(indices, base));
  const isSized = sizeLine !== undefined && sizeLine.sizes[0] !== body.rows;
  const isNamed = hasNames || isSized || (hasSizeRow && body.rows > 3);
  return { row, column, values, isNamed, hasSizeRow, leavesGaps };
}

function largest(indices: Float64Array): number {
  return indices.reduce((most, index) => Math.max(most, index), 0);
}

function hasGaps(indices: Float64Array, base: number): boolean {
  const length = largest(indices) + 1;
  if (length - base > indices.length) return true;
  const isUsed = new Uint8Array(length);
  for (const index of indices) isUsed[index] = 1;
  return isUsed.includes(0, base);
}

/** As in a Matrix Market file that has lost its banner. */
function startsWithSize(body: ParsedRows, places: Float64Array[], valueColumn: number): boolean {
  const bounds = places.every((indices) => indices[0] === largest(indices));
  return body.rows > 1 && bounds && body.values[valueColumn] === body.rows - 1;
}

export function fillTriplets(table: NumberTable, triplets: Triplets, entries: Entries): void {
  const { body, first } = table;
  const { origin, wanted } = entries;
  const skipped = Number(triplets.hasSizeRow);
  const count = body.rows - skipped;
  const places = [triplets.row, triplets.column].map((axis) =>
    body.select([axis]).subarray(skipped),
  );
  const hasZero = places.some((indices) => indices.includes(0));
  if (hasZero && wanted.indexBase === 1) {
    throw origin.error('an index is 0, but the indices were said to count from 1');
  }
  const base = wanted.indexBase ?? (hasZero ? 0 : 1);
  const used = places.map((indices) => largest(indices) + 1 - base);
  const [rows, columns] = declaredSize(table, triplets, used) ?? used;
  const line = table.sizeLine?.number ?? first.number;
  if (used[0] > rows || used[1] > columns) {
    const cause = `this line reads as the size ${rows}×${columns}, but the entries need ${used.join('×')}`;
    throw origin.error(cause, line);
  }
  const [down, across] = places.map((indices) => Int32Array.from(indices, (index) => index - base));
  const isCorner = (_: number, k: number) => down[k] === rows - 1 && across[k] === columns - 1;
  if (triplets.hasSizeRow && !down.some(isCorner)) {
    origin.warn('this line is read as the size and the number of entries, not as an entry', line);
  }
  if (triplets.values.length === 0) {
    if (table.headings.cells(body).filter(Boolean).length > body.width && !body.skipped) {
      throw origin.error('the table has rows and columns, but no values beside them', first.number);
    }
    if (!wanted.layout)
      origin.warn('the table has only rows and columns, so every entry is read as 1', first.number);
  }
  const complex = triplets.values.length === 2;
  entries.begin({ rows, columns, count, symmetry: 'general', dense: false, complex, line });
  const values =
    triplets.values.length === 0
      ? new Float64Array(count).fill(1)
      : body.select(triplets.values).subarray(skipped);
  entries.addInterleaved(down, across, values);
  const hasBelow = down.some((row, k) => row > across[k]);
  if (rows === columns && hasBelow !== down.some((row, k) => row < across[k])) {
    origin.warn(triangularWarning(hasBelow, 'list both halves'));
  }
}

/** From "rows columns entries", "rows columns", "size entries" or "size". */
function declaredSize(
  { body, sizeLine }: NumberTable,
  { hasSizeRow, row, column }: Triplets,
  used: readonly number[],
): number[] | undefined {
  if (hasSizeRow) return [body.values[row], body.values[column]];
  if (!sizeLine) return undefined;
  const [rows, second = rows] = sizeLine.sizes;
  // A lone number may also be the count of the entries.
  if (sizeLine.sizes.length === 1 && rows === body.rows) return undefined;
  return [rows, second === body.rows && used[1] <= rows ? rows : second];
}
