// Values from an independent NumPy implementation on 255² unknowns, for the experiments and the
// tests. A pair is the factor over cycles 41 to 60 and the iterations to 1e-8; a single number is
// the iterations.

import { blackBoxMultigrid, gaussSeidel, geometricMultigrid, type Iteration, jacobi } from 'vcycle';
import { lognormal2d, uniform2d } from 'vcycle/gallery';
import type { Spectrum } from '../support/runs.js';

type Sweeps = readonly [number, number];

interface Reference {
  cycle: string;
  iteration: Iteration;
  spectrum: Spectrum;
  stationary: Record<string, [factor: number, iterations: number]>;
  krylov: Record<string, number>;
}

export function jacobiCycle(damping: number, sweeps: Sweeps) {
  return geometricMultigrid({ smoother: jacobi({ damping }), sweeps, cycle: 'v' });
}

export function redBlackCycle(sweeps: Sweeps) {
  return geometricMultigrid({ smoother: gaussSeidel({ order: 'red-black' }), sweeps, cycle: 'v' });
}

export function blackBoxCycle() {
  return blackBoxMultigrid({
    smoother: gaussSeidel({ order: 'lexicographic' }),
    sweeps: [1, 1],
    cycle: 'v',
  });
}

export const POISSON: Reference[] = [
  {
    cycle: 'Jacobi 0.8, V(1,0)',
    iteration: jacobiCycle(0.8, [1, 0]),
    spectrum: [-0.6, 0.6],
    stationary: { plain: [0.594, 32], nesterov: [0.594, 32], chebyshev: [0.334, 18] },
    krylov: { cg: 17, gmres: 17 },
  },
  {
    cycle: 'Jacobi 8/13, V(1,0)',
    iteration: jacobiCycle(8 / 13, [1, 0]),
    spectrum: [-3 / 13, 9 / 13],
    stationary: { plain: [0.685, 42], nesterov: [0.445, 22], chebyshev: [0.333, 18] },
    krylov: { cg: 17, gmres: 17 },
  },
  {
    cycle: 'Jacobi 0.8, V(1,1)',
    iteration: jacobiCycle(0.8, [1, 1]),
    spectrum: [0, 0.36],
    stationary: { plain: [0.357, 16], nesterov: [0.235, 12], chebyshev: [0.153, 9] },
    krylov: { cg: 9, gmres: 9 },
  },
  {
    cycle: 'Red-black V(1,0)',
    iteration: redBlackCycle([1, 0]),
    spectrum: [0, 0.34],
    stationary: { plain: [0.354, 14], nesterov: [0.241, 11], chebyshev: [0.323, 15] },
    krylov: { cg: 54, gmres: 10 },
  },
  {
    cycle: 'Red-black V(1,0)',
    iteration: redBlackCycle([1, 0]),
    spectrum: [-0.125, 0.34],
    stationary: { nesterov: [0.243, 11], chebyshev: [0.195, 10] },
    krylov: {},
  },
  {
    cycle: 'Red-black V(1,1)',
    iteration: redBlackCycle([1, 1]),
    spectrum: [0, 0.12],
    stationary: { plain: [0.116, 7], nesterov: [0.061, 6], chebyshev: [0.084, 7] },
    krylov: { cg: 7, gmres: 6 },
  },
];

/** Each is for one random field, and another field differs by some 0.05. */
export const DIFFUSION = [
  {
    field: 'log-normal',
    problem: lognormal2d,
    stationary: { plain: [0.184, 9], nesterov: [0.11, 7], chebyshev: [0.134, 9] },
    krylov: { gmres: 7 },
  },
  {
    field: 'uniform',
    problem: uniform2d,
    stationary: { plain: [0.159, 7], nesterov: [0.094, 7], chebyshev: [0.132, 9] },
    krylov: { gmres: 7 },
  },
];
