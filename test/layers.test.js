import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { test } from 'node:test';

const SOURCE = new URL('../src/', import.meta.url);
/** A folder may import only those before it. Files directly in src/, but for index.ts, come first. */
const LAYERS = [
  'runtime',
  'dense',
  'theory',
  'sparse',
  'factor',
  'operators',
  'iterations',
  'spectrum',
  'accelerators',
  'solver',
  'fixed-point',
  'least-squares',
  'eigen',
  'index',
  'io',
  'gallery',
  'report',
  'mpi',
  'cli',
];

const rank = (path) => LAYERS.indexOf(path.split(/[/.]/)[0]);
const imports = readdirSync(SOURCE, { recursive: true })
  .map((name) => name.replaceAll(sep, '/'))
  .filter((name) => name.endsWith('.ts') && !name.includes('generated'))
  .flatMap((file) =>
    [...readFileSync(new URL(file, SOURCE), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(
      ([, target]) => ({ file, target }),
    ),
  );

test('imports point one way', () => {
  const local = imports.filter(({ target }) => target.startsWith('.'));
  assert.ok(local.length > 100);
  assert.deepEqual(
    local.filter(({ file, target }) => rank(posix.join(posix.dirname(file), target)) > rank(file)),
    [],
  );
});

test("in the library itself, only the platform's files name another package", () => {
  const foreign = imports.filter(
    ({ file, target }) => !target.startsWith('.') && rank(file) < LAYERS.indexOf('io'),
  );
  assert.deepEqual([...new Set(foreign.map(({ file }) => file))], ['runtime/platform.ts']);
});

test('no file imports itself by way of others, even for types alone', () => {
  const targets = new Map();
  for (const { file, target } of imports.filter(({ target }) => target.startsWith('.'))) {
    const path = posix.join(posix.dirname(file), target).replace(/\.js$/, '.ts');
    targets.set(file, [...(targets.get(file) ?? []), path]);
  }
  const cleared = new Set();
  const cycles = [];
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (path.includes(file) || cleared.has(file)) return;
    for (const next of targets.get(file) ?? []) visit(next, [...path, file]);
    cleared.add(file);
  };
  for (const file of targets.keys()) visit(file, []);
  assert.deepEqual(cycles, []);
});
