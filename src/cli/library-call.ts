// What `solve --least-squares` and `eigen` share: each makes one call, and shows and writes its result.
import type { Command } from 'commander';
import { VECTOR_FORMATS, writeVectors } from '../io/write.js';
import type { AnyVector } from '../solver/options.js';
import { OutputFile } from './output.js';
import { Presentation } from './presentation.js';
import { NOT_CONVERGED, printError } from './terminal.js';

export interface CallFlags {
  output?: string;
  tolerance?: number;
  maxIterations?: number;
  threads?: number;
  json?: boolean;
}

export function addOutputFlag(command: Command, what: string): Command {
  const formats = VECTOR_FORMATS.join(', .');
  return command.option('-o, --output <X>', `write ${what} as .${formats}, with .gz to compress`);
}

export function optionsOf({ tolerance, maxIterations, threads }: CallFlags) {
  return { tolerance, maxIterations, threads, onFailure: 'return' } as const;
}

export function reportFailure(message: string, output?: OutputFile): void {
  printError(message);
  if (output && !output.isStandard) printError(`${output.path} was not written`);
  process.exitCode = NOT_CONVERGED;
}

/** Checks the command's files, and returns what hands over its result. */
export function openResult(flags: CallFlags, inputs: readonly (string | undefined)[]) {
  const output = OutputFile.optional(flags.output);
  const format = output?.format(VECTOR_FORMATS);
  const presentation = new Presentation(flags, inputs, output);
  return async (
    data: { message?: string; columns?: unknown },
    summary: string,
    vectors: AnyVector[],
  ): Promise<void> => {
    const { message } = data;
    if (!message) await output?.write(writeVectors(vectors, { format }));
    presentation.show(data, summary, undefined);
    if (message) reportFailure(message, output);
  };
}
