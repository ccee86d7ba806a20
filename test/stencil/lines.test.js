// Stretched and graded cells.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blackBoxMultigrid, diffusion, solve } from '../../build/index.js';
import { LineSolver } from '../../build/iterations/multigrid/black-box/lines.js';
import { GridArray } from '../../build/operators/grid/stored/planes.js';
import { Program } from '../../build/operators/grid/stored/program.js';
import { naiveResidual, randomVector, seededRandom, withContext } from '../support/helpers.js';
import { rowsOf, times } from './naive.js';
import { maskWhere } from './problems.js';
import { download, indicesOf, paddingIsZero, upload } from './slots.js';

const SCHEMES = ['difference', 'element'];
const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);

/** Gaps that grow from 1 at both ends to `ratio` in the middle. */
const towardsWalls = (count, ratio) =>
  Array.from({ length: count }, (_, j) => ratio ** (1 - Math.abs((2 * j) / (count - 1) - 1)));

function checkLines(A, axis, precision, context) {
  const system = A.load(context);
  const { layout } = system;
  const { shape, mask } = A.problem;
  const [start, load] = [1, 2].map((seed) =>
    randomVector(A.size, seed).map((value, i) => (mask[i] ? 0 : Math.fround(value))),
  );
  const [x, b] = [start, load].map((values) =>
    new GridArray(layout, precision).bind(upload(context.arena, layout, precision, values)),
  );
  const program = new Program(context, layout, precision);
  new LineSolver(context, system.stencilIn(precision), axis).addRelaxation(program, 0, b, x);
  program.run();
  const relaxed = download(layout, x.vector);
  const product = times(rowsOf(A, system.scale), relaxed);
  relaxed.forEach((value, i) => {
    const isOnLine = indicesOf(shape, i).every((at, other) => other === axis || at % 2 === 0);
    if (!isOnLine) assert.equal(value, start[i]);
    else assert.ok(Math.abs(product[i] - load[i]) < (precision === 'f32' ? 1e-4 : 1e-12));
  });
  assert.ok(paddingIsZero(layout, x.vector, mask));
}

test('relaxing lines solves their equations, and leaves all other unknowns alone', () =>
  withContext(2, (context) => {
    const random = seededRandom(1);
    for (const shape of [
      [261, 36],
      [6, 2],
      [9, 1, 14],
      [5, 6, 7],
    ]) {
      for (const scheme of SCHEMES) {
        const size = shape.reduce((a, b) => a * b);
        const mask = Uint8Array.from({ length: size }, () => (random() < 0.05 ? 2 : 0));
        const A = diffusion({
          shape,
          scheme,
          mask,
          reaction: 0.1,
          spacing: [1, 3, 2].slice(0, shape.length),
          coefficient: () => 1 + random(),
        });
        for (const axis of [0, 1, 2].filter((each) => shape[each] > 1))
          for (const precision of ['f32', 'f64']) checkLines(A, axis, precision, context);
      }
    }
  }));

const N = 150;
const MASKS = {
  'no obstacle': () => false,
  'a disc and two thin walls': (i, j) =>
    Math.hypot(i - 45, j - 60) < 18 || (i === 75 && j < 90) || (j === 37 && i > 100),
  pebbles: (i, j) => Math.hypot(((i + 7 * Math.floor(j / 20)) % 20) - 10, (j % 20) - 10) < 5.3,
  grit: (i, j) => (i * i + 31 * j * j + 7 * i * j) % 37 === 3,
};
const SIDE = ['dirichlet', 'neumann'];
const GRIDS = {
  'cells stretched 100 times': { spacing: [1, 100] },
  'layers along all four sides': { spacing: [towardsWalls(N, 100), towardsWalls(N, 100)] },
  'a periodic channel': {
    spacing: [10, towardsWalls(N, 100)],
    boundary: { x: 'periodic', y: SIDE },
  },
};

function gridWith(options, scheme, isSolid) {
  const mask = maskWhere([N, N], (i, j) => (isSolid(i, j) ? 2 : 0));
  return diffusion({ shape: [N, N], boundary: { x: SIDE, y: SIDE }, scheme, mask, ...options });
}

for (const [name, options] of Object.entries(GRIDS)) {
  test(`${name}: few steps with no options, whatever the obstacles`, async () => {
    for (const scheme of SCHEMES) {
      for (const [obstacles, isSolid] of Object.entries(MASKS)) {
        const A = gridWith(options, scheme, isSolid);
        const matrix = A.toSparse();
        const b = A.rightHandSide(A.multiply(randomVector(A.size, 1)));
        const { x, iterations, method } = await solve(A, b, { tolerance: 1e-8 });
        assert.ok(naiveResidual(matrix, b, x) <= 1e-8);
        assert.equal(method.iteration.name, 'black-box');
        const most = obstacles === 'no obstacle' ? 7 : 15;
        assert.ok(iterations <= most, `${scheme}, ${obstacles}: ${iterations} iterations`);
      }
    }
  });
}

test('a cycle of lines is symmetric, keeps out of walls, and has the same bits on three threads', async () => {
  for (const options of Object.values(GRIDS).slice(1)) {
    const A = gridWith(options, 'element', MASKS['a disc and two thin walls']);
    const [b, c] = [1, 2].map((seed) => A.rightHandSide(A.multiply(randomVector(A.size, seed))));
    const results = [];
    for (const threads of [1, 3]) {
      await withContext(threads, (context) => {
        const setup = { ...context, precision: 'f64', accelerator: 'cg' };
        const corrector = blackBoxMultigrid().setUp(A, setup);
        const { layout, space } = corrector.system;
        assert.equal(corrector.parameters.smoother, 'lines');
        const [Mb, Mc] = [b, c].map((values) => {
          const e = space.create('f64');
          corrector.apply(upload(context.arena, layout, 'f64', values), e);
          assert.ok(paddingIsZero(layout, e, A.problem.mask));
          return download(layout, e);
        });
        assert.ok(Math.abs(dot(Mb, c) - dot(Mc, b)) <= 1e-9 * dot(Mb, b));
        results.push(Mb);
      });
    }
    assert.deepEqual(results[0], results[1]);
  }
});
