// Runs the AssemblyScript compiler on one module, and caches what it makes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sources } from './sources.js';

export interface Binary {
  readonly base64: string;
  /** The byte that says whether the imported memory is shared. */
  readonly sharedFlagAt: number;
  readonly exports: string[];
}

interface Compiler {
  main(
    argv: string[],
    files: {
      readFile(name: string): string | null;
      writeFile(name: string, contents: Uint8Array): void;
      listFiles(): string[];
    },
  ): Promise<{ error: Error | null; stderr: object }>;
}

/** Not a literal in the import, as the compiler's own types would redefine our globals. */
const COMPILER: string = 'assemblyscript/asc';
const CACHE = 'node_modules/.cache/vcycle-kernels';
const FLAGS = [
  ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'],
  ['--importMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
  ['--outFile', 'module.wasm'],
].flat();
const DATA_SECTION = 11;
const MEMORY_IMPORT = Buffer.from('\x03env\x06memory\x02');

function hasStaticData(binary: Uint8Array): boolean {
  for (let at = 8; at < binary.length; ) {
    if (binary[at++] === DATA_SECTION) return true;
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      size |= (binary[at] & 127) << shift;
      more = binary[at++] > 127;
    }
    at += size;
  }
  return false;
}

async function runCompiler(entry: string, sources: Sources): Promise<Binary> {
  const asc: Compiler = (await import(COMPILER)).default;
  let binary = Buffer.alloc(0);
  const { error, stderr } = await asc.main([entry, ...FLAGS], {
    readFile: (name) => sources.get(join(name)) ?? null,
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents);
    },
    listFiles: () => [],
  });
  if (error) throw new Error(`${entry} does not compile\n${stderr}`);
  if (hasStaticData(binary)) {
    throw new Error(
      `${entry} has static data (an array, string or Math table), which threads would overwrite`,
    );
  }
  return {
    base64: binary.toString('base64'),
    sharedFlagAt: binary.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length,
    exports: WebAssembly.Module.exports(new WebAssembly.Module(binary))
      .filter(({ kind }) => kind === 'function')
      .map(({ name }) => name),
  };
}

export async function compile(entry: string, sources: Sources): Promise<Binary> {
  const compiler = readFileSync('node_modules/assemblyscript/package.json', 'utf8');
  const inputs = JSON.stringify([[...sources], compiler, FLAGS]);
  const cached = join(CACHE, createHash('sha256').update(inputs).digest('hex'));
  if (!existsSync(cached)) {
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${cached}.${process.pid}`, JSON.stringify(await runCompiler(entry, sources)));
    renameSync(`${cached}.${process.pid}`, cached);
  }
  return JSON.parse(readFileSync(cached, 'utf8'));
}
