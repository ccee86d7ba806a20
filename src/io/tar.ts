import { createTarDecoder, type ParsedTarEntry } from 'modern-tar';
import { type ByteStream, type Chunks, chunksOf, StreamError } from './bytes.js';
import { damaged } from './unpack.js';

export function isTar(head: string): boolean {
  return head.startsWith('ustar', 257);
}

/** Calls `visit` with each file in turn. It need not read the contents. */
export async function visitTar(
  archive: ByteStream,
  visit: (name: string, contents: Chunks) => Promise<void>,
): Promise<void> {
  const { readable, writable } = createTarDecoder({ strict: true });
  const writer = writable.getWriter();
  const reader = readable.getReader();
  let sourceFailure: unknown;
  const fail = (): never => {
    throw sourceFailure ?? damaged('the tar archive');
  };
  // A failed write shows on the reading side too, which reports it.
  const ignore = () => true;
  const feed = async () => {
    try {
      for await (const chunk of archive.rest()) {
        if (await writer.write(chunk.slice()).catch(ignore)) return;
      }
      await writer.close().catch(ignore);
    } catch (error) {
      sourceFailure = error;
      await writer.abort(error).catch(ignore);
    }
  };
  async function* contentsOf({ body }: ParsedTarEntry): Chunks {
    try {
      yield* chunksOf(body);
    } catch (error) {
      if (error instanceof StreamError) throw error;
      fail();
    }
  }
  void feed();
  try {
    for (;;) {
      const { value: entry } = await reader.read().catch(fail);
      if (!entry) return;
      const contents = contentsOf(entry);
      if (entry.header.type === 'file') await visit(entry.header.name, contents);
      for await (const _ of contents);
      if (!entry.body.locked) await entry.body.cancel().catch(fail);
    }
  } finally {
    reader.cancel().catch(ignore);
  }
}
