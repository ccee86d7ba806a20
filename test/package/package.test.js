// The package as it is published, with no registry. install.js has the tests that need one.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { bundleImports } from '../../build/scripts/bundle-sizes.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const app = mkdtempSync(join(tmpdir(), 'vcycle-app-'));
const installed = join(app, 'node_modules/vcycle');

function run(command, args, cwd = app) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
}

// `npm pack` would rebuild dist/ under the other tests.
before(() => {
  for (const name of ['package.json', ...manifest.files]) {
    cpSync(join(ROOT, name), join(installed, name), { recursive: true });
  }
});
after(() => rmSync(app, { recursive: true }));

test('publint finds nothing', async () => {
  const { messages } = await publint({
    pkgDir: installed,
    pack: false,
    strict: true,
    level: 'warning',
  });
  assert.deepEqual(
    messages.map((message) => formatMessage(message, manifest)),
    [],
  );
});

test('Are The Types Wrong finds nothing, under any resolution', () => {
  run('tar', ['-czf', 'vcycle.tgz', '-C', 'node_modules', 'vcycle']);
  const attw = join(ROOT, 'node_modules/@arethetypeswrong/cli/dist/index.js');
  run(process.execPath, [
    attw,
    'vcycle.tgz',
    '--no-definitely-typed',
    '--exclude-entrypoints',
    'worker.js',
  ]);
});

test("the declarations compile strictly, from both kinds of module and without Node's types, and catch mistakes", () => {
  const entries = Object.entries(manifest.exports).filter(([, target]) => target.types);
  writeFileSync(
    join(app, 'app.mts'),
    `${entries.map(([path], at) => `export * as entry${at} from 'vcycle${path.slice(1)}';`).join('\n')}
    import { createSolver, diffusion, nesterov, solve } from 'vcycle';
    const A = diffusion({ shape: [3] });
    export const x: Float64Array = (await solve(A, [1, 2, 3], { accelerator: nesterov() })).x;
    (await createSolver(A)).dispose();
    await solve(A, [1, 2, 3], { accelerator: (await import('./common.cjs')).accelerator });
    // @ts-expect-error
    await solve(A, [1, 2, 3], { tolerence: 1 });
    // @ts-expect-error
    await solve(A, [1, 2, 3], { accelerator: nesterov });`,
  );
  writeFileSync(
    join(app, 'common.cts'),
    `import { nesterov } from 'vcycle';
    export { readMatrix } from 'vcycle/io';
    export const accelerator = nesterov();`,
  );
  const compilerOptions = {
    strict: true,
    skipLibCheck: false,
    noEmit: true,
    types: [],
    target: 'es2022',
    lib: ['es2022', 'dom'],
    module: 'node16',
  };
  writeFileSync(
    join(app, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['app.mts'] }),
  );
  run(process.execPath, [join(ROOT, 'node_modules/@typescript/native/bin/tsc')]);
});

test('every source map holds its sources', () => {
  const maps = readdirSync(join(installed, 'dist')).filter((name) => name.endsWith('.js.map'));
  assert.ok(maps.includes('index.js.map'));
  for (const name of maps) {
    const { sources, sourcesContent } = JSON.parse(
      readFileSync(join(installed, 'dist', name), 'utf8'),
    );
    assert.equal(sourcesContent.filter((text) => typeof text === 'string').length, sources.length);
    assert.ok(existsSync(join(installed, 'dist', name.replace(/\.map$/, ''))));
  }
});

test('installing runs no script, and the library imports no other package', () => {
  for (const hook of ['preinstall', 'install', 'postinstall'])
    assert.ok(!(hook in manifest.scripts));
  const script =
    "await import('vcycle'); await import('vcycle/io'); await import('vcycle/gallery');";
  run(process.execPath, ['--input-type=module', '-e', script]);
});

// Before 20.19, Node cannot require a module. The flag makes a newer one behave so.
const OLD_NODE = ['--no-experimental-require-module'].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);
for (const [which, flags] of Object.entries({
  'this Node': [],
  'a Node without require(esm)': OLD_NODE,
})) {
  test(`on ${which}, import and require give one library, with one heap and one pool`, () => {
    writeFileSync(
      join(app, 'both.cjs'),
      `const assert = require('node:assert/strict');
      let workers = 0;
      process.on('worker', () => workers++);
      async function main() {
        for (const name of ['vcycle', 'vcycle/io', 'vcycle/gallery', 'vcycle/mpi']) {
          const { __esModule, ...required } = require(name);
          assert.deepEqual({ ...(await import(name)) }, required);
        }
        const A = require('vcycle/gallery').poisson2d(255);
        for (const { solve } of [require('vcycle'), await import('vcycle')]) {
          const { method } = await solve(A, new Float64Array(A.size).fill(1), { threads: 2 });
          assert.equal(method.threads, 2);
        }
        assert.equal(workers, 1);
      }
      main();`,
    );
    run(process.execPath, [...flags, 'both.cjs']);
  });
}

/** A field of each embedded module. */
const WASM = 'sharedFlagAt:';

test('a bundle of optimalMomentum alone has no WebAssembly', async () => {
  const { text, minified } = await bundleImports({ vcycle: ['optimalMomentum'] });
  assert.ok(!text.includes(WASM) && !text.includes('WebAssembly'));
  assert.ok(minified < 5000, `it has ${minified} bytes`);
});

test('a bundle of solve has it, and gzips to under 150 kB, or 200 kB with grids', async () => {
  const matrices = await bundleImports({ vcycle: ['solve', 'SparseMatrix'] });
  const grids = await bundleImports({ vcycle: ['solve', 'SparseMatrix', 'diffusion'] });
  assert.ok(matrices.text.includes(WASM));
  assert.ok(matrices.gzipped < 150_000, `it has ${matrices.gzipped} bytes`);
  assert.ok(grids.gzipped < 200_000, `it has ${grids.gzipped} bytes`);
  for (const mark of ['uniform-system', 'blackBoxMultigrid"']) {
    assert.ok(grids.text.includes(mark) && !matrices.text.includes(mark), mark);
  }
});

test('a bundle of solve has neither least squares nor eigenpairs', async () => {
  const names = /lsqr|lobpcg/g;
  assert.doesNotMatch((await bundleImports({ vcycle: ['solve', 'SparseMatrix'] })).text, names);
  const { text } = await bundleImports({ vcycle: ['leastSquares', 'eigenpairs'] });
  assert.equal(new Set(text.match(names)).size, 2);
});

test('a bundle of solve leaves out least squares, eigenpairs and accelerate', async () => {
  // A string that each of them has, and nothing else.
  const marks = {
    leastSquares: '"leastSquares"',
    eigenpairs: '"eigenpairs"',
    accelerate: 'step(x0)',
  };
  const { text } = await bundleImports({ vcycle: ['solve', 'solveSync', 'SparseMatrix'] });
  for (const [name, mark] of Object.entries(marks)) {
    assert.ok((await bundleImports({ vcycle: [name] })).text.includes(mark), name);
    assert.ok(!text.includes(mark), name);
  }
});

test('the library loads as one chunk, since each more delays a short script', () => {
  const index = readFileSync(new URL('../../dist/index.js', import.meta.url), 'utf8');
  assert.equal(new Set(index.match(/chunk-\w+/g)).size, 1);
});
