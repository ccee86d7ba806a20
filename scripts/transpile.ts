// Writes build/: plain JavaScript, a file per source file. src/ is at its top, so that tests reach
// the internals. The tools are in folders of their own, so that they run with no loader.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const TOOLS = ['scripts', 'bench', 'experiments'];
const COMMON = { format: 'esm', target: 'es2022', sourcemap: true, outdir: 'build' } as const;

function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
    .map((name) => join(folder, name));
}

export async function transpile(leftOut: string): Promise<void> {
  rmSync('build', { recursive: true, force: true });
  await build({
    ...COMMON,
    entryPoints: sourcesIn('src').filter((path) => path !== join(leftOut)),
  });
  const entryPoints = TOOLS.flatMap(sourcesIn);
  const { outputFiles } = await build({ ...COMMON, entryPoints, outbase: '.', write: false });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replace(/(from |import\()"((?:\.\.\/)+)src\//g, '$1"$2'));
  }
}
