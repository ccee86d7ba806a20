// The first solve of a new process, on a workload that is already in memory.
import { readFileSync } from 'node:fs';
import { algebraicMultigrid, ConvergenceError, direct, ilu, jacobi, solve } from 'vcycle';
import { readMatrix, readVector } from 'vcycle/io';
import { runJob, timed } from '../measure.js';
import { csrBytes, roundingOf, verifier } from '../verify.js';

const METHODS = { direct, algebraicMultigrid, ilu, jacobi };
export type NamedMethod = keyof typeof METHODS;

interface Settings {
  stem: string;
  threads: number;
  /** The default is the automatic choice. */
  iteration?: NamedMethod;
}

// The package does not show its heap, so this notes the memory that it makes.
const memories: WebAssembly.Memory[] = [];
WebAssembly.Memory = class extends WebAssembly.Memory {
  constructor(descriptor: WebAssembly.MemoryDescriptor) {
    super(descriptor);
    memories.push(this);
  }
};

async function job({ stem, threads, iteration }: Settings) {
  const A = await readMatrix(readFileSync(`${stem}.npz`));
  const b = await readVector(readFileSync(`${stem}.b.npy`));
  const options = { threads, ...(iteration && { iteration: METHODS[iteration]() }) };
  const { value: result, seconds } = await timed(() =>
    solve(A, b, options).catch((error: unknown) => {
      if (error instanceof ConvergenceError) return error.result;
      throw error;
    }),
  );
  const { x, iterations, method } = result;
  const residual = verifier({ A }, Math.max(1e-8, roundingOf(A, b, x)))(b, x);
  const heap = Math.max(...memories.map((memory) => memory.buffer.byteLength)) / csrBytes(A);
  return {
    unknowns: b.length,
    seconds,
    setup: result.seconds.setup,
    iterations,
    residual,
    method,
    heap,
  };
}

export type WorkloadJob = typeof job;
await runJob(job);
