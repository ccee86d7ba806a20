import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { factorise, predict } from '../../build/factor/factorisation.js';
import { direct, plain, solve } from '../../build/index.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import {
  assertClose,
  naiveResidual,
  randomVector,
  seededRandom,
  withContext,
} from '../support/helpers.js';
import { buildMatrix, forEachEntry, mapEntries } from '../support/systems.js';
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
import { applied, rightSide, solveOnce } from './support.js';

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
  for (const n of [1, 2, 3, 4, 5, 7, 9, 31, 32, 33, 37, 65, 101, 131]) {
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
  ['a symmetric matrix with no diagonal', swaps, true, 'symmetric'],
  ['strong convection', wind, false, 'diagonal'],
  ['shuffled rows', () => permuted(wind(), shuffled(143, 1), shuffled(143, 2)), false, 'matched'],
]) {
  test(`${name} takes ${pivots} pivots, and agrees with Gaussian elimination`, async () => {
    const A = build();
    const b = randomVector(A.size, 2);
    const result = await solveOnce(A, b, { symmetric });
    assert.equal(result.pivots, pivots);
    assertClose(result.x, denseSolve(toDense(A), b), 1e-10);
    const { x } = await solveOnce(A, b, { symmetric, transposed: true });
    assertClose(x, denseSolve(toDense(A.transposed()), b), 1e-10);
    const single = await solveOnce(A, b, { symmetric, precision: 'f32' });
    assert.equal(single.precision, 'f32');
    assertClose(single.x, result.x, 1e-3);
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
  const c = rightSide(A.transposed());
  assert.ok(
    naiveResidual(A.transposed(), c, (await solveOnce(A, c, { transposed: true })).x) < 1e-11,
  );
});

test('columns in any units hide no pivot', async () => {
  for (let seed = 1; seed <= 60; seed++) {
    const base = seed % 2 ? grid([16], { shift: 2 }) : grid([9, 8], { shift: 1, wind: 1 });
    const units = randomVector(base.size, seed).map((u) => 10 ** Math.round(25 * u));
    const b = new Float64Array(base.size).fill(1);
    const { x, factors } = await solveOnce(
      mapEntries(base, (_i, j, a) => a * units[j]),
      b,
    );
    assert.equal(factors.nullPivots, 0);
    assertClose(
      x.map((value, j) => value * units[j]),
      denseSolve(toDense(base), b),
      1e-9,
    );
  }
});

/** [0 B; Bᵀ 0], which has no 1×1 pivot, and as many negative eigenvalues as positive ones. */
function hollow(B) {
  return buildMatrix(2 * B.size, (add) =>
    forEachEntry(B, (i, j, a) => {
      add(i, B.size + j, a);
      add(B.size + j, i, a);
    }),
  );
}

test('LDLᵀ counts the negative eigenvalues, with 1×1 pivots and with 2×2', async () => {
  const [side, shift] = [30, 1.37];
  const modes = Array.from({ length: side }, (_, k) => 2 - 2 * Math.cos((Math.PI * k) / side));
  const below = modes.flatMap((a) => modes.filter((b) => a + b < shift)).length;
  for (const [A, negative] of [
    [grid([side, side], { shift: -shift }), below],
    [hollow(grid([25, 24], { shift: 0.5, wind: 1 })), 600],
  ]) {
    const b = rightSide(A);
    const { x, kind, factors } = await solveOnce(A, b, { symmetric: true });
    assert.deepEqual([kind, factors.negativePivots], ['ldlt', negative]);
    assert.ok(naiveResidual(A, b, x) < 1e-11);
  }
});

// These are large enough for many tasks and for fronts that threads share.
const LARGE = [
  ['definite', () => grid([19, 18, 17], { shift: 0.1 }), true],
  ['indefinite', () => grid([19, 18, 17], { shift: -5.9 }), true],
  ['hollow', () => hollow(grid([14, 13, 12], { shift: 0.5, wind: 1 })), true],
  ['convective', () => grid([19, 18, 17], { shift: -0.5, wind: 300 }), false],
];
for (const [name, build, symmetric] of LARGE) {
  test(`many right-hand sides, both ways, on 1, 2 and 3 threads: ${name}`, async () => {
    const A = build();
    const sides = Array.from({ length: 13 }, (_, k) => rightSide(A, k + 1));
    for (const [precision, tolerance] of [
      ['f64', 1e-9],
      ['f32', 0.03],
    ]) {
      const run = (threads) =>
        withContext(threads, (context) => {
          const { arena } = context;
          const result = factorise(context, uploadCsr(arena, A), { symmetric, precision });
          assert.equal(result.kind, symmetric ? 'ldlt' : 'lu');
          return [false, true].map((transposed) => {
            const vectors = sides.map((b) => arena.copyOf('f64', b));
            result.factors.solveMany(vectors.slice(1), vectors.slice(1), transposed);
            result.factors.solve(vectors[0], vectors[0], transposed);
            return vectors.map((x) => x.view().slice());
          });
        });
      const solutions = await run(1);
      for (const [way, matrix] of [A, A.transposed()].entries()) {
        for (const [k, x] of solutions[way].entries()) {
          assert.ok(naiveResidual(matrix, sides[k], x) < tolerance);
        }
      }
      assert.deepEqual(await run(precision === 'f64' ? 2 : 3), solutions);
    }
  });
}

test('f32 gives way to f64 where parts of the matrix are weakly held', async () => {
  const island = (i) => Math.floor((i % 200) / 5) + 40 * Math.floor(i / 1000);
  const A = grid([200, 200], {
    shift: 1e-9,
    weight: (i, j) => (island(i) === island(j) ? 1 : 1e-8),
  });
  const { x, precision } = await solveOnce(A, rightSide(A), { symmetric: true, precision: 'f32' });
  assert.equal(precision, 'f64');
  assertClose(x, randomVector(A.size, 1), 1e-5);
});

test('a plan serves new values with the same pattern, and no other matrix', async () => {
  const A = grid([30, 31], { shift: 0.1 });
  await withContext(1, (context) => {
    const factor = (matrix, plan) =>
      factorise(context, uploadCsr(context.arena, matrix), { symmetric: true }, plan);
    const plan = { ...factor(A).plan(), ordering: 'planned' };
    for (const [other, ordering] of [
      [grid([30, 31], { shift: -1 }), 'planned'],
      [permuted(A, shuffled(A.size, 1)), 'minimum-degree'],
    ]) {
      const result = factor(other, plan);
      assert.equal(result.ordering, ordering);
      const b = rightSide(other);
      const x = applied(context.arena, (input, output) => result.factors.solve(input, output), b);
      assert.ok(naiveResidual(other, b, x) < 1e-11);
    }
  });
});

test('a plan that is made for one source serves no other', async () => {
  const A = grid([30, 31], { shift: 0.1 });
  await withContext(1, (context) => {
    const csr = uploadCsr(context.arena, A);
    const source = {};
    const { plan } = predict(context, csr, { symmetric: true, source });
    const marked = { ...plan, ordering: 'planned' };
    const factor = (given) => factorise(context, csr, { symmetric: true, source: given }, marked);
    const { ordering, factors } = factor(source);
    assert.equal(ordering, 'planned');
    const b = rightSide(A);
    const x = applied(context.arena, (input, output) => factors.solve(input, output), b);
    assert.ok(naiveResidual(A, b, x) < 1e-12);
    for (const other of [{}, undefined]) assert.equal(factor(other).ordering, 'minimum-degree');
  });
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
