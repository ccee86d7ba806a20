// The operator that a command works on: a file, or a problem of the gallery.

import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import {
  type CatalogEntry,
  catalog,
  type GalleryProblem,
  shuffleProblem,
} from '../gallery/catalog.js';
import type { RowRange } from '../io/entries.js';
import {
  type MatrixRows,
  readMatrixRows,
  readVectorRows,
  readVectorsOfAnyKind,
} from '../io/read.js';
import type { Smoother } from '../iterations/smoother.js';
import { asSparse, SparseMatrix } from '../operators/sparse/matrix.js';
import { randomVector } from '../random.js';
import type { OperatorKind } from '../solver/choice/facts.js';
import type { AnyVector } from '../solver/options.js';
import { show } from '../validation.js';
import { choice, flagName, whole } from './flags.js';
import { fileError, inputName, readFile } from './input.js';
import { showStatus } from './terminal.js';

export interface GalleryFlags {
  size?: number;
  seed?: number;
  shuffle?: boolean;
}

export interface ProblemFlags extends GalleryFlags {
  problem?: string;
  asMatrix?: boolean;
  decimal?: keyof typeof DECIMAL_MARKS;
  layout?: 'triplets' | 'dense';
  indexBase?: 0 | 1;
}

/** Under MPI: which of the unknowns are this rank's, and so in its `A`. */
export interface RankShare {
  readonly first: number;
  readonly total: number;
  readonly ranks: number;
  /** The most special kind of operator whose multigrid runs on all ranks with this smoother. */
  kindFor(smoother: Smoother | undefined): OperatorKind;
  /** Runs work that may refuse its input on some ranks only, and then throws on all. */
  together<Value>(work: () => Promise<Value>): Promise<Value>;
  /** Refuses an input that not every rank can read. */
  checkFile(path: string): void;
}

export interface Problem extends GalleryProblem {
  readonly name: string;
  readonly part?: RankShare;
  /** Undefined for a grid, which stores none. */
  readonly nonzeros?: number;
  /** Of a complex matrix, whose real part is `A`. */
  readonly imaginary?: SparseMatrix;
  readonly comments?: readonly string[];
  /** The name of a member of the matrix's file that looks like a right-hand side. */
  readonly rightHandSide?: string;
}

const DECIMAL_MARKS = { point: '.', comma: ',' } as const;

export const GALLERY_HELP = `\nProblems:\n${Object.entries(catalog)
  .map(([name, { description }]) => `  ${name.padEnd(17)}${description}\n`)
  .join('')}`;

export function addGalleryFlags(command: Command): Command {
  return command
    .option('--size <N>', 'unknowns, or nodes, along each axis', whole(1))
    .option('--seed <S>', 'for whatever is random (default: 0)', whole(0, 2 ** 32 - 1))
    .option('--shuffle', 'number the nodes at random, which makes a grid a matrix');
}

export function addProblemFlags(command: Command): Command {
  command
    .optionsGroup('Input:')
    .addOption(choice('--decimal <MARK>', 'in ambiguous text or CSV', Object.keys(DECIMAL_MARKS)))
    .addOption(choice('--layout <KIND>', 'of a matrix in text or CSV', ['triplets', 'dense']))
    .option(
      '--index-base <0|1>',
      'the first index in triplets (default: 0 if one is 0)',
      whole(0, 1),
    )
    .option('--problem <NAME>', 'a problem of the gallery, in place of MATRIX');
  return addGalleryFlags(command).option(
    '--as-matrix',
    'assemble a grid, and treat it as any matrix',
  );
}

/** `galleryOnly` names further flags that this command has no use for with a file. */
export function checkProblemFlags(
  matrix: string | undefined,
  flags: ProblemFlags,
  vectorFiles: readonly (string | undefined)[],
  galleryOnly: readonly (keyof ProblemFlags)[],
): void {
  if ((matrix === undefined) === (flags.problem === undefined)) {
    throw new InputError(
      matrix === undefined
        ? 'give a MATRIX file, or --problem NAME --size N; --help has examples'
        : 'give files or --problem, not both; "vcycle gallery" writes a problem to a file',
    );
  }
  const keys = ['size', 'shuffle', 'asMatrix', ...galleryOnly] as const;
  const stray = matrix !== undefined && keys.find((key) => flags[key] !== undefined);
  if (stray) throw new InputError(`${flagName(stray)} applies to --problem, not to a file`);
  if (flags.decimal && [matrix, ...vectorFiles].every((path) => path === undefined)) {
    throw new InputError('--decimal applies to files, and none is given');
  }
  const forFile = (['layout', 'indexBase'] as const).find((key) => flags[key] !== undefined);
  if (forFile && matrix === undefined) {
    throw new InputError(`${flagName(forFile)} applies to a MATRIX file, not to --problem`);
  }
}

/** Under MPI, `keep` picks this rank's rows, and the file must be real. */
export function readMatrixFile(
  path: string,
  flags: ProblemFlags,
  keep?: RowRange,
): Promise<MatrixRows> {
  const { layout, indexBase } = flags;
  const decimal = flags.decimal && DECIMAL_MARKS[flags.decimal];
  return readFile(path, (source, options) =>
    readMatrixRows(source, { ...options, decimal, layout, indexBase }, keep, !keep),
  );
}

export async function loadProblem(
  matrix: string | undefined,
  flags: ProblemFlags,
): Promise<Problem> {
  if (matrix === undefined) return buildProblem(flags.problem as string, flags, flags.asMatrix);
  const problem = await readAnyMatrix(matrix, flags);
  checkSquare(problem.name, ...problem.A.shape);
  return problem;
}

/** A matrix of any shape, real or complex. */
export async function readAnyMatrix(path: string, flags: ProblemFlags) {
  const arrays = await readMatrixFile(path, flags);
  const { comments, data, rightHandSide } = arrays;
  const imaginary = arrays.imaginary && SparseMatrix.adopt(arrays.imaginary);
  const nonzeros = Math.max(data.length, imaginary?.data.length ?? 0);
  return {
    name: inputName(path),
    A: SparseMatrix.adopt(arrays),
    imaginary,
    nonzeros,
    comments,
    rightHandSide,
  };
}

/** The columns of a file, real or complex. */
export function readAnyVectors(
  path: string,
  flags: ProblemFlags,
  length: number,
): Promise<AnyVector[]> {
  const decimal = flags.decimal && DECIMAL_MARKS[flags.decimal];
  return readFile(path, (source, options) =>
    readVectorsOfAnyKind(source, { ...options, length, decimal }),
  );
}

/** The matrix as the library takes it. */
export function matrixOf<Real>({ A, imaginary }: { A: Real; imaginary?: SparseMatrix }) {
  return imaginary ? { re: A, im: imaginary } : A;
}

export function checkSquare(name: string, rows: number, columns: number): void {
  if (rows === columns) return;
  const hint =
    columns === 1
      ? '; the matrix comes first, and the right-hand side second'
      : '; for the best fit, use solve --least-squares';
  throw fileError(name, `the matrix is ${rows}×${columns}, but must be square${hint}`);
}

export function galleryEntry(name: string): CatalogEntry {
  if (Object.hasOwn(catalog, name)) return catalog[name];
  throw new InputError(
    `the gallery has no ${show(name)}; it has ${Object.keys(catalog).join(', ')}`,
  );
}

export function readGalleryFlags(name: string, { size, seed = 0 }: GalleryFlags) {
  const entry = galleryEntry(name);
  if (size === undefined)
    throw new InputError(`${name} needs --size, the unknowns along each axis`);
  return { entry, size, seed };
}

export function buildProblem(name: string, flags: GalleryFlags, asMatrix = false): Problem {
  const { entry, size, seed } = readGalleryFlags(name, flags);
  showStatus(`building ${name}`);
  const ordered = entry.build(size, seed);
  const built = flags.shuffle ? shuffleProblem(ordered, seed) : ordered;
  const A = asMatrix ? asSparse(built.A, name) : built.A;
  return { ...built, name, A, nonzeros: A instanceof SparseMatrix ? A.data.length : undefined };
}

/** Seeded and random; for a stiff problem, it is the solution that is random. */
export function galleryRightHandSide({ name, A, part }: Problem, seed?: number): Float64Array {
  const random = randomVector(A.size, seed, part?.first);
  return catalog[name].stiff ? A.multiply(random) : random;
}

export function unknownsOf({ A, part }: Problem): number {
  return part?.total ?? A.size;
}

/** Runs work that reads or checks input. Under MPI, all ranks refuse what one does. */
export function together<Value>({ part }: Problem, work: () => Promise<Value>): Promise<Value> {
  return part ? part.together(work) : work();
}

/**
 * The columns of a file that has a row for each unknown, or else for each node.
 * Under MPI, it keeps this rank's rows.
 */
export function readColumns(
  problem: Problem,
  path: string,
  flags: ProblemFlags,
  perNode = false,
): Promise<Float64Array[]> {
  const { A, part } = problem;
  const total = unknownsOf(problem);
  const length = perNode ? undefined : total;
  const decimal = flags.decimal && DECIMAL_MARKS[flags.decimal];
  part?.checkFile(path);
  const keep: RowRange | undefined =
    part &&
    ((rows) => {
      const [first, end] = [part.first, part.first + A.size].map((row) => row / (total / rows));
      if (total % rows === 0 && Number.isInteger(first) && Number.isInteger(end))
        return [first, end];
      throw fileError(
        inputName(path),
        `${rows} rows do not fit ${total} unknowns; give a row for each node`,
      );
    });
  return readFile(path, (source, options) =>
    readVectorRows(source, { ...options, length, decimal }, keep),
  );
}

export function describeProblem(problem: Problem): string {
  const { name, nonzeros, part, imaginary } = problem;
  const entries = nonzeros === undefined ? '' : `, ${formatCount(nonzeros)} nonzeros`;
  const ranks = part
    ? `, on ${part.ranks === 1 ? '1 rank' : `${formatCount(part.ranks)} ranks`}`
    : '';
  return `${name.replaceAll('\n', ' ')}, ${formatCount(unknownsOf(problem))} ${imaginary ? 'complex ' : ''}unknowns${entries}${ranks}`;
}
