// The time of one step, plain and with momentum, over the same cycle.
import * as vcycle from 'vcycle';
import { median, runJob } from '../measure.js';
import { rightHandSide } from '../problems.js';

const CYCLES = {
  'Jacobi V(1,0)': {
    smoother: vcycle.jacobi({ damping: 8 / 13 }),
    sweeps: [1, 0],
    spectrum: [-3 / 13, 9 / 13],
  },
  'Red-black V(1,1)': {
    smoother: vcycle.gaussSeidel({ order: 'red-black' }),
    sweeps: [1, 1],
    spectrum: [0, 0.12],
  },
} satisfies Record<string, vcycle.GeometricMultigridOptions & vcycle.NesterovOptions>;

export type CycleName = keyof typeof CYCLES;

function stepTimes(solver: vcycle.Solver, b: Float64Array): number[] {
  const ends: number[] = [];
  solver.solve(b, { onIteration: () => void ends.push(performance.now() / 1000) });
  return ends.slice(1).map((end, step) => end - ends[step]);
}

async function job({ shape, cycle }: { shape: number[]; cycle: CycleName }) {
  const { spectrum, ...options } = CYCLES[cycle];
  const A = vcycle.diffusion({ shape });
  const b = rightHandSide(A.size);
  const iteration = vcycle.geometricMultigrid(options);
  const rivals: { solver: vcycle.Solver; steps: number[] }[] = [];
  for (const accelerator of [vcycle.plain(), vcycle.nesterov({ spectrum })]) {
    const solver = await vcycle.createSolver(A, { iteration, accelerator, threads: 1 });
    rivals.push({ solver, steps: [] });
  }
  // In turns, so that a change in the machine's load falls on both.
  for (let round = 0; round < 7; round++) {
    for (const { solver, steps } of rivals) steps.push(...stepTimes(solver, b));
  }
  const [plain, nesterov] = rivals.map(({ steps }) => median(steps));
  return { plain, nesterov };
}

export type StepJob = typeof job;
await runJob(job);
