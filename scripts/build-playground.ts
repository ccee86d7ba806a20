import { build } from 'vite';
import { inRepository } from './repository.js';

/** Writes the static site, which any server can host under any path. It needs dist/. */
export async function buildPlayground(outDir: string): Promise<void> {
  await build({
    root: inRepository('playground'),
    configFile: false,
    logLevel: 'warn',
    base: './',
    worker: { format: 'es' },
    // The page's policy allows no data: addresses.
    build: {
      outDir,
      emptyOutDir: true,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
  });
}
