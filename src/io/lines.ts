import { formatBytes } from '../format.js';
import { type ByteStream, concatenate, latin1, StreamError } from './bytes.js';
import { endsShort } from './numbers.js';
import type { Origin } from './origin.js';

const LINE_FEED = 0x0a;
const BLOCK = 2 ** 18;
const TAIL = 256;

/** The longest line of a matrix file. */
export const LONGEST_LINE = 2 ** 20;

/** Reads UTF-8 text by lines, or by blocks of whole lines. */
export class Lines {
  /** How many lines have been passed, which is the number of the last one. */
  number = 0;
  /** Whether the line that is being read is the file's last, and has no line end. */
  isUnterminated = false;
  /** The last bytes of the blocks so far. */
  private tail: Uint8Array = new Uint8Array(0);
  /** Whole lines that are not yet passed. */
  private block: Uint8Array = new Uint8Array(0);
  /** What is left of the latest chunk after the block. */
  private chunk: Uint8Array = new Uint8Array(0);
  private readonly decoder = new TextDecoder();

  constructor(
    private readonly stream: ByteStream,
    readonly origin: Origin,
    private readonly longest = LONGEST_LINE,
  ) {}

  /** An error at the last line. */
  error(cause: string): Error {
    return this.origin.error(cause, Math.max(1, this.number));
  }

  /** The next line without its ending, or undefined after the last. */
  async next(): Promise<string | undefined> {
    return (await this.peekBlock()).length > 0 ? this.take() : undefined;
  }

  /** Calls `visit` with each line that is left. */
  async visitRest(visit: (line: string) => void): Promise<void> {
    while ((await this.peekBlock()).length > 0) {
      const lines = this.decoder.decode(this.block.slice(0, -1)).split('\n');
      this.pass(this.block.length, 0);
      for (const line of lines) {
        this.number++;
        visit(line);
      }
    }
  }

  /** Whole lines, each ending in a line feed, for `pass` and `take`. Empty after the last. */
  async peekBlock(): Promise<Uint8Array> {
    if (this.block.length > 0) return this.block;
    this.block = await this.readBlock();
    this.tail = concatenate([this.tail, this.block.subarray(-TAIL)]).subarray(-TAIL);
    if (this.isUnterminated && this.block.length > 0 && endsShort(latin1(this.tail))) {
      const cause = 'the last number is shorter than the others; the file may be cut off';
      this.origin.warn(cause, this.number + 1);
    }
    return this.block;
  }

  pass(bytes: number, lines: number): void {
    this.block = this.block.subarray(bytes);
    this.number += lines;
  }

  /** Passes the block's first line, and returns it. */
  take(): string {
    const end = this.block.indexOf(LINE_FEED);
    const line = this.decoder.decode(this.block.slice(0, end));
    this.pass(end + 1, 1);
    return line.trimEnd();
  }

  /** The lines that lie within a chunk are not copied; one that spans chunks is a block alone. */
  private async readBlock(): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let length = 0; ; ) {
      const { chunk } = this;
      const within = pieces.length === 0 ? chunk.lastIndexOf(LINE_FEED, BLOCK) + 1 : 0;
      const end = within || chunk.indexOf(LINE_FEED) + 1;
      const piece = end > 0 ? chunk.subarray(0, end) : chunk;
      this.chunk = chunk.subarray(piece.length);
      length += piece.length;
      if (length > this.longest) {
        const cause = `the line is past the limit of ${formatBytes(this.longest)}`;
        throw this.origin.error(cause, this.number + 1);
      }
      if (end > 0) return pieces.length === 0 ? piece : concatenate([...pieces, piece]);
      if (piece.length > 0) pieces.push(piece.slice());
      const next = await this.nextChunk();
      if (!next) this.isUnterminated = length > 0;
      if (!next) return length === 0 ? piece : concatenate([...pieces, Uint8Array.of(LINE_FEED)]);
      this.chunk = next;
    }
  }

  private async nextChunk(): Promise<Uint8Array | undefined> {
    try {
      return await this.stream.next();
    } catch (error) {
      if (error instanceof StreamError) error.line ??= this.number + 1;
      throw error;
    }
  }
}

/** Whether a line holds nothing, or only the end-of-file mark of DOS. */
export function isBlank(line: string): boolean {
  const text = line.trim();
  return text === '' || text === '\x1a';
}
