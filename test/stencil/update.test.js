import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blackBoxMultigrid, diffusion } from '../../build/index.js';
import { Program } from '../../build/operators/grid/stored/program.js';
import { randomVector, seededRandom, withContext } from '../support/helpers.js';
import { download, indicesOf } from './slots.js';

const setUp = (A, context) =>
  blackBoxMultigrid().setUp(A, { ...context, precision: 'f32', accelerator: 'cg' });

/** All that a solve sees of a setup: a cycle, a residual, the floating components and the levels. */
function observe(corrector, size) {
  const { system, precision } = corrector;
  const { space, layout, floating } = system;
  const [b, x, r, e] = ['f64', 'f64', precision, precision].map((type) => space.create(type));
  system.write(randomVector(size, 1), b);
  system.write(randomVector(size, 2), x);
  const square = system.residual(b, x, r);
  corrector.apply(r, e);
  const seen = {
    square,
    e: download(layout, e),
    labels: floating?.labels.view().slice(),
    rows: corrector.hierarchy.levels.map((level) => level.rows),
  };
  space.free(b, x, r, e);
  return seen;
}

/** Operators that each differ from the last in one small box of one field. */
function* frames(options, seed, count) {
  const random = seededRandom(seed);
  const { shape } = options;
  const full = [...shape, 1, 1].slice(0, 3);
  const size = full[0] * full[1] * full[2];
  const cells = diffusion({ ...options, coefficient: () => 1 }).problem.coefficient.length;
  const fields = {
    mask: new Uint8Array(size),
    coefficient: Float64Array.from({ length: cells }, () => 1 + random()),
    reaction: new Float64Array(size),
  };
  for (let frame = 0; frame < count; frame++) {
    const name = ['mask', 'mask', 'coefficient', 'mask', 'reaction'][frame % 5];
    const corner = full.map((length) => Math.floor(random() * (length + 4)) - 4);
    const sides = full.map((length) => (length === 1 ? 9 : 2 + Math.floor(7 * random())));
    const isRagged = random() < 0.3;
    fields[name].forEach((_, entry) => {
      const within = (at, axis) => at >= corner[axis] && at < corner[axis] + sides[axis];
      if (!indicesOf(full, entry).every(within) || (isRagged && random() < 0.4)) return;
      fields[name][entry] = name === 'mask' ? [2, 2, 1, 0][frame % 4] : 3 * random();
    });
    yield diffusion({ ...options, ...fields });
  }
}

const GRIDS = [
  { shape: [40, 301], boundary: 'neumann' },
  { shape: [37, 280], scheme: 'element' },
  { shape: [30, 256], boundary: { x: 'periodic', y: ['dirichlet', 'neumann'] } },
  { shape: [28, 320], boundary: 'periodic', scheme: 'element' },
  { shape: [27, 203], boundary: 'periodic' },
  { shape: [24, 300], spacing: [1, 6] },
  { shape: [24, 300], spacing: [40, 1], scheme: 'element', boundary: { x: 'neumann' } },
  { shape: [8, 7, 190], boundary: { z: 'neumann' } },
  { shape: [6, 8, 160], scheme: 'element', boundary: { y: 'periodic' } },
  { shape: [3000] },
  { shape: [9, 1, 700] },
];

GRIDS.forEach((options, seed) => {
  test(`updates give the bits of a new setup: ${JSON.stringify(options)}`, () =>
    withContext(1 + (seed % 2), ({ arena, team }) => {
      let kept;
      for (const A of frames(options, seed, 14)) {
        if (!kept?.update(A)) kept = setUp(A, { arena, team });
        arena.scoped((scratch) => {
          const { precision } = kept;
          const context = { arena: scratch, team, precision, accelerator: 'cg' };
          const fresh = blackBoxMultigrid().setUp(A, context);
          assert.deepEqual(observe(kept, A.size), observe(fresh, A.size));
        });
      }
    }));
});

test('a moving obstacle reruns a few layers, and the heap does not grow', (t) =>
  withContext(1, (context) => {
    const shape = [64, 1000];
    const at = (top) => {
      const mask = new Uint8Array(64000);
      for (let j = top; j < top + 10; j++) mask.fill(2, 64 * j + 20, 64 * j + 40);
      return diffusion({ shape, mask, boundary: 'neumann' });
    };
    const corrector = setUp(at(500), context);
    for (const top of [501, 502]) assert.ok(corrector.update(at(top)));
    const { bytes } = context.arena;
    const rerun = t.mock.method(Program.prototype, 'rerun');
    for (let top = 503; top <= 518; top++) assert.ok(corrector.update(at(top)));
    const { span } = corrector.system.layout;
    const finest = rerun.mock.calls.filter((call) => call.this.layout.span === span);
    assert.equal(finest.length, 16 * 4);
    for (const { result } of finest) assert.ok(result[1] - result[0] < span / 15);
    assert.ok(context.arena.bytes < 1.01 * bytes);

    rerun.mock.resetCalls();
    assert.ok(corrector.update(at(518)));
    assert.equal(rerun.mock.callCount(), 0);
  }));
