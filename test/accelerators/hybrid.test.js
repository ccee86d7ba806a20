// The default method of accelerate, on the benchmark's maps.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createMap, MAP_NAMES } from '../../build/bench/maps/index.js';
import { squarem } from '../../build/bench/maps/squarem.js';
import {
  accelerate,
  anderson,
  ConvergenceError,
  createAcceleration,
  nesterov,
} from '../../build/index.js';
import { norm } from '../support/helpers.js';
import { assertAtMost } from '../support/systems.js';

function imageOf(step, x) {
  const next = new Float64Array(x.length);
  step(x.slice(), next);
  return next;
}

const distance = (x, y) => norm(x.map((value, i) => value - y[i]));
const change = (step, x) => distance(imageOf(step, x), x);

function plainSteps(step, start, count) {
  let x = start;
  for (let k = 0; k < count; k++) x = imageOf(step, x);
  return x;
}

// The benchmark's tables use small seeds.
const SEED = 1000;
const mixture = createMap('Poisson mixture by EM', SEED);
const bratu = createMap("Bratu's problem", SEED);

for (const name of MAP_NAMES) {
  test(`${name}: it beats the plain iteration, and takes at most twice SQUAREM's calls`, () => {
    const map = createMap(name, SEED);
    const { step, x0 } = map;
    const { x, calls, residual } = accelerate(step, x0);
    const first = change(step, x0);
    assertAtMost(change(step, x) / first, 1.001e-8);
    assertAtMost(Math.abs(change(step, x) / first - residual), 1e-12);
    assert.ok(change(step, plainSteps(step, x0, calls)) > 1e-8 * first);
    // It may be quicker to a worse fixed point.
    const rival = squarem(map, 1e-8, calls / 2 - 3);
    assert.ok(!rival || map.objective?.(rival.x) > map.objective?.(x) + 1e-3);
  });
}

test('the error estimate is within a factor of 10 below the error and 1,000 above, on nine maps in ten', () => {
  const misses = MAP_NAMES.filter((name) => {
    const { step, x0 } = createMap(name, SEED);
    const { x, errorEstimate } = accelerate(step, x0, { tolerance: 1e-6 });
    const exact = accelerate(step, x, { onFailure: 'return', maxIterations: 1000 }).x;
    const error = distance(x, exact) / norm(exact);
    return !(error <= 10 * errorEstimate && errorEstimate <= Math.max(1000 * error, 1e-8));
  });
  assertAtMost(misses.length, MAP_NAMES.length / 10, misses.join());
});

test('from 100 starts, the Poisson mixture ends at its maximum, where Anderson alone often does not', () => {
  const best = mixture.objective(plainSteps(mixture.step, mixture.x0, 4000));
  const misses = (options) =>
    Array.from({ length: 100 }, (_, k) => createMap('Poisson mixture by EM', SEED + k)).filter(
      ({ step, x0, objective }) => !(objective(accelerate(step, x0, options).x) < best + 1e-6),
    ).length;
  assertAtMost(misses({}), 1);
  assert.ok(misses({ accelerator: anderson(), onFailure: 'return', maxIterations: 100 }) > 10);
});

test('one NaN, at any call, costs few calls and does not end the acceleration', () => {
  const { step, x0 } = createMap('Sinkhorn', SEED);
  const usual = accelerate(step, x0).calls;
  for (let bad = 2; bad < usual; bad++) {
    let calls = 0;
    const result = accelerate(
      (x, next) => (++calls === bad ? next.fill(Number.NaN) : step(x, next)),
      x0,
    );
    assertAtMost(change(step, result.x) / change(step, x0), 1.001e-8);
    assertAtMost(calls, usual + 10, `with a NaN at call ${bad}`);
  }
});

test('a map that bears only its own iterates is left to the plain iteration', () => {
  // The first entry counts the steps, and the second must agree with it.
  const step = ([t, y], next) => {
    const isOnPath = Math.abs(y - t * t) < 1e-12;
    next.set(isOnPath ? [t / 2, (t / 2) ** 2] : t > 0.01 ? [t / 2, y / 2] : [Number.NaN, 0]);
  };
  const { x, method } = accelerate(step, [1, 1]);
  assertAtMost(norm(x), 1e-7);
  assert.equal(method.accelerator.momentumDropped, true);
  assert.match(method.notes[0], /plain iteration ran from x0/);
});

test('with an objective, each further call leaves it no higher', () => {
  for (const name of ['Poisson mixture by EM', 'Multidimensional scaling']) {
    const { step, x0, objective } = createMap(name, SEED);
    const levels = (options) =>
      Array.from({ length: 30 }, (_, maxIterations) =>
        objective(accelerate(step, x0, { ...options, maxIterations, onFailure: 'return' }).x),
      );
    levels({ objective }).reduce((before, level) => {
      assertAtMost(level, before * (1 + 1e-13));
      return level;
    });
  }
});

test('step is called only within the bounds, and a bound that holds x back is noted', () => {
  const [lower, upper] = [[-1, -Infinity, -5], 3];
  const step = (x, next) => {
    assert.ok(
      x.every((value, i) => value >= lower[i] && value <= upper),
      String(x),
    );
    next.set([0.99 * x[0] - 0.05, 0.98 * x[1] + 0.1, 0.97 * x[2] - 0.06]);
  };
  for (const accelerator of [undefined, nesterov(), anderson()]) {
    const { x, method } = accelerate(step, [0, 0, 0], { lower, upper, accelerator });
    assertAtMost(distance(x, [-1, 3, -2]), 1e-6);
    assert.match(method.notes.at(-1), /bounds/);
  }
});

test('a restart from the answer takes one call with absoluteTolerance, and converges without', () => {
  const { step, x0 } = bratu;
  const { x } = accelerate(step, x0, { tolerance: 0, absoluteTolerance: 1e-10 });
  assertAtMost(change(step, x), 1e-10);
  for (const accelerator of [undefined, nesterov()]) {
    assert.equal(accelerate(step, x, { absoluteTolerance: 1e-10, accelerator }).calls, 1);
  }
  const again = accelerate(step, x);
  assertAtMost(change(step, again.x), 1e-14 * norm(x));
  assert.match(again.method.notes[0], /limit of rounding/);
  assert.throws(() => accelerate(step, x, { tolerance: 1e-8 }), /limit of rounding/);
});

test("on a wide real spectrum, the paper's coefficient keeps it ahead of Nesterov's optimum", () => {
  const size = 200;
  const step = (u, next) => {
    for (let i = 0; i < size; i++)
      next[i] = ((u[i - 1] ?? 0) + 2 * u[i] + (u[i + 1] ?? 0) + Math.sin(i * i)) / 4;
  };
  const x0 = new Float64Array(size);
  const spectrum = [0, Math.cos(Math.PI / (2 * size + 2)) ** 2];
  const optimum = accelerate(step, x0, { accelerator: nesterov({ spectrum }) }).calls;
  assertAtMost(accelerate(step, x0).calls, optimum);
});

test('the caller who owns the loop gets the same bits, with an asynchronous step', async () => {
  const { step, x0, objective } = mixture;
  const run = createAcceleration(x0, { objective });
  assert.throws(() => run.advance(Promise.resolve([])), /await the step/);
  assert.throws(() => run.advance([1]), /length 1/);
  while (!run.done) run.advance(await imageOf(step, run.x));
  const { x, history } = accelerate(step, x0, { objective });
  assert.deepEqual([run.x, run.result.x, run.result.history], [x, x, history]);
  assert.throws(() => run.advance(x), /is done/);

  const short = createAcceleration(x0, { maxIterations: 3 });
  assert.throws(() => {
    for (;;) short.advance(imageOf(step, short.x));
  }, ConvergenceError);
  assert.equal(short.done, true);
});

test('a step in single precision ends at its own limit of rounding', () => {
  const { step, x0 } = bratu;
  const run = createAcceleration(x0);
  while (!run.done) run.advance(Float32Array.from(imageOf(step, run.x.map(Math.fround))));
  const exact = accelerate(step, x0).x;
  assertAtMost(run.result.calls, 400);
  assertAtMost(distance(run.x, exact) / norm(exact), 1e-3);
});
