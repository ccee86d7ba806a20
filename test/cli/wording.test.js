import assert from 'node:assert/strict';
import { test } from 'node:test';
import { workspace } from './command.js';

const banner = '%%MatrixMarket matrix coordinate real general\n';
const FILES = {
  'hole.mtx': `${banner}3 3 4\n1 1 1\n2 3 1\n3 2 1\n3 3 1\n`,
  'skew.mtx': `${banner}2 2 4\n1 1 2\n1 2 1\n2 1 -1\n2 2 2\n`,
  'huge.mtx': `${banner}2 2 3\n1 1 1\n2 1 1e308\n2 1 1e308\n`,
  'free.mtx': `${banner}2 2 4\n1 1 1\n1 2 -1\n2 1 -1\n2 2 1\n`,
  'zeros.csv': '1.5,0\n1.5,0\n',
};
const GRID = 'solve --problem poisson2d --size 15';

test('refusals speak of flags, and count rows as Matrix Market does', async (t) => {
  const { refuses } = workspace(t, FILES);
  const cases = {
    'solve hole.mtx --iteration jacobi':
      /row 2 \(counting from 1\); use --iteration direct, or give no --iteration/,
    'solve hole.mtx --iteration algebraic': /algebraic multigrid: row 2 \(counting from 1\)/,
    'analyze hole.mtx --iteration ilu':
      /row 2 \(counting from 1\).*--iteration ilu --drop-tolerance 1e-3, .* --iteration direct$/m,
    'solve huge.mtx': /row 2, column 1 \(counting from 1\)/,
    'solve skew.mtx --accelerator cg': /use --accelerator gmres or bicgstab/,
    'solve skew.mtx --iteration ilu --drop-tolerance 2': /ilu: --drop-tolerance must/,
    'solve skew.mtx --iteration gauss-seidel --damping 2': /gauss-seidel: --damping must/,
    'solve skew.mtx --near-null-space zeros.csv': /column 2 of --near-null-space is all zero/,
    'solve skew.mtx --coarsening classical --block-size 2':
      /no --block-size; use --coarsening aggregation/,
    [`${GRID} --iteration geometric --smoother chebyshev`]: /use --smoother jacobi or red-black/,
    'solve skew.mtx --accelerator minres': /use --accelerator gmres or bicgstab/,
    'solve skew.mtx --iteration saddle-point': /saddle-point needs some rows.*give no --iteration/,
    'solve skew.mtx --sweeps 1,101': /algebraic multigrid: --sweeps POST must/,
    'solve blockSize.mtx': /blockSize\.mtx: cannot/,
  };
  for (const [line, pattern] of Object.entries(cases)) await refuses(line, pattern);
});

test('failures speak of flags, and promise no x', async (t) => {
  const { run } = workspace(t, FILES);
  const cases = {
    [`${GRID} --max-iterations 1`]: /Raise --max-iterations/,
    [`${GRID} --tolerance 1e-30`]: /use --tolerance \de-\d+ or more/,
    [`${GRID} --iteration gauss-seidel --accelerator cg`]:
      /use --accelerator gmres, .* such as symmetric-gauss-seidel/,
    [`${GRID} --iteration gauss-seidel --accelerator minres`]:
      /MINRES relies on a symmetric iteration/,
    'solve free.mtx': /fix one unknown in it\.$/m,
  };
  for (const [line, pattern] of Object.entries(cases)) {
    const { stdout, stderr, status } = await run(`${line} --json`);
    assert.equal(status, 1, stderr);
    assert.match(stderr, pattern);
    assert.match(JSON.parse(stdout).message, pattern);
  }
});
