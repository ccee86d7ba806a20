// Several right-hand sides on one solver, for each accelerator over the automatic iteration.
import { runJob, timed } from '../measure.js';
import { createSystem, type Instance, loadInternals, rightHandSide } from '../problems.js';
import { verifier } from '../verify.js';

const RIGHT_HAND_SIDES = 4;

export type AcceleratorName = 'default' | 'nesterov' | 'chebyshev' | 'cg' | 'gmres';

type Report = { name: AcceleratorName } & (
  | { failure: string }
  | { ran: string; first: number; seconds: number; iterations: number; peak: number }
);

async function job({ accelerators, ...instance }: Instance & { accelerators: AcceleratorName[] }) {
  const { heap, vcycle } = await loadInternals();
  const system = createSystem(vcycle, instance);
  const verify = verifier(system);
  const out = new Float64Array(system.A.size);

  async function solveSeveral(name: AcceleratorName): Promise<Report> {
    const accelerator = name === 'default' ? undefined : vcycle[name]();
    const solver = await vcycle.createSolver(system.A, {
      ...system.options,
      accelerator,
      threads: 1,
    });
    try {
      heap().resetPeak();
      const runs = [];
      for (let seed = 1; seed <= RIGHT_HAND_SIDES; seed++) {
        const b = rightHandSide(out.length, seed);
        runs.push(await timed(() => solver.solve(b, { out, maxIterations: 200 })));
        verify(b, out);
      }
      const { iterations, method } = runs[RIGHT_HAND_SIDES - 1].value;
      const [first, ...later] = runs.map((run) => run.seconds);
      const ran = method.accelerator.name;
      return { name, ran, first, seconds: Math.min(...later), iterations, peak: heap().peak };
    } finally {
      solver.dispose();
    }
  }

  // Warms the code and the heap, so that the first accelerator does not pay for the rest.
  await vcycle.solve(system.A, rightHandSide(out.length), { ...system.options, threads: 1 });
  const results: Report[] = [];
  for (const name of accelerators) {
    results.push(
      await solveSeveral(name).catch((error: unknown) => {
        if (error instanceof vcycle.ConvergenceError) return { name, failure: error.result.status };
        if (error instanceof vcycle.InputError) return { name, failure: 'refused' };
        throw error;
      }),
    );
  }
  return results;
}

export type RepeatedJob = typeof job;
await runJob(job);
