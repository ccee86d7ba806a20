import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  chebyshevSmoother,
  gaussSeidel,
  jacobi,
  l1Jacobi,
  richardson,
  SparseMatrix,
} from '../../build/index.js';
import { SparseLevels } from '../../build/iterations/multigrid/sparse-levels.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { assertClose, naiveMultiply, randomVector, withContext } from '../support/helpers.js';
import { buildMatrix, forEachEntry } from '../support/systems.js';
import {
  correct,
  dot,
  irregular,
  laplacian,
  naiveSweep,
  range,
  upload,
  withHubs,
} from './matrices.js';

/** Overlapping aggregates of a few consecutive rows, and some rows in none. */
function coarsen(A) {
  const coarse = Math.ceil(A.size / 3);
  const weightsOf = (row) =>
    range(row % 3).map((k) => [(Math.floor(row / 3) + k) % coarse, 1 / (k + 1)]);
  const entries = range(A.size).flatMap((row) => weightsOf(row).map((entry) => [row, ...entry]));
  const [rows, columns, values] = range(3).map((field) => entries.map((entry) => entry[field]));
  return {
    A,
    P: SparseMatrix.fromTriplets({ shape: [A.size, coarse], rows, columns, values }),
    R: SparseMatrix.fromTriplets({ shape: [coarse, A.size], rows: columns, columns: rows, values }),
    next: buildMatrix(coarse, (add) =>
      forEachEntry(A, (i, j, value) => {
        for (const [I, p] of weightsOf(i))
          for (const [J, q] of weightsOf(j)) add(I, J, p * value * q);
      }),
    ),
  };
}

function hierarchyOf(A, depth) {
  const levels = [];
  while (levels.length < depth) levels.push(coarsen(levels.at(-1)?.next ?? A));
  return levels;
}

/** A stand-in for the coarsest solver that tells its unknowns apart. */
const coarsestWeight = (row) => 0.01 * (1 + (row % 5));
const coarsest = {
  summary: { rows: 0, nonzeros: 0, bytes: 0 },
  solve: (b, x) => x.view().set(b.view().map((value, row) => value * coarsestWeight(row))),
};

function build(A, hierarchy, context, { precision = 'f64', cycle = 'v', ...options }) {
  const levels = new SparseLevels(A, { ...context, precision, accelerator: 'cg' }, options);
  for (const level of hierarchy) {
    context.arena.scoped((arena) =>
      levels.add(...[level.A, level.P, level.R].map((M) => uploadCsr(arena, M))),
    );
  }
  return levels.finish(coarsest, cycle);
}

/** `orderOf(A)` gives the rows in the order of a forward sweep. */
function naiveCycle([level, ...coarser], b, x, settings) {
  if (!level) return b.map((value, row) => value * coarsestWeight(row));
  const { A, P, R } = level;
  const { sweeps, cycle, damping, orderOf } = settings;
  for (let k = 0; k < sweeps[0]; k++) naiveSweep(A, b, x, orderOf(A), damping);
  const coarseB = naiveMultiply(
    R,
    naiveMultiply(A, x).map((value, row) => b[row] - value),
  );
  let coarseX = naiveCycle(coarser, coarseB, new Float64Array(coarseB.length), settings);
  if (cycle === 'w') coarseX = naiveCycle(coarser, coarseB, coarseX, settings);
  const corrected = naiveMultiply(P, coarseX).map((value, row) => x[row] + value);
  for (let k = 0; k < sweeps[1]; k++) naiveSweep(A, b, corrected, orderOf(A).reverse(), damping);
  return corrected;
}

const TOLERANCES = { f32: 2e-6, f64: 1e-13 };

test('a cycle equals naive code, for any sweeps, shape and precision', async () => {
  const A = irregular(1003, 40);
  const r = randomVector(A.size, 1);
  for (const [depth, sweeps, cycle, damping] of [
    [2, [1, 1], 'v', 1],
    [2, [1, 1], 'w', 1],
    [3, [0, 2], 'w', 1],
    [2, [2, 0], 'v', 1],
    [2, [1, 1], 'v', 1.2],
    [0, [1, 1], 'v', 1],
  ]) {
    const hierarchy = hierarchyOf(A, depth);
    const settings = { sweeps, cycle, damping, orderOf: (M) => range(M.size) };
    const expected = naiveCycle(hierarchy, r, new Float64Array(A.size), settings);
    for (const [precision, tolerance] of Object.entries(TOLERANCES)) {
      const options = { smoother: gaussSeidel({ damping }), sweeps, cycle, precision };
      assertClose(
        await withContext(1, (context) => correct(build(A, hierarchy, context, options), r)),
        expected,
        tolerance,
      );
    }
  }
});

/** The caller's rows in the order that the finest level's stages visit them. */
function sweepOrder(system, size) {
  const rowsBySlot = upload(
    system,
    Float64Array.from(range(size), (row) => row + 1),
  ).view();
  return system.matrix.layout.stages.flatMap((stage) => {
    const bounds = stage.view();
    const slots = range(bounds.length / 2).flatMap((span) => [
      ...rowsBySlot.subarray(4 * bounds[2 * span], 4 * bounds[2 * span + 1]),
    ]);
    return slots.filter((row) => row > 0).map((row) => row - 1);
  });
}

test('the default smoother is true Gauss-Seidel across blocks, with the same bits on any threads', async () => {
  for (const A of [irregular(40001, 1000), withHubs(laplacian(151, 231), [9000])]) {
    const hierarchy = hierarchyOf(A, 1);
    const r = randomVector(A.size, 1);
    for (const [precision, tolerance] of Object.entries(TOLERANCES)) {
      const run = (context) => {
        const corrector = build(A, hierarchy, context, { precision });
        assert.ok(corrector.system.matrix.layout.stages.some(({ length }) => length > 2));
        return { e: correct(corrector, r), order: sweepOrder(corrector.system, A.size) };
      };
      const { e, order } = await withContext(1, run);
      const settings = { sweeps: [1, 1], orderOf: () => [...order] };
      assertClose(e, naiveCycle(hierarchy, r, new Float64Array(A.size), settings), tolerance);
      for (const threads of [2, 3]) assert.deepEqual((await withContext(threads, run)).e, e);
    }
  }
});

test('every smoother makes a symmetric, positive cycle', async () => {
  const A = laplacian(37, 29);
  const hierarchy = hierarchyOf(A, 2);
  const [u, v] = [randomVector(A.size, 1), randomVector(A.size, 2)];
  const symmetric = gaussSeidel({ order: 'symmetric' });
  for (const smoother of [
    undefined,
    gaussSeidel(),
    symmetric,
    jacobi(),
    l1Jacobi(),
    chebyshevSmoother({ degree: 3 }),
    richardson(),
  ]) {
    await withContext(1, (context) => {
      const corrector = build(A, hierarchy, context, { smoother, sweeps: [2, 2] });
      assert.equal(corrector.symmetric, true);
      assertClose([dot(u, correct(corrector, v))], [dot(v, correct(corrector, u))], 1e-11);
      assert.ok(dot(u, correct(corrector, u)) > 0);
      assert.equal(build(A, hierarchy, context, { smoother, sweeps: [1, 0] }).symmetric, false);
    });
  }
});

test('a level that does not coarsen is only smoothed, and its empty rows are left alone', async () => {
  const A = SparseMatrix.from([
    [2, -1, 0],
    [-1, 2, 0],
    [0, 0, 0],
  ]);
  await withContext(1, (context) => {
    const levels = new SparseLevels(A, { ...context, precision: 'f32', accelerator: 'cg' }, {});
    const corrector = levels.finish(levels.relaxOnly(levels.finest), 'v');
    assert.deepEqual([...correct(corrector, Float64Array.of(4, 2, 1))], [3, 2, 0]);
  });
});
