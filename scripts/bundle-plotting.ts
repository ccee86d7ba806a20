// Bundles the packages that draw the HTML report into one file of dist/, with their licences.
// Installing them instead would add some fifty packages to every user's tree, for one flag.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** How the report imports the bundle. The package's own bundle must leave this path alone. */
export const PLOTTING = './plotting.js';

export async function bundlePlotting(): Promise<void> {
  const { metafile } = await build({
    entryPoints: ['src/report/plotting.ts'],
    outfile: join('dist', PLOTTING),
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    legalComments: 'none',
    banner: { js: '// Bundled from other packages. Their licences are in plotting.licenses.txt.' },
    metafile: true,
    logLevel: 'warning',
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const folders = Object.keys(inputs)
    .filter((path) => inputs[path].bytesInOutput > 0)
    .flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  writeFileSync('dist/plotting.licenses.txt', [...new Set(folders)].sort().map(notice).join('\n'));
}

function notice(folder: string): string {
  const { name, version, license }: Record<string, string> = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  );
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? readFileSync(join(folder, file), 'utf8').trim() : `Licence: ${license}`;
  return `==== ${name} ${version} ====\n\n${text}\n`;
}
