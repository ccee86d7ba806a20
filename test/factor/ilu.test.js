import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { cg, gmres, InputError, ilu, solve } from '../../build/index.js';
import {
  assertClose,
  naiveResidual,
  randomVector,
  seededRandom,
  withContext,
} from '../support/helpers.js';
import { buildMatrix } from '../support/systems.js';
import { curlCurl, denseSolve, grid, permuted, shuffled, stokes, toDense } from './problems.js';
import { applied, rightSide } from './support.js';

function applyOnce(iteration, A, b) {
  return withContext(1, (context) => {
    const corrector = iteration.setUp(A, { ...context, precision: 'f64', accelerator: 'krylov' });
    const scaled = applied(context.arena, (r, out) => corrector.apply(r, out), b);
    const e = scaled.map((value) => value * corrector.system.scale);
    return { e, symmetric: corrector.symmetric, ...corrector.parameters };
  });
}

/** L U, where elimination changes only the entries of A. */
function naiveProduct(A) {
  const [pattern, a] = [toDense(A), toDense(A)];
  for (let p = 0; p < A.size; p++) {
    for (let i = p + 1; i < A.size; i++) {
      a[i][p] /= a[p][p];
      for (let j = p + 1; j < A.size; j++) if (pattern[i][j]) a[i][j] -= a[i][p] * a[p][j];
    }
  }
  return a.map((row, i) =>
    row.map((u, j) =>
      row.reduce((sum, l, p) => (p < i && p <= j ? sum + l * a[p][j] : sum), j >= i ? u : 0),
    ),
  );
}

async function solved(A, iteration, accelerator = gmres()) {
  const b = rightSide(A);
  const result = await solve(A, b, { iteration, accelerator, threads: 1, maxIterations: 300 });
  assert.ok(naiveResidual(A, b, result.x) <= 1e-8);
  return { iterations: result.iterations, ...result.method.iteration };
}

test('ILU(0) agrees with a dense reference', async () => {
  for (const wind of [0, 0.4]) {
    const A = permuted(
      grid([5, 3, 3], { shift: 0.2, wind, weight: (i) => 1 + i }),
      shuffled(45, 1),
    );
    const b = randomVector(A.size);
    const { e, symmetric, nonzeros } = await applyOnce(ilu(), A, b);
    assertClose(e, denseSolve(naiveProduct(A), b), 1e-12);
    assert.equal(symmetric, true);
    assert.equal(nonzeros, A.data.length);
  }
});

test('the threshold variant is exact when it drops nothing', async () => {
  const A = permuted(grid([7, 9], { shift: 0.2, wind: 0.5 }), shuffled(63, 1), shuffled(63, 2));
  const b = randomVector(A.size);
  const { e, symmetric } = await applyOnce(ilu({ dropTolerance: 0, fill: 1000 }), A, b);
  assertClose(e, denseSolve(toDense(A), b), 1e-11);
  assert.equal(symmetric, false);
});

test('fill bounds the factors, and more of it takes fewer steps', async () => {
  const A = grid([12, 13, 11], { shift: 0.01 });
  let most = Infinity;
  for (const fill of [1, 3, 9]) {
    const { iterations, nonzeros } = await solved(A, ilu({ dropTolerance: 0, fill }));
    assert.ok(nonzeros <= fill * A.data.length + A.size && iterations < most);
    most = iterations;
  }
});

test('ILU(0) is shifted until it is definite, so that CG works', async () => {
  assert.ok((await solved(curlCurl(7, 1e-3), ilu(), cg())).shift > 0);
});

test('the last pivot of a singular matrix is repaired', async () => {
  assert.equal((await solved(grid([50]), ilu())).repairedPivots, 1);
});

test('ILU(0) names a row with no pivot, which the threshold variant gets past', async () => {
  const A = stokes([20, 21]);
  await assert.rejects(solved(A, ilu()), /ilu has no pivot in row 0 /);
  assert.ok((await solved(A, ilu({ fill: 10 }))).iterations <= 20);
});

test('the threshold variant copes with strong convection and with indefiniteness', async () => {
  const convection = permuted(grid([60, 61], { wind: 10 }), shuffled(3660, 1));
  assert.ok((await solved(convection, ilu({ fill: 10 }))).iterations <= 15);
  assert.ok((await solved(grid([40, 41], { shift: -0.1 }), ilu({ fill: 10 }))).iterations <= 30);
});

test('bad options are refused by name', () => {
  assert.throws(() => ilu({ dropTolerance: -1 }), /ilu: dropTolerance must be from 0 to 1/);
  assert.throws(() => ilu({ fill: 0 }), /ilu: fill must be at least 1/);
  assert.throws(() => ilu({ fill: '3' }), /ilu: fill must be a finite number/);
  assert.throws(() => ilu({ level: 1 }), /ilu: unknown option "level"/);
});

test('a random matrix gives a finite correction or an InputError', async () => {
  const variants = fc.constantFrom(
    {},
    { fill: 1 },
    { fill: 2.5, dropTolerance: 0 },
    { dropTolerance: 0.5 },
  );
  let built = 0;
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 80 }),
    variants,
    fc.nat(),
    async (n, options, seed) => {
      const random = seededRandom(seed);
      const A = buildMatrix(n, (add) => {
        for (let i = 0; i < n; i++) if (seed % 2) add(i, i, random() - 0.5);
        for (let k = (seed % 7) * n; k > 0; k--) {
          add(Math.floor(n * random()), Math.floor(n * random()), Math.round(4 * random() - 2));
        }
      });
      try {
        const { e } = await applyOnce(ilu(options), A, randomVector(n));
        assert.ok(e.every(Number.isFinite));
        built++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
  assert.ok(built > 150);
});
