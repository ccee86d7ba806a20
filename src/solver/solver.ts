import { InputError } from '../errors.js';
import type { Hierarchy } from '../iterations/multigrid/hierarchy.js';
import { Operator } from '../operators/operator.js';
import { asSparse, SparseMatrix } from '../operators/sparse/matrix.js';
import { Arena } from '../runtime/arena.js';
import { uninitializedDoubles, yieldToEventLoop } from '../runtime/platform.js';
import { assembleTeam, type Team } from '../runtime/team.js';
import type { Steps } from '../steps.js';
import { checkOptions, type NumberArray, show } from '../validation.js';
import { type Analysis, type AnalysisOptions, analyze } from './analysis.js';
import { isDistributed, requestFor } from './distributed.js';
import {
  ASYNC_SOLVE_OPTIONS,
  type AsyncSolveOptions,
  checkSolverOptions,
  SOLVE_OPTIONS,
  SOLVER_OPTIONS,
  type SolveOptions,
  type SolverOptions,
} from './options.js';
import { Polyalgorithm } from './polyalgorithm.js';
import type { Method, Result } from './run/result.js';
import { solveOnce } from './run/solution.js';

/** With fewer entries than this, a solve is over before a worker could help. */
const LEAST_PARALLEL_WORK = 150_000;
/** How long `solveAsync` keeps the event loop, give or take an iteration. */
const SLICE_MILLISECONDS = 8;

let forgotten: FinalizationRegistry<Arena> | undefined;

/** A method set up for one operator, to solve for any number of right-hand sides. */
export class Solver {
  readonly #arena = new Arena();
  #methods: Polyalgorithm | undefined;
  #folded: Float64Array | undefined;
  #guess: Float64Array | undefined;
  #busy = false;

  /** @internal */
  constructor(operator: Operator, options: SolverOptions, team: Team) {
    this.#methods = new Polyalgorithm(operator, { ...options }, { arena: this.#arena, team });
    // A solver that is never disposed still gives its memory back, some time after its last use.
    forgotten ??= new FinalizationRegistry((arena) => arena.dispose());
    forgotten.register(this, this.#arena);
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
      const steps = this.#steps(b, options);
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
        this.#live();
      }
    });
  }

  /** Solves `A x = b` and lets the event loop run meanwhile. Leave `b` and `x0` alone until then. */
  async solveAsync(b: NumberArray, options: AsyncSolveOptions = {}): Promise<Result> {
    checkOptions('solver.solveAsync', options, ASYNC_SOLVE_OPTIONS);
    this.#claim();
    try {
      const steps = this.#steps(b, options);
      for (let sliceStart = performance.now(); ; ) {
        options.signal?.throwIfAborted();
        this.#live();
        const step = steps.next();
        if (step.done) return step.value;
        if (performance.now() - sliceStart < SLICE_MILLISECONDS) continue;
        await yieldToEventLoop();
        sliceStart = performance.now();
      }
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
    this.#exclusively(() => this.#live().update(A));
  }

  /** Estimates the iteration's spectrum, and measures the convergence factor on `A x = 0`. */
  analyze(options: AnalysisOptions = {}): Analysis {
    return this.#exclusively(() => analyze(this.#live(), options));
  }

  /** Gives its memory back to the heap. */
  dispose(): void {
    this.#methods = undefined;
    if (!this.#busy) this.#arena.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #steps(b: NumberArray, options: AsyncSolveOptions): Steps<Result> {
    const methods = this.#live();
    const { operator, plan } = methods;
    let request = requestFor(operator, b, options);
    if (operator.foldBoundary) {
      this.#folded ??= new Float64Array(operator.size);
      operator.foldBoundary(request.b, this.#folded);
      request = { ...request, b: this.#folded };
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
    return isDistributed(operator) ? operator.inLockstep(steps) : steps;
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
    if (!this.#methods) this.#arena.dispose();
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

/** Sets a method up for `A`, once, for many solves. Call `dispose` when you are done. */
export async function createSolver(A: Operator, options: SolverOptions = {}): Promise<Solver> {
  checkOperator(A);
  checkSolverOptions('createSolver', options);
  // MPI's ranks already fill the cores.
  const wanted = options.threads ?? (isDistributed(A) ? 1 : undefined);
  const threads = A.work < LEAST_PARALLEL_WORK ? 1 : wanted;
  return new Solver(A, options, await assembleTeam(threads, options.workerUrl));
}

function pick<Options extends object>(options: Options, keys: readonly string[]): Options {
  return Object.fromEntries(
    Object.entries(options).filter(([key]) => keys.includes(key)),
  ) as Options;
}

/** Solves `A x = b`. With no options it picks the method itself, and reaches a true 1e-8 or throws. */
export async function solve(
  A: Operator,
  b: NumberArray,
  options: SolverOptions & AsyncSolveOptions = {},
): Promise<Result> {
  checkOperator(A);
  checkOptions('solve', options, [...SOLVER_OPTIONS, ...ASYNC_SOLVE_OPTIONS]);
  // Mistakes are reported before the setup, which may be long.
  const request = requestFor(A, b, options);
  options.signal?.throwIfAborted();
  // A large array may start a garbage collection, which is slow once the workers hold the cores.
  const out = request.out ?? uninitializedDoubles(A.size);
  const solver = await createSolver(A, pick(options, SOLVER_OPTIONS));
  try {
    return await solver.solveAsync(request.b, {
      ...pick(options, ASYNC_SOLVE_OPTIONS),
      x0: request.x0,
      out,
    });
  } finally {
    solver.dispose();
  }
}
