// MAT-files of version 4. Each variable is five integers, a name, and its numbers by columns.
import {
  BATCH,
  BinaryArray,
  decodeNumbers,
  type NumberCode,
  toIndices,
  widthOf,
} from './binary.js';
import { type ByteStream, latin1 } from './bytes.js';
import { DenseFiller, denseHeader, type Entries } from './entries.js';
import { MemberChoice } from './members.js';
import { damaged } from './unpack.js';

const HEADER_BYTES = 20;
const LONGEST_NAME = 256;
const CODES: readonly NumberCode[] = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];
const TEXT = 1;
const SPARSE = 2;

interface VariableHeader {
  readonly littleEndian: boolean;
  readonly code: NumberCode;
  readonly kind: number;
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  readonly nameBytes: number;
}

/** The decimal digits of the first integer are the byte order, a zero, the precision and the kind. */
function parseHeader(bytes: Uint8Array): VariableHeader | undefined {
  const littleEndian = bytes[3] === 0;
  const fields = decodeNumbers(bytes.slice(0, HEADER_BYTES), 'u4', littleEndian);
  const [type, rows, columns, imaginary, nameBytes] = fields;
  const digits = littleEndian ? type : type - 1000;
  const [code, kind] = [CODES[Math.floor(digits / 10)], digits % 10];
  const isSound = code && kind <= SPARSE && imaginary <= 1 && nameBytes > 1;
  if (!isSound || nameBytes > LONGEST_NAME) return undefined;
  return { littleEndian, code, kind, rows, columns, complex: imaginary === 1, nameBytes };
}

export function isMat4File(head: Uint8Array): boolean {
  const header = parseHeader(head);
  const name = head.subarray(HEADER_BYTES, HEADER_BYTES + (header?.nameBytes ?? 0));
  return /^\w+\0$/.test(latin1(name));
}

export async function readMat4File(file: ByteStream, request: Entries): Promise<Entries> {
  const choice = new MemberChoice(request);
  while (!(await file.isAtEnd())) {
    const header = parseHeader(await file.read(HEADER_BYTES));
    if (!header) throw damaged('the MAT-file');
    const { code, kind, littleEndian } = header;
    const name = latin1(await file.read(header.nameBytes)).slice(0, -1);
    const size = header.rows * header.columns * (header.complex ? 2 : 1);
    const body = file.section(size * widthOf(code), () => damaged('the MAT-file'));
    if (kind !== TEXT && size > 0) {
      await choice.offer(name, (entries) => {
        const values = new BinaryArray(body, entries.origin, code, littleEndian, size);
        return (kind === SPARSE ? readSparse : readDense)(header, values, entries);
      });
    }
    await body.skipRest();
  }
  return choice.finish();
}

async function readDense(
  { rows, columns, complex }: VariableHeader,
  values: BinaryArray,
  entries: Entries,
): Promise<void> {
  const header = denseHeader(rows, columns, complex);
  entries.begin(header);
  for (const part of entries.parts) {
    const filler = new DenseFiller(entries, header);
    for (let left = header.count; left > 0; left -= BATCH) {
      filler.addPart(part, await values.read(Math.min(left, BATCH)));
    }
  }
}

/** Columns of 1-based rows, columns, values and perhaps imaginary parts. The last row is the size. */
async function readSparse(
  header: VariableHeader,
  values: BinaryArray,
  entries: Entries,
): Promise<void> {
  if (header.columns !== 3 && header.columns !== 4) throw damaged('the MAT-file');
  const count = header.rows - 1;
  const places = [await values.read(header.rows), await values.read(header.rows)];
  const sizes = toIndices(
    entries.origin,
    Float64Array.of(places[0][count], places[1][count]),
    2 ** 31,
  );
  const [rows, columns] = sizes;
  const complex = header.columns === 4;
  entries.begin({ rows, columns, count, symmetry: 'general', dense: false, complex });
  const [down, across] = places.map((indices, axis) => {
    const fromZero = indices.subarray(0, count).map((index) => index - 1);
    return toIndices(entries.origin, fromZero, sizes[axis]);
  });
  for (const part of entries.parts) {
    part.add(down, across, (await values.read(header.rows)).subarray(0, count));
  }
}
