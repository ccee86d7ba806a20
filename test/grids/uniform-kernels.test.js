// The constant-stencil kernels against naive code, and against themselves on more threads.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { diffusion, gaussSeidel, geometricMultigrid, jacobi } from '../../build/index.js';
import { assertClose, norm, randomVector, withContext } from '../support/helpers.js';
import { indicesBelow, multiplyRows, naiveRows, optionsOf, uniformGrids } from './naive.js';

const TOLERANCE = { f32: 2e-5, f64: 1e-12 };
const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
const plus = (x, a, y) => x.map((value, i) => value + a * y[i]);

/** Moves arrays in and out of a system's vectors, and checks that the padding stays zero. */
function porter(system, size) {
  const { space } = system;
  return {
    put(values, precision) {
      const [wide, vector] = [space.create('f64'), space.create(precision)];
      system.write(values, wide);
      space.copy(wide, vector);
      return vector;
    },
    get(vector) {
      const [wide, values] = [space.create('f64'), new Float64Array(size)];
      space.copy(vector, wide);
      system.read(wide, values);
      const nonzeros = (array) => array.filter((value) => value !== 0).length;
      assert.equal(nonzeros(vector.view()), nonzeros(values));
      return values;
    },
  };
}

/** M r, or its full multigrid counterpart, in the caller's order. */
function correct(grid, options, r, { threads = 1, precision = 'f64', accelerator = 'plain' } = {}) {
  return withContext(threads, (context) => {
    const A = diffusion(optionsOf(grid));
    const corrector = geometricMultigrid(options).setUp(A, { ...context, precision, accelerator });
    const { put, get } = porter(corrector.system, A.size);
    const [input, e] = [r, r.map(() => NaN)].map((values) => put(values, corrector.precision));
    corrector[options.fullMultigrid ? 'start' : 'apply'](input, e);
    assert.deepEqual(get(input), corrector.precision === 'f32' ? r.map(Math.fround) : r);
    return Object.assign(get(e), { symmetric: corrector.symmetric });
  });
}

test('multiply and advance equal naive code in both precisions', async () => {
  const precisions = fc.constantFrom('f32', 'f64');
  const property = fc.asyncProperty(uniformGrids([60, 21, 9]), precisions, (grid, precision) =>
    withContext(1, (context) => {
      const rows = naiveRows(grid);
      const system = diffusion(optionsOf(grid)).load(context);
      const { put, get } = porter(system, rows.length);
      const [x, b, e, v] = [1, 2, 3, 4].map((seed) => randomVector(rows.length, seed));
      const [xs, bs] = [x, b].map((values) => put(values, 'f64'));
      const [es, vs, out] = [e, v, e].map((values) => put(values, precision));

      const product = multiplyRows(rows, e);
      const energy = system.multiply(es, out);
      assertClose(plus(get(out), 1, b), plus(product, 1, b), TOLERANCE[precision]);
      assert.ok(Math.abs(energy - dot(e, product)) < TOLERANCE[precision] * (1 + energy));

      const square = system.advance({ ve: 1, vv: 0.3, xe: 1, xv: 0.2 }, es, vs, xs, bs, out);
      assertClose(get(xs), plus(plus(x, 1, e), 0.2, plus(e, 0.3, v)), TOLERANCE[precision]);
      const residual = plus(b, -1, multiplyRows(rows, get(xs)));
      assertClose(get(out), residual, TOLERANCE[precision]);
      assert.ok(Math.abs(Math.sqrt(square) / norm(residual) - 1) < 1e-12);
    }),
  );
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

/** The paper's cycle on 2ᵏ - 1 unknowns a side, as whole sweeps one after another. */
function naiveCycle(shape, h, options, b, x, cycle = options.cycle) {
  const { kind, damping, sweeps } = options;
  const sides = shape.map(() => ['dirichlet', 'dirichlet']);
  const rows = naiveRows({
    shape,
    sides,
    spacing: shape.map(() => h),
    coefficient: 1,
    reaction: 0,
  });
  if (rows.length === 1) return b.map((value) => value / rows[0].get(0));
  const points = [...indicesBelow(shape)];
  const residual = (x) => plus(b, -1, multiplyRows(rows, x));
  const colourOf = (p) => points[p].reduce((sum, i) => sum + i + 1, 0) % 2;
  const smooth = (start, count) => {
    let x = start;
    for (const [colour] of indicesBelow([kind === 'jacobi' ? 1 : 2, count])) {
      const step = (r, p) => (kind === 'jacobi' || colourOf(p) === colour ? r / rows[p].get(p) : 0);
      x = plus(x, damping, residual(x).map(step));
    }
    return x;
  };
  const coarseShape = shape.map((count) => count >> 1);
  const P = [...indicesBelow(coarseShape)].map((coarse) =>
    points.map((fine) =>
      fine.reduce((w, i, axis) => w * Math.max(0, 1 - Math.abs(i - 2 * coarse[axis] - 1) / 2), 1),
    ),
  );
  const smoothed = smooth(x, sweeps[0]);
  const r = residual(smoothed);
  const coarseB = Float64Array.from(P, (column) => dot(column, r) / 2 ** shape.length);
  let e = coarseB.map(() => 0);
  for (const next of { v: 'v', w: 'ww', f: 'fv' }[cycle]) {
    e = naiveCycle(coarseShape, 2 * h, options, coarseB, e, next);
  }
  const corrected = P.reduce((sum, column, coarse) => plus(sum, e[coarse], column), smoothed);
  return smooth(corrected, sweeps[1]);
}

const cycles = fc.record({
  kind: fc.constantFrom('jacobi', 'red-black'),
  damping: fc.constantFrom(0.7, 1),
  sweeps: fc.tuple(fc.nat(3), fc.nat(3)).filter(([before, after]) => before + after > 0),
  cycle: fc.constantFrom('v', 'w', 'f'),
});

function cycleOptions({ kind, damping, sweeps, cycle }) {
  const smoother = kind === 'jacobi' ? jacobi({ damping }) : gaussSeidel({ order: kind, damping });
  return { smoother, sweeps, cycle };
}

test('the fused cycle equals whole sweeps, full weighting and linear interpolation', async () => {
  const shapes = fc.constantFrom([31], [15, 15], [7, 7, 7]);
  const precisions = fc.constantFrom('f32', 'f64');
  const property = fc.asyncProperty(
    shapes,
    cycles,
    precisions,
    async (shape, options, precision) => {
      const r = randomVector(shape[0] ** shape.length);
      const e = await correct({ shape, sides: [] }, cycleOptions(options), r, { precision });
      const zero = r.map(() => 0);
      assertClose(e, naiveCycle(shape, 1, options, r, zero), TOLERANCE[precision]);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test('a cycle that claims to be symmetric is, on any grid', async () => {
  let claims = 0;
  const property = fc.asyncProperty(
    uniformGrids([70, 40, 14]),
    fc.boolean(),
    async (grid, named) => {
      const size = grid.shape.reduce((product, count) => product * count);
      const [x, y] = [1, 2].map((seed) => randomVector(size, seed));
      const options = named ? { smoother: jacobi() } : {};
      const Mx = await correct(grid, options, x, { accelerator: 'cg' });
      const My = await correct(grid, options, y, { accelerator: 'cg' });
      if (!Mx.symmetric) return;
      claims++;
      assert.ok(Math.abs(dot(Mx, y) - dot(x, My)) <= 1e-12 * norm(Mx) * norm(y));
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 150 });
  assert.ok(claims > 100);
});

test('blocks and interfaces give the same bits on 1, 2 and 3 threads', async () => {
  const grids = fc
    .tuple(uniformGrids([1, 1, 1]), fc.tuple(fc.nat(9), fc.nat(9), fc.nat(9)))
    .filter(([grid]) => grid.shape.length > 1)
    .map(([grid, extra]) => {
      const least = grid.shape.length === 2 ? [120, 230] : [49, 6, 70];
      return { ...grid, shape: least.map((count, axis) => count + extra[axis]) };
    });
  const variants = fc.oneof(cycles.map(cycleOptions), fc.record({ fullMultigrid: fc.boolean() }));
  const property = fc.asyncProperty(grids, variants, async (grid, options) => {
    const r = randomVector(grid.shape.reduce((product, count) => product * count));
    const alone = await correct(grid, options, r, { precision: 'f32' });
    assert.ok(alone.every(Number.isFinite));
    for (const threads of [2, 3]) {
      assert.deepEqual(await correct(grid, options, r, { precision: 'f32', threads }), alone);
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});
