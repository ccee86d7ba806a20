import assert from 'node:assert/strict';
import { test } from 'node:test';
import { diffusion, leastSquares, matrixFree, SparseMatrix } from '../../build/index.js';
import { randomVector, seededRandom } from '../../build/random.js';
import { heap } from '../../build/runtime/heap.js';
import { assertClose, dot, gradient, multiplyComplex, norm, refuses } from '../support/algebra.js';

const times = (x, factor) => x.map((value) => value * factor);
const pad = (x, length) => Float64Array.from({ length }, (_, i) => x[i] ?? 0);

/** A sparse orthogonal matrix: layers of plane rotations, each between neighbours. */
function rotations(size, layers, seed) {
  const random = seededRandom(seed);
  let Q = SparseMatrix.identity(size);
  for (let layer = 0; layer < layers; layer++) {
    const builder = SparseMatrix.builder([size, size]);
    for (let k = 0; k < size; k += 2) {
      const pair = [(k + layer) % size, (k + layer + 1) % size];
      const angle = 6 * random();
      builder.addBlock(pair, pair, [
        Math.cos(angle),
        -Math.sin(angle),
        Math.sin(angle),
        Math.cos(angle),
      ]);
    }
    Q = Q.times(builder.build());
  }
  return Q;
}

/** A = U Σ Vᵀ, so the answer is known. `misfit` is the size of b outside the range. */
function problemOf([m, n], sigmaAt, { misfit = 0, damping = 0 } = {}) {
  const [U, V] = [rotations(m, 4, 1), rotations(n, 4, 2)];
  const sigmas = Array.from({ length: Math.min(m, n) }, (_, k) =>
    sigmaAt(((k * 37) % Math.min(m, n)) / (Math.min(m, n) - 1)),
  );
  const builder = SparseMatrix.builder([m, n]);
  for (const [k, sigma] of sigmas.entries()) builder.add(k, k, sigma);
  const beta = randomVector(m, 3).map((value, k) => value * (sigmas[k] || misfit));
  const y = sigmas.map((sigma, k) =>
    sigma === 0 ? 0 : (sigma * beta[k]) / (sigma ** 2 + damping ** 2),
  );
  return {
    A: U.times(builder.build()).times(V.transposed()),
    b: U.multiply(beta),
    x: V.multiply(pad(y, n)),
  };
}

function asFunctions(A) {
  const transposed = A.transposed();
  return matrixFree({
    shape: A.shape,
    multiply: (x) => A.multiply(x),
    multiplyTransposed: (y) => transposed.multiply(y),
  });
}

const SPECTRA = {
  'well conditioned': [(t) => 1 + t, { misfit: 1 }, 1e-12, 'lsqr'],
  'a condition number of 1e4': [(t) => 1e-4 ** t, { misfit: 0.01 }, 1e-9, 'normal-equations'],
  'a condition number of 1e9': [(t) => 1e-9 ** t, {}, 1e-6, 'qr'],
  'two clusters, 1e9 apart': [(t) => (t < 0.9 ? 1 : 1e-9), {}, 1e-6],
  'rank-deficient': [(t) => (t > 0.8 ? 0 : 1e-3 ** t), { misfit: 1 }, 1e-8, 'qr'],
  'one null vector': [(t) => (t === 1 ? 0 : 1e-3 ** t), { misfit: 1 }, 1e-8, 'qr'],
  'rank-deficient, and a condition number of 1e9': [
    (t) => (t > 0.75 ? 0 : 1e-12 ** t),
    {},
    1e-5,
    'qr',
  ],
  'rank-deficient and well conditioned': [
    (t) => (t > 0.5 ? 0 : 1 + t),
    { misfit: 1 },
    1e-12,
    'lsqr',
  ],
  damped: [
    (t) => (t > 0.8 ? 0 : 1e-9 ** t),
    { misfit: 1, damping: 1e-3 },
    1e-8,
    'normal-equations',
  ],
  'heavily damped': [(t) => 1e-9 ** t, { misfit: 1, damping: 0.5 }, 1e-12, 'lsqr'],
};

for (const [name, [sigmaAt, settings, accuracy, method]] of Object.entries(SPECTRA)) {
  test(`least squares: ${name}`, () => {
    for (const shape of [
      [30, 12],
      [12, 30],
      [600, 400],
      [400, 600],
      [300, 300],
    ]) {
      const { A, b, x } = problemOf(shape, sigmaAt, settings);
      const options = { damping: settings.damping };
      const result = leastSquares(A, b, options);
      assertClose(result.x, x, accuracy);
      const error = norm(x.map((value, i) => value - result.x[i])) / norm(x);
      assert.ok(
        error <= Math.max(1e-9, 30 * result.errorEstimate),
        `${error} against ${result.errorEstimate}`,
      );
      if (method && shape[0] > 30) assert.equal(result.method.name, method);
      const residual = norm(A.multiply(result.x).map((value, i) => b[i] - value)) / norm(b);
      assert.ok(Math.abs(result.residual - residual) <= 1e-12);
      assertClose(leastSquares(asFunctions(A), b, options).x, x, accuracy);
    }
  });
}

test('an image comes back from noisy gradients by the normal equations, with zero mean and the same bits on any threads', () => {
  const G = gradient(190, 180);
  const b = randomVector(G.shape[0]);
  const { x, method } = leastSquares(G, b, { threads: 1 });
  assert.equal(method.name, 'normal-equations');
  assertClose(G.transposed().multiply(G.multiply(x)), G.transposed().multiply(b), 1e-11);
  assert.ok(Math.abs(x.reduce((sum, value) => sum + value)) < 1e-8);
  const { used } = heap();
  assert.deepEqual(leastSquares(G, b, { threads: 2 }).x, x);
  assert.equal(heap().used, used);
  // The least flow with a given divergence is a gradient.
  assertClose(
    leastSquares(
      G.transposed(),
      G.transposed()
        .multiply(b)
        .map((value) => value + 1),
    ).x,
    G.multiply(x),
    1e-9,
  );
});

test('gradients of any size need no QR', () => {
  for (const side of [20, 45, 60, 75, 130]) {
    const G = gradient(side, side);
    assert.notEqual(leastSquares(G, randomVector(G.shape[0])).method.name, 'qr');
  }
});

test('a weak anchor is not mistaken for a null space', () => {
  const G = gradient(30, 30);
  const A = SparseMatrix.fromBlocks([
    [G],
    [SparseMatrix.builder([1, 900]).add(0, 0, 3e-8).build()],
  ]);
  const x = randomVector(900).map((value) => value + 5);
  assertClose(leastSquares(A, A.multiply(x)).x, x, 1e-6);
});

test('columns in very different units, and a polynomial fit, get every coefficient', () => {
  const { A, b, x } = problemOf([600, 400], (t) => 1 + t, { misfit: 1 });
  const units = randomVector(400, 5).map((value) => 1e12 ** value);
  const found = leastSquares(A.times(SparseMatrix.fromDiagonal(units)), b).x;
  assertClose(
    found.map((value, j) => value * units[j]),
    x,
    1e-10,
  );
  const powers = SparseMatrix.from(
    Array.from({ length: 9000 }, (_, i) => Array.from({ length: 13 }, (_, j) => (i / 9000) ** j)),
  );
  const ones = new Array(13).fill(1);
  assertClose(leastSquares(powers, powers.multiply(ones)).x, ones, 1e-6);
});

test('a dense row does not make a dense Gram matrix', () => {
  const n = 30_000;
  const A = SparseMatrix.fromBlocks([
    [SparseMatrix.fromDiagonal(randomVector(n).map((value) => 30 ** value))],
    [[new Array(n).fill(0.01)]],
  ]);
  const x = randomVector(n, 1);
  assert.equal(leastSquares(A, A.multiply(x), { tolerance: 1e-4 }).method.name, 'lsqr');
});

test('extreme scales, zeros, empty shapes and complex values', () => {
  const { A, b, x } = problemOf([30, 12], (t) => 1 + t, { misfit: 1 });
  for (const [a, c] of [
    [1e200, 1e150],
    [1e-200, 1e-250],
    [1, 1e300],
  ]) {
    assertClose(leastSquares(A.scaled(a), times(b, c)).x, times(x, c / a), 1e-12);
  }
  assert.deepEqual([...leastSquares([[0, 0]], [1]).x], [0, 0]);
  assert.deepEqual([...leastSquares([[1], [1]], [1, -1]).x], [0]);
  assert.deepEqual([...leastSquares(SparseMatrix.builder([0, 2]).build(), []).x], [0, 0]);
  assertClose(
    leastSquares(
      [
        [1, 0, 1],
        [0, 0, 0],
        [1, 0, 1],
      ],
      [1, 7, 3],
    ).x,
    [1, 0, 1],
    1e-13,
  );
  const Z = { re: A, im: problemOf([30, 12], (t) => t).A };
  const z = { re: x, im: randomVector(12) };
  const image = multiplyComplex(Z, z);
  const found = leastSquares(Z, { re: image.slice(0, 30), im: image.slice(30) }).x;
  assertClose([...found.re, ...found.im], [...z.re, ...z.im], 1e-12);
});

test('a failure says what to try, and following that works', () => {
  const { A, b } = problemOf([600, 400], (t) => 1e-3 ** t, { misfit: 1 });
  const free = asFunctions(A);
  assert.throws(() => leastSquares(free, b, { maxIterations: 30 }), {
    name: 'ConvergenceError',
    message: /raise maxIterations/,
  });
  const { normalResidual, status } = leastSquares(free, b, {
    maxIterations: 30,
    onFailure: 'return',
  });
  assert.equal(status, 'max-iterations');
  assert.ok(
    leastSquares(free, b, { maxIterations: 30, tolerance: 1.1 * normalResidual }).converged,
  );
  const hopeless = problemOf([30, 12], (t) => 1e-10 ** t, { misfit: 1 });
  const { message } = leastSquares(hopeless.A, hopeless.b, { onFailure: 'return' });
  const damping = Number(/set damping, such as (\S+),/.exec(message)[1]);
  const { x } = leastSquares(hopeless.A, hopeless.b, { damping });
  assert.ok(dot(x, x) < 12);
});

test('bad arguments are refused', () => {
  refuses(() => leastSquares([[1], [2]], [1]), /b has length 1, but 2/);
  refuses(() => leastSquares([[1]], [Infinity]), /b\[0\] is Infinity/);
  refuses(() => leastSquares([[1]], [1], { damping: -1 }), /must not be negative/);
  const multiply = ([x, y]) => [x + 2 * y];
  refuses(
    () => leastSquares(matrixFree({ shape: [1, 2], multiply }), [1]),
    /give matrixFree a multiplyTransposed/,
  );
  refuses(
    () =>
      leastSquares(
        matrixFree({ shape: [1, 2], multiply, multiplyTransposed: ([v]) => [v, v] }),
        [1],
      ),
    /not the transpose/,
  );
});

test('a grid keeps its boundary values', () => {
  const sides = [0, 4].map((value) => ({ type: 'dirichlet', value }));
  const { x } = leastSquares(diffusion({ shape: [3], boundary: { x: sides } }), [0, 0, 0]);
  assertClose(x, [1, 2, 3], 1e-12);
});
