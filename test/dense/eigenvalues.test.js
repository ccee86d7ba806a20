import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { eigenvalues } from '../../build/dense/eigenvalues.js';
import { seededRandom } from '../../build/random.js';
import { assertNear, check, polar } from '../theory/reference.js';

const square = (size, entry) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
const product = (a, b) =>
  square(a.length, (i, j) => a[i].reduce((sum, v, k) => sum + v * b[k][j], 0));

function assertSpectrum(matrix, expected, tolerance) {
  const found = eigenvalues(matrix);
  assert.equal(found.length, expected.length);
  for (const { re, im } of expected) {
    const match = found.findIndex((b) => Math.hypot(b.re - re, b.im - im) <= tolerance);
    assert.ok(match >= 0, `${re} + ${im}i is missing`);
    found.splice(match, 1);
  }
}

test('finds a spectrum hidden by a similarity, at any scale', () => {
  for (const [size, scale] of [
    [2, 1],
    [6, 1e-200],
    [12, 1e200],
    [60, 1],
  ]) {
    const random = seededRandom(size);
    const pairs = Array.from({ length: size / 2 }, () => polar(scale * random(), 3 * random()));
    const blocks = square(size, (i, j) => {
      if (i >> 1 !== j >> 1) return i < j ? (scale * random()) / size : 0;
      return i === j ? pairs[i >> 1].re : (j - i) * pairs[i >> 1].im;
    });
    const v = Array.from({ length: size }, random);
    const length = Math.hypot(...v);
    const mirror = square(size, (i, j) => Number(i === j) - (2 * v[i] * v[j]) / length ** 2);
    const expected = pairs.flatMap((b) => [b, { re: b.re, im: -b.im }]);
    assertSpectrum(product(mirror, product(blocks, mirror)), expected, 1e-9 * scale);
  }
});

test('ends on cyclic shifts, where the usual shifts make no progress', () => {
  for (let size = 1; size <= 12; size++) {
    const roots = Array.from({ length: size }, (_, k) => polar(1, (2 * Math.PI * k) / size));
    assertSpectrum(
      square(size, (i, j) => Number(i === (j + 1) % size)),
      roots,
      1e-12,
    );
  }
});

test('matches the traces of powers for small integer matrices, defective ones included', () => {
  const entries = fc.array(fc.constantFrom(-1, 0, 0, 0, 1), { minLength: 49, maxLength: 49 });
  check(
    [fc.integer({ min: 1, max: 7 }), entries],
    (size, values) => {
      const matrix = square(size, (i, j) => values[i * size + j]);
      const found = eigenvalues(matrix);
      for (let k = 1, power = matrix; k <= size; k++, power = product(power, matrix)) {
        const terms = found.map(({ re, im }) =>
          polar(Math.hypot(re, im) ** k, k * Math.atan2(im, re)),
        );
        const trace = power.reduce((sum, row, i) => sum + row[i], 0);
        assertNear(
          terms.reduce((sum, term) => sum + term.re, 0),
          trace,
          1e-9,
        );
      }
    },
    2000,
  );
});

test('takes empty, zero and non-finite matrices', () => {
  assert.deepEqual(eigenvalues([]), []);
  assertSpectrum(
    square(3, () => 0),
    Array(3).fill({ re: 0, im: 0 }),
    0,
  );
  for (const bad of [NaN, Infinity]) {
    assert.deepEqual(
      eigenvalues(square(3, (i) => (i ? 1 : bad))),
      Array(3).fill({ re: NaN, im: NaN }),
    );
  }
});
