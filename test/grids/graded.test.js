// Grids whose spacing varies along an axis.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createSolver, diffusion, InputError, solve } from '../../build/index.js';
import { assertClose, naiveMultiply, naiveResidual, randomVector } from '../support/helpers.js';
import { anyGrids, optionsOf } from './naive.js';

const SCHEMES = ['difference', 'element'];

/** Gaps on (0, 1) that are finest at 0, by about e to the `strength`. */
function stretchedGaps(count, strength) {
  const at = (k) => Math.expm1((strength * k) / count) / Math.expm1(strength);
  return Array.from({ length: count }, (_, k) => at(k + 1) - at(k));
}

/** The options with each axis's spacing as an array, times 1 ± `unevenness`. */
function withGaps(options, unevenness) {
  const spacing = options.shape.map((length, axis) => {
    const kinds = [options.boundary['xyz'[axis]]].flat().map((side) => side.type ?? side);
    const sides = kinds.length === 1 ? [kinds[0], kinds[0]] : kinds;
    const count =
      sides[0] === 'periodic'
        ? length
        : length - 1 + sides.filter((kind) => kind === 'dirichlet').length;
    const mean = options.spacing[axis] ?? options.spacing;
    return count === 0
      ? mean
      : randomVector(count, axis).map((noise) => mean * (1 + unevenness * noise));
  });
  return { ...options, spacing };
}

const shifted = (values) => values.map((value) => value + 1);

test('on any grid, the stored stencil is the symmetric matrix, and nearly even gaps give the even grid', () => {
  const property = fc.property(anyGrids([12, 7, 4]), (grid) => {
    const options = optionsOf(grid);
    const A = diffusion(withGaps(options, 0.8));
    const [x, y] = [randomVector(A.size, 3), randomVector(A.size, 4)];
    const [Ax, Ay] = [A.multiply(x), A.multiply(y)];
    assertClose(shifted(Ax), shifted(naiveMultiply(A.toSparse(), x)), 1e-12);
    const dot = (u, v) => u.reduce((sum, value, i) => sum + value * v[i], 0);
    assert.ok(Math.abs(dot(y, Ax) - dot(x, Ay)) <= 1e-11 * (1 + Math.sqrt(dot(Ax, Ax) * A.size)));
    const [even, nearly] = [diffusion(options), diffusion(withGaps(options, 1e-10))];
    assertClose(shifted(nearly.multiply(x)), shifted(even.multiply(x)), 1e-7);
    assertClose(shifted(nearly.positions(0)), shifted(even.positions(0)), 1e-7);
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

for (const scheme of SCHEMES) {
  test(`${scheme}: the error is of second order, with a value, a flux, a source and a reaction`, async () => {
    const exact = (x, y) => Math.exp(x) * Math.sin(2 * y + 1);
    const errorAt = async (n) => {
      const A = diffusion({
        shape: [n, n],
        scheme,
        spacing: [stretchedGaps(n, 3), stretchedGaps(n + 1, -2)],
        reaction: 2,
        boundary: {
          x: [
            { type: 'dirichlet', value: exact },
            { type: 'neumann', flux: exact },
          ],
          y: { type: 'dirichlet', value: exact },
        },
      });
      const { x: u } = await solve(
        A,
        A.source((x, y) => 5 * exact(x, y)),
        { tolerance: 1e-11 },
      );
      const [xs, ys] = [A.positions(0), A.positions(1)];
      return Math.max(
        ...u.map((value, k) => Math.abs(value - exact(xs[k % n], ys[Math.floor(k / n)]))),
      );
    };
    const ratio = (await errorAt(32)) / (await errorAt(64));
    assert.ok(ratio > 3.5 && ratio < 4.6, String(ratio));
  });

  test(`${scheme}: a boundary layer with obstacles takes few steps, and can be updated`, async () => {
    const n = 120;
    const mask = new Uint8Array(n * n).map((_, k) =>
      Math.hypot((k % n) - 40, k / n - 70) < 15 ? 2 : 0,
    );
    const make = (strength) =>
      diffusion({ shape: [n, n], scheme, mask, spacing: [1 / n, stretchedGaps(n + 1, strength)] });
    const solver = await createSolver(make(2));
    for (const A of [make(2), make(6)]) {
      solver.update(A);
      const b = A.source(1);
      const { x, iterations } = solver.solve(b);
      assert.ok(naiveResidual(A.toSparse(), A.rightHandSide(b), x) <= 1e-8);
      assert.ok(iterations <= 25, `${iterations} iterations`);
    }
    solver.dispose();
  });
}

test('gaps that do not fit the axis are refused', () => {
  const cases = [
    [{ shape: [3], spacing: [[1, 2]] }, /spacing\[0\] has length 2, but 4 values are needed/],
    [{ shape: [1], spacing: [[1, 0]] }, /spacing\[0\]\[1\] must be a positive number/],
    [{ shape: [1], spacing: [[1, 1e-200]] }, /overflow/],
    [{ shape: [1], spacing: [[]], boundary: 'neumann' }, /must be a number/],
  ];
  for (const [options, message] of cases) {
    assert.throws(
      () => diffusion(options),
      (error) => error instanceof InputError && message.test(error.message),
    );
  }
});
