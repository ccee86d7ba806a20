import assert from 'node:assert/strict';
import { test } from 'node:test';
import { coarsestSolver } from '../../build/iterations/multigrid/coarsest.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { assertClose, naiveResidual, norm, randomVector, withContext } from '../support/helpers.js';
import { mapEntries } from '../support/systems.js';
import { blockDiagonal, denseSolve, grid, toDense } from './problems.js';
import { applied, rightSide } from './support.js';

/** The matrix is freed, and its memory overwritten, before the solver is used. */
function solveAll(A, { precision, ...options }, ...sides) {
  return withContext(1, (context) => {
    const { arena } = context;
    const level = arena.scoped((scratch) => {
      const csr = uploadCsr(scratch, A);
      const built = coarsestSolver(context, csr, options);
      for (const array of [csr.indptr, csr.indices, csr.data]) array.view().fill(-1);
      return built;
    });
    return sides.map((b) => applied(arena, level.solve, b, precision));
  });
}

test('it agrees with Gaussian elimination in both precisions', async () => {
  for (const [precision, tolerance] of [
    ['f32', 1e-6],
    ['f64', 1e-13],
  ]) {
    for (const wind of [0, 0.5]) {
      const A = grid([7, 9], { shift: 0.3, wind });
      const b = randomVector(A.size);
      const [x] = await solveAll(A, { symmetric: wind === 0, precision }, b);
      assertClose(x, denseSolve(toDense(A), b), tolerance);
    }
  }
});

test('floating components with entries rounded to f32 do not magnify a constant', async () => {
  const weight = (i, j) => 1.1 + Math.sin(i * j);
  const exact = blockDiagonal(grid([21, 19], { weight }), grid([2, 2], { weight }));
  const A = mapEntries(exact, (_i, _j, a) => Math.fround(a));
  const [b, ones] = [rightSide(exact), new Float64Array(A.size).fill(1)];
  for (const symmetric of [true, false]) {
    const [x, y] = await solveAll(A, { symmetric, tolerance: 2e-7 }, b, ones);
    assert.ok(naiveResidual(A, b, x) < 1e-5);
    assert.ok(Math.max(...y.map(Math.abs)) < 1e4);
  }
});

test('it is a symmetric operator on a singular matrix', async () => {
  const A = grid([12, 11], { weight: (i) => 1 + i / 7 });
  const [u, v] = [randomVector(A.size, 1), randomVector(A.size, 2)];
  const [mu, mv] = await solveAll(A, { symmetric: true }, u, v);
  const skew = u.reduce((sum, _, i) => sum + u[i] * mv[i] - v[i] * mu[i], 0);
  assert.ok(Math.abs(skew) < 1e-13 * norm(mu) * norm(v));
});
