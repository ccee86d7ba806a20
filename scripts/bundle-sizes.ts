// What an import of the package adds to a page's bundle.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { inRepository } from './repository.js';

/** Names by the entry point that exports them. */
type Imports = Record<string, string[]>;

/** The package's main names for each kind of use. */
const USES: Imports[] = [
  { vcycle: ['optimalMomentum'] },
  { vcycle: ['accelerate'] },
  { vcycle: ['solve', 'SparseMatrix'] },
  { vcycle: ['solve', 'diffusion'] },
  { vcycle: ['solve'], 'vcycle/io': ['readMatrix'] },
];

/** Bundles and minifies the names, given by entry point. */
export async function bundleImports(
  imports: Imports,
): Promise<{ text: string; minified: number; gzipped: number }> {
  const contents = Object.entries(imports)
    .map(([entry, names]) => `export { ${names.join(', ')} } from '${entry}';`)
    .join('\n');
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: inRepository() },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const [{ text, contents: bytes }] = outputFiles;
  return { text, minified: bytes.length, gzipped: gzipSync(bytes, { level: 9 }).length };
}

export async function sizeTable(): Promise<string> {
  const kilobytes = (bytes: number) => `${(bytes / 1000).toFixed(bytes < 10_000 ? 1 : 0)} kB`;
  const rows = ['| Imports | Minified | Gzipped |', '|---|--:|--:|'];
  for (const imports of USES) {
    const { minified, gzipped } = await bundleImports(imports);
    const names = Object.values(imports).flatMap((list) => list.map((name) => `\`${name}\``));
    rows.push(`| ${names.join(', ')} | ${kilobytes(minified)} | ${kilobytes(gzipped)} |`);
  }
  return rows.join('\n');
}
