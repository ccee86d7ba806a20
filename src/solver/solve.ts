// The four ways to start: one solve or a solver, each with and without a promise.
import type { Operator } from '../operators/operator.js';
import { Arena } from '../runtime/arena.js';
import { yieldToEventLoop } from '../runtime/platform.js';
import { assembleTeam, assembleTeamNow, type Team } from '../runtime/team.js';
import { isComplexPair } from '../sparse/complex.js';
import type { MatrixLike, VectorLike } from '../sparse/foreign.js';
import { complete } from '../steps.js';
import { checkOptions } from '../validation.js';
import { isDistributed } from './distributed.js';
import { mayHaveForgotten } from './forgotten.js';
import { Formulation, type Posed, readSource } from './formulation.js';
import {
  type AnyVector,
  ASYNC_SOLVE_OPTIONS,
  type AsyncSolveOptions,
  type ComplexMatrixLike,
  type ComplexVector,
  type ComplexVectorLike,
  checkSolverOptions,
  detachOptions,
  type PlanOptions,
  SOLVER_OPTIONS,
  type SolveOptions,
  type SolverOptions,
} from './options.js';
import { asItIsNow } from './plan.js';
import { Polyalgorithm } from './polyalgorithm.js';
import type { Result } from './run/result.js';
import { Solver } from './solver.js';
import { transposeOf } from './transpose.js';
import { completeInTurns } from './turns.js';

/** With fewer entries than this, a solve is over before a worker could help. */
const LEAST_PARALLEL_WORK = 150_000;

function threadsFor(A: Operator, { threads }: SolverOptions): number | undefined {
  // MPI's ranks already fill the cores.
  return A.work < LEAST_PARALLEL_WORK ? 1 : (threads ?? (isDistributed(A) ? 1 : undefined));
}

/** @internal The threads for work on A that cannot wait for workers. */
export function teamFor(A: Operator, options: SolverOptions): Team {
  return assembleTeamNow(threadsFor(A, options), options.workerUrl);
}

/** What is to be set up. */
interface SetupRequest {
  readonly formulation: Formulation;
  readonly operator: Operator;
  readonly options: PlanOptions;
}

function readTask(
  place: string,
  A: unknown,
  given: SolverOptions,
  isComplex: boolean,
): SetupRequest {
  checkSolverOptions(place, given);
  const formulation = Formulation.create(readSource(A, isComplex), given);
  const { operator } = formulation;
  // No method has anything to do for an empty system, and not all can be set up for one.
  const isEmpty = operator.size === 0 && !isDistributed(operator);
  return { formulation, operator, options: isEmpty ? {} : { ...detachOptions(given), isComplex } };
}

function readLastingTask(place: string, A: unknown, options: SolverOptions): SetupRequest {
  const task = readTask(place, A, options, isComplexPair(A));
  task.formulation.watched();
  return task;
}

/** Mistakes in b are reported before the setup, which may be long. */
function readSolve(
  place: 'solve' | 'solveSync',
  A: unknown,
  b: unknown,
  options: SolverOptions & AsyncSolveOptions<AnyVector>,
): { task: SetupRequest; posed: Posed } {
  checkOptions(place, options, [...new Set([...SOLVER_OPTIONS, ...ASYNC_SOLVE_OPTIONS])]);
  const forSolver = Object.entries(options).filter(([key]) => SOLVER_OPTIONS.includes(key));
  const read = readTask(place, A, Object.fromEntries(forSolver), [A, b].some(isComplexPair));
  const task = { ...read, options: { ...read.options, isSingleUse: true } };
  const posed = task.formulation.pose(b, { ...options, fixed: undefined }, place === 'solve');
  if (!posed.transposed || isDistributed(task.operator)) return { task, posed };
  return {
    task: { ...task, operator: transposeOf(task.operator) },
    posed: { ...posed, transposed: false },
  };
}

/** Takes A as it is at the call, before anything is awaited. */
async function setUp(
  { formulation, operator, options }: SetupRequest,
  signal?: AbortSignal,
): Promise<Solver<AnyVector>> {
  const arena = new Arena();
  try {
    const kept = asItIsNow(operator, arena);
    const team = await assembleTeam(threadsFor(operator, options), options.workerUrl);
    const steps = Polyalgorithm.create(kept, options, { arena, team });
    return new Solver(await completeInTurns(steps, () => signal?.throwIfAborted()), formulation);
  } catch (error) {
    arena.dispose();
    throw error;
  }
}

function setUpNow({ formulation, operator, options }: SetupRequest): Solver<AnyVector> {
  const arena = new Arena();
  try {
    const context = { arena, team: teamFor(operator, options) };
    return new Solver(complete(Polyalgorithm.create(operator, options, context)), formulation);
  } catch (error) {
    arena.dispose();
    throw error;
  }
}

/** Sets a method up for `A`, once, for many solves. Call `dispose` when you are done. */
export function createSolver(A: Operator | MatrixLike, options?: SolverOptions): Promise<Solver>;
export function createSolver(
  A: ComplexMatrixLike,
  options?: SolverOptions,
): Promise<Solver<ComplexVector>>;
// `ReturnType` reads the last signature, and should find the real one.
export function createSolver(A: Operator, options?: SolverOptions): Promise<Solver>;
export async function createSolver(A: unknown, options: SolverOptions = {}): Promise<unknown> {
  const task = readLastingTask('createSolver', A, options);
  const solver = await setUp(task);
  if (mayHaveForgotten() && !isDistributed(task.operator)) await yieldToEventLoop();
  return solver;
}

/** `createSolver` without a promise. Workers join in as they become ready. */
export function createSolverSync(A: Operator | MatrixLike, options?: SolverOptions): Solver;
export function createSolverSync(
  A: ComplexMatrixLike,
  options?: SolverOptions,
): Solver<ComplexVector>;
export function createSolverSync(A: unknown, options: SolverOptions = {}): unknown {
  return setUpNow(readLastingTask('createSolverSync', A, options));
}

/** Solves `A x = b`. With no options it picks the method itself, and returns an accurate x or throws. */
export function solve(
  A: Operator | MatrixLike,
  b: VectorLike,
  options?: SolverOptions & AsyncSolveOptions,
): Promise<Result>;
export function solve(
  A: MatrixLike | ComplexMatrixLike,
  b: VectorLike | ComplexVectorLike,
  options?: SolverOptions & AsyncSolveOptions<ComplexVector>,
): Promise<Result<ComplexVector>>;
export function solve(
  A: Operator,
  b: VectorLike,
  options?: SolverOptions & AsyncSolveOptions,
): Promise<Result>;
export async function solve(
  A: unknown,
  b: unknown,
  options: SolverOptions & AsyncSolveOptions<AnyVector> = {},
): Promise<Result<AnyVector>> {
  const { task, posed } = readSolve('solve', A, b, options);
  const { signal } = options;
  signal?.throwIfAborted();
  const solver = await setUp(task, signal);
  try {
    return await solver.solvePosedAsync(posed, signal);
  } finally {
    solver.dispose();
  }
}

/** `solve` without a promise, and with the same result. Workers join in as they become ready. */
export function solveSync(
  A: Operator | MatrixLike,
  b: VectorLike,
  options?: SolverOptions & SolveOptions,
): Result;
export function solveSync(
  A: MatrixLike | ComplexMatrixLike,
  b: VectorLike | ComplexVectorLike,
  options?: SolverOptions & SolveOptions<ComplexVector>,
): Result<ComplexVector>;
export function solveSync(
  A: unknown,
  b: unknown,
  options: SolverOptions & AsyncSolveOptions<AnyVector> = {},
): Result<AnyVector> {
  const { task, posed } = readSolve('solveSync', A, b, options);
  options.signal?.throwIfAborted();
  const solver = setUpNow(task);
  try {
    return solver.solvePosed([posed])[0];
  } finally {
    solver.dispose();
  }
}
