import { existsSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../errors.js';
import type { Source } from '../io/bytes.js';
import { printable } from '../io/origin.js';
import type { ReadOptions } from '../io/read.js';
import { readProgress } from './progress.js';
import { printWarning } from './terminal.js';

/** The name of standard input or standard output. */
export const STANDARD = '-';

const CHUNK = 2 ** 20;

export function fileError(path: string, cause: string): InputError {
  return new InputError(printable(`${path}: ${cause}`));
}

/** What the operating system refused, as an `InputError`. Any other error is returned as it is. */
export function explainSystemError(error: unknown, path: string, action: string): unknown {
  const [, cause] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
  return cause ? fileError(path, `cannot ${action}: ${cause}`) : error;
}

export function inputName(path: string): string {
  return path === STANDARD ? 'standard input' : path;
}

/** `FILE:NAME` picks a member of an archive or a workspace, unless a file has that whole name. */
export function splitMember(argument: string): { file: string; member?: string } {
  const colon = argument.lastIndexOf(':');
  const file = argument.slice(0, Math.max(0, colon));
  if (existsSync(argument) || !existsSync(file)) return { file: argument };
  return { file, member: argument.slice(colon + 1) };
}

/** Runs one of the readers on a file, or on standard input. */
export async function readFile<Value>(
  argument: string,
  read: (source: Source, options: ReadOptions) => Promise<Value>,
): Promise<Value> {
  const { file: path, member } = splitMember(argument);
  const name = inputName(path);
  const options = { name, member, onWarning: printWarning };
  try {
    if (path === STANDARD) {
      return await read(readProgress(process.stdin, name, 0), options).finally(() =>
        process.stdin.destroy(),
      );
    }
    const file = await open(path);
    try {
      const stats = await file.stat();
      if (stats.isDirectory()) throw fileError(name, 'this is a folder, not a file');
      return await read(readProgress(chunksOf(file), name, stats.size), options);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explainSystemError(error, name, 'read it');
  }
}

/** One buffer serves every read: a stream would touch as much fresh memory as the file is long. */
async function* chunksOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK);
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, CHUNK, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}
