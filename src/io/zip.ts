// Zip archives, with zip64, as PKWARE's APPNOTE.TXT lays them out.
import { type Chunks, chunksOf, latin1 } from './bytes.js';
import type { Origin } from './origin.js';
import { ByteBudget, damaged, inflate, tooLarge } from './unpack.js';

export interface ZipMember {
  readonly name: string;
  /** Its contents. The checksum is verified after the last chunk. */
  open(): Chunks;
}

const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const ENTRY_BYTES = 46;
const LOCAL_BYTES = 30;
const LONGEST_COMMENT = 0xffff;
const LONGEST_BLOCK = 0xffff;
const LONGEST_DIRECTORY = 2 ** 20;
/** A 32-bit field with this value has its real one in the zip64 extra field. */
const IN_ZIP64 = 0xffffffff;
const ARCHIVE = 'the zip archive';
const STORED = 0;
const DEFLATED = 8;

interface ZipEntry {
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

/** Little-endian fields of a part of the archive. */
class ZipFields {
  constructor(readonly bytes: Uint8Array) {}

  static async at(archive: Blob, start: number, length: number): Promise<ZipFields> {
    if (start + length > archive.size) throw damaged(ARCHIVE);
    return new ZipFields(new Uint8Array(await archive.slice(start, start + length).arrayBuffer()));
  }

  whole(at: number, size: 2 | 4 | 8): number {
    if (at + size > this.bytes.length) throw damaged(ARCHIVE);
    return this.bytes.subarray(at, at + size).reduceRight((sum, byte) => sum * 256 + byte, 0);
  }

  starts(at: number, signature: string): boolean {
    return at >= 0 && latin1(this.bytes.subarray(at, at + 4)) === signature;
  }
}

export async function listZip(
  archive: Blob,
  origin: Origin,
  maxBytes: number,
): Promise<ZipMember[]> {
  const [start, length] = await locateDirectory(archive);
  if (length > LONGEST_DIRECTORY) throw origin.error('the zip archive holds too many files');
  const directory = await ZipFields.at(archive, start, length);
  const members: ZipMember[] = [];
  let unpacked = 0;
  for (let at = 0; at < length; ) {
    if (!directory.starts(at, 'PK\x01\x02')) throw damaged(ARCHIVE);
    if (directory.whole(at + 8, 2) & 1) throw origin.error('the zip archive is encrypted');
    const extra = at + ENTRY_BYTES + directory.whole(at + 28, 2);
    const comment = extra + directory.whole(at + 30, 2);
    const name = new TextDecoder().decode(directory.bytes.subarray(at + ENTRY_BYTES, extra));
    const entry = readZipEntry(
      directory,
      at,
      new ZipFields(directory.bytes.subarray(extra, comment)),
    );
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw origin.member(name).error('only stored and deflated files are read; unpack it first');
    }
    unpacked += entry.size;
    if (unpacked > maxBytes) throw tooLarge(maxBytes);
    members.push({ name, open: () => contentsOf(archive, entry) });
    at = comment + directory.whole(at + 32, 2);
  }
  return members;
}

/** The start and the length of the central directory. */
async function locateDirectory(archive: Blob): Promise<[number, number]> {
  const length = Math.min(archive.size, LOCATOR_BYTES + END_BYTES + LONGEST_COMMENT);
  const tail = await ZipFields.at(archive, archive.size - length, length);
  let end = length - END_BYTES;
  while (end >= 0 && !tail.starts(end, 'PK\x05\x06')) end--;
  if (end < 0) throw damaged(ARCHIVE);
  const locator = end - LOCATOR_BYTES;
  if (!tail.starts(locator, 'PK\x06\x07'))
    return [tail.whole(end + 16, 4), tail.whole(end + 12, 4)];
  const end64 = await ZipFields.at(archive, tail.whole(locator + 8, 8), 56);
  return [end64.whole(48, 8), end64.whole(40, 8)];
}

function readZipEntry(directory: ZipFields, at: number, extra: ZipFields): ZipEntry {
  let next = 0;
  const [size, packedSize, offset] = [24, 20, 42].map((field) => {
    const value = directory.whole(at + field, 4);
    if (value !== IN_ZIP64) return value;
    let zip64 = 0;
    while (extra.whole(zip64, 2) !== 1) zip64 += 4 + extra.whole(zip64 + 2, 2);
    return extra.whole(zip64 + 4 + 8 * next++, 8);
  });
  const method = directory.whole(at + 10, 2);
  return { method, checksum: directory.whole(at + 16, 4), size, packedSize, offset };
}

async function* contentsOf(archive: Blob, entry: ZipEntry): Chunks {
  const local = await ZipFields.at(archive, entry.offset, LOCAL_BYTES);
  const start = entry.offset + LOCAL_BYTES + local.whole(26, 2) + local.whole(28, 2);
  if (!local.starts(0, 'PK\x03\x04') || start + entry.packedSize > archive.size)
    throw damaged(ARCHIVE);
  const packed = chunksOf(archive.slice(start, start + entry.packedSize));
  const deflated = entry.method === STORED ? asStoredBlocks(packed) : packed;
  yield* new ByteBudget(entry.size).count(inflate(asGzip(deflated, entry), 'gzip'));
}

/** In gzip's frame, inflation also verifies the checksum and the size. */
async function* asGzip(packed: Chunks, { checksum, size }: ZipEntry): Chunks {
  yield Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);
  yield* packed;
  yield new Uint8Array(Uint32Array.of(checksum, size).buffer);
}

/** Deflate's blocks of raw bytes (RFC 1951, 3.2.4): a flag for the last, a length and its complement. */
async function* asStoredBlocks(chunks: Chunks): Chunks {
  const header = (isLast: number, length: number) =>
    Uint8Array.of(isLast, length, length >> 8, ~length, ~length >> 8);
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += LONGEST_BLOCK) {
      const block = chunk.subarray(at, at + LONGEST_BLOCK);
      yield header(0, block.length);
      yield block;
    }
  }
  yield header(1, 0);
}
