// MAT-files of versions 5 to 7, as MathWorks' "MAT-File Format" lays them out: a header of 128
// bytes, then tagged elements. Each variable is an element, perhaps deflated, made of more of them.
import {
  BATCH,
  BinaryArray,
  decodeNumbers,
  expandStarts,
  type NumberCode,
  toIndices,
  widthOf,
} from './binary.js';
import { ByteStream, chunksOf, latin1 } from './bytes.js';
import { DenseFiller, denseHeader, type Entries } from './entries.js';
import { MemberChoice } from './members.js';
import type { Origin } from './origin.js';
import { type ByteBudget, damaged, inflate } from './unpack.js';

const HEADER_BYTES = 128;
const ARRAY = 14;
const COMPRESSED = 15;
const NUMBER_TYPES: Record<number, NumberCode | undefined> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};
/** The classes of arrays. Those after `SPARSE`, up to `LAST_NUMERIC`, are dense numbers. */
const STRUCT = 2;
const SPARSE = 5;
const LAST_NUMERIC = 15;
const LOGICAL_FLAG = 0x200;
const COMPLEX_FLAG = 0x800;
const DEEPEST_STRUCT = 4;
/** Of an element that holds flags, lengths or names. */
const LONGEST_DESCRIPTION = 2 ** 20;

export function isMatFile(head: string): boolean {
  return head.startsWith('\0\x01IM', 124) || head.startsWith('\x01\0MI', 124);
}

/** `budget` counts the bytes that are inflated. */
export async function readMatFile(
  file: ByteStream,
  request: Entries,
  budget: ByteBudget,
): Promise<Entries> {
  const littleEndian = latin1(await file.read(HEADER_BYTES)).endsWith('IM');
  const choice = new MemberChoice(request);
  const elements = new Elements(file, littleEndian);
  while (!(await file.isAtEnd())) {
    const { type, body } = await elements.next();
    if (type === ARRAY) await offerArray(new Elements(body, littleEndian), choice);
    if (type === COMPRESSED) {
      const inflated = new ByteStream(budget.count(inflate(body.rest(), 'zlib')));
      const array = await new Elements(inflated, littleEndian).next();
      await offerArray(new Elements(array.body, littleEndian), choice);
      await inflated.skipRest();
    } else if (type !== ARRAY) {
      throw damaged('the MAT-file');
    }
    await elements.finishLast();
  }
  return choice.finish();
}

interface TaggedElement {
  readonly type: number;
  readonly bytes: number;
  readonly body: ByteStream;
}

/** A run of elements. Moving on skips what is left of the last one. */
class Elements {
  private last?: ByteStream;
  private padding = 0;

  constructor(
    private readonly stream: ByteStream,
    readonly littleEndian: boolean,
  ) {}

  async next(): Promise<TaggedElement> {
    await this.finishLast();
    const tag = await this.stream.read(8);
    if (tag.length < 8) throw damaged('the MAT-file');
    const [type, bytes] = decodeNumbers(tag, 'u4', this.littleEndian);
    // Up to four bytes of data may share the tag, with their count in the type's upper half.
    const packed = type >>> 16;
    if (packed > 0) {
      const body = new ByteStream(chunksOf(tag.subarray(4, 4 + packed)));
      return { type: type & 0xffff, bytes: packed, body };
    }
    this.last = this.stream.section(bytes, () => damaged('the MAT-file'));
    this.padding = type === COMPRESSED ? 0 : -bytes & 7;
    return { type, bytes, body: this.last };
  }

  async finishLast(): Promise<void> {
    await this.last?.skipRest();
    await this.stream.read(this.padding);
    this.last = undefined;
    this.padding = 0;
  }

  async text(): Promise<string> {
    return latin1(await (await this.next()).body.read(LONGEST_DESCRIPTION));
  }

  async wholeNumbers(): Promise<Float64Array> {
    const bytes = await (await this.next()).body.read(LONGEST_DESCRIPTION);
    return decodeNumbers(bytes, 'i4', this.littleEndian);
  }

  /** MATLAB stores numbers in the narrowest type that holds them, whatever their class. */
  async numbers(origin: Origin, least: number): Promise<BinaryArray> {
    const { type, bytes, body } = await this.next();
    const code = NUMBER_TYPES[type];
    if (!code || bytes < least * widthOf(code)) throw damaged('the MAT-file');
    return new BinaryArray(
      body,
      origin,
      code,
      this.littleEndian,
      Math.floor(bytes / widthOf(code)),
    );
  }
}

/** Offers a matrix, or those among the fields of a struct. `path` names a field. */
async function offerArray(
  parts: Elements,
  choice: MemberChoice,
  path: readonly string[] = [],
): Promise<void> {
  const [flags] = await parts.wholeNumbers();
  const kind = flags & 0xff;
  if (kind !== STRUCT && (kind < SPARSE || kind > LAST_NUMERIC)) return;
  const [rows, columns, ...pages] = await parts.wholeNumbers();
  const ownName = await parts.text();
  const names = path.length > 0 ? path : [ownName];
  // The variable with no name holds the data of MATLAB's objects.
  if (names[0] === '' || !(rows > 0 && columns > 0) || pages.some((length) => length !== 1)) return;
  if (kind === STRUCT) {
    if (rows * columns === 1 && names.length < DEEPEST_STRUCT)
      await offerFields(parts, choice, names);
    return;
  }
  const read = kind === SPARSE ? readSparse : readDense;
  await choice.offer(names.join('.'), (entries) => read(parts, rows, columns, flags, entries));
}

async function offerFields(
  parts: Elements,
  choice: MemberChoice,
  path: readonly string[],
): Promise<void> {
  const [width] = await parts.wholeNumbers();
  const names = await parts.text();
  for (let at = 0; width > 0 && at < names.length; at += width) {
    const [field] = names.slice(at, at + width).split('\0');
    const { bytes, body } = await parts.next();
    if (bytes > 0)
      await offerArray(new Elements(body, parts.littleEndian), choice, [...path, field]);
  }
}

async function readDense(
  parts: Elements,
  rows: number,
  columns: number,
  flags: number,
  entries: Entries,
): Promise<void> {
  const header = denseHeader(rows, columns, (flags & COMPLEX_FLAG) !== 0);
  entries.begin(header);
  for (const part of entries.parts) {
    const values = await parts.numbers(entries.origin, header.count);
    if (values.size > header.count) throw damaged('the MAT-file');
    const filler = new DenseFiller(entries, header);
    while (values.position < values.size) filler.addPart(part, await values.read(BATCH));
  }
}

/** Compressed columns, whose arrays may have room for more entries than are used. */
async function readSparse(
  parts: Elements,
  rows: number,
  columns: number,
  flags: number,
  entries: Entries,
): Promise<void> {
  const { origin } = entries;
  const stored = await (await parts.numbers(origin, 0)).read();
  const starts = await (await parts.numbers(origin, columns + 1)).read(columns + 1);
  const count = starts[columns];
  if (!(count >= 0 && count <= stored.length)) throw damaged('the MAT-file');
  const complex = (flags & COMPLEX_FLAG) !== 0;
  entries.begin({ rows, columns, count, symmetry: 'general', dense: false, complex });
  const down = toIndices(origin, stored.subarray(0, count), rows);
  const across = expandStarts(origin, starts, count);
  for (const part of entries.parts) {
    // MATLAB tags the values of a logical matrix with the wrong type. They are all true.
    const values =
      flags & LOGICAL_FLAG
        ? new Float64Array(count).fill(1)
        : await (await parts.numbers(origin, count)).read(count);
    part.add(down, across, values);
  }
}
