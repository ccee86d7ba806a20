import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import * as vcycle from '../../build/index.js';
import { readMatrix } from '../../build/io/index.js';
import {
  naiveMultiply,
  naiveResidual,
  needsShared,
  norm,
  randomVector,
  seededRandom,
  sharedPath,
} from '../support/helpers.js';
import { assertSolved, buildMatrix, forEachEntry } from '../support/systems.js';

test('all 20 real matrices reach a true 1e-8 with no options', needsShared(), async () => {
  const names = readdirSync(sharedPath('matrices')).filter((name) => /^\w+\.mtx\.gz$/.test(name));
  assert.equal(names.length, 20);
  for (const name of names) {
    const A = await readMatrix(readFileSync(sharedPath(`matrices/${name}`)));
    const b = naiveMultiply(A, randomVector(A.size, 1));
    assertSolved(A, b, await vcycle.solve(A, b));
  }
});

const matrices = fc.record({
  seed: fc.nat(),
  size: fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 400 })),
  perRow: fc.integer({ min: 0, max: 5 }),
  symmetric: fc.boolean(),
  diagonal: fc.constantFrom('none', 'random', 'laplacian', 'dominant'),
  decades: fc.constantFrom(0, 0, 3, 30),
});

function randomMatrix({ seed, size, perRow, symmetric, diagonal, decades }) {
  const random = seededRandom(seed);
  const magnitude = () => 10 ** (decades * (random() - 0.5)) * (seed % 2 ? 1 : random());
  return buildMatrix(size, (add) => {
    const link = (i, j, value) => {
      add(i, j, value);
      if (diagonal === 'laplacian' || diagonal === 'dominant')
        add(i, i, Math.abs(value) * (diagonal === 'dominant' ? 1.1 : 1));
    };
    for (let i = 0; i < size; i++) {
      if (diagonal === 'random' || diagonal === 'dominant')
        add(i, i, diagonal === 'random' ? random() - 0.5 : magnitude());
      for (let k = 0; k < perRow; k++) {
        const j = Math.floor(random() * size);
        const value = magnitude() * (diagonal === 'laplacian' || random() < 0.7 ? -1 : 1);
        if (i !== j) link(i, j, value);
        if (i !== j && symmetric) link(j, i, value);
      }
    }
  });
}

const methods = fc.record({
  iteration: fc.constantFrom(
    undefined,
    'algebraicMultigrid',
    'direct',
    'ilu',
    'gaussSeidel',
    'jacobi',
  ),
  accelerator: fc.constantFrom(
    undefined,
    undefined,
    'plain',
    'nesterov',
    'chebyshev',
    'cg',
    'gmres',
    'bicgstab',
    'anderson',
  ),
});

/** The rounding of A x itself, relative to b, below which two residuals cannot be compared. */
function roundingOf(A, x, b) {
  const sizes = naiveMultiply(
    { indptr: A.indptr, indices: A.indices, data: A.data.map(Math.abs) },
    x.map(Math.abs),
  );
  return (4 * Number.EPSILON * Math.hypot(...sizes)) / Math.hypot(...b);
}

/** The only two refusals: a method that divides by a zero diagonal, and CG on a nonsymmetric matrix. */
function mayRefuse(A, { iteration, accelerator }) {
  const entries = new Map();
  forEachEntry(A, (i, j, value) => value !== 0 && entries.set(`${i} ${j}`, [i, j, value]));
  const all = [...entries.values()];
  const lacksDiagonal = all.some(([i]) => !entries.has(`${i} ${i}`));
  const isSkew = all.some(([i, j, value]) => entries.get(`${j} ${i}`)?.[2] !== value);
  return [
    lacksDiagonal && ![undefined, 'direct'].includes(iteration) && /zero/,
    isSkew && accelerator === 'cg' && /cg needs a symmetric matrix/,
  ].filter(Boolean);
}

test('any method on any matrix gives a right answer, a failure or a listed refusal', async () => {
  const property = fc.asyncProperty(
    matrices,
    methods,
    fc.boolean(),
    async (kind, names, consistent) => {
      const A = randomMatrix(kind);
      const b = consistent ? naiveMultiply(A, randomVector(A.size, 1)) : randomVector(A.size, 1);
      const options = {
        iteration: vcycle[names.iteration]?.(),
        accelerator: vcycle[names.accelerator]?.(),
        maxIterations: 300,
      };
      try {
        const { x, residual, errorEstimate, method } = await vcycle.solve(A, b, options);
        if (b.every((value) => value === 0)) assert.ok(x.every((value) => value === 0));
        else if (residual > 1e-8) {
          // Only the rounding of A x excuses that, and the result must say so.
          assert.ok(naiveResidual(A, b, x) <= 30 * roundingOf(A, x, b) && errorEstimate < 1e-2);
          assert.match(method.notes.join(), /limit of rounding/);
        } else assert.ok(naiveResidual(A, b, x) <= 1e-8 + Math.min(1e-5, roundingOf(A, x, b)));
      } catch (error) {
        if (error instanceof vcycle.ConvergenceError)
          assert.ok(error.result.x.every(Number.isFinite) && error.result.residual >= 0);
        else if (
          !(
            error instanceof vcycle.InputError &&
            mayRefuse(A, names).some((cause) => cause.test(error.message))
          )
        )
          throw error;
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

test('with no options, any dominant or Laplacian system with a solution is solved', async () => {
  const property = fc.asyncProperty(matrices, async (kind) => {
    // The other kinds can be singular to rounding with no small pivot, where failing is right.
    fc.pre(kind.decades < 30 && ['laplacian', 'dominant'].includes(kind.diagonal));
    const A = randomMatrix(kind);
    const b = naiveMultiply(A, randomVector(A.size, 1));
    const result = await vcycle.solve(A, b);
    if (b.some((value) => value !== 0)) assertSolved(A, b, result);
  });
  await fc.assert(property, { seed: 2, numRuns: 300 });
});

test('with no options, any well-conditioned system is solved accurately', async () => {
  const kinds = fc.record({
    seed: fc.nat(),
    size: fc.oneof(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 400, max: 3000 })),
    structure: fc.constantFrom('definite', 'indefinite', 'general'),
  });
  const property = fc.asyncProperty(kinds, async ({ seed, size, structure }) => {
    // Rotations of a diagonal matrix keep its singular values, from 1 to 100, and no other structure.
    const random = seededRandom(seed);
    const sign = () => (structure === 'definite' || random() < 0.5 ? 1 : -1);
    const values = Array.from({ length: size }, () => sign() * 100 ** random());
    const left = sparseRotation(size, random);
    const right = structure === 'general' ? sparseRotation(size, random) : left;
    const A = buildMatrix(size, (add) => {
      values.forEach((value, k) => {
        for (const [i, u] of left[k]) for (const [j, v] of right[k]) add(i, j, u * value * v);
      });
    });
    const exact = randomVector(size, 1);
    const b = naiveMultiply(A, exact);
    const result = await vcycle.solve(A, b);
    assertSolved(A, b, result);
    assert.ok(norm(result.x.map((value, i) => value - exact[i])) <= 1.1e-6 * norm(exact));
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

/** The columns of an orthogonal matrix, as lists of [row, value] in which a row may repeat. */
function sparseRotation(size, random) {
  let columns = Array.from({ length: size }, (_, i) => [[i, 1]]);
  for (let round = 0; round < 2; round++) {
    columns = columns
      .map((column) => [random(), column])
      .sort(([a], [b]) => a - b)
      .map(([, column]) => column);
    for (let k = 0; k + 1 < size; k += 2) {
      const angle = 2 * Math.PI * random();
      const times = (factor, column) => column.map(([row, value]) => [row, factor * value]);
      const mix = (a, b) => [...times(a, columns[k]), ...times(b, columns[k + 1])];
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      [columns[k], columns[k + 1]] = [mix(cos, sin), mix(-sin, cos)];
    }
  }
  return columns;
}
