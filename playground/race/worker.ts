import {
  blackBoxMultigrid,
  cg,
  chebyshev,
  createSolver,
  type GridOperator,
  gaussSeidel,
  geometricMultigrid,
  gmres,
  type Iteration,
  jacobi,
  nesterov,
  plain,
  type Solver,
  type SolverOptions,
} from 'vcycle';
import { lognormal2d, poisson2d } from 'vcycle/gallery';
import type { Sample } from '../common/convergence.js';
import { answerCalls } from '../common/remote.js';

type Spectrum = [b1: number, bN: number];

interface Entry {
  iteration: Iteration;
  /** If it is not known, it is measured. */
  spectrum?: Spectrum;
}

interface Problem extends Entry {
  A: GridOperator;
  /** Where momentum does best with other settings than the rest. */
  underMomentum?: Required<Entry>;
  remark?: string;
}

export interface Progress {
  name: string;
  points: Sample<'iteration' | 'time'>[];
  status?: string;
}

const jacobiCycle = (damping: number) =>
  geometricMultigrid({ smoother: jacobi({ damping }), sweeps: [1, 0] });

const PROBLEMS: Record<string, (size: number) => Problem> = {
  jacobi: (size) => ({
    A: poisson2d(size),
    iteration: jacobiCycle(0.8),
    spectrum: [-0.6, 0.6],
    underMomentum: { iteration: jacobiCycle(8 / 13), spectrum: [-3 / 13, 9 / 13] },
    remark: 'Each has its own best damping: 8/13 for Nesterov, and 0.8 for the others.',
  }),
  redBlack: (size) => ({
    A: poisson2d(size),
    iteration: geometricMultigrid({
      smoother: gaussSeidel({ order: 'red-black' }),
      sweeps: [1, 1],
    }),
  }),
  blackBox: (size) => ({ A: lognormal2d(size), iteration: blackBoxMultigrid() }),
  gaussSeidel: (size) => ({
    A: poisson2d(size),
    iteration: gaussSeidel({ order: 'symmetric' }),
    // For this Laplacian, 1 - bN is close to 2π²h².
    spectrum: [0, 1 - 2 * (Math.PI / (size + 1)) ** 2],
  }),
};
const MOST_ITERATIONS = 2000;
const MOST_MILLISECONDS = 3000;
const REPORT_MILLISECONDS = 15;

async function withSolver<Value>(
  A: GridOperator,
  options: SolverOptions,
  use: (solver: Solver) => Value,
) {
  // One thread leaves a core for drawing the race, which would otherwise disturb its clock.
  const solver = await createSolver(A, { ...options, threads: 1 });
  try {
    return await use(solver);
  } finally {
    solver.dispose();
  }
}

/** Reports the curve in pieces as it grows, and then how the solve ended. */
async function run(
  solver: Solver,
  b: Float64Array,
  report: (progress: Omit<Progress, 'name'>) => void,
) {
  const options = { onFailure: 'return', maxIterations: MOST_ITERATIONS } as const;
  // A lap first, so that the clock sees warm code and memory.
  solver.solve(b, { ...options, maxIterations: 25 });
  const timeout = new AbortController();
  const start = performance.now();
  let points = [{ iteration: 0, residual: 1, time: 0 }];
  const onIteration = ({ iteration, residual }: Sample<'iteration'>) => {
    const time = performance.now() - start;
    points.push({ iteration, residual, time });
    if (time > MOST_MILLISECONDS) timeout.abort();
    if (time - points[0].time < REPORT_MILLISECONDS) return;
    report({ points });
    points = [];
  };
  try {
    const { status } = await solver.solveAsync(b, {
      ...options,
      onIteration,
      signal: timeout.signal,
    });
    report({ points, status });
  } catch (error) {
    if (!timeout.signal.aborted) throw error;
    report({ points, status: 'out of time' });
  }
}

/** Returns a sentence on what the racers were given. */
async function task(
  { problem, size }: { problem: string; size: number },
  report: (progress: Progress) => void,
) {
  const { A, iteration, spectrum: known, underMomentum, remark } = PROBLEMS[problem](size);
  const measure = (solver: Solver): Spectrum => {
    const { b1, bN } = solver.analyze({ iterations: 25 });
    return [b1, bN];
  };
  const spectrum = known ?? (await withSolver(A, { iteration, accelerator: plain() }, measure));
  const momentum = underMomentum ?? { iteration, spectrum };
  const b = A.multiply(new Float64Array(A.size).map(() => Math.random() - 0.5));
  const racers: Record<string, SolverOptions> = {
    plain: { iteration, accelerator: plain() },
    nesterov: {
      iteration: momentum.iteration,
      accelerator: nesterov({ spectrum: momentum.spectrum }),
    },
    chebyshev: { iteration, accelerator: chebyshev({ spectrum }) },
    cg: { iteration, accelerator: cg() },
    gmres: { iteration, accelerator: gmres({ restart: 30 }) },
  };
  for (const [name, options] of Object.entries(racers)) {
    await withSolver(A, options, (solver) =>
      run(solver, b, (progress) => report({ name, ...progress })),
    );
  }
  const [b1, bN] = spectrum.map((bound) => Number(bound.toFixed(5)));
  return remark ?? `Nesterov and Chebyshev were given b1 = ${b1} and bN = ${bN}.`;
}

export type WorkerTask = typeof task;
answerCalls(task);
