// Multi-step momentum, and two applications per step, on real iterations.

import {
  type Accelerator,
  bicgstab,
  chebyshev,
  gaussSeidel,
  type Iteration,
  jacobi,
  nesterov,
  plain,
  type Solver,
} from 'vcycle';
import { lognormal2d, poisson2d } from 'vcycle/gallery';
import { randomVector } from '../../src/random.js';
import { blackBoxCycle, jacobiCycle, redBlackCycle } from '../multigrid/reference.js';
import {
  boundsFromPlainCycles,
  type Problem,
  type Spectrum,
  TOLERANCE,
  withSolver,
} from '../support/runs.js';
import type { Row, Section, Settings } from '../support/section.js';
import { bestCoefficients } from './coefficients.js';
import { STEPS, stepsLabel } from './theory.js';

const DIVERGED = 1e12;
const MOST_STEPS = 20_000;

/** Every scheme is given the same bounds. */
type Case = [name: string, A: Problem, iteration: Iteration, bounds: Spectrum];

async function listCases({ dampingSize, relaxationSize }: Settings): Promise<Case[]> {
  const [small, smallField] = [poisson2d(relaxationSize), lognormal2d(relaxationSize)];
  const [large, largeField] = [poisson2d(dampingSize), lognormal2d(dampingSize)];
  const radius = Math.cos(Math.PI / (relaxationSize + 1));
  const relaxation = async (
    name: string,
    A: Problem,
    order: 'symmetric' | 'lexicographic' | 'red-black',
  ): Promise<Case> => {
    const iteration = gaussSeidel({ order });
    const { bN } = await withSolver(A, { iteration }, (solver) =>
      solver.analyze({ iterations: 1 }),
    );
    return [name, A, iteration, [0, bN]];
  };
  return [
    ['Jacobi', small, jacobi({ damping: 1 }), [-radius, radius]],
    await relaxation('Symmetric Gauss-Seidel', small, 'symmetric'),
    await relaxation('Gauss-Seidel', small, 'lexicographic'),
    await relaxation('Multicolour Gauss-Seidel, log-normal', smallField, 'red-black'),
    ['Jacobi 0.8, V(1,0)', large, jacobiCycle(0.8, [1, 0]), [-0.6, 0.6]],
    ['Jacobi 0.8, V(1,1)', large, jacobiCycle(0.8, [1, 1]), [0, 0.36]],
    ['Red-black V(1,0)', large, redBlackCycle([1, 0]), [0, 0.34]],
    [
      'Black Box V(1,1), log-normal',
      largeField,
      blackBoxCycle(),
      await boundsFromPlainCycles(largeField, blackBoxCycle()),
    ],
  ];
}

export async function multistepPractice(settings: Settings): Promise<Section> {
  const rows: Row[] = [];
  for (const [name, A, iteration, spectrum] of await listCases(settings)) {
    // A random b has smooth errors, which relaxation takes long enough over to show its rate.
    const b = randomVector(A.size);
    const count = (accelerator: Accelerator, applications = 1) =>
      withSolver(A, { iteration, accelerator }, (solver) => {
        const { converged, iterations, status } = solver.solve(b, { onFailure: 'return' });
        return converged ? applications * iterations : status;
      });
    const row: Row = { Iteration: name, Plain: await count(plain()) };
    await withSolver(A, { iteration, accelerator: plain() }, (solver) => {
      for (const steps of STEPS) {
        row[stepsLabel(steps)] = runMultistep(A, b, solver, bestCoefficients(steps, ...spectrum));
      }
    });
    row.Chebyshev = await count(chebyshev({ spectrum }));
    row['Nesterov, 2 applications'] = await count(nesterov({ spectrum, applications: 2 }), 2);
    row.BiCGStab = await count(bicgstab(), 2);
    rows.push(row);
  }
  const caption = `Applications of the iteration to reach 1e-8 for a random b: relaxation on ${settings.relaxationSize}² unknowns, and multigrid on ${settings.dampingSize}². The problem is Poisson unless named. All but BiCGStab are given the same b1 and bN, with b1 = 0 for Gauss-Seidel.`;
  return {
    title: 'Multi-step momentum in practice',
    tables: [{ name: 'multistep-runs', caption, rows }],
  };
}

/** The steps that the scheme takes from a zero start. One plain iteration of `solver` applies M. */
export function runMultistep(
  A: Problem,
  b: Float64Array,
  solver: Solver,
  coefficients: number[],
): number | string {
  const norm = (vector: Float64Array) =>
    Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
  const iterates = coefficients.map(() => new Float64Array(A.size));
  for (let step = 0; step < MOST_STEPS; step++) {
    const y = new Float64Array(A.size);
    coefficients.forEach((a, j) => {
      for (let i = 0; i < y.length; i++) y[i] += a * iterates[j][i];
    });
    const r = A.multiply(y).map((product, i) => b[i] - product);
    const residual = norm(r) / norm(b);
    if (residual <= TOLERANCE) return step;
    if (residual > DIVERGED) return 'diverged';
    const { x: e } = solver.solve(r, { maxIterations: 1, onFailure: 'return' });
    iterates.pop();
    iterates.unshift(y.map((value, i) => value + e[i]));
  }
  return 'max-iterations';
}
