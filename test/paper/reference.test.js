// The paper's methods against an independent implementation, on 255² unknowns.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { poisson2d } from 'vcycle/gallery';
import { blackBoxCycle, DIFFUSION, POISSON } from '../../build/experiments/multigrid/reference.js';
import {
  ACCELERATORS,
  boundsFromPlainCycles,
  rightHandSide,
  TOLERANCE,
  withSolver,
} from '../../build/experiments/support/runs.js';
import { naiveResidual } from '../support/helpers.js';
import { assertNear } from '../theory/reference.js';

const SIZE = 255;

/** A function that measures one method on A, and checks the solution itself. */
function measurer(A) {
  const [b, matrix] = [rightHandSide(A), A.toSparse()];
  return (options, withFactor) =>
    withSolver(A, options, (solver) => {
      const { x, iterations } = solver.solve(b);
      assert.ok(naiveResidual(matrix, b, x) <= TOLERANCE);
      return {
        iterations,
        factor: withFactor && solver.analyze({ iterations: 60 }).measuredFactor,
      };
    });
}

const measurePoisson = measurer(poisson2d(SIZE));

for (const { cycle, iteration, spectrum, stationary, krylov } of POISSON) {
  for (const precision of ['double', 'mixed']) {
    test(`Poisson, ${cycle}, given ${spectrum.map((b) => b.toFixed(3))}, in ${precision} precision`, async (t) => {
      for (const [name, expected] of Object.entries({ ...stationary, ...krylov })) {
        const [factor, iterations] = name in stationary ? expected : [undefined, expected];
        await t.test(name, async () => {
          const accelerator = ACCELERATORS[name](spectrum);
          const measured = await measurePoisson({ iteration, accelerator, precision }, factor);
          if (factor) assertNear(measured.factor, factor, 0.02);
          assertNear(measured.iterations, iterations, Math.max(1, 0.05 * iterations));
        });
      }
    });
  }
}

for (const { field, problem, stationary, krylov } of DIFFUSION) {
  test(`Black Box, ${field}: the factors agree, and Nesterov is ahead of plain cycles`, async () => {
    const A = problem(SIZE);
    const iteration = blackBoxCycle();
    const spectrum = await boundsFromPlainCycles(A, iteration);
    const measure = measurer(A);
    const measured = {};
    for (const [name, [factor, iterations]] of Object.entries(stationary)) {
      measured[name] = await measure(
        { iteration, accelerator: ACCELERATORS[name](spectrum) },
        true,
      );
      assertNear(measured[name].factor, factor, 0.05);
      assertNear(measured[name].iterations, iterations, 2);
    }
    assert.ok(measured.nesterov.factor < measured.plain.factor);
    assert.ok(measured.nesterov.iterations <= measured.plain.iterations);
    assertNear(
      (await measure({ iteration, accelerator: ACCELERATORS.gmres() })).iterations,
      krylov.gmres,
      1,
    );
  });
}
