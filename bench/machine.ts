import { availableParallelism, cpus, totalmem, type } from 'node:os';

export function describeMachine(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const processor = `${cpus()[0].model.trim()}, ${availableParallelism()} cores`;
  return `${processor}, ${memory}, ${type()} ${process.arch}, Node ${process.versions.node}`;
}

/** Bytes read and written per second by one thread, in a copy far larger than the caches. */
export function measureBandwidth(): number {
  const half = 2 ** 28;
  const bytes = new Uint8Array(2 * half).fill(1);
  let best = Infinity;
  for (let repeat = 0; repeat < 5; repeat++) {
    const start = performance.now();
    bytes.copyWithin(half, 0, half);
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return (2 * half) / best;
}
