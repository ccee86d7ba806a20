// What one step of each accelerator sends and takes, on a box with one slab of `slab` for each rank.
import * as vcycle from 'vcycle';
import { type DistributedGrid, init } from 'vcycle/mpi';
import { randomVector } from '../../src/random.js';
import { fastest } from '../measure.js';
import { runOnRanks } from '../mpirun.js';

export type IterationName = 'default' | 'v11' | 'jacobi';
/** An accelerator, and whether it is given the spectrum. */
export type Rival = [
  'plain' | 'nesterov' | 'chebyshev' | 'cg' | 'gmres' | 'bicgstab' | 'anderson',
  boolean?,
];

interface Settings {
  slab: number[];
  iteration: IterationName;
  accelerators: Rival[];
  repeats: number;
}

const { jacobi, geometricMultigrid, ...others } = vcycle;
const world = init();
const DAMPING = 2 / 3;

/** Each iteration, with the ends of its spectrum on a box of any length. */
async function describe(
  name: IterationName,
  A: DistributedGrid,
): Promise<[vcycle.Iteration, [number, number]]> {
  if (name === 'jacobi') {
    const lowest = (2 / 3) * (1 - Math.cos(Math.PI / (A.shape[0] + 1)));
    return [jacobi({ damping: DAMPING }), [1 - 2 * DAMPING, 1 - DAMPING * lowest]];
  }
  const iteration = geometricMultigrid(
    name === 'v11' ? { smoother: jacobi(), sweeps: [1, 1] } : {},
  );
  const solver = await vcycle.createSolver(A, { iteration, accelerator: vcycle.nesterov() });
  const { b1, bN } = solver.analyze({ iterations: 1 });
  solver.dispose();
  return [iteration, [b1, bN]];
}

function observe(solver: vcycle.Solver, b: Float64Array, options: vcycle.SolveOptions) {
  const before = world.traffic;
  const { iterations, seconds } = solver.solve(b, options);
  return { iterations, seconds: seconds.solve, before, after: world.traffic };
}

/** The busiest rank's counts and rank 0's time, less those of a solve that takes no step. */
function perStep(solver: vcycle.Solver, b: Float64Array, repeats: number) {
  const [full, idle] = [{}, { tolerance: 2 }].map((options) =>
    fastest(Array.from({ length: repeats }, () => observe(solver, b, options))),
  );
  const { iterations } = full;
  const sent = (run: typeof full, key: keyof typeof world.traffic) =>
    run.after[key] - run.before[key];
  const [globalSums, exchanges, messages, bytes] = (
    ['globalSums', 'exchanges', 'messages', 'bytes'] as const
  ).map((key) =>
    Math.max(...(world.gather([(sent(full, key) - sent(idle, key)) / iterations]) ?? [])),
  );
  const seconds = (full.seconds - idle.seconds) / iterations;
  return {
    iterations,
    seconds,
    fixedSums: sent(idle, 'globalSums'),
    globalSums,
    exchanges,
    messages,
    bytes,
  };
}

async function job({ slab, iteration: name, accelerators, repeats }: Settings) {
  const A = world.diffusion({ shape: [slab[0], slab[1], slab[2] * world.size] });
  const b = randomVector(A.size, 1, A.first);
  const [iteration, spectrum] = await describe(name, A);
  const steps = [];
  for (const [create, knows] of accelerators) {
    const accelerator = knows
      ? others[create as 'nesterov' | 'chebyshev']({ spectrum })
      : others[create]();
    const solver = await vcycle.createSolver(A, { iteration, accelerator });
    steps.push(perStep(solver, b, repeats));
    solver.dispose();
  }
  return steps;
}

export type MpiStepsJob = typeof job;
await runOnRanks(world, job);
