import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import {
  blackBoxMultigrid,
  diffusion,
  gaussSeidel,
  geometricMultigrid,
  jacobi,
  stencil,
} from '../../build/index.js';
import { GridArray } from '../../build/operators/grid/stored/planes.js';
import { Program } from '../../build/operators/grid/stored/program.js';
import { Operation } from '../../build/runtime/generated/constants.js';
import { assertClose, norm, randomVector, seededRandom, withContext } from '../support/helpers.js';
import { NaiveCycle, rowsOf, times } from './naive.js';
import { diffusions } from './problems.js';
import { download, paddingIsZero, upload } from './slots.js';

const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);

function rough(shape, options) {
  const random = seededRandom(shape[0]);
  return diffusion({ shape, coefficient: () => Math.exp(2 * random()), ...options });
}

function run(corrector, { arena }, method, values) {
  const { precision, system } = corrector;
  const [r, e] = [upload(arena, system.layout, precision, values), system.space.create(precision)];
  const before = r.view().slice();
  corrector.apply(upload(arena, system.layout, precision, randomVector(values.length, 9)), e);
  corrector[method](r, e);
  assert.deepEqual(r.view(), before);
  return e;
}

function naiveFor(A, corrector) {
  const coarsenings = corrector.built.cycle.levels.map(({ level }) =>
    [1, 2, 4].map((bit) => (level.strongAxes & bit) > 0),
  );
  assert.ok(coarsenings.length >= 2);
  return new NaiveCycle(rowsOf(A, corrector.system.scale), A.problem.shape, coarsenings);
}

const SMOOTHERS = [
  { order: 'red-black', damping: 1, sweeps: [1, 1], shape: 'v', mirrored: true },
  { order: 'red-black', damping: 1, sweeps: [2, 1], shape: 'w' },
  { order: 'red-black', damping: 1, sweeps: [0, 1], shape: 'v' },
  { order: 'red-black', damping: 1.1, sweeps: [1, 0], shape: 'f' },
  { order: 'lexicographic', damping: 1, sweeps: [1, 1], shape: 'v' },
  { order: 'lexicographic', damping: 0.9, sweeps: [1, 2], shape: 'v', mirrored: true },
  { order: 'symmetric', damping: 1, sweeps: [1, 1], shape: 'v' },
  { order: 'jacobi', damping: 0.7, sweeps: [2, 1], shape: 'f' },
];

function setUp(A, context, precision, { order, damping, sweeps, shape, mirrored }) {
  const smoother = order === 'jacobi' ? jacobi({ damping }) : gaussSeidel({ order, damping });
  const iteration = blackBoxMultigrid({ smoother, sweeps, cycle: shape, fullMultigrid: true });
  return iteration.setUp(A, { ...context, precision, accelerator: mirrored ? 'cg' : 'plain' });
}

function checkCycles(A, context, rules, methods) {
  const b = randomVector(A.size, 1).map(Math.fround);
  let naive;
  for (const rule of rules) {
    const expected = {};
    for (const [precision, tolerance] of [
      ['f64', 1e-10],
      ['f32', 2e-4],
    ]) {
      const corrector = setUp(A, context, precision, rule);
      const { layout } = corrector.system;
      naive ??= naiveFor(A, corrector);
      for (const method of methods) {
        expected[method] ??= naive[method === 'apply' ? 'visit' : 'full'](rule, rule.shape, b);
        const e = run(corrector, context, method, b);
        assertClose(download(layout, e), expected[method], tolerance);
        assert.ok(paddingIsZero(layout, e));
      }
    }
  }
}

const SMALL = {
  'a line': rough([45], { reaction: 0.1 }),
  'bilinear elements': rough([19, 14], { scheme: 'element' }),
  'five points with mixed sides': rough([16, 21], { boundary: { x: ['neumann', 'dirichlet'] } }),
  'stretched trilinear elements': rough([7, 6, 9], { scheme: 'element', spacing: [1, 4, 1] }),
  'seven points': rough([6, 9, 7], { boundary: { z: 'neumann' } }),
  'a nonsymmetric stencil': stencil({
    shape: [13, 10],
    weights: [
      [-0.2, -1, 0],
      [(i, j) => -2 + (i * j) / 200, 5, -1],
      [0, -0.5, -0.1],
    ],
  }),
};

for (const [name, A] of Object.entries(SMALL)) {
  test(`cycles and full multigrid equal the naive ones on ${name}`, () =>
    withContext(1, (context) => checkCycles(A, context, SMOOTHERS, ['apply', 'start'])));
}

test('a cycle equals the naive one on grids with interfaces between blocks', async () => {
  for (const A of [rough([37, 500], { scheme: 'element' }), rough([5, 5, 1000])]) {
    await withContext(2, (context) => checkCycles(A, context, SMOOTHERS.slice(0, 2), ['apply']));
  }
});

/** A x with a level's stored stencil. */
function applyStencil(context, stencil, values) {
  const { layout } = stencil;
  const x = new GridArray(layout, 'f64').bind(upload(context.arena, layout, 'f64', values));
  const out = context.arena.zeros('f64', layout.length);
  const program = new Program(context, layout, 'f64').wrap(x);
  const target = new GridArray(layout, 'f64').bind(out);
  for (const color of layout.colors)
    program.step(Operation.Apply, stencil.application(color, target, undefined, x));
  program.run();
  return download(layout, out);
}

function interpolate(context, level, values) {
  const { layout } = level.level;
  level.coarseX.view().set(upload(context.arena, level.grid.layout, 'f64', values).view());
  const x = context.arena.zeros('f64', layout.length);
  level.interpolate(x);
  return download(layout, x);
}

function restrict(context, level, values) {
  level.restrict(upload(context.arena, level.level.layout, 'f64', values));
  return download(level.grid.layout, level.coarseB);
}

test('restriction is Pᵀ, coarse operators are Pᵀ A P and M is symmetric, for any boundary and mask', () =>
  withContext(1, ({ arena, team }) => {
    let checked = 0;
    const holds = ({ A }, method) =>
      arena.scoped((scratch) => {
        const context = { arena: scratch, team, precision: 'f64', accelerator: 'cg' };
        const corrector = method({
          smoother: gaussSeidel({ order: 'red-black' }),
          sweeps: [1, 1],
        }).setUp(A, context);
        if (!corrector.built) return;
        const { levels } = corrector.built.cycle;
        for (let depth = 0; depth + 1 < levels.length; depth++, checked++) {
          const [fine, coarse] = [levels[depth], levels[depth + 1].level];
          const u = randomVector(coarse.layout.unknowns, 1);
          const v = randomVector(fine.level.layout.unknowns, 2);
          const Pu = interpolate(context, fine, u);
          assert.ok(
            Math.abs(dot(Pu, v) - dot(u, restrict(context, fine, v))) <= 1e-13 * norm(Pu) * norm(v),
          );
          const APu = applyStencil(context, fine.level.stencil, Pu);
          const expected = restrict(context, fine, APu);
          const gap = applyStencil(context, coarse.stencil, u).map(
            (value, i) => value - expected[i],
          );
          assert.ok(norm(gap) <= 1e-12 * corrector.system.assembly.largest * norm(u));
        }
        const { layout, scale } = corrector.system;
        const [b, c] = [3, 4].map((seed) => times(rowsOf(A, scale), randomVector(A.size, seed)));
        const [Mb, Mc] = [b, c].map((values) => run(corrector, context, 'apply', values));
        assert.ok(paddingIsZero(layout, Mb, A.problem.mask));
        const [x, y] = [download(layout, Mb), download(layout, Mc)];
        assert.ok(
          Math.abs(dot(x, c) - dot(y, b)) <= 1e-7 * (norm(x) * norm(c) + norm(y) * norm(b)),
        );
      });
    const methods = fc.constantFrom(blackBoxMultigrid, geometricMultigrid);
    fc.assert(fc.property(diffusions, methods, holds), { seed: 3, numRuns: 150 });
    assert.ok(checked > 150);
  }));

test('geometric multigrid interpolates linearly, whatever the coefficients', () =>
  withContext(1, (context) => {
    const A = rough([9, 7], { boundary: 'neumann' });
    const setup = { ...context, precision: 'f64', accelerator: 'plain' };
    const [level] = geometricMultigrid().setUp(A, setup).built.cycle.levels;
    const plane = (i, j) => 3 * i - 2 * j;
    const x = interpolate(
      context,
      level,
      Array.from({ length: 12 }, (_, k) => plane(2 * (k % 4) + 1, 2 * (k >> 2) + 1)),
    );
    for (let j = 1; j < 6; j++) for (let i = 1; i < 8; i++) assert.equal(x[i + 9 * j], plane(i, j));
  }));
