// The heap and the kernels of one warm solve on one thread.
import { release, runJob, timed } from '../measure.js';
import { createSystem, type Instance, loadInternals, rightHandSide } from '../problems.js';
import { csrBytes } from '../verify.js';

async function job(instance: Instance) {
  const { heap, profile, vcycle } = await loadInternals();
  const { A, options } = createSystem(vcycle, instance);
  const b = rightHandSide(A.size);
  const solve = () => vcycle.solve(A, b, { ...options, threads: 1 });
  heap().resetPeak();
  await release((await solve()).x);
  const { peak, reserved } = heap();
  await release((await solve()).x);
  profile.start();
  const { seconds } = await timed(solve);
  const matrixBytes = 'indptr' in A ? csrBytes(A) : undefined;
  return { unknowns: A.size, peak, reserved, matrixBytes, seconds, kernels: profile.stop() };
}

export type ProfileJob = typeof job;
await runJob(job);
