import {
  cg,
  chebyshev,
  createSolver,
  gmres,
  type Iteration,
  nesterov,
  type Operator,
  plain,
  type Solver,
  type SolverOptions,
} from 'vcycle';
import { randomVector } from '../../src/random.js';

export type Spectrum = [b1: number, bN: number];
/** An operator that can also be applied directly. */
export type Problem = Operator & { multiply(x: Float64Array): Float64Array };

export const TOLERANCE = 1e-8;

/** By name, each from the extreme eigenvalues. */
export const ACCELERATORS = {
  plain: () => plain(),
  nesterov: (spectrum: Spectrum) => nesterov({ spectrum }),
  chebyshev: (spectrum: Spectrum) => chebyshev({ spectrum }),
  cg: () => cg(),
  gmres: () => gmres(),
};

export type AcceleratorName = keyof typeof ACCELERATORS;

/** From a zero start, this b gives the errors of the paper's zero b and random start. */
export function rightHandSide(A: Problem): Float64Array {
  return A.multiply(randomVector(A.size));
}

/** Runs `work` with a solver that, like the paper's, is in double precision and on one thread. */
export async function withSolver<Value>(
  A: Problem,
  options: SolverOptions,
  work: (solver: Solver) => Value,
): Promise<Value> {
  const solver = await createSolver(A, { threads: 1, precision: 'double', ...options });
  try {
    return await work(solver);
  } finally {
    solver.dispose();
  }
}

/** The geometric mean of residual ratios 41 to 60 on A x = 0, from a random start. */
export function measureFactor(A: Problem, options: SolverOptions): Promise<number> {
  return withSolver(A, options, (solver) => solver.analyze({ iterations: 60 }).measuredFactor);
}

/** The paper's bounds for Black Box multigrid: b1 = 0, and bN from plain cycles. */
export async function boundsFromPlainCycles(A: Problem, iteration: Iteration): Promise<Spectrum> {
  return [0, await measureFactor(A, { iteration, accelerator: plain() })];
}
