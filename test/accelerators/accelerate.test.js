import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  accelerate,
  anderson,
  ConvergenceError,
  cg,
  InputError,
  nesterov,
  plain,
} from '../../build/index.js';
import { norm, randomVector, seededRandom } from '../support/helpers.js';
import { assertAtMost, linearMap } from '../support/systems.js';

function change(step, x) {
  const next = new Float64Array(x.length);
  step(x, next);
  return norm(next.map((value, i) => value - x[i]));
}

/** The calls that it took, counted here, to a fixed point checked here. */
function callsOf({ step, x0 }, accelerator) {
  let calls = 0;
  const result = accelerate(
    (x, next) => {
      calls++;
      step(x, next);
    },
    x0,
    { accelerator },
  );
  assert.equal(result.calls, calls);
  assertAtMost(change(step, result.x) / change(step, x0), 1.001e-8, 'the residual');
  return calls;
}

test('on real spectra down to -3, no spectrum costs at most 1.5 times the optimum, plus 30', () => {
  for (let seed = 1000; seed < 1036; seed++) {
    const random = seededRandom(seed);
    const bN = 1 - 10 ** (-0.2 - 2 * random());
    const b1 = [bN, -1, -2.95][seed % 3] * random();
    const inside = () => b1 + random() * (bN - b1);
    const blocks = [
      [b1, 0, bN],
      ...Array.from({ length: [2, 20, 100, 400][seed % 4] }, () => [inside(), 0, inside()]),
    ];
    const map = linearMap(blocks, seed, seed % 5 < 2 ? 0.7 : 0);
    const bound = 1.5 * callsOf(map, nesterov({ spectrum: [b1, bN] })) + 30;
    assertAtMost(callsOf(map), bound, `calls for seed ${seed}`);
    assertAtMost(callsOf(map, nesterov()), bound, `Nesterov's calls for seed ${seed}`);
  }
});

test('on complex spectra it takes at most 1.2 times the plain calls, plus 30', () => {
  for (let seed = 2000; seed < 2040; seed++) {
    const random = seededRandom(seed);
    const radius = 1 - 10 ** (-0.5 - 1.3 * random());
    const shape = ['circle', 'disk', 'sector', 'ellipse', 'disk and a slower real one'][seed % 5];
    const blocks = Array.from({ length: [3, 20, 100, 300][seed % 4] }, () => {
      const modulus = shape === 'circle' ? radius : radius * Math.sqrt(random());
      const angle = Math.PI * random() * (shape === 'sector' ? 0.25 : 1);
      const re = modulus * Math.cos(angle);
      return [re, modulus * Math.sin(angle) * (shape === 'ellipse' ? 0.3 : 1), re];
    });
    if (shape.endsWith('one')) blocks.push([1 - (1 - radius) / 3, 0, 0]);
    const map = linearMap(blocks, seed, seed % 7 < 3 ? 0.7 : 0);
    const bound = 1.2 * callsOf(map, plain()) + 30;
    assertAtMost(callsOf(map), bound, `calls for seed ${seed}, ${shape}`);
    assertAtMost(callsOf(map, nesterov()), bound, `Nesterov's calls for seed ${seed}, ${shape}`);
  }
});

const each = (x0, map) => ({
  x0,
  step: (x, next) => x.forEach((value, i) => void next.fill(map(value, i, x), i, i + 1)),
});
const NONLINEAR = {
  cosine: each([0], Math.cos),
  "Newton's square root": each([100, 3, 1e4], (x) => (x + 2 / x) / 2),
  'a map that is NaN below zero': each([50, 1000], (x) => 0.95 * x + 0.05 * (Math.log(x) + 1.2)),
  'clipped gradient steps': each(
    randomVector(50, 3).map((x) => 100 * x),
    (x, i) => x - Math.max(-0.5, Math.min(0.5, (0.05 + i / 50) * x)),
  ),
  "Bratu's problem": each(
    new Float64Array(20),
    (u, i, all) =>
      u + 0.33 * ((all[i - 1] ?? 0) + (all[i + 1] ?? 0) - 2 * u + (3 * Math.exp(u)) / 441),
  ),
  'a defective shift': each(
    new Float64Array(60),
    (x, i, all) => 0.5 * x + 0.49 * (all[i - 1] ?? 0) + 1,
  ),
};

for (const [name, map] of Object.entries(NONLINEAR)) {
  test(`${name} converges, in at most 1.2 times the plain calls, plus 30`, () => {
    const bound = 1.2 * callsOf(map, plain()) + 30;
    assertAtMost(callsOf(map), bound, 'calls');
    assertAtMost(callsOf(map, nesterov()), bound, "Nesterov's calls");
    assertAtMost(callsOf(map, anderson()), bound + 10, "Anderson's calls");
  });
}

test('Nesterov says when it dropped the momentum', () => {
  const { step, x0 } = NONLINEAR['a map that is NaN below zero'];
  const { method } = accelerate(step, x0, { accelerator: nesterov() });
  assert.deepEqual([method.accelerator.momentumDropped, method.accelerator.c], [true, 0]);
  assert.match(method.notes[0], /dropped/);
});

test('it takes plain arrays, a returned step, a fixed start and extreme scales', () => {
  const x0 = [0, 0];
  for (const size of [1e-200, 1, 1e200]) {
    const { x } = accelerate((from) => from.map((value) => 0.9 * value + size), x0);
    assert.ok(Math.abs(x[1] / (10 * size) - 1) < 1e-7);
  }
  assert.deepEqual(x0, [0, 0]);
  const fixed = accelerate((x, next) => next.set(x), [1, 2]);
  assert.deepEqual([fixed.calls, fixed.residual, [...fixed.x]], [1, 0, [1, 2]]);
});

test('a map with no fixed point, or one that repels, fails loudly', () => {
  const fails = (map, accelerator) =>
    assert.throws(
      () => accelerate((x, next) => next.set(x.map(map)), [0, 0.5], { accelerator }),
      (error) => error instanceof ConvergenceError && error.result.x.every(Number.isFinite),
    );
  for (const map of [
    (x) => x + 1,
    (x) => x + 0.1,
    (x) => x + 2 + Math.sin(x),
    (x) => 1.5 * x + 1,
  ]) {
    fails(map);
    fails(map, nesterov());
  }
  let calls = 0;
  fails((x) => (calls++ < 2 ? x + 1 : Number.NaN));
  fails((x) => -4 * x + 1, nesterov());
});

test('a step may update x in place, under any accelerator', () => {
  const halve = (x) => void x.set(x.map((value) => value / 2 + 1));
  for (const accelerator of [undefined, nesterov()]) {
    for (const step of [halve, (x, _next) => halve(x)]) {
      const { x } = accelerate(step, [0, 7], { accelerator });
      assertAtMost(norm(x.map((value) => value - 2)), 1e-6);
    }
  }
  assert.deepEqual([...accelerate(halve, [2, 2]).x], [2, 2]);
  const toMinusZero = (x) => x.map((value) => -0 * Math.abs(value));
  for (const step of [toMinusZero, (x, next) => next.set(toMinusZero(x))])
    assert.equal(norm(accelerate(step, [-1]).x), 0);
  const spoilsX = (x, next) => void [x.fill(5), next.fill(0)];
  assert.deepEqual([...accelerate(spoilsX, [1, 2]).x], [0, 0]);
});

test('bad arguments are refused', () => {
  const step = (x, next) => next.set(x);
  const cases = [
    [() => accelerate([1], step), /step must be a function/],
    [() => accelerate(step, [1, Number.NaN]), /x0\[1\] is NaN/],
    [() => accelerate(() => [Number.NaN], [1]), /step\(x0\)\[0\] is NaN/],
    [() => accelerate(() => [1, 2], [1]), /length 2/],
    [() => accelerate(async () => {}, [1]), /must not be async/],
    [() => accelerate((_x, _next) => {}, [1]), /changed neither array/],
    [() => accelerate((x) => Math.cos(x[0]), [1]), /changed neither array/],
    [() => accelerate((x) => void x.map(Math.cos), [0]), /changed neither array/],
    [() => accelerate(step, [1], { lower: 2 }), /x0\[0\] is 1, but must lie between lower \(2\)/],
    [() => accelerate(step, [1], { upper: [1, 2] }), /upper has length 2/],
    [() => accelerate(step, [1], { upper: Number.NaN }), /upper is NaN/],
    [() => accelerate(step, [1], { absoluteTolerance: -1 }), /must not be negative/],
    [() => accelerate(step, [1], { objective() {} }), /must return a number/],
    [
      () => accelerate(step, [1], { objective: () => 0, accelerator: plain() }),
      /takes no objective/,
    ],
    [() => accelerate(step, [1], { accelerator: cg() }), /cg needs products/],
  ];
  for (const [run, message] of cases)
    assert.throws(run, (error) => error instanceof InputError && message.test(error.message));
});
