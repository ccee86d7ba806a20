// Whatever the caller has, as one stream of bytes.
import { InputError } from '../errors.js';
import { show } from '../validation.js';

/**
 * The contents of a file: its text, its bytes, a `Blob` or `File`, a web or Node stream, or any
 * iterable of chunks. A string is the text itself, never a path.
 */
export type Source =
  | string
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>
  | Iterable<Uint8Array | string>;

export type Chunks = AsyncGenerator<Uint8Array, void, undefined>;

/** Damage to the bytes themselves. Its message does not yet name the file. */
export class StreamError extends InputError {
  /** The line of text that had been reached. */
  line?: number;
}

/** No chunk is longer, so that no step needs memory in proportion to the file. */
const CHUNK = 2 ** 20;

export async function* chunksOf(source: Source): Chunks {
  const encoder = new TextEncoder();
  for await (const piece of piecesOf(source)) {
    if (typeof piece === 'string') {
      for (let at = 0, end = 0; at < piece.length; at = end) {
        end = at + CHUNK / 4;
        if ((piece.codePointAt(end - 1) ?? 0) > 0xffff) end++;
        yield encoder.encode(piece.slice(at, end));
      }
    } else if (ArrayBuffer.isView(piece)) {
      const bytes = new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength);
      for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
    } else {
      throw new InputError(`the source must yield bytes or text, got ${show(piece)}`);
    }
  }
}

function piecesOf(source: Source): AsyncIterable<unknown> | Iterable<unknown> {
  if (typeof source === 'string' || ArrayBuffer.isView(source)) return [source];
  if (source instanceof ArrayBuffer) return [new Uint8Array(source)];
  if (source instanceof Blob) return slicesOf(source);
  if (typeof source === 'object' && source !== null) {
    if ('getReader' in source) return readsOf(source);
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return source;
  }
  throw new InputError(`the source must be text, bytes, a Blob or a stream, got ${show(source)}`);
}

async function* slicesOf(blob: Blob): Chunks {
  for (let at = 0; at < blob.size; at += CHUNK) {
    yield new Uint8Array(await blob.slice(at, at + CHUNK).arrayBuffer());
  }
}

/** Safari's streams are not iterable. */
async function* readsOf(stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** One character for each byte, to match signatures and ASCII headers against. */
export function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

/** Chunks with look-ahead. A source may reuse its buffer, so a chunk lasts until the next read. */
export class ByteStream {
  private readonly unread: Uint8Array[] = [];
  private failure?: StreamError;

  constructor(private readonly chunks: Chunks) {}

  async next(): Promise<Uint8Array | undefined> {
    if (this.unread.length > 0) return this.unread.pop();
    if (this.failure) throw this.failure;
    try {
      return (await this.chunks.next()).value ?? undefined;
    } catch (error) {
      // A generator that has thrown looks complete to whoever reads next.
      if (error instanceof StreamError) this.failure = error;
      throw error;
    }
  }

  /** A copy of the next `count` bytes, or of all that are left. */
  async read(count: number): Promise<Uint8Array<ArrayBuffer>> {
    const pieces: Uint8Array[] = [];
    await this.take(count, pieces);
    return concatenate(pieces);
  }

  /** Like `read`, but the bytes stay. Damage among them is reported when reading gets there. */
  async peek(count: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    try {
      await this.take(count, pieces);
    } catch (error) {
      if (!(error instanceof StreamError)) throw error;
    }
    const bytes = concatenate(pieces);
    if (bytes.length > 0) this.unread.push(bytes);
    return bytes;
  }

  /** All that is left. */
  async *rest(): Chunks {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
  }

  /** The next `count` bytes, as a stream of their own. It throws `cutOff()` if there are fewer. */
  section(count: number, cutOff: () => Error): ByteStream {
    return new ByteStream(this.nextChunks(count, cutOff));
  }

  /** Reads to the end, which also verifies any checksum. */
  async skipRest(): Promise<void> {
    while (await this.next());
  }

  async isAtEnd(): Promise<boolean> {
    const chunk = await this.next();
    if (chunk) this.unread.push(chunk);
    return !chunk;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private async *nextChunks(count: number, cutOff: () => Error): Chunks {
    for (let missing = count; missing > 0; ) {
      const chunk = await this.next();
      if (!chunk) throw cutOff();
      if (chunk.length > missing) this.unread.push(chunk.subarray(missing));
      yield chunk.subarray(0, missing);
      missing -= chunk.length;
    }
  }

  private async take(count: number, pieces: Uint8Array[]): Promise<void> {
    for (let missing = count; missing > 0; ) {
      const chunk = await this.next();
      if (!chunk) return;
      if (chunk.length > missing) this.unread.push(chunk.subarray(missing));
      pieces.push(chunk.slice(0, missing));
      missing -= chunk.length;
    }
  }
}
