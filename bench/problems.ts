// The benchmark's model problems. Each takes the package, which is dist/ for timings and build/ where
// a job must look inside.
import type { GridOperator, SolverOptions, SparseMatrix } from 'vcycle';
import { randomVector } from '../src/random.js';
import type { BySize, Case, Outcome } from './suite.js';

type Package = typeof import('vcycle') & typeof import('vcycle/gallery');

export interface System {
  A: SparseMatrix | GridOperator;
  options?: SolverOptions & { coordinates?: Float64Array };
  /** The constant Laplacian, whose matrix need not be stored to check a residual. */
  isLaplacian?: boolean;
}

/** The points along each axis. Problems that are always square or cubic read the first. */
export type Shape = number[];

interface Problem {
  label(shape: string): string;
  create(vcycle: Package, shape: Shape): System;
}

export const square = (size: number): Shape => [size, size];
export const cube = (size: number): Shape => [size, size, size];

function formatShape(shape: Shape): string {
  return shape.every((size) => size === shape[0])
    ? `${shape[0]}${shape.length === 2 ? '²' : '³'}`
    : shape.join('×');
}

export const problems = {
  poisson: {
    label: (shape) => `Poisson ${shape}`,
    create: ({ diffusion }, shape) => ({ A: diffusion({ shape }), isLaplacian: true }),
  },
  lognormal: {
    label: (shape) => `Log-normal elements ${shape}`,
    create: ({ lognormal2d }, [size]) => ({ A: lognormal2d(size) }),
  },
  matrix: {
    label: (shape) => `Poisson ${shape} as a matrix`,
    create: ({ diffusion }, shape) => ({ A: diffusion({ shape }).toSparse() }),
  },
  mesh: {
    label: (shape) => `Triangles ${shape}, in mesh order`,
    create: ({ triangles2d }, [size]) => ({ A: triangles2d(size) }),
  },
  shuffled: {
    label: (shape) => `Triangles ${shape}, shuffled`,
    create: ({ triangles2d }, [size]) => ({ A: triangles2d(size, { shuffle: true }) }),
  },
  elasticity: {
    label: (shape) => `Elasticity, ${shape} nodes`,
    create({ elasticity3d }, [size]) {
      const { matrix, coordinates } = elasticity3d(size);
      return { A: matrix, options: { coordinates } };
    },
  },
  convection: {
    label: (shape) => `Convection-diffusion ${shape}`,
    create: ({ convection2d }, [size]) => ({ A: convection2d(size) }),
  },
} satisfies Record<string, Problem>;

export type ProblemName = keyof typeof problems;
type NamedProblems = Record<string, [ProblemName, Shape]>;

export interface Instance {
  problem: ProblemName;
  size: Shape;
}

export function createSystem(vcycle: Package, { problem, size }: Instance): System {
  return problems[problem].create(vcycle, size);
}

export function labelOf(problem: ProblemName, size: Shape, reusesOut = false): string {
  return problems[problem].label(formatShape(size)) + (reusesOut ? ' into `out`' : '');
}

/** The problems that are compared with hypre. */
export function largeProblems(pick: BySize): NamedProblems {
  const [plane, box] = [square(pick(1023, 127)), cube(pick(127, 23))];
  return {
    poisson2d: ['poisson', plane],
    lognormal2d: ['lognormal', plane],
    poisson3d: ['poisson', box],
    matrix2d: ['matrix', plane],
    matrix3d: ['matrix', box],
    mesh: ['mesh', square(pick(1000, 120))],
    shuffled: ['shuffled', square(pick(1000, 120))],
    elasticity: ['elasticity', cube(pick(40, 10))],
  };
}

export function rightHandSide(size: number, seed = 1): Float64Array {
  return randomVector(size, seed);
}

export async function loadPackage(): Promise<Package> {
  return { ...(await import('vcycle')), ...(await import('vcycle/gallery')) };
}

export async function loadInternals() {
  const { heap } = await import('../src/runtime/heap.js');
  const { profile } = await import('../src/runtime/profile.js');
  const vcycle: Package = {
    ...(await import('../src/index.js')),
    ...(await import('../src/gallery/index.js')),
  };
  return { vcycle, heap, profile };
}

/** A case for each problem. */
export function mapProblems(
  named: NamedProblems,
  run: (problem: ProblemName, size: Shape, name: string) => Outcome,
): Record<string, Case> {
  return Object.fromEntries(
    Object.entries(named).map(([name, [problem, size]]) => [name, () => run(problem, size, name)]),
  );
}
