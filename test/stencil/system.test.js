import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { diffusion, stencil } from '../../build/index.js';
import { DiffusionSource } from '../../build/operators/grid/stored/diffusion-source.js';
import { StoredSystem } from '../../build/operators/grid/stored/system.js';
import { assertClose, norm, randomVector, withContext } from '../support/helpers.js';
import { rowsOf, times } from './naive.js';
import { diffusions, maskWhere, randomDiffusion, randomStencil, stencils } from './problems.js';
import { download, paddingIsZero, slotsOf, upload } from './slots.js';

function load(A, context, precision) {
  return A.problem.scheme
    ? new StoredSystem(new DiffusionSource(A.problem), context, precision)
    : A.load(context);
}

/** In f32, diffusion's exact products come from σ. */
function checkSystem(A, context) {
  for (const precision of A.problem.scheme ? ['f32', 'f64'] : ['f64'])
    checkLoaded(A, load(A, context, precision), context);
}

function checkLoaded(A, system, context) {
  const { layout, space } = system;
  const { mask } = A.problem;
  const rows = rowsOf(A, system.scale);
  const free = (seed) =>
    randomVector(A.size, seed).map((value, i) => (mask?.[i] ? 0 : Math.fround(value)));
  const [x, b] = [free(1), free(2)];
  const product = times(rows, x);
  const residual = product.map((value, i) => b[i] - value);
  const size = norm(rows.map((row, i) => row.get(i) ?? 0));

  const [wideX, wideB] = [space.create('f64'), upload(context.arena, layout, 'f64', b)];
  system.write(
    x.map((value, i) => (mask?.[i] ? 7 : value)),
    wideX,
  );
  assert.deepEqual(download(layout, wideX), x);
  const copy = new Float64Array(A.size);
  system.read(wideX, copy);
  assert.deepEqual(copy, x);

  for (const [precision, tolerance] of [
    ['f64', 1e-14],
    ['f32', 1e-6],
  ]) {
    const [input, out] = [upload(context.arena, layout, precision, x), space.create(precision)];
    const energy = system.multiply(input, out);
    assert.ok(
      norm(download(layout, out).map((value, i) => value - product[i])) <= tolerance * size,
    );
    const expected = product.reduce((sum, value, i) => sum + value * x[i], 0);
    assert.ok(Math.abs(energy - expected) <= 10 * tolerance * size * norm(x));
    assert.ok(paddingIsZero(layout, out, mask) && paddingIsZero(layout, input, mask));

    const square = system.residual(wideB, wideX, out);
    assertClose(download(layout, out), residual, 100 * tolerance);
    assertClose([Math.sqrt(square)], [norm(residual)], 1e-12);
    assert.ok(paddingIsZero(layout, out, mask) && paddingIsZero(layout, wideX, mask));
  }
}

test('a stored stencil equals the assembled matrix, for any shape, boundary and mask', () =>
  withContext(1, ({ arena, team }) =>
    fc.assert(
      fc.property(fc.oneof(diffusions, stencils), ({ A }) => {
        arena.scoped((scratch) => checkSystem(A, { arena: scratch, team }));
      }),
      { seed: 1, numRuns: 200 },
    ),
  ));

test('and on grids of many blocks, on threads', async () => {
  const operators = [
    randomDiffusion([40001], 3),
    randomDiffusion([211, 170], 4),
    randomStencil([9, 11, 190], 5),
  ];
  for (const { A } of operators) await withContext(3, (context) => checkSystem(A, context));
});

/** The sorted unknowns of each connected set whose rows sum to zero. */
function naiveFloating(rows, mask) {
  const seen = new Set();
  const sets = [];
  rows.forEach((_, first) => {
    if (seen.has(first) || mask?.[first]) return;
    const set = new Set([first]);
    for (const i of set) for (const [j, value] of rows[i]) if (value !== 0) set.add(j);
    for (const i of set) seen.add(i);
    const balanced = (i) =>
      Math.abs([...rows[i].values()].reduce((a, b) => a + b, 0)) <= 1e-14 * (rows[i].get(i) ?? 0);
    if ([...set].every(balanced)) sets.push([...set].sort((a, b) => a - b));
  });
  return sets;
}

function floatingSets(system) {
  const sets = Array.from({ length: system.floating?.count ?? 0 }, () => []);
  const labels = system.floating?.labels.view();
  for (const [unknown, slot] of slotsOf(system.layout).entries())
    sets[labels?.[slot]]?.push(unknown);
  assert.equal(labels?.filter((label) => label >= 0).length ?? 0, sets.flat().length);
  return sets.sort((a, b) => a[0] - b[0]);
}

test('floating components are found, pockets and periodic sides included', () =>
  withContext(1, (context) => {
    let found = 0;
    for (let seed = 0; seed < 60; seed++) {
      const shape = [[31], [12, 9], [5, 6, 4]][seed % 3];
      const draws = randomVector(120, seed);
      const mask = maskWhere([shape.reduce((a, b) => a * b), 1], (i) =>
        draws[i] > 0.97 ? 1 : draws[i] > 0.2 ? 2 : 0,
      );
      const boundary = ['neumann', 'periodic', 'dirichlet', 'periodic'][seed % 4];
      const A = diffusion({ shape, boundary, mask });
      const expected = naiveFloating(rowsOf(A), mask);
      for (const precision of ['f32', 'f64'])
        assert.deepEqual(floatingSets(load(A, context, precision)), expected);
      found += expected.length;
    }
    assert.ok(found > 100);
  }));

test('and in long rows with few walls', () =>
  withContext(1, (context) => {
    for (const boundary of ['neumann', { x: 'periodic', y: 'neumann' }]) {
      const shape = [61, 12];
      const mask = maskWhere(shape, (i, j) => (i === 20 + j || j === 7 ? 2 : 0));
      const reaction = Array.from(mask, (_, cell) => Number(cell === 61 * 9 + 45));
      const A = diffusion({ shape, boundary, mask, reaction });
      const expected = naiveFloating(rowsOf(A), mask);
      assert.equal(expected.length, boundary === 'neumann' ? 3 : 1);
      assert.deepEqual(floatingSets(load(A, context, 'f32')), expected);
    }
  }));

test('a coefficient of zero walls a pocket off', () =>
  withContext(1, (context) => {
    const A = diffusion({ shape: [9], coefficient: [1, 1, 0, 2, 2, 2, 0, 1, 1] });
    assert.deepEqual(floatingSets(load(A, context)), [[2], [3, 4, 5], [6]]);
  }));

test('a stencil whose rows sum to round-off floats, and is symmetric to rounding', () =>
  withContext(1, (context) => {
    const weights = [
      [0, -0.1, 0],
      [-0.3, 0.8, -(0.1 + 0.2)],
      [0, -0.1, 0],
    ];
    const system = load(stencil({ shape: [7, 6], weights, periodic: true }), context);
    assert.equal(system.symmetric, true);
    assert.equal(system.floating.count, 1);
    weights[1][2] = -0.3001;
    const skewed = load(stencil({ shape: [7, 6], weights, periodic: true }), context);
    assert.equal(skewed.symmetric, false);
    assert.equal(skewed.floating, undefined);
  }));

test('diffusion in f32 keeps no stencil in f64, unless f32 would lose a row sum', () =>
  withContext(1, ({ arena, team }) => {
    const options = { shape: [255, 255], scheme: 'element', coefficient: (x) => 1 + x };
    const loadWith = (more) => {
      const own = arena.child();
      const source = new DiffusionSource(diffusion({ ...options, ...more }).problem);
      const system = new StoredSystem(source, { arena: own, team }, 'f32');
      return { system, bytes: own.bytes / 255 ** 2 };
    };
    const { system, bytes } = loadWith({});
    assert.equal(system.precision, 'f32');
    assert.ok(bytes < 40, `${bytes} bytes an unknown`);
    const faint = loadWith({ boundary: 'neumann', reaction: (x) => (x === 9 ? 1e-60 : 0) }).system;
    assert.equal(faint.precision, 'f64');
    assert.equal(faint.floating, undefined);
  }));
