// Runs every test/**/*.test.js. Node 20's test runner takes no glob patterns.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => join('test', name));
const concurrency = `--test-concurrency=${Math.min(4, availableParallelism())}`;
const { status } = spawnSync(
  process.execPath,
  ['--test', '--test-reporter=spec', concurrency, ...files],
  { stdio: 'inherit' },
);
process.exit(status ?? 1);
