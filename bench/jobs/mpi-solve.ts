// Setup plus solve of Poisson's equation by slabs, as the slowest rank sees it.
import { randomVector } from '../../src/random.js';
import { fastest, release, timed } from '../measure.js';
import { runOnRanks } from '../mpirun.js';
import { loadInternals, loadPackage, rightHandSide } from '../problems.js';
import { laplacianVerifier } from '../verify.js';

interface Settings {
  shape: number[];
  repeats: number;
  /** Reports the heap, which only build/ shows. */
  weighs?: boolean;
}

async function load({ weighs }: Settings) {
  if (weighs) return { ...(await loadInternals()), ...(await import('../../src/mpi/index.js')) };
  return { vcycle: await loadPackage(), heap: undefined, ...(await import('vcycle/mpi')) };
}

const { vcycle, heap, init } = await load(JSON.parse(process.argv[2]));
const world = init();

async function job({ shape, repeats }: Settings) {
  const A = world.diffusion({ shape });
  const b = randomVector(A.size, 1, A.first);
  async function solveOnce() {
    world.sum(0);
    const { seconds, value } = await timed(async () => {
      const result = await vcycle.solve(A, b);
      world.sum(0);
      return result;
    });
    const x = world.gather(value.x);
    if (x) laplacianVerifier(shape)(rightHandSide(A.total), x);
    await release(value.x);
    return { seconds, iterations: value.iterations };
  }
  const runs = [];
  for (let repeat = 0; repeat < repeats; repeat++) runs.push(await solveOnce());
  return { ...fastest(runs), first: runs[0].seconds, heap: world.sum(heap?.().peak ?? 0) };
}

export type MpiSolveJob = typeof job;
await runOnRanks(world, job);
