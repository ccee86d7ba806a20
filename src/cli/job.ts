// Where a solve runs: in this process alone, or on MPI's ranks, which all make the same calls.
import { type VectorFormat, writeVectors } from '../io/write.js';
import type { AnyVector } from '../solver/options.js';
import type { MethodFlags } from './method-flags.js';
import type { OutputFile } from './output.js';
import { loadProblem, type Problem, type ProblemFlags } from './problem.js';

export interface Job {
  /** Undefined without MPI. */
  readonly ranks?: number;
  /** Runs the whole command. */
  run(command: () => Promise<void>): Promise<void>;
  /** Runs work in the one process that prints and writes. The others get undefined. */
  onFirst<Value>(work: () => Value | Promise<Value>): Promise<Value | undefined>;
  loadProblem(matrix: string | undefined, flags: ProblemFlags & MethodFlags): Promise<Problem>;
  /** Only the first process has the output and its format. */
  write(solutions: AnyVector[], output?: OutputFile, format?: VectorFormat): Promise<void>;
}

export const ALONE: Job = {
  run: (command) => command(),
  onFirst: async (work) => work(),
  loadProblem,
  write: async (solutions, output, format) => output?.write(writeVectors(solutions, { format })),
};
