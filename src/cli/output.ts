// Output files are checked before any long work, and replaced in one step.
import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, extname, isAbsolute, join, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '../errors.js';
import { explainSystemError, fileError, inputName, STANDARD, splitMember } from './input.js';
import { showStatus } from './terminal.js';

type OutputChunks = Iterable<Uint8Array | string>;

/** These name what the shell has opened, which must be written to even if it is a file. */
const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/\w+)\/fd\/\d+)$/;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Checks the files of one command, which are undefined where their flag is not given. */
export function checkFiles(
  inputs: readonly (string | undefined)[],
  outputs: readonly (OutputFile | undefined)[],
): void {
  const read = inputs.filter((path) => path !== undefined);
  if (read.indexOf(STANDARD) !== read.lastIndexOf(STANDARD)) {
    throw new InputError('only one file can come from standard input');
  }
  const identities = read.map(identify);
  const written = outputs.filter((output) => output !== undefined);
  written.forEach((output, index) => {
    const input = read[identities.indexOf(output.identity)];
    if (input !== undefined) {
      throw fileError(output.path, `writing it would replace an input (${inputName(input)})`);
    }
    if (written.slice(0, index).some((other) => other.identity === output.identity)) {
      throw fileError(output.path, 'two outputs cannot share one file');
    }
  });
}

/** The same for all names of one input file. A missing file is refused before any is read. */
function identify(path: string): string {
  try {
    return identityOf(path === STANDARD ? fs.fstatSync(0) : fs.statSync(splitMember(path).file));
  } catch (error) {
    throw explainSystemError(error, inputName(path), 'read it');
  }
}

function identityOf(stats: fs.Stats): string {
  return `${stats.dev}:${stats.ino}`;
}

export class OutputFile {
  readonly identity: string = STANDARD;
  /** The file to replace, past any links. Undefined for a pipe or a device, which is written to. */
  private readonly target: string | undefined;
  private readonly mode: number | undefined;

  /** Refuses a path that cannot be written. */
  constructor(readonly path: string) {
    if (this.isStandard) return;
    try {
      const stats = fs.statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory() || /(^|[/\\])$/.test(path)) {
        throw fileError(path, 'the output must be a file, not a folder');
      }
      if (stats) fs.accessSync(path, fs.constants.W_OK);
      this.identity = stats ? identityOf(stats) : destinationOf(path);
      if (stats && (!stats.isFile() || DESCRIPTOR.test(resolve(path)))) return;
      this.target = stats ? fs.realpathSync(path) : this.identity;
      this.mode = stats?.mode;
      const probe = temporaryFor(this.target);
      fs.closeSync(fs.openSync(probe, 'wx'));
      fs.rmSync(probe);
    } catch (error) {
      throw explainSystemError(error, path, 'write it');
    }
  }

  static optional(path: string | undefined): OutputFile | undefined {
    return path === undefined ? undefined : new OutputFile(path);
  }

  get isStandard(): boolean {
    return this.path === STANDARD || this.path === '/dev/stdout';
  }

  /** The format that its extension names, under any `.gz`. With no extension, it is the first. */
  format<Format extends string>(formats: readonly Format[]): Format {
    const extension = extname(this.path.toLowerCase().replace(/\.gz$/, '')).slice(1) || formats[0];
    if (formats.includes(extension as Format)) return extension as Format;
    const choices = formats.map((format) => `.${format}`).join(', ');
    throw fileError(this.path, `the extension must be ${choices}, with .gz after it to compress`);
  }

  async write(contents: OutputChunks): Promise<void> {
    showStatus(this.target ? `writing ${this.path}` : '');
    try {
      if (this.target) await this.replace(this.target, contents);
      else
        await this.pour(
          contents,
          this.isStandard ? process.stdout : fs.createWriteStream(this.path, { flags: 'a' }),
        );
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') return;
      throw explainSystemError(error, this.path, 'write it');
    } finally {
      showStatus('');
    }
  }

  private pour(contents: OutputChunks, sink: NodeJS.WritableStream): Promise<void> {
    const source = Readable.from(contents);
    return /\.gz$/i.test(this.path) ? pipeline(source, createGzip(), sink) : pipeline(source, sink);
  }

  private async replace(target: string, contents: OutputChunks): Promise<void> {
    const temporary = temporaryFor(target);
    const abandon = (signal: NodeJS.Signals) => {
      fs.rmSync(temporary, { force: true });
      process.kill(process.pid, signal);
    };
    for (const signal of SIGNALS) process.once(signal, abandon);
    try {
      const fd = fs.openSync(temporary, 'wx', this.mode === undefined ? 0o666 : 0o600);
      await this.pour(contents, fs.createWriteStream(temporary, { fd }));
      const file = await open(temporary, 'r+');
      await file.sync().finally(() => file.close());
      if (this.mode !== undefined) fs.chmodSync(temporary, this.mode);
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
      for (const signal of SIGNALS) process.off(signal, abandon);
    }
  }
}

/** Where a file that does not exist yet will be, past any links. A loop of links fails `stat`. */
function destinationOf(path: string): string {
  const folder = fs.realpathSync.native(dirname(path));
  const place = join(folder, basename(path));
  if (!fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place;
  const link = fs.readlinkSync(place);
  // Joining would cancel a `..` against a folder that is itself a link.
  return destinationOf(isAbsolute(link) ? link : `${folder}${sep}${link}`);
}

/** Beside the target, since a rename is atomic only within one file system. */
function temporaryFor(target: string): string {
  const unique = `${process.pid}.${Date.now().toString(36)}`;
  return join(dirname(target), `.${basename(target).slice(0, 50)}.${unique}.tmp`);
}
