import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { direct, plain, solve } from '../../build/index.js';
import { assertClose, naiveResidual, randomVector, seededRandom } from '../support/helpers.js';
import { buildMatrix, mapEntries } from '../support/systems.js';
import {
  blockDiagonal,
  curlCurl,
  denseSolve,
  grid,
  permuted,
  shuffled,
  stokes,
  toDense,
} from './problems.js';
import { rightSide, solveOnce } from './support.js';

function dense(n, symmetric) {
  const random = seededRandom(n);
  return buildMatrix(n, (add) => {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        const value = random() - 0.5;
        add(i, j, value);
        if (j < i) add(j, i, symmetric ? value : random() - 0.5);
      }
    }
  });
}

test('dense matrices around the tile and panel sizes agree with Gaussian elimination', async () => {
  for (const n of [1, 2, 3, 4, 5, 7, 47, 48, 49, 53, 101, 131]) {
    for (const symmetric of [true, false]) {
      const [A, b] = [dense(n, symmetric), randomVector(n, 3)];
      const { x } = await solveOnce(A, b, { symmetric });
      assertClose(x, denseSolve(toDense(A), b), 1e-9);
    }
  }
});

const poisson = () => grid([13, 11], { shift: 0.1 });
const wind = () => grid([13, 11], { shift: 0.1, wind: 20 });
const swaps = () =>
  buildMatrix(142, (add) => {
    for (let i = 0; i < 142; i++) add(i, i ^ 1, 2);
  });
for (const [name, build, symmetric, pivots] of [
  ['a definite matrix', poisson, true, 'symmetric'],
  ['a negative definite matrix', () => mapEntries(poisson(), (_i, _j, a) => -a), true, 'symmetric'],
  ['an indefinite matrix', () => grid([13, 11], { shift: -2.1 }), true, 'symmetric'],
  ['a symmetric matrix with no diagonal', swaps, true, 'diagonal'],
  ['strong convection', wind, false, 'diagonal'],
  ['shuffled rows', () => permuted(wind(), shuffled(143, 1), shuffled(143, 2)), false, 'matched'],
]) {
  test(`${name} takes ${pivots} pivots, and agrees with Gaussian elimination`, async () => {
    const A = build();
    const b = randomVector(A.size, 2);
    const result = await solveOnce(A, b, { symmetric });
    assert.equal(result.pivots, pivots);
    assertClose(result.x, denseSolve(toDense(A), b), 1e-10);
  });
}

const empty = (n) => buildMatrix(n, () => {});
for (const [name, build, symmetric, nullity] of [
  ['the zero matrix', () => empty(3), true, 3],
  [
    'Laplacians and empty rows',
    () => blockDiagonal(grid([30, 31]), empty(2), grid([7]), poisson()),
    true,
    4,
  ],
  [
    'a Laplacian with weights over six decades',
    () => grid([40, 41], { weight: (i) => 10 ** ((i * i) % 7) / 3 }),
    true,
    1,
  ],
  ['Stokes flow', () => stokes([20, 21]), true, 1],
  ['Oseen flow', () => stokes([20, 21], { viscosity: 0.01, wind: 0.03 }), false, 1],
  ['a Laplacian taken as nonsymmetric', () => blockDiagonal(grid([9, 9]), empty(1)), false, 2],
]) {
  test(`singular and consistent: ${name}`, async () => {
    const A = build();
    const b = rightSide(A);
    const { x, factors } = await solveOnce(A, b, { symmetric });
    assert.equal(factors.nullPivots, nullity);
    assert.ok(x.every((value) => Math.abs(value) < 100));
    if (A.data.length > 0) assert.ok(naiveResidual(A, b, x) < 1e-11);
  });
}

test('a null space of a third of the unknowns adds no fill', async () => {
  const [singular, definite] = [curlCurl(8, 0), curlCurl(8, 1)];
  const b = rightSide(singular);
  const { x, factors } = await solveOnce(singular, b, { symmetric: true });
  assert.ok(naiveResidual(singular, b, x) < 1e-12);
  const other = await solveOnce(definite, b, { symmetric: true });
  assert.equal(factors.nonzeros, other.factors.nonzeros);
});

test('rows and columns in units 60 decades apart give an accurate solution', async () => {
  const [rows, columns] = [1, 2].map((seed) => randomVector(143, seed).map((u) => 10 ** (30 * u)));
  for (const symmetric of [true, false]) {
    const base = symmetric ? poisson() : permuted(wind(), shuffled(143, 1), shuffled(143, 2));
    const right = symmetric ? rows : columns;
    const A = mapEntries(base, (i, j, a) => rows[i] * a * right[j]);
    const b = rightSide(base).map((value, i) => rows[i] * value);
    const { x } = await solveOnce(A, b, { symmetric });
    assertClose(
      x.map((value, j) => value * right[j]),
      randomVector(143, 1),
      1e-9,
    );
  }
});

test('a matrix whose pivots hide that it is singular is regularised', async () => {
  // Every pivot is 1, but each step of back substitution triples the error.
  const n = 80;
  const A = buildMatrix(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, 1);
      if (i + 1 < n) add(i, i + 1, -3.1);
    }
  });
  const b = rightSide(A);
  const { x, kind } = await solveOnce(A, b);
  assert.equal(kind, 'regularised');
  assert.ok(naiveResidual(A, b, x) < 1e-11);
});

test('the same bits on 1, 2 and 3 threads', async () => {
  for (const wind of [0, 2]) {
    const A = grid([15, 14, 13], { shift: -0.5, wind });
    const b = rightSide(A);
    const { x } = await solveOnce(A, b, { symmetric: wind === 0 });
    assert.ok(naiveResidual(A, b, x) < 1e-10);
    for (const threads of [2, 3]) {
      assert.deepEqual((await solveOnce(A, b, { symmetric: wind === 0, threads })).x, x);
    }
  }
});

test('any random consistent system is solved, singular or not', async () => {
  const shapes = fc.record({
    n: fc.integer({ min: 1, max: 150 }),
    perRow: fc.integer({ min: 1, max: 6 }),
    pattern: fc.constantFrom('symmetric', 'mirrored', 'free'),
    diagonalShare: fc.constantFrom(0, 0.5, 1),
    decades: fc.constantFrom(0, 1, 8),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(
    shapes,
    async ({ n, perRow, pattern, diagonalShare, decades, seed }) => {
      const random = seededRandom(seed);
      // With no spread the entries are ±1, which cancel exactly.
      const value = () => Math.sign(random() - 0.5) * 10 ** (decades * (random() - 0.5));
      const A = buildMatrix(n, (add) => {
        for (let i = 0; i < n; i++) if (random() < diagonalShare) add(i, i, value());
        for (let k = 0; k < (n * perRow) / 2; k++) {
          const [i, j, a] = [Math.floor(n * random()), Math.floor(n * random()), value()];
          add(i, j, a);
          if (pattern !== 'free') add(j, i, pattern === 'symmetric' ? a : value());
        }
      });
      const b = rightSide(A);
      fc.pre(b.some((entry) => entry !== 0));
      const { x } = await solve(A, b, { iteration: direct(), accelerator: plain(), threads: 1 });
      assert.ok(naiveResidual(A, b, x) < 1e-8);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
