// Vectors are allocated without being cleared, so whatever an earlier solver left must not matter.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { convection2d } from '../../build/gallery/index.js';
import * as vcycle from '../../build/index.js';
import { Arena } from '../../build/runtime/arena.js';
import { heap } from '../../build/runtime/heap.js';
import { naiveResidual, randomVector, startThreads } from '../support/helpers.js';

const { createSolver, diffusion, gaussSeidel, geometricMultigrid, jacobi } = vcycle;

/** Bytes of 0xff are NaN in both precisions. No solver is alive, so the whole heap is free. */
function fillHeap(byte) {
  assert.equal(heap().used, 0);
  new Arena().scoped((arena) => {
    const { pointer } = arena.uninitialized('u8', 1);
    new Uint8Array(heap().memory.buffer, pointer).fill(byte);
  });
}

/** Runs `use` on a fresh solver in a clean heap and in one of NaN, and returns the one result. */
async function assertUnaffected(A, options, use) {
  const results = [];
  for (const byte of [0, 0xff]) {
    fillHeap(byte);
    const solver = await createSolver(A, options);
    try {
      const { x, history, status } = use(solver, new Float64Array(A.size).fill(Number.NaN));
      results.push({ x, history, status });
    } finally {
      solver.dispose();
    }
  }
  assert.deepEqual(results[1], results[0]);
  assert.ok(results[1].x.every(Number.isFinite));
  return results[1];
}

const oneOf = (...values) => fc.constantFrom(...values);
const side = oneOf('dirichlet', 'neumann', 'periodic', ['dirichlet', 'neumann']);
const CASES = fc.record({
  axes: fc.array(fc.tuple(fc.integer({ min: 1, max: 19 }), side, oneOf(1, 1, 0.2)), {
    minLength: 1,
    maxLength: 3,
  }),
  reaction: oneOf(0, 0.1),
  smoother: oneOf(
    undefined,
    jacobi(),
    ...['red-black', 'lexicographic', 'symmetric'].map((order) => gaussSeidel({ order })),
  ),
  sweeps: oneOf(undefined, [0, 1], [1, 0], [0, 2], [1, 1], [2, 1], [3, 0]),
  cycle: oneOf('v', 'w', 'f'),
  fullMultigrid: fc.boolean(),
  alone: oneOf(undefined, undefined, undefined, vcycle.richardson({ damping: 0.01 })),
  accelerator: oneOf(
    ...['plain', 'nesterov', 'chebyshev', 'cg', 'gmres', 'bicgstab', 'anderson'].map((name) =>
      vcycle[name](),
    ),
    vcycle.nesterov({ applications: 2 }),
  ),
  precision: oneOf('mixed', 'double'),
  hasStart: fc.boolean(),
  isZero: oneOf(false, false, false, true),
  maxIterations: oneOf(0, 4, 12, 12),
});

test('NaN left in the heap changes no solve on a constant grid', async () => {
  const property = fc.asyncProperty(CASES, async (drawn) => {
    const { axes, reaction, smoother, sweeps, cycle, fullMultigrid, maxIterations } = drawn;
    const A = diffusion({
      shape: axes.map(([count]) => count),
      boundary: Object.fromEntries(axes.map(([, sides], axis) => ['xyz'[axis], sides])),
      spacing: axes.map(([, , spacing]) => spacing),
      reaction,
    });
    const iteration = drawn.alone ?? geometricMultigrid({ smoother, sweeps, cycle, fullMultigrid });
    const b = drawn.isZero ? new Float64Array(A.size) : A.multiply(randomVector(A.size, 1));
    const x0 = drawn.hasStart ? randomVector(A.size, 2) : undefined;
    const { accelerator, precision } = drawn;
    await assertUnaffected(A, { iteration, accelerator, precision }, (solver, out) =>
      solver.solve(b, { x0, out, maxIterations, onFailure: 'return' }),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

test('nor on several threads, over blocks and their interfaces', async () => {
  await startThreads(3);
  for (const shape of [
    [301, 299],
    [45, 43, 47],
  ]) {
    const A = diffusion({ shape, boundary: { y: 'periodic' } });
    const b = randomVector(A.size);
    for (const options of [{}, { sweeps: [0, 1] }, { smoother: jacobi(), sweeps: [1, 0] }]) {
      const iteration = geometricMultigrid(options);
      await assertUnaffected(A, { iteration, threads: 3 }, (solver, out) =>
        solver.solve(b, { out, maxIterations: 3, onFailure: 'return' }),
      );
    }
  }
});

test('every kind of operator writes all of x', async () => {
  const shape = [23, 9, 5];
  const grid = diffusion({ shape });
  const matrix = grid.toSparse();
  const mask = Uint8Array.from({ length: grid.size }, (_, i) => [0, 1, 2][i % 37] ?? 0);
  const cases = [
    [grid],
    [diffusion({ shape: [3, 70, 190] })],
    [diffusion({ shape, mask, fixed: 1 })],
    [diffusion({ shape: [210, 190], coefficient: (x) => 2 + Math.sin(x), scheme: 'element' })],
    [convection2d(21)],
    [matrix, vcycle.direct()],
    [matrix, vcycle.ilu()],
    [matrix, vcycle.algebraicMultigrid()],
    [matrix, gaussSeidel({ order: 'red-black' })],
    [vcycle.matrixFree({ size: grid.size, multiply: (x, y) => y.set(grid.multiply(x)) })],
  ];
  for (const [A, iteration] of cases) {
    const b = randomVector(A.size);
    const { x } = await assertUnaffected(A, { iteration }, (solver, out) =>
      solver.solve(b, { out }),
    );
    if (A === matrix || A === grid) assert.ok(naiveResidual(matrix, b, x) <= 1e-8);
  }
});
