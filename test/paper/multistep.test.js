import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chebyshevParameters, gaussSeidel, nesterov, optimalMomentum, plain } from 'vcycle';
import { poisson2d } from 'vcycle/gallery';
import { eigenvalues } from '../../build/dense/eigenvalues.js';
import {
  bestCoefficients,
  multistepFactor,
} from '../../build/experiments/multistep/coefficients.js';
import { runMultistep } from '../../build/experiments/multistep/practice.js';
import { range } from '../../build/experiments/support/numbers.js';
import { rightHandSide, withSolver } from '../../build/experiments/support/runs.js';
import { assertNear, between, check, polar, rootModulus } from '../theory/reference.js';

const SPECTRA = [
  [0, 0.99],
  [-0.3, 0.9],
  [-0.5, 0.9],
  [-0.6, 0.6],
  [-2, 0.3],
];

function worstFactor(coefficients, [b1, bN], intervals = 100) {
  return Math.max(...range(b1, bN, intervals).map((b) => multistepFactor(coefficients, b)));
}

test("multistepFactor is the companion matrix's spectral radius", () => {
  check(
    [between(-1, 1), between(-1, 1), between(0, 1.5), between(0, Math.PI)],
    (c, d, modulus, angle) => {
      const b = polar(modulus, angle);
      assertNear(multistepFactor([1 + c, -c, 0, 0], b), rootModulus(c, b), 1e-6);
      const coefficients = [1 + c, d - c, -d];
      const roots = eigenvalues([coefficients.map((a) => a * b.re), [1, 0, 0], [0, 1, 0]]);
      assertNear(
        multistepFactor(coefficients, b.re),
        Math.max(...roots.map(({ re, im }) => Math.hypot(re, im))),
        1e-6,
      );
    },
  );
});

test('one step is Theorem 1, and more steps approach Chebyshev', () => {
  for (const spectrum of SPECTRA) {
    assertNear(bestCoefficients(1, ...spectrum)[1], -optimalMomentum(...spectrum).c, 1e-7);
    const factors = [1, 2, 4, 8].map((steps) =>
      worstFactor(bestCoefficients(steps, ...spectrum), spectrum),
    );
    assert.ok(factors.slice(1).every((factor, i) => factor <= factors[i] + 1e-4));
    const limit = chebyshevParameters(...spectrum).factor;
    assert.ok(factors[3] > limit && factors[3] - limit < 0.25 * (factors[0] - limit));
  }
});

test('no two-step coefficients on a lattice beat the linear programme', () => {
  for (const spectrum of SPECTRA) {
    const best = worstFactor(bestCoefficients(2, ...spectrum), spectrum);
    for (const a1 of range(-2, 1, 60)) {
      for (const a2 of range(-0.5, 0.5, 40)) {
        const isWorse = (b) => multistepFactor([1 - a1 - a2, a1, a2], b) >= best - 1e-4;
        assert.ok(spectrum.some(isWorse) || range(...spectrum, 100).some(isWorse));
      }
    }
  }
});

test("with one step, the experiment's loop takes as many iterations as nesterov()", async () => {
  const A = poisson2d(15);
  const [b, iteration, spectrum] = [
    rightHandSide(A),
    gaussSeidel({ order: 'symmetric' }),
    [0, 0.93],
  ];
  const steps = await withSolver(A, { iteration, accelerator: plain() }, (solver) =>
    runMultistep(A, b, solver, bestCoefficients(1, ...spectrum)),
  );
  const result = await withSolver(A, { iteration, accelerator: nesterov({ spectrum }) }, (solver) =>
    solver.solve(b),
  );
  assert.equal(steps, result.iterations);
});
