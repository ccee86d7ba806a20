import assert from 'node:assert/strict';
import { test } from 'node:test';
import { diffusion, stencil } from '../../build/index.js';
import { bandSolver } from '../../build/iterations/multigrid/black-box/band.js';
import { naiveMultiply, naiveResidual, randomVector, withContext } from '../support/helpers.js';

function factor(context, { size, indptr, indices, data }) {
  const { arena } = context;
  return bandSolver(context, 'f64', {
    rows: size,
    columns: size,
    nonzeros: data.length,
    indptr: arena.copyOf('i32', indptr),
    indices: arena.copyOf('i32', indices),
    data: arena.copyOf('f64', data),
  });
}

test('a band solves definite and singular grids, of any width and contrast', () =>
  withContext(1, (context) => {
    for (const shape of [[1], [40], [8, 9], [9, 8], [4, 5, 6]]) {
      for (const boundary of shape[0] > 1 ? ['dirichlet', 'neumann'] : ['dirichlet']) {
        const mask = Uint8Array.from({ length: shape.reduce((a, b) => a * b) }, (_, cell) =>
          cell % shape[0] === 3 ? 2 : 0,
        );
        const coefficient = (x, y) => (x + y < 6 ? 1e6 : 0.1);
        const A = diffusion({ shape, boundary, mask, coefficient }).toSparse();
        const b = naiveMultiply(A, randomVector(A.size, 1));
        const x = context.arena.zeros('f64', A.size);
        factor(context, A).solve(context.arena.copyOf('f64', b), x);
        assert.ok(naiveResidual(A, b, x.view()) < 1e-13);
        assert.ok(x.view().every((value) => Math.abs(value) < 3));
      }
    }
  }));

test('it declines an indefinite matrix and a wide one', () =>
  withContext(1, (context) => {
    const helmholtz = stencil({ shape: [30], weights: [-1, 1.5, -1] });
    for (const A of [helmholtz, diffusion({ shape: [500, 2] })])
      assert.equal(factor(context, A.toSparse()), undefined);
  }));
