// Setup plus solve as a user calls it: the first in this process, the best of three, and the best of more.
import { fastest, release, runJob, timed } from '../measure.js';
import { createSystem, type Instance, loadPackage, rightHandSide } from '../problems.js';
import { verifier } from '../verify.js';

/** After three short solves, V8 is still compiling, and takes a core to do it. */
const SHORT_SECONDS = 0.2;
const SHORT_REPEATS = 15;

async function job({
  threads,
  reusesOut,
  ...instance
}: Instance & { threads: number; reusesOut?: boolean }) {
  const vcycle = await loadPackage();
  const system = createSystem(vcycle, instance);
  const b = rightHandSide(system.A.size);
  const out = reusesOut ? new Float64Array(b.length) : undefined;
  const verify = verifier(system);
  const runs = [];
  while (
    runs.length < 3 ||
    (runs.length < SHORT_REPEATS && fastest(runs).seconds < SHORT_SECONDS)
  ) {
    const { seconds, value } = await timed(() =>
      vcycle.solve(system.A, b, { ...system.options, threads, out }),
    );
    const { x, iterations, method } = value;
    runs.push({ seconds, setup: value.seconds.setup, iterations, residual: verify(b, x), method });
    if (!out) await release(x);
  }
  const [first, steady] = [runs[0].seconds, fastest(runs).seconds];
  return { unknowns: b.length, first, steady, ...fastest(runs.slice(0, 3)) };
}

export type SolveJob = typeof job;
await runJob(job);
