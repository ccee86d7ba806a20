// Inflation. The platform's DecompressionStream will not do: it may stop after one gzip member.
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from 'pako';
import { formatBytes } from '../format.js';
import { type Chunks, StreamError } from './bytes.js';

export const GZIP_SIGNATURE = '\x1f\x8b';

/** How zlib's interface names each frame around deflated data. */
const WINDOW_BITS = { gzip: 31, zlib: 15 };
const OUTPUT = 2 ** 17;

/** Inflates every member, and verifies its checksum. Zeros after a member are padding. */
export async function* inflate(chunks: Chunks, frame: keyof typeof WINDOW_BITS): Chunks {
  const stream = new ZStream();
  zlibInflateInit2(stream, WINDOW_BITS[frame]);
  stream.output = new Uint8Array(OUTPUT);
  let status = Z_OK as ReturnType<typeof zlibInflate>;
  for await (const chunk of chunks) {
    Object.assign(stream, { input: chunk, next_in: 0, avail_in: chunk.length });
    do {
      if (status === Z_STREAM_END) {
        while (stream.avail_in > 0 && chunk[stream.next_in] === 0) {
          stream.next_in++;
          stream.avail_in--;
        }
        if (stream.avail_in === 0) break;
        zlibInflateReset(stream);
      }
      Object.assign(stream, { next_out: 0, avail_out: OUTPUT });
      status = zlibInflate(stream, Z_NO_FLUSH);
      if (stream.next_out > 0) yield stream.output.subarray(0, stream.next_out);
      if (status !== Z_OK && status !== Z_STREAM_END && status !== Z_BUF_ERROR) {
        throw damaged('the compressed data');
      }
    } while (stream.avail_in > 0 || stream.avail_out === 0);
  }
  if (status !== Z_STREAM_END) throw damaged('the compressed data');
}

export function damaged(what: string): StreamError {
  return new StreamError(`${what} is cut off or damaged; copy or download the file again`);
}

export function tooLarge(maxBytes: number): StreamError {
  return new StreamError(`the data is past the limit of ${formatBytes(maxBytes)}, unpacked`);
}

/** A limit on the bytes of one stream, or on the sum over several. */
export class ByteBudget {
  private used = 0;

  constructor(private readonly maxBytes: number) {}

  async *count(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      this.used += chunk.length;
      if (this.used > this.maxBytes) throw tooLarge(this.maxBytes);
      yield chunk;
    }
  }
}
