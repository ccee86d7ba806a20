import { parseArgs } from 'node:util';
import { buildPlayground } from './build-playground.js';
import { inRepository } from './repository.js';
import { ISOLATION, serve } from './static-server.js';

const SITE = inRepository('out/playground');
const USAGE = 'Usage: npm run playground -- [--port N] [--no-isolation] [--build-only]';

try {
  const flag = { type: 'boolean' } as const;
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: '8080' },
      'no-isolation': flag,
      'build-only': flag,
    },
  });
  await buildPlayground(SITE);
  console.log("The playground's files are in out/playground.");
  if (!values['build-only']) {
    const headers = values['no-isolation'] ? {} : ISOLATION;
    const { url } = await serve({ '/': SITE }, { headers, port: Number(values.port) });
    console.log(`It is at ${url} until you press Ctrl+C.`);
  }
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`);
  process.exitCode = 2;
}
