// The library's messages name functions and options, and count rows from 0. A user of the command
// line has flags, and files that count from 1.
import type { Terms } from '../terms.js';
import { flagName } from './flags.js';

/** The names under --iteration that are not simply the function's, in dashes. */
const ITERATION_NAMES: Record<string, string> = {
  algebraicMultigrid: 'algebraic',
  blackBoxMultigrid: 'black-box',
  geometricMultigrid: 'geometric',
  chebyshevSmoother: 'chebyshev',
};

function iterationName(name: string): string {
  return ITERATION_NAMES[name] ?? flagName(name).slice(2);
}

function option(key: string, value?: string): string {
  return value === undefined ? flagName(key) : `${flagName(key)} ${value.replaceAll("'", '')}`;
}

export const FLAG_TERMS: Terms = {
  method: (name) => iterationName(name) + (name.endsWith('Multigrid') ? ' multigrid' : ''),
  iteration: (name, settings = {}) =>
    Object.entries({ iteration: iterationName(name), ...settings })
      .map(([key, value]) => option(key, value))
      .join(' '),
  accelerator: (name) => option('accelerator', name),
  option,
  item: (key, index) =>
    key === 'sweeps'
      ? option(key, ['PRE', 'POST'][index])
      : `column ${index + 1} of ${option(key)}`,
  row: (row, column) =>
    `row ${row + 1}${column === undefined ? '' : `, column ${column + 1}`} (counting from 1)`,
  // After a failure, no x is written.
  aboutResult: () => '',
  nameNoIteration: 'give no --iteration',
  nameTolerance: 'use --tolerance',
  iterationLimit: '--max-iterations',
  gridSmoothers: '--smoother jacobi or red-black',
  symmetricSweeps: 'symmetric-gauss-seidel',
  freeMemoryOr: '',
  mpi: '--mpi',
  forComplexFile: 'only a MATRIX, RHS, --x0 or --mass may be, and not under --mpi',
  forSupports: 'remove the rows and columns of supports',
};
