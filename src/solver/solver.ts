import { InputError } from '../errors.js';
import type { Hierarchy } from '../iterations/multigrid/hierarchy.js';
import type { Operator } from '../operators/operator.js';
import type { Arena } from '../runtime/arena.js';
import { complete, type Steps } from '../steps.js';
import { checkOptions, show } from '../validation.js';
import { type Analysis, type AnalysisOptions, analyze } from './analysis.js';
import { free, freeWhenCollected } from './forgotten.js';
import type { Formulation, Posed } from './formulation.js';
import {
  type AnyVector,
  ASYNC_SOLVE_OPTIONS,
  type AsyncSolveOptions,
  MANY_OPTIONS,
  type MatrixFor,
  SOLVE_OPTIONS,
  type SolveManyOptions,
  type SolveOptions,
  type VectorFor,
} from './options.js';
import type { Polyalgorithm } from './polyalgorithm.js';
import { RealSolver } from './real-solver.js';
import { ConvergenceError, type Method, type Result } from './run/result.js';
import { completeInTurns } from './turns.js';

/** A method set up for one operator, to solve for any number of right-hand sides. `X` is the type of x. */
export class Solver<X extends AnyVector = Float64Array> {
  readonly #arena: Arena;
  #real: RealSolver | undefined;
  #formulation: Formulation;
  #busy = false;

  /** @internal */
  constructor(methods: Polyalgorithm, formulation: Formulation) {
    this.#real = new RealSolver(methods);
    this.#formulation = formulation;
    this.#arena = methods.context.arena;
    freeWhenCollected(this, this.#arena);
  }

  /** The method that is set up: the first choice, or the one that the last solve ended with. */
  get method(): Method {
    return this.#live().methods.method;
  }

  /** The multigrid levels, if the iteration has any. `String(hierarchy)` is a table. */
  get hierarchy(): Hierarchy | undefined {
    return this.#live().methods.prepared.corrector.hierarchy;
  }

  /** Solves `A x = b` before it returns, as a frame loop needs. */
  solve(b: VectorFor<X>, options: SolveOptions<X> = {}): Result<X> {
    checkOptions('solver.solve', options, SOLVE_OPTIONS);
    const formulation = this.#current();
    return this.solvePosed([formulation.pose(b, options, false)], formulation)[0];
  }

  /** A result for each right-hand side. A factorisation solves for them together, which is faster. */
  solveMany(bs: readonly VectorFor<X>[], options: SolveManyOptions = {}): Result<X>[] {
    checkOptions('solver.solveMany', options, MANY_OPTIONS);
    if (!Array.isArray(bs)) {
      throw new InputError(`solveMany takes an array of right-hand sides, got ${show(bs)}`);
    }
    const formulation = this.#current();
    const posed = Array.from(bs, (b, k) => formulation.pose(b, options, false, `b[${k}]`));
    return posed.length === 0 ? [] : this.solvePosed(posed, formulation);
  }

  /** Solves `A x = b`, for b and the options as they are now, and lets the event loop run meanwhile. */
  async solveAsync(b: VectorFor<X>, options: AsyncSolveOptions<X> = {}): Promise<Result<X>> {
    checkOptions('solver.solveAsync', options, ASYNC_SOLVE_OPTIONS);
    const formulation = this.#current();
    return this.solvePosedAsync(formulation.pose(b, options, true), options.signal, formulation);
  }

  /** @internal Without `formulation`, the setup is trusted to be up to date. */
  solvePosed(posed: readonly Posed[], formulation?: Formulation): Result<X>[] {
    return this.#exclusively(() => {
      const steps = this.#steps(posed, formulation);
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
        this.#live();
      }
    });
  }

  /** @internal */
  async solvePosedAsync(
    posed: Posed,
    signal?: AbortSignal,
    formulation?: Formulation,
  ): Promise<Result<X>> {
    this.#claim();
    try {
      const [result] = await completeInTurns(this.#steps([posed], formulation), () => {
        signal?.throwIfAborted();
        this.#live();
      });
      return result;
    } finally {
      this.#release();
    }
  }

  /** Takes an operator of the same size with new values, and reuses what it can of the setup. */
  update(A: Operator | MatrixFor<X>): void {
    this.#live();
    const formulation = this.#formulation.with(A);
    this.#exclusively(() => complete(this.#adopt(formulation)));
  }

  /** Estimates the iteration's spectrum, and measures the convergence factor on `A x = 0`. */
  analyze(options: AnalysisOptions = {}): Analysis {
    return this.#exclusively(() => analyze(this.#live().methods, options));
  }

  /** Gives its memory back to the heap. */
  dispose(): void {
    this.#real = undefined;
    if (!this.#busy) free(this.#arena);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #current(): Formulation {
    this.#live();
    return this.#formulation.current();
  }

  *#adopt(formulation: Formulation): Steps<void> {
    yield* this.#live().update(formulation.operator);
    this.#formulation = formulation;
  }

  *#steps(posed: readonly Posed[], formulation: Formulation | undefined): Steps<Result<X>[]> {
    const real = this.#live();
    if (formulation && formulation !== this.#formulation) yield* this.#adopt(formulation);
    else if (formulation?.isPlain) yield* real.followData();
    const [{ request, transposed }] = posed;
    const throws = request.onFailure === 'throw';
    const found = yield* real.solve(
      posed.map((one) => one.request),
      transposed,
      throws,
    );
    return found.map((inner, k) => {
      const result = posed[k].finish(inner);
      if (result.converged || !throws) return result as Result<X>;
      throw new ConvergenceError(`${posed.length > 1 ? `b[${k}]: ` : ''}${result.message}`, result);
    });
  }

  #live(): RealSolver {
    if (!this.#real) throw new InputError('this solver has been disposed; create a new one');
    return this.#real;
  }

  #claim(): void {
    this.#live();
    if (this.#busy) {
      throw new InputError(
        'this solver is in the middle of a solve; await it, or use a second solver',
      );
    }
    this.#busy = true;
  }

  /** Memory that a running solve holds is freed only once that has stopped. */
  #release(): void {
    this.#busy = false;
    if (!this.#real) free(this.#arena);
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
