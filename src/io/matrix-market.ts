// Matrix Market files (Boisvert, Pozo and Remington, NISTIR 5935). A kernel reads the ordinary
// lines; each line that it stops at is read here, where every message is made.
import { Arena, type HeapArray } from '../runtime/arena.js';
import { fileKernels } from '../runtime/kernels.js';
import { DenseFiller, type Entries } from './entries.js';
import { isBlank, type Lines, LONGEST_LINE } from './lines.js';
import {
  fieldsOf,
  isComment,
  type MatrixMarketHeader,
  readHeader,
} from './matrix-market-header.js';
import { describeBadNumber, parseNumber } from './numbers.js';
import { counted, quote } from './origin.js';
import { Triangles } from './triangles.js';

/** The range of the kernel's table of powers of ten. */
const LEAST_POWER = -326;
const MOST_POWER = 308;
/** Entries that are gathered in the heap before they move on: few enough to stay in cache. */
const BATCH = 8192;
const ALL_SIDES = 7;

export async function readMatrixMarket(lines: Lines, entries: Entries): Promise<void> {
  const header = await readHeader(lines, entries);
  entries.begin(header);
  const arena = new Arena();
  try {
    await new EntryLines(arena, lines, header, entries).read();
  } finally {
    arena.dispose();
  }
}

/** The leading 64 bits of each power of ten, which are those of the power of five. */
function powersOfTen(): Uint8Array {
  const table = new BigUint64Array(MOST_POWER - LEAST_POWER + 1);
  for (let q = 0, five = 1n, bits = 1n; q <= -LEAST_POWER; q++, five *= 5n) {
    while (five >> bits > 0n) bits++;
    if (q <= MOST_POWER) table[q - LEAST_POWER] = (five << 64n) >> bits;
    if (q > 0) table[-q - LEAST_POWER] = (1n << (63n + bits)) / five;
  }
  return new Uint8Array(table.buffer);
}

/** The lines after the size. */
class EntryLines {
  private readonly text: HeapArray<'u8'>;
  private readonly powers: HeapArray<'u8'>;
  private readonly rows: HeapArray<'i32'>;
  private readonly columns: HeapArray<'i32'>;
  private readonly values: HeapArray<'f64'>;
  /** The bytes and the lines that the kernel has read, and the entries in the batch. */
  private readonly progress: HeapArray<'i32'>;
  private readonly triangles: Triangles;
  private readonly filler: DenseFiller;
  private delivered = 0;
  private batched = 0;

  constructor(
    arena: Arena,
    private readonly lines: Lines,
    private readonly header: MatrixMarketHeader,
    private readonly entries: Entries,
  ) {
    this.text = arena.uninitialized('u8', LONGEST_LINE + 8);
    this.powers = arena.copyOf('u8', powersOfTen());
    this.rows = arena.uninitialized('i32', BATCH);
    this.columns = arena.uninitialized('i32', BATCH);
    this.values = arena.uninitialized('f64', 2 * BATCH);
    this.progress = arena.zeros('i32', 3);
    this.triangles = new Triangles(lines, header);
    this.filler = new DenseFiller(entries, header);
  }

  async read(): Promise<void> {
    const { lines, header } = this;
    for (let block = await lines.peekBlock(); block.length > 0; block = await lines.peekBlock()) {
      this.readBlock(block);
    }
    this.deliver();
    if (this.delivered < header.count) {
      throw lines.error(
        `the file ends after ${counted(this.delivered, 'entry', 'entries')}, but line ` +
          `${header.line} declares ${header.count}; it may be cut off`,
      );
    }
    if (this.entries.wanted.kind === 'matrix') this.triangles.finish();
  }

  /** Nothing here allocates in the heap, so its views stay good. */
  private readBlock(block: Uint8Array): void {
    const { lines, header } = this;
    const { scanEntries } = fileKernels('parse');
    const progress = this.progress.view();
    // V8 copies into shared memory byte by byte unless both sides are aligned alike.
    const skew = block.byteOffset % 8;
    this.text.view().set(block, skew);
    for (let at = 0; at < block.length; ) {
      if (this.batched === BATCH) this.deliver();
      progress.set([at, 0, this.batched]);
      const sides = header.complex ? 0 : header.dense ? ALL_SIDES : this.triangles.settled;
      const most = Math.min(BATCH, header.count - this.delivered);
      scanEntries({
        text: this.text.subarray(skew),
        length: block.length,
        format: { ...header, sides },
        powers: this.powers,
        batch: { most, rows: this.rows, columns: this.columns, values: this.values },
        progress: this.progress,
      });
      lines.pass(progress[0] - at, progress[1]);
      at = progress[0];
      this.batched = progress[2];
      if (at === block.length || this.batched === BATCH) continue;
      this.readLine(lines.take().trimStart());
      at = block.indexOf(0x0a, at) + 1;
    }
  }

  private readLine(text: string): void {
    if (isBlank(text) || isComment(text)) return;
    const { lines, header } = this;
    if (this.delivered + this.batched === header.count) {
      throw lines.error(
        `line ${header.line} declares ${counted(header.count, 'entry', 'entries')}, but the file ` +
          `goes on with ${quote(text)}`,
      );
    }
    const fields = fieldsOf(text);
    const names = [
      ...['row', 'column'].slice(0, header.indices),
      ...(header.complex ? ['real', 'imaginary'] : header.hasValue ? ['value'] : []),
    ];
    if (fields.length !== names.length) {
      throw lines.error(`expected "${names.join(' ')}", found ${quote(text)}`);
    }
    const row = header.indices > 0 ? this.parseIndex('row', fields[0], header.rows) : 0;
    const column = header.indices > 1 ? this.parseIndex('column', fields[1], header.columns) : 0;
    const parts = fields.slice(header.indices).map((field) => this.parseValue(field));
    if (parts.length === 0) parts.push(1);
    if (!header.dense) {
      this.triangles.note(row, column);
      if (row === column) this.triangles.checkDiagonal(parts[0], parts[1]);
    }
    this.rows.view()[this.batched] = row;
    this.columns.view()[this.batched] = column;
    this.values.view().set(parts, parts.length * this.batched++);
  }

  private parseIndex(axis: string, text: string, most: number): number {
    const index = parseNumber(text);
    if (!Number.isInteger(index)) {
      throw this.lines.error(`the ${axis} is ${quote(text)}, but must be a whole number`);
    }
    if (index >= 1 && index <= most) return index - 1;
    const { rows, columns } = this.header;
    const hint = index === 0 ? '; Matrix Market counts from 1, so add 1 to 0-based indices' : '';
    throw this.lines.error(`${axis} ${index} is outside the ${rows}×${columns} matrix${hint}`);
  }

  private parseValue(text: string): number {
    const value = parseNumber(text);
    if (Number.isFinite(value)) return value;
    const hint = text.includes(',') ? '; Matrix Market needs a decimal point, and no commas' : '';
    throw this.lines.error(describeBadNumber(text) + hint);
  }

  private deliver(): void {
    const values = this.values.view().subarray(0, this.entries.parts.length * this.batched);
    if (this.header.dense) this.filler.add(values);
    else this.entries.addInterleaved(this.rows.view(), this.columns.view(), values);
    this.delivered += this.batched;
    this.batched = 0;
  }
}
