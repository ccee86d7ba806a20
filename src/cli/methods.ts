// The command line's names for the methods, and the settings that each takes.
import type { Accelerator } from '../accelerators/accelerator.js';
import * as vcycle from '../index.js';
import type { Iteration } from '../iterations/iteration.js';
import type { Smoother } from '../iterations/smoother.js';

/** Every method's options, under the names that their flags have too. */
export type Settings = vcycle.JacobiOptions &
  vcycle.ChebyshevSmootherOptions &
  vcycle.IluOptions &
  vcycle.GeometricMultigridOptions &
  vcycle.AlgebraicMultigridOptions &
  Pick<vcycle.NesterovOptions, 'spectrum' | 'applications'> &
  vcycle.GmresOptions &
  vcycle.AndersonOptions;

export type Setting = keyof Settings;

export interface MethodEntry<Method> {
  /** `create` gets these settings only. */
  readonly takes: readonly Setting[];
  readonly create: (settings: never) => Method;
}

function entry<Method>(
  create: (settings: never) => Method,
  ...takes: Setting[]
): MethodEntry<Method> {
  return { create, takes };
}

function gaussSeidel(order: vcycle.GaussSeidelOptions['order']): MethodEntry<Smoother> {
  return entry(({ damping }: Settings) => vcycle.gaussSeidel({ order, damping }), 'damping');
}

const CYCLE = ['smoother', 'sweeps', 'cycle'] as const;

export const HINTS = ['nearNullSpace', 'coordinates', 'blockSize', 'gradient'] as const;

export const SMOOTHERS: Record<string, MethodEntry<Smoother>> = {
  richardson: entry(vcycle.richardson, 'damping'),
  jacobi: entry(vcycle.jacobi, 'damping'),
  'l1-jacobi': entry(vcycle.l1Jacobi),
  chebyshev: entry(vcycle.chebyshevSmoother, 'degree'),
  'gauss-seidel': gaussSeidel('lexicographic'),
  'symmetric-gauss-seidel': gaussSeidel('symmetric'),
  'red-black': gaussSeidel('red-black'),
  ilu: entry(vcycle.ilu),
};

export const MULTIGRIDS: Record<string, MethodEntry<Iteration>> = {
  geometric: entry(vcycle.geometricMultigrid, ...CYCLE, 'fullMultigrid'),
  'black-box': entry(vcycle.blackBoxMultigrid, ...CYCLE, 'fullMultigrid'),
  algebraic: entry(vcycle.algebraicMultigrid, ...CYCLE, 'coarsening', 'strength', ...HINTS),
};

export const ITERATIONS: Record<string, MethodEntry<Iteration>> = {
  ...SMOOTHERS,
  ilu: entry(vcycle.ilu, 'dropTolerance', 'fill'),
  direct: entry(vcycle.direct),
  'saddle-point': entry(vcycle.saddlePoint),
  ...MULTIGRIDS,
};

export const ACCELERATORS: Record<string, MethodEntry<Accelerator>> = {
  plain: entry(vcycle.plain),
  nesterov: entry(vcycle.nesterov, 'spectrum', 'applications'),
  chebyshev: entry(vcycle.chebyshev, 'spectrum'),
  cg: entry(vcycle.cg),
  minres: entry(vcycle.minres),
  gmres: entry(vcycle.gmres, 'restart'),
  bicgstab: entry(vcycle.bicgstab),
  anderson: entry(vcycle.anderson, 'depth'),
};
