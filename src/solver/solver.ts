import { InputError } from '../errors.js';
import type { Hierarchy } from '../iterations/multigrid/hierarchy.js';
import { Operator } from '../operators/operator.js';
import { asSparse, SparseMatrix } from '../operators/sparse/matrix.js';
import { Arena } from '../runtime/arena.js';
import { yieldToEventLoop } from '../runtime/platform.js';
import { assembleTeam } from '../runtime/team.js';
import { complete, type Steps } from '../steps.js';
import { checkOptions, type NumberArray, show } from '../validation.js';
import { type Analysis, type AnalysisOptions, analyze } from './analysis.js';
import { isDistributed, requestFor } from './distributed.js';
import { free, freeWhenCollected, mayHaveForgotten } from './forgotten.js';
import {
  ASYNC_SOLVE_OPTIONS,
  type AsyncSolveOptions,
  checkSolverOptions,
  detachOptions,
  detachRequest,
  SOLVE_OPTIONS,
  SOLVER_OPTIONS,
  type SolveOptions,
  type SolveRequest,
  type SolverOptions,
} from './options.js';
import { asItIsNow } from './plan.js';
import { Polyalgorithm } from './polyalgorithm.js';
import type { Method, Result } from './run/result.js';
import { solveOnce } from './run/solution.js';

/** With fewer entries than this, a solve is over before a worker could help. */
const LEAST_PARALLEL_WORK = 150_000;
/** How long an asynchronous call keeps the event loop, give or take a step. */
const TURN_MILLISECONDS = 8;

/** Runs the steps, and lets the event loop run between them. `check` may end that by throwing. */
async function completeInTurns<Value>(steps: Steps<Value>, check: () => void): Promise<Value> {
  for (let turnStart = performance.now(); ; ) {
    let step: IteratorResult<void, Value>;
    try {
      check();
      step = steps.next();
    } catch (error) {
      steps.return(undefined as Value);
      throw error;
    }
    if (step.done) return step.value;
    if (performance.now() - turnStart < TURN_MILLISECONDS) continue;
    await yieldToEventLoop();
    turnStart = performance.now();
  }
}

/** A method set up for one operator, to solve for any number of right-hand sides. */
export class Solver {
  readonly #arena: Arena;
  #methods: Polyalgorithm | undefined;
  #folded: Float64Array | undefined;
  #guess: Float64Array | undefined;
  #busy = false;

  /** @internal */
  constructor(methods: Polyalgorithm) {
    this.#methods = methods;
    this.#arena = methods.context.arena;
    freeWhenCollected(this, this.#arena);
  }

  /** The method that is set up: the first choice, or the one that the last solve ended with. */
  get method(): Method {
    return this.#live().method;
  }

  /** The multigrid levels, if the iteration has any. `String(hierarchy)` is a table. */
  get hierarchy(): Hierarchy | undefined {
    return this.#live().prepared.corrector.hierarchy;
  }

  /** Solves `A x = b` before it returns, as a frame loop needs. */
  solve(b: NumberArray, options: SolveOptions = {}): Result {
    checkOptions('solver.solve', options, SOLVE_OPTIONS);
    return this.#exclusively(() => {
      const steps = this.#steps(requestFor(this.#live().operator, b, options), true);
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
        this.#live();
      }
    });
  }

  /** Solves `A x = b`, for b and the options as they are now, and lets the event loop run meanwhile. */
  async solveAsync(b: NumberArray, options: AsyncSolveOptions = {}): Promise<Result> {
    checkOptions('solver.solveAsync', options, ASYNC_SOLVE_OPTIONS);
    const request = detachRequest(requestFor(this.#live().operator, b, options), b);
    return this.solveRequest(request, options.signal, true);
  }

  /** @internal */
  async solveRequest(
    request: SolveRequest,
    signal: AbortSignal | undefined,
    followsData: boolean,
  ): Promise<Result> {
    this.#claim();
    try {
      return await completeInTurns(this.#steps(request, followsData), () => {
        signal?.throwIfAborted();
        this.#live();
      });
    } finally {
      this.#release();
    }
  }

  /** Takes an operator of the same size with new values, and reuses what it can of the setup. */
  update(A: Operator): void {
    checkOperator(A);
    const { size } = this.#live().operator;
    if (A.size !== size) {
      throw new InputError(
        `update: the operator has ${A.size} unknowns, but this solver has ${size}`,
      );
    }
    this.#exclusively(() => complete(this.#live().update(A)));
  }

  /** Estimates the iteration's spectrum, and measures the convergence factor on `A x = 0`. */
  analyze(options: AnalysisOptions = {}): Analysis {
    return this.#exclusively(() => analyze(this.#live(), options));
  }

  /** Gives its memory back to the heap. */
  dispose(): void {
    this.#methods = undefined;
    if (!this.#busy) free(this.#arena);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** With `followsData`, values that were written to a matrix's `data` count as an update. */
  *#steps(given: SolveRequest, followsData: boolean): Steps<Result> {
    const methods = this.#live();
    if (followsData && methods.plan.snapshot?.isCurrent() === false) {
      yield* methods.update(SparseMatrix.adopt(methods.operator as SparseMatrix));
    }
    const { operator, plan } = methods;
    let request = given;
    if (operator.foldBoundary) {
      this.#folded ??= new Float64Array(operator.size);
      operator.foldBoundary(request.b, this.#folded);
      request = { ...request, b: this.#folded, unfolded: request.b };
    }
    if (plan.presolve || (operator.clearFixed && request.x0)) {
      this.#guess ??= new Float64Array(operator.size);
      if (request.x0) this.#guess.set(request.x0);
      else this.#guess.fill(0);
      operator.clearFixed?.(this.#guess);
      plan.presolve?.(request.b, this.#guess);
      request = { ...request, x0: this.#guess };
    }
    const steps = solveOnce(methods, request);
    return yield* isDistributed(operator) ? operator.inLockstep(steps) : steps;
  }

  #live(): Polyalgorithm {
    if (!this.#methods) throw new InputError('this solver has been disposed; create a new one');
    return this.#methods;
  }

  #claim(): void {
    this.#live();
    if (this.#busy)
      throw new InputError(
        'this solver is in the middle of a solve; await it, or use a second solver',
      );
    this.#busy = true;
  }

  /** Memory that a running solve holds is freed only once that has stopped. */
  #release(): void {
    this.#busy = false;
    if (!this.#methods) free(this.#arena);
  }

  #exclusively<Value>(work: () => Value): Value {
    this.#claim();
    try {
      return work();
    } finally {
      this.#release();
    }
  }
}

function checkOperator(A: unknown): void {
  if (A instanceof SparseMatrix) asSparse(A, 'solve');
  if (A instanceof Operator) return;
  throw new InputError(
    `A must be a SparseMatrix, a grid or matrixFree(...), got ${show(A)}; SparseMatrix.from converts nested arrays and other libraries' matrices`,
  );
}

/** Takes A and the options as they are at the call, before anything is awaited. */
async function setUp(A: Operator, given: SolverOptions, signal?: AbortSignal): Promise<Solver> {
  const options = detachOptions(given);
  const arena = new Arena();
  try {
    const operator = asItIsNow(A, arena);
    // MPI's ranks already fill the cores.
    const wanted = options.threads ?? (isDistributed(A) ? 1 : undefined);
    const team = await assembleTeam(A.work < LEAST_PARALLEL_WORK ? 1 : wanted, options.workerUrl);
    const steps = Polyalgorithm.create(operator, options, { arena, team });
    return new Solver(await completeInTurns(steps, () => signal?.throwIfAborted()));
  } catch (error) {
    arena.dispose();
    throw error;
  }
}

/** Sets a method up for `A`, once, for many solves. Call `dispose` when you are done. */
export async function createSolver(A: Operator, options: SolverOptions = {}): Promise<Solver> {
  checkOperator(A);
  checkSolverOptions('createSolver', options);
  const solver = await setUp(A, options);
  if (mayHaveForgotten() && !isDistributed(A)) await yieldToEventLoop();
  return solver;
}

function pick<Options extends object>(options: Options, keys: readonly string[]): Options {
  return Object.fromEntries(
    Object.entries(options).filter(([key]) => keys.includes(key)),
  ) as Options;
}

/** Solves `A x = b`. With no options it picks the method itself, and returns an accurate x or throws. */
export async function solve(
  A: Operator,
  b: NumberArray,
  options: SolverOptions & AsyncSolveOptions = {},
): Promise<Result> {
  checkOperator(A);
  checkOptions('solve', options, [...SOLVER_OPTIONS, ...ASYNC_SOLVE_OPTIONS]);
  const { signal } = options;
  const solverOptions = pick(options, SOLVER_OPTIONS);
  // Mistakes are reported before the setup, which may be long.
  const request = detachRequest(requestFor(A, b, options), b);
  signal?.throwIfAborted();
  checkSolverOptions('solve', solverOptions);
  const solver = await setUp(A, solverOptions, signal);
  try {
    return await solver.solveRequest(request, signal, false);
  } finally {
    solver.dispose();
  }
}
