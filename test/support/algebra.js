// Naive references for the tests of complex systems, least squares and eigenpairs.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { SparseMatrix } from '../../build/index.js';

/** The one-file build of mathjs, which loads several times faster than its modules. */
export const math = createRequire(import.meta.url)('../../node_modules/mathjs/lib/browser/math.js');

export const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);

export function norm(x) {
  const largest = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return largest * Math.sqrt(x.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

export function assertClose(found, expected, tolerance) {
  assert.equal(found.length, expected.length);
  const gap = norm(Array.from(expected, (value, i) => value - found[i]));
  assert.ok(gap <= tolerance * norm(expected), `off by ${gap / norm(expected)}, past ${tolerance}`);
}

export function refuses(call, message) {
  assert.throws(call, { name: 'InputError', message });
}

/** The differences along each edge of a grid of nodes, with the last axis fastest. */
export function gradient(...shape) {
  const size = shape.reduce((product, length) => product * length);
  const builder = SparseMatrix.builder([
    shape.reduce((sum, length) => sum + (size / length) * (length - 1), 0),
    size,
  ]);
  let [row, stride] = [0, size];
  for (const length of shape) {
    stride /= length;
    for (let i = 0; i < size; i++) {
      if (Math.floor(i / stride) % length < length - 1)
        builder.addBlock([row++], [i, i + stride], [-1, 1]);
    }
  }
  return builder.build();
}

/** The Laplacian of that grid with free sides. */
export function laplacian(...shape) {
  const G = gradient(...shape);
  return G.transposed().times(G);
}

/** Both parts of A x, one after the other. */
export function multiplyComplex({ re: K, im: C }, { re, im }) {
  const [Ky, Cx, Cy] = [K.multiply(im), C.multiply(re), C.multiply(im)];
  return [
    ...K.multiply(re).map((value, i) => value - Cy[i]),
    ...Ky.map((value, i) => value + Cx[i]),
  ];
}

/** A Hermitian matrix: the same magnitudes, with a phase on each edge. */
export function withPhases(L, phase) {
  const [re, im] = [L.scaled(1), L.scaled(0)];
  for (let i = 0; i < L.size; i++) {
    for (let k = L.indptr[i]; k < L.indptr[i + 1]; k++) {
      const j = L.indices[k];
      const angle = Math.sign(j - i) * phase(Math.min(i, j), Math.max(i, j));
      [re.data[k], im.data[k]] = [L.data[k] * Math.cos(angle), L.data[k] * Math.sin(angle)];
    }
  }
  return { re, im };
}
