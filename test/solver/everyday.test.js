import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Matrix } from 'ml-matrix';
import { convection2d, elasticity3d, triangles2d } from '../../build/gallery/index.js';
import {
  algebraicMultigrid,
  createSolver,
  createSolverSync,
  diffusion,
  direct,
  gaussSeidel,
  ilu,
  jacobi,
  matrixFree,
  SparseMatrix,
  solve,
  solveSync,
} from '../../build/index.js';
import { randomVector } from '../../build/random.js';
import { heap } from '../../build/runtime/heap.js';
import { assertClose, math, refuses } from '../support/algebra.js';

const ROWS = [
  [4, 1, 0],
  [2, 5, 1],
  [0, 3, 6],
];

test('solveSync gives the bits of solve, on any threads, and frees its memory', async () => {
  const A = triangles2d(160);
  const b = randomVector(A.size);
  const first = solveSync(A, b, { threads: 2 });
  const { used } = heap();
  assert.equal(first.method.threads, process.getBuiltinModule ? 2 : 1);
  assertClose(A.multiply(first.x), b, 1e-8);
  assert.deepEqual(solveSync(A, b, { threads: 1 }).x, first.x);
  assert.deepEqual((await solve(A, b)).x, first.x);
  const solver = createSolverSync(A);
  assert.deepEqual(solver.solve(b).x, first.x);
  solver.dispose();
  assert.equal(heap().used, used);
  assert.throws(
    () =>
      solveSync(
        [
          [1, 2],
          [2, 4],
        ],
        [1, 0],
      ),
    { name: 'ConvergenceError' },
  );
});

test('A and b may be what other libraries hold, and a system may be empty', async () => {
  const column = [[6], [15], [24]];
  for (const A of [
    ROWS,
    math.sparse(ROWS),
    new Matrix(ROWS),
    structuredClone(SparseMatrix.from(ROWS)),
  ]) {
    for (const b of [
      column,
      [column.flat()],
      math.matrix(column.flat()),
      math.sparse(column),
      new Matrix(column),
    ]) {
      assertClose(solveSync(A, b).x, [1, 2, 3], 1e-14);
    }
  }
  refuses(() => solveSync(ROWS, ROWS), /b is a 3×3 matrix, .* use solver.solveMany/);
  refuses(() => solveSync('A', [1]), /A must be a SparseMatrix/);
  for (const options of [
    {},
    { iteration: direct() },
    { iteration: algebraicMultigrid() },
    { fixed: { indices: [] } },
  ]) {
    const { x, converged } = await solve([], [], options);
    assert.deepEqual([x.length, converged], [0, true]);
  }
});

/** A x = b in the free rows, and x = values in the others. */
function assertFixed(A, b, x, indices, values) {
  const product = A.multiply(x);
  indices.forEach((index, k) => {
    assert.equal(x[index], values[k]);
    product[index] = b[index];
  });
  assertClose(product, b, 1e-6);
}

test('fixed unknowns take new values, and a new matrix, on one solver', () => {
  for (const A of [triangles2d(120), convection2d(20), elasticity3d(5).matrix]) {
    const [b, indices] = [randomVector(A.size), [40, 7, 0, 311]];
    const kept = structuredClone([A.data, b]);
    const solver = createSolverSync(A, { fixed: { indices, values: [1, 2, 3, 4] } });
    const first = solver.solve(b);
    assertFixed(A, b, first.x, indices, [1, 2, 3, 4]);
    const second = solver.solve(b, { fixed: { values: -2 }, x0: first.x, out: first.x });
    assert.equal(second.x, first.x);
    assert.equal(second.seconds.setup, first.seconds.setup);
    assertFixed(A, b, second.x, indices, [-2, -2, -2, -2]);
    const fixed = { indices: indices.toReversed(), values: [5, 6, 7, 8] };
    assertFixed(
      A.transposed(),
      b,
      solver.solve(b, { fixed, transposed: true }).x,
      indices,
      [8, 7, 6, 5],
    );
    assert.deepEqual([A.data, b], kept);
    A.data.set(A.scaled(3).data);
    assertFixed(A, b, solver.solve(b).x, indices, [1, 2, 3, 4]);
    solver.update(A.scaled(0.5));
    assertFixed(A.scaled(0.5), b, solver.solve(b).x, indices, [1, 2, 3, 4]);
    solver.dispose();
  }
});

test('fixed works on a grid with boundary values, and with every unknown fixed', () => {
  const grid = diffusion({ shape: [9, 9], boundary: { type: 'dirichlet', value: 2 } });
  const { x } = solveSync(grid, new Float64Array(81), { fixed: { indices: [40], values: [2] } });
  assertClose(x, new Array(81).fill(2), 1e-8);
  assert.deepEqual(
    [...solveSync(ROWS, [1, 1, 1], { fixed: { indices: [2, 1, 0], values: [7, 8, 9] } }).x],
    [9, 8, 7],
  );
});

test('bad fixed unknowns are refused', () => {
  const fix = (fixed) => () => solveSync(ROWS, [1, 1, 1], { fixed });
  refuses(fix({ indices: [1, 0, 1] }), /unknown 1 twice, at 0 and at 2/);
  refuses(fix({ indices: [3] }), /fixed.indices\[0\] is 3/);
  refuses(fix({ indices: [0], values: [1, 2] }), /fixed.values has length 2, but 1/);
  refuses(fix({ indices: [0], values: [Number.NaN] }), /fixed.values\[0\] is NaN/);
  refuses(fix({ values: [1] }), /fixed.indices must be an array/);
  const fixed = { indices: [0] };
  refuses(() => createSolverSync(ROWS).solve([1, 1, 1], { fixed }), /no fixed unknowns/);
  refuses(
    () => createSolverSync(ROWS, { fixed }).solve([1, 1, 1], { fixed: { indices: [1] } }),
    /need a new solver/,
  );
});

test('transposed solves with every kind of method, and follows an update', async () => {
  const wind = convection2d(30);
  const builder = SparseMatrix.builder([4, 4]).add(0, 0, 1);
  for (const i of [1, 2, 3])
    builder.addBlock([i], [i - 1, i], [-1, 2]).add(i, i + Number(i < 3), -1e-3);
  const replacedRow = SparseMatrix.from([
    [1, 0, 0],
    [-1, 2, -1],
    [0, -1, 2],
  ]);
  for (const A of [wind, wind.scaled(1e30), builder.build(), replacedRow, triangles2d(20)]) {
    for (const iteration of [undefined, direct(), ilu(), algebraicMultigrid()]) {
      const b = randomVector(A.size);
      const solver = await createSolver(A, { iteration });
      assertClose(A.transposed().multiply(solver.solve(b, { transposed: true }).x), b, 1e-7);
      assertClose(A.multiply(solver.solve(b).x), b, 1e-7);
      solver.update(A.scaled(2));
      const { x } = await solver.solveAsync(b, { transposed: true });
      assertClose(A.scaled(2).transposed().multiply(x), b, 1e-7);
      solver.dispose();
    }
  }
  const A = SparseMatrix.from(ROWS);
  assertClose(solveSync(A, [8, 20, 20], { transposed: true }).x, [1, 2, 3], 1e-14);
  const multiply = (x) => A.multiply(x);
  refuses(
    () => solveSync(matrixFree({ size: 3, multiply }), [1, 1, 1], { transposed: true }),
    /multiplyTransposed/,
  );
  const free = matrixFree({
    size: 3,
    multiply,
    multiplyTransposed: (y) => A.transposed().multiply(y),
  });
  assertClose(createSolverSync(free).solve([8, 20, 20], { transposed: true }).x, [1, 2, 3], 1e-8);
});

test('transposed shares the setup of every method for a nonsymmetric matrix', () => {
  const flow = convection2d(70);
  const { size } = flow;
  const all = Int32Array.from({ length: size }, (_, i) => i);
  const builder = SparseMatrix.builder([size, size]);
  // One dense row and one dense column give ragged slices, in a pattern that is not symmetric.
  for (let i = 9; i < size; i += 3) builder.add(5, i, -1e-4).add(i, 7, -1e-4);
  const shuffled = all.map((i) => (1013 * i) % size);
  const matrices = [
    flow.scaled(-1e-30),
    flow.plus(builder.build(), flow.get(0, 0)).submatrix(shuffled, shuffled),
    convection2d(5),
  ];
  const iterations = [
    undefined,
    jacobi(),
    gaussSeidel(),
    ilu(),
    ilu({ dropTolerance: 1e-2 }),
    algebraicMultigrid(),
    algebraicMultigrid({ smoother: ilu(), coarsening: 'aggregation' }),
    algebraicMultigrid({ smoother: jacobi(), cycle: 'w' }),
  ];
  for (const A of matrices) {
    const b = randomVector(A.size, 3);
    for (const iteration of iterations) {
      const solver = createSolverSync(A, { iteration });
      const before = solver.solve(b);
      const { x, iterations: steps, method } = solver.solve(b, { transposed: true });
      assertClose(A.transposed().multiply(x), b, 1e-7);
      assert.deepEqual(method.notes, []);
      assert.deepEqual(method.iteration, before.method.iteration);
      // Mᵀ Aᵀ has the eigenvalues of M A, and anything but the true transpose takes far longer.
      assert.ok(steps <= 1.5 * before.iterations + 2, `${steps} against ${before.iterations}`);
      assertClose(A.multiply(solver.solve(b).x), b, 1e-7);
      solver.dispose();
    }
  }
});

test('solveMany gives each right-hand side its own true residual', () => {
  for (const A of [triangles2d(40), convection2d(30).scaled(1e-40)]) {
    const bs = Array.from({ length: 19 }, (_, k) =>
      randomVector(A.size, k).map((value) => (k === 5 ? 0 : value * 1e9 ** (k - 9))),
    );
    for (const [iteration, transposed] of [
      [direct(), false],
      [direct(), true],
      [algebraicMultigrid(), false],
    ]) {
      const solver = createSolverSync(A, { iteration });
      const results = solver.solveMany(bs, { transposed });
      assert.equal(results.length, bs.length);
      results.forEach(({ x, residual, converged }, k) => {
        assert.ok(converged);
        assertClose(
          (transposed ? A.transposed() : A).multiply(x),
          bs[k],
          Math.max(1e-12, 1.1 * residual),
        );
        assert.ok(residual <= 1e-8);
      });
      // A group shares its time, which shows that it was solved as one.
      const times = new Set(
        solver
          .solveMany(bs.slice(8, 11), { transposed })
          .slice(1)
          .map(({ seconds }) => seconds),
      );
      assert.equal(times.size, iteration.name === 'direct' ? 1 : 2);
      assert.deepEqual(solver.solveMany([]), []);
      solver.dispose();
    }
  }
});

test('solveMany names the right-hand side that is bad or has no solution', () => {
  const solver = createSolverSync([
    [1, -1],
    [-1, 1],
  ]);
  const bs = [
    [1, -1],
    [2, -2],
    [1, 1],
    [3, -3],
  ];
  assert.throws(() => solver.solveMany(bs), { name: 'ConvergenceError', message: /^b\[2\]: / });
  const results = solver.solveMany(bs, { onFailure: 'return' });
  assert.deepEqual(
    results.map(({ converged }) => converged),
    [true, true, false, true],
  );
  assertClose(results[3].x, [1.5, -1.5], 1e-12);
  refuses(() => solver.solveMany([[1, -1], [1]]), /b\[1\] has length 1/);
  refuses(() => solver.solveMany([1, -1]), /b\[0\] must be an array/);
});
