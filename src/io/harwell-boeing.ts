// Harwell-Boeing and Rutherford-Boeing files (Duff, Grimes and Lewis): a header of four or five
// lines, then compressed columns, 1-based, and in Harwell-Boeing perhaps right-hand sides.
import { DenseFiller, denseHeader, type Entries, type Header, type Symmetry } from './entries.js';
import { readNumbers } from './fortran.js';
import { type FortranFormat, parseFormat } from './fortran-format.js';
import { isBlank, type Lines } from './lines.js';
import { quote } from './origin.js';
import { Triangles } from './triangles.js';

interface FileLayout extends Header {
  readonly pointers: FortranFormat;
  readonly indices: FortranFormat;
  /** Undefined for a pattern. */
  readonly values: FortranFormat | undefined;
  /** Undefined unless the file holds some, in full. */
  readonly rightHandSides: { format: FortranFormat; columns: number } | undefined;
  /** Whether anything is declared after the values. */
  readonly hasMore: boolean;
}

const COUNTS = /^\s*\d+(\s+\d+){3,4}\s*$/;
const TYPE_AND_SIZE = /^\s*([rcpiq][suhzr][ae])\s+(\d+)\s+(\d+)\s+(\d+)/i;
const FORMATS = /\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/g;
const SYMMETRIES: Record<string, Symmetry> = {
  S: 'symmetric',
  Z: 'skew-symmetric',
  H: 'hermitian',
};
const BATCH = 8192;

export function isHarwellBoeing(head: readonly string[]): boolean {
  const filled = head.filter((line) => !isBlank(line)).slice(0, 3);
  return filled.some((line, index) => COUNTS.test(line) && TYPE_AND_SIZE.test(filled[index + 1]));
}

/** Reads the matrix, or the file's right-hand sides if it has some and vectors are wanted. */
export async function readHarwellBoeing(lines: Lines, entries: Entries): Promise<void> {
  const layout = await readLayout(lines, entries.comments);
  const { rightHandSides } = layout;
  if (entries.wanted.kind !== 'matrix' && rightHandSides) {
    await readColumns(lines, layout);
    await readRightHandSides(lines, layout, rightHandSides, entries);
  } else if (entries.wanted.kind !== 'matrix' && layout.rows === layout.columns) {
    throw lines.origin.error(
      'the file holds a matrix, and no right-hand side in full',
      layout.line,
    );
  } else {
    entries.begin(layout);
    await readColumns(lines, layout, entries);
    if (rightHandSides) {
      lines.origin.warn('the file also holds a right-hand side; to use it, read it as one too');
    }
  }
  // Reading to the end also verifies the checksum of a compressed file.
  await lines.visitRest((line) => {
    if (layout.hasMore || isBlank(line)) return;
    throw lines.error(`the matrix is complete, but the file goes on with ${quote(line.trim())}`);
  });
}

async function readLayout(lines: Lines, comments: string[]): Promise<FileLayout> {
  const nextLine = async (): Promise<string> => {
    for (let line = await lines.next(); line !== undefined; line = await lines.next()) {
      if (line !== '') return line;
    }
    throw lines.error('the file ends inside its header');
  };
  const header = [await nextLine(), await nextLine()];
  if (!COUNTS.test(header[0]) || !TYPE_AND_SIZE.test(header[1])) {
    comments.push((header.shift() as string).trim());
    header.push(await nextLine());
  }
  const line = lines.number;
  const [, letters, ...sizes] = TYPE_AND_SIZE.exec(header[1]) ?? [];
  if (!letters) throw lines.error(`expected the type and the size, found ${quote(header[1])}`);
  const type = letters.toUpperCase();
  checkType(lines, type);
  const [rows, columns, count] = sizes.map(Number);
  const formats = (await nextLine()).match(FORMATS) ?? [];
  const format = (index: number) => parseFormat(lines, formats[index] ?? '');
  const [pointers, indices] = [format(0), format(1)];
  const values = type[0] === 'P' ? undefined : format(2);
  const hasMore = Number(header[0].trim().split(/\s+/)[4]) > 0;
  const full = hasMore ? /^\s*F\D*([1-9]\d*)/i.exec(await nextLine()) : null;
  const rightHandSides = full
    ? { format: format(Math.max(2, formats.length - 1)), columns: Number(full[1]) }
    : undefined;
  const symmetry = SYMMETRIES[type[1]] ?? 'general';
  const size = { rows, columns, count, symmetry, dense: false, complex: type[0] === 'C', line };
  return { ...size, pointers, indices, values, rightHandSides, hasMore };
}

function checkType(lines: Lines, type: string): void {
  const refuse = (cause: string) => lines.error(`the type is ${type}: ${cause}`);
  if (type[0] === 'Q') throw refuse('its values are in another file');
  if (type[2] === 'E') throw refuse('unassembled elements; assemble them first');
}

/** With no `entries`, the matrix is only checked. */
async function readColumns(lines: Lines, layout: FileLayout, entries?: Entries): Promise<void> {
  const starts = await readStarts(lines, layout);
  const triangles = new Triangles(lines, layout);
  const batches: { rows: Int32Array; columns: Int32Array }[] = [];
  let column = 0;
  await readNumbers(lines, layout.indices, layout.count, 'row indices', (index, k) => {
    if (!Number.isInteger(index) || index < 1 || index > layout.rows) {
      throw lines.error(`row ${index} is outside the ${layout.rows}×${layout.columns} matrix`);
    }
    while (starts[column + 1] <= k) column++;
    triangles.note(index - 1, column);
    if (k % BATCH === 0) {
      const length = Math.min(BATCH, layout.count - k);
      batches.push({ rows: new Int32Array(length), columns: new Int32Array(length) });
    }
    batches[batches.length - 1].rows[k % BATCH] = index - 1;
    batches[batches.length - 1].columns[k % BATCH] = column;
  });
  const parts = layout.complex ? 2 : 1;
  const numbers = new Float64Array(parts * BATCH);
  const takeNumber = (number: number, index: number) => {
    numbers[index % numbers.length] = number;
    if ((index + 1) % parts !== 0) return;
    const k = Math.floor(index / parts);
    const { rows, columns } = batches[Math.floor(k / BATCH)];
    const place = k % BATCH;
    if (rows[place] === columns[place]) {
      triangles.checkDiagonal(numbers[parts * place], layout.complex ? number : 0);
    }
    if (place < rows.length - 1) return;
    entries?.addInterleaved(rows, columns, numbers.subarray(0, parts * rows.length));
  };
  const count = parts * layout.count;
  if (layout.values) await readNumbers(lines, layout.values, count, 'values', takeNumber);
  else for (let k = 0; k < count; k++) takeNumber(1, k);
  if (entries) triangles.finish();
}

/** Where each column's entries start, from 0. */
async function readStarts(
  lines: Lines,
  { pointers, columns, count }: FileLayout,
): Promise<number[]> {
  const starts: number[] = [];
  await readNumbers(lines, pointers, columns + 1, 'column pointers', (pointer, k) => {
    const least = k === columns ? count + 1 : (starts[k - 1] ?? 0) + 1;
    const most = k === 0 ? 1 : count + 1;
    if (!Number.isInteger(pointer) || pointer < least || pointer > most) {
      throw lines.error(
        `column pointer ${k + 1} is ${pointer}, but the pointers must rise from 1 to ${count + 1}`,
      );
    }
    starts.push(pointer - 1);
  });
  return starts;
}

async function readRightHandSides(
  lines: Lines,
  { rows, complex }: Header,
  { format, columns }: { format: FortranFormat; columns: number },
  entries: Entries,
): Promise<void> {
  const header = denseHeader(rows, columns, complex);
  const count = (complex ? 2 : 1) * header.count;
  entries.begin(header);
  const filler = new DenseFiller(entries, header);
  const values = new Float64Array(BATCH);
  await readNumbers(lines, format, count, 'values of right-hand sides', (value, k) => {
    values[k % BATCH] = value;
    if ((k + 1) % BATCH === 0 || k + 1 === count) filler.add(values.subarray(0, (k % BATCH) + 1));
  });
}
