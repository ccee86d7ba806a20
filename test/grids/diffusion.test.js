import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as grids from '../../build/gallery/grids.js';
import { createSolver, diffusion, InputError, solve } from '../../build/index.js';
import { assertClose, naiveMultiply, naiveResidual, randomVector } from '../support/helpers.js';
import { anyGrids, multiplyRows, naiveRows, optionsOf } from './naive.js';

function rowOf({ indptr, data }, row) {
  return data.slice(indptr[row], indptr[row + 1]);
}

test('multiply and toSparse equal a naive matrix on any grid', () => {
  const property = fc.property(anyGrids([30, 11, 5]), (grid) => {
    const A = diffusion(optionsOf(grid));
    const x = randomVector(A.size, 3);
    const expected = multiplyRows(naiveRows(grid), x);
    const sparse = A.toSparse();
    // Unknowns with no coupling give exact zeros in one order of summation and not in another.
    const shifted = (values) => values.map((value) => value + 1);
    assertClose(shifted(A.multiply(x)), shifted(expected), 1e-13);
    assertClose(shifted(naiveMultiply(sparse, x)), shifted(expected), 1e-13);
    for (let row = 0; row < A.size; row++) {
      const columns = sparse.indices.slice(sparse.indptr[row], sparse.indptr[row + 1]);
      assert.ok(columns.every((column, k) => k === 0 || column > columns[k - 1]));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test('unit spacing gives the textbook stencils', () => {
  assert.deepEqual([...rowOf(diffusion({ shape: [3, 3] }).toSparse(), 4)], [-1, -1, 4, -1, -1]);
  const elements = diffusion({ shape: [3, 3], scheme: 'element' }).toSparse();
  assertClose(
    rowOf(elements, 4),
    [-1, -1, -1, -1, 8, -1, -1, -1, -1].map((value) => value / 3),
    1e-15,
  );
});

test('the operator keeps its own copy of the arrays', () => {
  const [coefficient, mask] = [new Float64Array(6).fill(2), new Uint8Array(6)];
  const A = diffusion({ shape: [3, 2], coefficient, mask });
  const before = A.multiply(randomVector(6));
  coefficient.fill(7);
  mask.fill(2);
  assert.deepEqual(A.multiply(randomVector(6)), before);
});

test('fixed cells keep their values, solid ones get 0, and b is ignored on both', async () => {
  const mask = [1, 0, 0, 0, 1, 2, 0, 0];
  const fixed = [10, NaN, null, undefined, 30, NaN, NaN, NaN];
  const boundary = { x: ['neumann', { type: 'dirichlet', value: -4 }] };
  const A = diffusion({ shape: [8], mask, fixed, boundary });
  const b = [99, 0, 0, 0, 99, 99, 0, 0];
  const { x } = await solve(A, b, { tolerance: 1e-13 });
  assertClose(x, [10, 15, 20, 25, 30, 0, -4, -4], 1e-12);
  assert.deepEqual([x[0], x[4], x[5]], [10, 30, 0]);
  assert.ok(naiveResidual(A.toSparse(), A.rightHandSide(b), x) < 1e-12);
});

test('large fixed values cannot hide the residual of weakly conducting free cells', async () => {
  const shape = [41, 30];
  const mask = Uint8Array.from({ length: 41 * 30 }, (_, cell) => Number((cell % 41) % 40 === 0));
  const plane = (x) => 1e6 + 5e4 * x;
  const A = diffusion({ shape, mask, fixed: plane, coefficient: 1e-14, boundary: 'neumann' });
  const { x } = await solve(A, A.source(0));
  assertClose(x, A.source(plane), 1e-6);
  assert.equal((await solve(A, A.source(0), { x0: x })).iterations, 0);
});

test('a side takes its values as a number, an array or a function alike', () => {
  for (const scheme of ['difference', 'element']) {
    const fold = (type, key, values) => {
      const boundary = { x: 'neumann', z: ['dirichlet', { type, [key]: values }] };
      return diffusion({ shape: [3, 2, 2], spacing: 0.5, scheme, boundary }).rightHandSide(
        new Float64Array(12),
      );
    };
    for (const [type, key] of [
      ['dirichlet', 'value'],
      ['neumann', 'flux'],
    ]) {
      const offset = scheme === 'element' ? 0 : 0.25;
      const listed = [0.5, 1].flatMap((y) => [0, 0.5, 1].map((x) => x + offset + 10 * y));
      assert.ok(fold(type, key, 3).some((value) => value > 0));
      assertClose(fold(type, key, Array(6).fill(3)), fold(type, key, 3), 1e-15);
      assertClose(
        fold(type, key, listed),
        fold(type, key, (x, y) => x + 10 * y),
        1e-15,
      );
    }
  }
});

test('bad options get an error that names the place', () => {
  const shape = [3, 2];
  const cases = [
    [{}, /shape must list/],
    [{ shape: [2, 2, 2, 2] }, /1, 2 or 3 axes/],
    [{ shape: [3, 0] }, /shape\[1\] must be a whole number/],
    [{ shape, sigma: 1 }, /unknown option "sigma"/],
    [{ shape, coefficient: [1, 1, 1, 1, -2, 1] }, /coefficient\[4\] \(x 1, y 1\) is -2/],
    [{ shape, coefficient: [1, 1, NaN, 1, 1, 1] }, /coefficient\[2\] \(x 2, y 0\) is NaN/],
    [{ shape, coefficient: [1, 2] }, /length 2, but 6 values .* each unknown \(3×2\)/],
    [{ shape, scheme: 'element', coefficient: Array(6).fill(1) }, /12 values .* cell \(4×3\)/],
    [{ shape, coefficient: () => '1' }, /coefficient\[0\] .* must be a number/],
    [{ shape, coefficient: 0 }, /must be above 0/],
    [{ shape, spacing: 1e-200 }, /overflow/],
    [{ shape, spacing: [1] }, /spacing has length 1, but shape has 2/],
    [{ shape, spacing: [1, -1] }, /spacing\[1\] must be a positive number/],
    [{ shape, reaction: -1 }, /reaction is -1/],
    [{ shape, scheme: 'volume' }, /scheme must be one of/],
    [{ shape: [3, 1], scheme: 'element', boundary: 'neumann' }, /shape\[1\] is 1/],
    [{ shape, boundary: 'robin' }, /boundary must be one of/],
    [{ shape, boundary: ['neumann', 'periodic'] }, /name the axes/],
    [{ shape, boundary: { z: 'neumann' } }, /unknown option "z"/],
    [{ shape, boundary: { y: ['periodic', 'neumann'] } }, /boundary\.y is periodic on one side/],
    [{ shape, boundary: { type: 'neumann', value: 1 } }, /unknown option "value"/],
    [{ shape, boundary: { x: { type: 'dirichlet', value: [1] } } }, /x\.value has length 1, but 2/],
    [{ shape, boundary: { y: { type: 'neumann', flux: () => NaN } } }, /y\.flux\[0\].* is NaN/],
    [{ shape, mask: [0, 0, 0, 3, 0, 0] }, /mask\[3\] \(x 0, y 1\) is 3/],
    [{ shape, mask: [0] }, /mask has length 1, but 6/],
    [{ shape, fixed: 1 }, /fixed needs a mask/],
    [{ shape, mask: [0, 1, 0, 0, 0, 0], fixed: () => NaN }, /fixed\[1\] \(x 1, y 0\) is NaN/],
  ];
  for (const [options, message] of cases) {
    assert.throws(
      () => diffusion(options),
      (error) => error instanceof InputError && message.test(error.message),
      String(message),
    );
  }
});

test('a grid too large for the heap is refused before any field is evaluated', () => {
  const coefficient = () => assert.fail('evaluated');
  assert.throws(() => diffusion({ shape: [1000, 1000, 1000], coefficient }), {
    message: /1000×1000×1000 needs 27\.9 GiB/,
  });
  assert.throws(() => grids.lognormal2d(100_000), { message: /lognormal2d.* needs 279\.4 GiB/ });
});

test('the random gallery fields are seeded, and have the stated distributions', () => {
  for (const [make, transform, mean, deviation] of [
    [grids.lognormal2d, Math.log, 0, 1],
    [grids.uniform2d, Number, 0.5, Math.sqrt(1 / 12)],
  ]) {
    const values = make(199).problem.coefficient.map((value) => transform(value));
    const moment = (power) => values.reduce((sum, v) => sum + (v - mean) ** power, 0) / 200 ** 2;
    assert.ok(Math.abs(moment(1)) < 0.02 * deviation);
    assert.ok(Math.abs(Math.sqrt(moment(2)) / deviation - 1) < 0.02);
    assert.deepEqual(make(5, 1).toSparse().data, make(5, 1).toSparse().data);
    assert.notDeepEqual(make(5, 1).toSparse().data, make(5, 2).toSparse().data);
  }
});

test('every grid of the gallery solves with no options', async () => {
  const makers = Object.entries(grids).filter(([, make]) => typeof make === 'function');
  for (const [name, make] of makers) {
    const A = make(name.endsWith('2d') ? 90 : 22);
    const b = randomVector(A.size);
    const { x } = await solve(A, b, { threads: 1 });
    assert.ok(naiveResidual(A.toSparse(), A.rightHandSide(b), x) < 1.01e-8, name);
  }
});

test('cells that an obstacle uncovers do not spoil a warm start', async () => {
  const n = 128;
  const channel = (centre) =>
    diffusion({
      shape: [n, n],
      boundary: { x: [{ type: 'dirichlet', value: 1 }, 'dirichlet'], y: 'neumann' },
      mask: new Uint8Array(n * n).map((_, k) =>
        Math.hypot((k % n) - centre, k / n - 64) < 20 ? 2 : 0,
      ),
    });
  const b = new Float64Array(n * n);
  const solver = await createSolver(channel(40));
  const x0 = solver.solve(b).x;
  const given = x0.slice();
  const moved = channel(43);
  solver.update(moved);
  const warm = solver.solve(b, { x0 });
  solver.dispose();
  assert.deepEqual(x0, given);
  assert.ok(naiveResidual(moved.toSparse(), moved.rightHandSide(b), warm.x) <= 1e-8);
  assert.ok(warm.history[0] < (await solve(moved, b, { x0 })).history[0] / 10);
});
