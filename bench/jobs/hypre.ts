import { runHypre } from '../hypre.js';
import { runJob } from '../measure.js';
import type { HypreSystem } from '../partition.js';
import { createSystem, type Instance, loadPackage, rightHandSide } from '../problems.js';
import { matrixOf } from '../verify.js';

/** About each axis, for nodes whose x, y and z are neighbours in `coordinates` and in the matrix. */
function rigidRotations(coordinates: Float64Array): Float64Array[] {
  return [0, 1, 2].map((axis) => {
    const [from, to] = [(axis + 1) % 3, (axis + 2) % 3];
    const rotation = new Float64Array(coordinates.length);
    for (let node = 0; node < coordinates.length; node += 3) {
      rotation[node + from] = -coordinates[node + to];
      rotation[node + to] = coordinates[node + from];
    }
    return rotation;
  });
}

/** Reports a result for each count of ranks, or null without hypre. */
async function job({
  ranks,
  configurations,
  repeats,
  ...instance
}: Instance & { ranks: number[]; configurations: string[]; repeats?: number }) {
  const { A, options, isLaplacian } = createSystem(await loadPackage(), instance);
  const system: HypreSystem = { b: rightHandSide(A.size) };
  if ('toSparse' in A) system.grid = A.shape;
  if (!isLaplacian) system.csr = matrixOf(A);
  if (options?.coordinates) {
    Object.assign(system, { blockSize: 3, rotations: rigidRotations(options.coordinates) });
  }
  const product = A.multiply(system.b);
  return ranks.map(
    (count) => runHypre(system, product, { ranks: count, configurations, repeats }) ?? null,
  );
}

export type HypreJob = typeof job;
await runJob(job);
