// The seconds that two ranks take for one operation, with the cost of calling MPI from JavaScript.
import { init } from '../../src/mpi/index.js';
import { median } from '../measure.js';
import { runOnRanks } from '../mpirun.js';

const world = init();
const LARGE = 2 ** 18;

function typical(count: number, operation: () => void): number {
  const batches = Array.from({ length: 9 }, () => {
    const start = performance.now();
    for (let k = 0; k < count; k++) operation();
    return (performance.now() - start) / 1000 / count;
  });
  return median(batches);
}

function exchange(bytes: number): () => void {
  const [sends, receives] = [0, 1].map(() => [
    { rank: 1 - world.rank, data: new Uint8Array(bytes) },
  ]);
  return () => world.mpi.exchange(sends, receives);
}

const job = ({ count }: { count: number }) => ({
  sum: typical(count, () => world.sum(1)),
  exchange: typical(count, exchange(8)),
  perByte: typical(count / 20, exchange(LARGE)) / LARGE,
});

export type LatencyJob = typeof job;
await runOnRanks(world, job);
