#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { speakIn } from '../terms.js';
import { addAnalyzeCommand } from './analyze.js';
import { addEigenCommand } from './eigen.js';
import { addGalleryCommand } from './gallery.js';
import { addSolveCommand } from './solve.js';
import { BAD_INPUT, INTERNAL_ERROR, printError, watchStandardStreams } from './terminal.js';
import { FLAG_TERMS } from './wording.js';

const EXAMPLES = `
Examples:
  vcycle solve A.mtx b.csv -o x.csv
  vcycle solve --problem poisson2d --size 1023
  vcycle solve A.mtx b.csv --least-squares
  vcycle eigen K.mtx --mass M.mtx --count 10
  vcycle analyze A.mtx --iteration jacobi
  vcycle gallery poisson3d --size 50 -o A.mtx

Exit status: 0 converged, 1 did not converge, 2 bad input or usage.`;

function createProgram(): Command {
  const { version } = createRequire(import.meta.url)('vcycle/package.json');
  const program = new Command('vcycle')
    .description('Solve large sparse linear systems A x = b.')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: (text) => printError(text.replace(/^error: /, '').trim()) })
    .exitOverride();
  addSolveCommand(program);
  addAnalyzeCommand(program);
  addEigenCommand(program);
  addGalleryCommand(program);
  return program;
}

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof InputError) {
    printError(error.message);
    return BAD_INPUT;
  }
  if (error instanceof RangeError && /allocation failed/.test(error.message)) {
    printError('the problem needs more memory than this machine has free');
    return BAD_INPUT;
  }
  printError(`internal error: ${error instanceof Error ? error.stack : error}`);
  return INTERNAL_ERROR;
}

speakIn(FLAG_TERMS);
watchStandardStreams();
try {
  // Before the flags are read, so that only one rank reports a mistake in them.
  if (process.argv.includes('--mpi')) (await import('./mpi.js')).mpiJob();
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
