import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Command } from 'commander';
import { addMethodFlags, chooseMethod } from '../../build/cli/method-flags.js';
import { ACCELERATORS, ITERATIONS } from '../../build/cli/methods.js';
import { lognormal2d, poisson2d } from '../../build/gallery/index.js';
import { assertRefused } from '../io/files.js';
import { naiveResidual, randomVector } from '../support/helpers.js';

const GRID = poisson2d(15);
const MATRIX = GRID.toSparse();
const b = randomVector(GRID.size);

async function solveWith(line, A = GRID) {
  const command = addMethodFlags(new Command().exitOverride());
  const flags = command.parse(line.split(' '), { from: 'user' }).opts();
  const solver = await chooseMethod(flags)({ A });
  try {
    return solver.solve(randomVector(A.size));
  } finally {
    solver.dispose();
  }
}

test('every name in the table runs the method of that name', async () => {
  await assert.rejects(
    solveWith('--iteration saddle-point'),
    /at most half, whose diagonal is zero/,
  );
  for (const name of Object.keys(ITERATIONS).filter((name) => name !== 'saddle-point')) {
    const { method, x } = await solveWith(`--iteration ${name}`);
    assert.equal(method.iteration.name, name);
    assert.ok(naiveResidual(MATRIX, b, x) <= 1e-8);
  }
  for (const name of Object.keys(ACCELERATORS)) {
    assert.equal((await solveWith(`--accelerator ${name}`)).method.accelerator.name, name);
  }
});

const REACHED = [
  ['--sweeps 2,1', GRID, { name: 'geometric', sweeps: [2, 1] }],
  ['--cycle W', lognormal2d(15), { name: 'black-box', cycle: 'w' }],
  [
    '--smoother jacobi --damping 2/3',
    poisson2d(47).toSparse(),
    { name: 'algebraic', damping: 2 / 3 },
  ],
  ['--smoother l1-jacobi', GRID, { name: 'algebraic', smoother: 'l1-jacobi' }],
  ['--coarsening classical', GRID, { name: 'algebraic', coarsening: 'classical' }],
  ['--iteration geometric --damping 0.7', GRID, { smoother: 'jacobi', damping: 0.7 }],
  ['--iteration gauss-seidel --damping 1.5', GRID, { damping: 1.5 }],
  ['--iteration chebyshev --degree 3', GRID, { degree: 3 }],
];

for (const [line, A, expected] of REACHED) {
  test(`${line} reaches the iteration`, async () => {
    const { iteration } = (await solveWith(line, A)).method;
    assert.deepEqual(iteration, { ...iteration, ...expected });
  });
}

test("an accelerator's setting names that accelerator", async () => {
  const reports = {
    '--spectrum -0.3,0.9': { name: 'nesterov', spectrum: [-0.3, 0.9] },
    '--spectrum=0,0.5 --accelerator chebyshev': { name: 'chebyshev', spectrum: [0, 0.5] },
    '--restart 7': { name: 'gmres', restart: 7 },
    '--depth 3': { name: 'anderson', depth: 3 },
  };
  for (const [line, expected] of Object.entries(reports)) {
    const { accelerator } = (await solveWith(`--iteration geometric ${line}`)).method;
    assert.deepEqual(accelerator, { ...accelerator, ...expected });
  }
});

test('refuses a grid method for a matrix', () =>
  assertRefused(solveWith('--iteration black-box', MATRIX), /needs a grid problem/));

const REFUSED = {
  '--iteration jacobi --sweeps 1,1':
    /^--sweeps applies to geometric, black-box, algebraic; not to jacobi/,
  '--iteration direct --damping 1': /^--damping applies to .*; not to direct/,
  '--iteration geometric --block-size 3': /^--block-size applies to algebraic; not to geometric/,
  '--smoother l1-jacobi --damping 1': /^--damping applies to .*; not to l1-jacobi/,
  '--accelerator cg --spectrum=0,0.5': /^--spectrum applies to nesterov, chebyshev; not to cg/,
  '--spectrum=0,0.5 --restart 5': /^--restart applies to gmres; not to nesterov/,
  '--damping 0.8': /^--damping needs --iteration or --smoother/,
  '--sweeps 1,1 --fill 3': /^--fill needs --iteration/,
  '--full-multigrid --coarsening classical': /^--full-multigrid applies to .*; not to algebraic/,
  '--spectrum=0.5,1.5': /bN/,
};

for (const [line, pattern] of Object.entries(REFUSED)) {
  test(`refuses ${line}`, () => assertRefused(solveWith(line), pattern));
}
