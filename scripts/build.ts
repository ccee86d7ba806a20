// Writes build/, and then dist/: the package, bundled so that it loads fast. `--quick` stops after
// build/.
import { createHash } from 'node:crypto';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { bundlePlotting, PLOTTING } from './bundle-plotting.js';
import { writeCommonJs } from './commonjs.js';
import { SUBPATHS } from './entry-points.js';
import { compileKernels } from './kernels/index.js';
import { writeLicences } from './licences.js';
import { transpile } from './transpile.js';

const GENERATED = 'src/runtime/generated';
const WORKER = 'src/runtime/worker.ts';

async function bundleWorker(version: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [WORKER],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    external: ['node:*'],
    define: { WORKER_VERSION: JSON.stringify(version) },
    write: false,
  });
  return outputFiles[0].text;
}

/** Writes the kernels and the worker as source files, and returns the worker's script. */
async function embed(): Promise<string> {
  mkdirSync(GENERATED, { recursive: true });
  for (const [name, text] of Object.entries(await compileKernels())) {
    writeFileSync(`${GENERATED}/${name}`, text);
  }
  const version = createHash('sha256')
    .update(await bundleWorker(''))
    .digest('hex')
    .slice(0, 16);
  const script = await bundleWorker(version);
  writeFileSync(
    `${GENERATED}/worker.ts`,
    `export const workerVersion: string = '${version}';\n` +
      `export const workerSource: string = ${JSON.stringify(script)};\n`,
  );
  return script;
}

/** Those of the subpaths and the command, and the files that the command imports on demand. */
const ENTRY_FILES = /src[\\/](\w+[\\/]index|cli[\\/](main|mpi)|report[\\/]report)\.ts$/;

/**
 * esbuild makes a chunk for each set of entry points that share code. If they all reach the whole
 * library, it lands in one chunk, which loads faster than six.
 */
const oneLibraryChunk: Plugin = {
  name: 'one-library-chunk',
  setup(bundler) {
    bundler.onLoad({ filter: ENTRY_FILES }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}\nimport '../index.js';`,
      loader: 'ts',
    }));
  },
};

/** Both changes keep every line in its place, for the source maps. */
function tidy(code: string): string {
  const escaped = (character: string) =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return (
    code
      // Our chunks have no side effects, and bundlers warn of imports that ask for them.
      .replace(/^import "\.\/chunk-\w+\.js";$/gm, '')
      // One character past ASCII, even in a comment, slows the decoding of the whole file.
      .replace(/[\u0080-\uffff]/g, escaped)
  );
}

async function bundle(workerScript: string): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: { ...SUBPATHS, cli: 'src/cli/main.ts' },
    format: 'esm',
    target: 'es2022',
    sourcemap: true,
    outdir: 'dist',
    bundle: true,
    splitting: true,
    platform: 'neutral',
    // What vcycle/io uses is bundled, so that a page can load it with no import map of its own.
    external: ['node:*', 'commander', 'koffi', PLOTTING],
    metafile: true,
    plugins: [oneLibraryChunk],
    logOverride: { 'ignored-bare-import': 'silent' },
  });
  for (const name of readdirSync('dist').filter((file) => file.endsWith('.js'))) {
    writeFileSync(join('dist', name), tidy(readFileSync(join('dist', name), 'utf8')));
  }
  writeLicences('dist/io.licenses.txt', metafile);
  await writeCommonJs(Object.keys(SUBPATHS));
  await bundlePlotting();
  writeFileSync('dist/worker.js', workerScript);
  chmodSync('dist/cli.js', 0o755);
  const { publishTypes } = await import('./publish-types.js');
  await publishTypes(SUBPATHS);
}

const workerScript = await embed();
await transpile(WORKER);
if (!process.argv.includes('--quick')) await bundle(workerScript);
