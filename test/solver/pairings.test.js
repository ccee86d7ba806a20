import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cg, chebyshev, gaussSeidel, jacobi, nesterov, solve } from '../../build/index.js';
import { randomVector } from '../support/helpers.js';
import { assertAtMost, assertSolved, laplacian } from '../support/systems.js';

const A = laplacian(31);
const b = randomVector(A.size);
const attempt = (iteration, accelerator, options) =>
  solve(A, b, { iteration, accelerator, onFailure: 'return', ...options });

test('CG over a nonsymmetric iteration stops soon after it stalls, and says why', async () => {
  const result = await attempt(gaussSeidel(), cg());
  assert.equal(result.status, 'stagnated');
  assertAtMost(result.iterations, 150);
  assert.match(result.message, /CG relies on a symmetric iteration.*use gmres/);
  assertSolved(A, b, await attempt(gaussSeidel({ order: 'symmetric' }), cg()));
});

test('Jacobi takes the damping that lets Nesterov accelerate it', async () => {
  const result = await attempt(jacobi(), nesterov());
  assertSolved(A, b, result);
  assert.equal(result.method.iteration.damping, 2 / 3);
  const undamped = await attempt(jacobi({ damping: 1 }), nesterov({ applications: 1 }));
  assertAtMost(result.iterations, undamped.iterations / 5);
});

test('Nesterov applies undamped Jacobi twice a step by itself', async () => {
  const once = await attempt(jacobi({ damping: 1 }), nesterov({ applications: 1 }));
  const result = await attempt(jacobi({ damping: 1 }), nesterov());
  assertSolved(A, b, result);
  assert.equal(result.method.accelerator.applications, 2);
  assertAtMost(2 * result.iterations, once.iterations / 4);
});

test('Jacobi stays undamped for a spectrum that is given, and for Chebyshev', async () => {
  const spectrum = [-Math.cos(Math.PI / 32), Math.cos(Math.PI / 32)];
  for (const accelerator of [nesterov({ spectrum }), chebyshev({ spectrum }), chebyshev()]) {
    const result = await attempt(jacobi(), accelerator);
    assertSolved(A, b, result);
    assert.equal(result.method.iteration.damping, 1);
  }
});

test('undamped Jacobi that fails under Nesterov is told to damp', async () => {
  const result = await attempt(jacobi({ damping: 1 }), nesterov({ applications: 1 }), {
    maxIterations: 500,
  });
  assert.match(result.message, /lower the damping to 2\/3/);
});
