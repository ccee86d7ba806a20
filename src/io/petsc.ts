// PETSc's binary files: big-endian objects one after another, each led by the number of its class.
// A matrix has its size, the length of each row, the columns and the values; a vector has its
// length and the values.
import { formatCount } from '../format.js';
import { MOST_ENTRIES } from '../sparse/input.js';
import { BATCH, BinaryArray, decodeNumbers, expandStarts, toIndices } from './binary.js';
import { ByteStream, chunksOf } from './bytes.js';
import { DenseFiller, denseHeader, type Entries } from './entries.js';
import { MemberChoice } from './members.js';
import type { Origin } from './origin.js';
import { damaged } from './unpack.js';

const VECTOR = 1211214;
const MATRIX = 1211216;
const INDEX_SET = 1211218;
/** In place of the number of entries: all are stored, row by row. */
const DENSE = -1;
/** By the bytes of a value. The file does not say how PETSc was built, so its length must. */
const SCALARS = [
  { bytes: 4, code: 'f4', complex: false },
  { bytes: 8, code: 'f8', complex: false },
  { bytes: 16, code: 'f8', complex: true },
] as const;

/** The type of the integers, if an object starts here. */
export function petscIntegers(head: Uint8Array): 'i4' | 'i8' | undefined {
  return (['i4', 'i8'] as const).find((code) =>
    [VECTOR, MATRIX, INDEX_SET].includes(decodeNumbers(head.slice(0, 8), code, false)[0]),
  );
}

/** The members are called matrix1, matrix2, … and vector1, vector2, … */
export async function readPetsc(file: ByteStream, request: Entries): Promise<Entries> {
  const { origin } = request;
  const choice = new MemberChoice(request);
  const counts = { matrix: 0, vector: 0 };
  while (!(await file.isAtEnd())) {
    const code = petscIntegers(await file.peek(8));
    if (!code) throw damaged('the PETSc file');
    const integers = (size: number) => {
      if (size < 0) throw damaged('the PETSc file');
      return new BinaryArray(file, origin, code, false, size).read();
    };
    const [kind, rows] = await integers(2);
    if (kind === INDEX_SET) {
      await integers(rows);
      continue;
    }
    const [columns, count] = kind === MATRIX ? await integers(2) : [1, DENSE];
    const pattern =
      count === DENSE
        ? undefined
        : { lengths: await integers(rows), indices: await integers(count) };
    const values = await holdValues(file, origin, pattern ? count : rows * columns);
    const noun = kind === MATRIX ? 'matrix' : 'vector';
    await choice.offer(`${noun}${++counts[noun]}`, (entries) =>
      pattern
        ? fillSparse(entries, columns, pattern.lengths, pattern.indices, values)
        : fillDense(entries, rows, columns, values),
    );
  }
  const chosen = choice.finish();
  if (counts.vector > 0) chosen.rightHandSide = 'vector1';
  return chosen;
}

interface HeldValues {
  readonly numbers: BinaryArray;
  readonly complex: boolean;
}

/** Takes the narrowest scalars after which the file ends, or another object starts. */
async function holdValues(file: ByteStream, origin: Origin, count: number): Promise<HeldValues> {
  if (count > MOST_ENTRIES) {
    const limit = formatCount(MOST_ENTRIES);
    throw origin.error(`${formatCount(count)} entries are past the limit of ${limit}`);
  }
  const pieces: Uint8Array[] = [];
  let held = 0;
  for (const { bytes, code, complex } of SCALARS) {
    const section = file.section(Math.max(0, count * bytes - held), () =>
      damaged('the PETSc file'),
    );
    for await (const chunk of section.rest()) pieces.push(chunk.slice());
    held = count * bytes;
    if (!(await file.isAtEnd()) && !petscIntegers(await file.peek(8))) continue;
    if (code === 'f4' && count > 0) {
      origin.warn(
        'the values are read as single precision; if they are double, the file is cut off',
      );
    }
    const size = complex ? 2 * count : count;
    const numbers = new BinaryArray(new ByteStream(chunksOf(pieces)), origin, code, false, size);
    return { numbers, complex };
  }
  throw damaged('the PETSc file');
}

async function fillDense(
  entries: Entries,
  rows: number,
  columns: number,
  { numbers, complex }: HeldValues,
): Promise<void> {
  const header = denseHeader(rows, columns, complex);
  entries.begin(header);
  const filler = new DenseFiller(entries, header, true);
  while (numbers.position < numbers.size) filler.add(await numbers.read(BATCH));
}

async function fillSparse(
  entries: Entries,
  columns: number,
  lengths: Float64Array,
  indices: Float64Array,
  { numbers, complex }: HeldValues,
): Promise<void> {
  const { origin } = entries;
  const [rows, count] = [lengths.length, indices.length];
  entries.begin({ rows, columns, count, symmetry: 'general', dense: false, complex });
  const starts = new Float64Array(rows + 1);
  for (let row = 0; row < rows; row++) starts[row + 1] = starts[row] + lengths[row];
  const down = expandStarts(origin, starts, count);
  entries.addInterleaved(down, toIndices(origin, indices, columns), await numbers.read());
}
