// Bundles the packages that draw the HTML report into one file of dist/, with their licences.
// Installing them instead would add some fifty packages to every user's tree, for one flag.
import { join } from 'node:path';
import { build } from 'esbuild';
import { writeLicences } from './licences.js';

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
  writeLicences('dist/plotting.licenses.txt', metafile);
}
