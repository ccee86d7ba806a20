// From flags to a solver. A flag either reaches a method, or is refused.

import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { GridOperator } from '../operators/grid/grid-operator.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { MOST_THREADS } from '../runtime/job.js';
import { multigridFor } from '../solver/choice/candidates.js';
import type { AnyVector, ComplexMatrixLike, SolverOptions } from '../solver/options.js';
import { kindOf } from '../solver/plan.js';
import { createSolver } from '../solver/solve.js';
import type { Solver } from '../solver/solver.js';
import { choice, flagName, pair, real, whole } from './flags.js';
import { fileError, inputName } from './input.js';
import {
  ACCELERATORS,
  HINTS,
  ITERATIONS,
  type MethodEntry,
  MULTIGRIDS,
  type Setting,
  type Settings,
  SMOOTHERS,
} from './methods.js';
import {
  matrixOf,
  type Problem,
  type ProblemFlags,
  readColumns,
  readMatrixFile,
  together,
} from './problem.js';
import { showStatus } from './terminal.js';

type NamedSetting = 'smoother' | 'nearNullSpace' | 'coordinates' | 'gradient';

export interface MethodFlags
  extends Omit<Settings, NamedSetting>,
    Partial<Record<NamedSetting | 'iteration' | 'accelerator', string>>,
    Pick<SolverOptions, 'threads' | 'precision'> {}

type Table<Method = unknown> = Record<string, MethodEntry<Method>>;
type Given = Partial<Record<Setting, unknown>>;

export function addMethodFlags(command: Command): Command {
  const names = Object.keys;
  return command
    .optionsGroup('Method:')
    .addOption(choice('--iteration <NAME>', 'one of', names(ITERATIONS)))
    .addOption(choice('--accelerator <NAME>', 'one of', names(ACCELERATORS)))
    .option('--damping <W>', 'of the iteration, or of the smoother', real)
    .option('--degree <K>', 'of the chebyshev iteration or smoother', whole(1))
    .option('--drop-tolerance <T>', 'for ilu: drop entries below this share of their row', real)
    .option('--fill <F>', "for ilu: the most entries, as a multiple of the matrix's", real)
    .option('--spectrum <B1,BN>', 'for nesterov or chebyshev (default: estimated)', pair(real))
    .option('--applications <K>', 'of the iteration per nesterov step: 1 or 2', whole(1, 2))
    .option('--restart <M>', 'for gmres', whole(1))
    .option('--depth <M>', 'for anderson', whole(1))
    .option('--threads <P>', "(default: the machine's cores, up to 8)", whole(1, MOST_THREADS))
    .addOption(choice('--precision <MODE>', 'of the iteration', ['mixed', 'double']))
    .optionsGroup('Multigrid (with no --iteration, the kind that suits the problem):')
    .addOption(choice('--smoother <NAME>', 'one of', names(SMOOTHERS)))
    .option('--sweeps <PRE,POST>', 'before and after the coarse correction', pair(whole(0)))
    .addOption(choice('--cycle <SHAPE>', 'one of', ['v', 'w', 'f']))
    .option('--full-multigrid', 'on a grid: start from the coarse levels')
    .optionsGroup('Algebraic multigrid:')
    .addOption(choice('--coarsening <KIND>', 'one of', ['aggregation', 'classical']))
    .option('--strength <S>', "the share of a row's strongest coupling that counts as strong", real)
    .option('--near-null-space <FILE>', 'a vector in each column, such as rigid-body modes')
    .option('--coordinates <FILE>', 'for elasticity: a row of 2 or 3 numbers for each node')
    .option('--gradient <FILE>', 'for edge elements: the matrix from the nodes to the edges')
    .option('--block-size <K>', 'consecutive unknowns per node', whole(1));
}

/** Checks the flags, before any file is read, and returns what sets their method up. */
export function chooseMethod(
  flags: MethodFlags & ProblemFlags,
): (problem: Problem) => Promise<Solver<AnyVector>> {
  const { threads, precision } = flags;
  const accelerator = named(ACCELERATORS, flags.accelerator ?? implied(ACCELERATORS, flags), flags);
  const isMultigrid = flags.iteration
    ? flags.iteration in MULTIGRIDS
    : givenFor(MULTIGRIDS, flags).some((key) => !isHint(key));
  const smoother = isMultigrid ? named(SMOOTHERS, smootherName(flags), flags) : undefined;
  const settings: Given = isMultigrid
    ? { ...flags, smoother, damping: undefined, degree: undefined }
    : flags;
  if (flags.iteration) refuseStrays(ITERATIONS, flags.iteration, settings);
  else refuseWithoutIteration(settings);

  return async (problem) => {
    const { A } = problem;
    // The automatic choice has a use for hints only on a matrix.
    const isImplied =
      isMultigrid || (A instanceof GridOperator && givenFor(MULTIGRIDS, flags).length > 0);
    const name =
      flags.iteration ?? (isImplied ? impliedMultigrid(problem, settings, smoother) : undefined);
    if (
      name &&
      name in MULTIGRIDS &&
      name !== 'algebraic' &&
      !(A instanceof GridOperator || problem.part)
    ) {
      throw new InputError(`--iteration ${name} needs a grid problem; for a matrix, use algebraic`);
    }
    const { hints, iteration } = await together(problem, async () => {
      const hints = !name || name === 'algebraic' ? await loadHints(problem, flags) : {};
      return { hints, iteration: named(ITERATIONS, name, { ...settings, ...hints }) };
    });
    showStatus('setting up');
    return createSolver(matrixOf(problem) as ComplexMatrixLike, {
      ...(iteration ? { iteration } : hints),
      accelerator,
      threads,
      precision,
    });
  };
}

function isHint(key: Setting): boolean {
  return HINTS.some((hint) => hint === key);
}

/** Creates a method, if there is a name. The method checks the values of its own settings. */
function named<Method>(
  table: Table<Method>,
  name: string | undefined,
  settings: Given,
): Method | undefined {
  if (name === undefined) return undefined;
  refuseStrays(table, name, settings);
  const options = Object.fromEntries(givenFor(table, settings).map((key) => [key, settings[key]]));
  return table[name].create(options as never);
}

/** The settings that are given, of those that some method of the table takes. */
function givenFor(table: Table, settings: Given): Setting[] {
  return Object.values(table).flatMap(({ takes }) =>
    takes.filter((key) => settings[key] !== undefined),
  );
}

function takers(table: Table, key: Setting): string[] {
  return Object.keys(table).filter((name) => table[name].takes.includes(key));
}

/** The first method that has a use for the settings, as `--restart` means GMRES. */
function implied(table: Table, settings: Given): string | undefined {
  const [key] = givenFor(table, settings);
  return key && takers(table, key)[0];
}

function refuseStrays(table: Table, name: string, settings: Given): void {
  const stray = givenFor(table, settings).find((key) => !table[name].takes.includes(key));
  if (!stray) return;
  throw new InputError(
    `${flagName(stray)} applies to ${takers(table, stray).join(', ')}; not to ${name}`,
  );
}

function refuseWithoutIteration(settings: Given): void {
  const stray = givenFor(ITERATIONS, settings).find((key) => takers(MULTIGRIDS, key).length === 0);
  if (!stray) return;
  const flag = takers(SMOOTHERS, stray).length > 0 ? '--iteration or --smoother' : '--iteration';
  const names = takers(ITERATIONS, stray);
  throw new InputError(
    `${flagName(stray)} needs ${flag}${names.length > 1 ? ', with one of' : ''} ${names.join(', ')}`,
  );
}

function smootherName(flags: MethodFlags): string | undefined {
  return flags.smoother ?? (flags.damping === undefined ? implied(SMOOTHERS, flags) : 'jacobi');
}

/** The kind that suits the problem, unless a setting or the smoother needs a matrix. */
function impliedMultigrid(
  { A, part }: Problem,
  settings: Given,
  smoother: Settings['smoother'],
): string {
  const needsMatrix =
    (smoother && !smoother.relaxation) ||
    givenFor(MULTIGRIDS, settings).some((key) => !MULTIGRIDS.geometric.takes.includes(key));
  return multigridFor(needsMatrix ? 'matrix' : (part?.kindFor(smoother) ?? kindOf(A)));
}

async function loadHints(
  problem: Problem,
  flags: MethodFlags & ProblemFlags,
): Promise<Pick<Settings, (typeof HINTS)[number]>> {
  const { A, coordinates: own } = problem;
  const { blockSize } = flags;
  if (problem.part && flags.gradient !== undefined)
    throw new InputError('--gradient has no distributed form; solve in one process');
  // An MPI rank may have no rows to describe.
  if (A.size === 0) return { nearNullSpace: undefined, blockSize, coordinates: undefined };
  const gradient =
    flags.gradient === undefined
      ? undefined
      : SparseMatrix.adopt(await readMatrixFile(flags.gradient, flags));
  const nearNullSpace =
    flags.nearNullSpace === undefined
      ? undefined
      : await readColumns(problem, flags.nearNullSpace, flags);
  if (flags.coordinates === undefined) {
    const isWanted = !nearNullSpace && !blockSize && !gradient && flags.coarsening !== 'classical';
    return { nearNullSpace, blockSize, gradient, coordinates: isWanted ? own : undefined };
  }
  const axes = await readColumns(problem, flags.coordinates, flags, true);
  const nodes = axes[0].length;
  if (axes.length > 3 || (!gradient && A.size % nodes !== 0)) {
    throw fileError(
      inputName(flags.coordinates),
      `${nodes} rows of ${axes.length} do not fit ${A.size} unknowns; give x, y and perhaps z for each node`,
    );
  }
  const points = () => Array.from(axes[0], (_, node) => axes.map((axis) => axis[node]));
  return {
    nearNullSpace,
    blockSize,
    gradient,
    coordinates: axes.length === 1 ? axes[0] : points(),
  };
}
