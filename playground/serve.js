import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { ISOLATION, serve } from '../build/scripts/static-server.js';
import { buildPlayground } from './build.js';

const SITE = fileURLToPath(new URL('../out/playground', import.meta.url));

try {
  const { values } = parseArgs({
    options: { port: { type: 'string', default: '8080' }, 'no-isolation': { type: 'boolean' } },
  });
  rmSync(SITE, { recursive: true, force: true });
  await buildPlayground(SITE);
  const headers = values['no-isolation'] ? {} : ISOLATION;
  const { url } = await serve({ '/': SITE }, { headers, port: Number(values.port) });
  console.log(`The playground is at ${url} and its files are in out/playground. Ctrl+C stops it.`);
} catch (error) {
  console.error(`${error.message}\nUsage: npm run playground -- [--port N] [--no-isolation]`);
  process.exitCode = 2;
}
