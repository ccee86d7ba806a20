import { InputError, MemoryError } from '../errors.js';
import type { Operator } from '../operators/operator.js';
import type { Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { profile } from '../runtime/profile.js';
import { complete, type Steps } from '../steps.js';
import { isAffordableToFactor } from './choice/costs.js';
import type { Abandoned, Candidate } from './choice/facts.js';
import {
  deservesDouble,
  hasOutgrown,
  isSameMethod,
  nextCandidate,
  prefersAnother,
  prefersDouble,
  retriesFirstChoice,
} from './choice/switching.js';
import type { SolverOptions } from './options.js';
import { MethodPlan } from './plan.js';
import { PreparedMethod } from './prepared-method.js';
import type { Ending } from './run/driver.js';
import { describeEnding, memoryAdvice, momentumNotes } from './run/messages.js';
import type { Method } from './run/result.js';

/** Where a solver stands among its methods. */
interface Position {
  readonly plan: MethodPlan;
  readonly index: number;
  /** The methods from this index on could not be set up. */
  readonly end: number;
  readonly precision: Precision;
  /** What was given up on the way. */
  readonly notes: readonly string[];
}

/**
 * The methods that may solve one operator, with one of them set up. It stays with the method that
 * worked, for the next right-hand side.
 */
export class Polyalgorithm {
  /** The time spent in all setups since the operator last changed. */
  setupSeconds = 0;
  /** Put off until the next solve or update, so that the method that failed can still be read. */
  beforeNext: (() => void) | undefined;
  private position!: Position;
  private current: PreparedMethod | undefined;
  /** The updates in a row that found the solver away from its first choice. */
  private hardUpdates = 0;

  private constructor(
    readonly options: SolverOptions,
    readonly context: Context,
  ) {}

  static *create(
    operator: Operator,
    options: SolverOptions,
    context: Context,
  ): Steps<Polyalgorithm> {
    const methods = new Polyalgorithm(options, context);
    yield* methods.timed(methods.adopt(operator));
    return methods;
  }

  get plan(): MethodPlan {
    return this.position.plan;
  }

  get operator(): Operator {
    return this.plan.operator;
  }

  get notes(): readonly string[] {
    return this.position.notes;
  }

  get prepared(): PreparedMethod {
    return this.current ?? complete(this.timed(this.build()));
  }

  get method(): Method {
    const { name, corrector, driver, isSingle } = this.prepared;
    const { threads, shortfall } = this.context.team;
    const accelerator = driver.stepper.report();
    return {
      iteration: { name, ...corrector.parameters },
      accelerator,
      precision: isSingle ? 'mixed' : 'double',
      threads,
      reason: this.candidate.reason,
      notes: [...(shortfall ? [shortfall] : []), ...this.notes, ...momentumNotes(accelerator)],
    };
  }

  /** Starts a solve. Returns a function that comes back to this method. */
  *begin(): Steps<() => void> {
    this.mark();
    if (!this.current) yield* this.timed(this.build());
    const { index } = this.position;
    const { usage, label } = this.prepared;
    if (hasOutgrown(this.candidates, index, usage)) {
      yield* this.moveTo(
        { index: index + 1 },
        `after ${usage.solves} solves by ${label}, a longer setup was worth its cost`,
      );
    }
    return this.mark();
  }

  /** Whether a later method would be done before this one takes `stepsLeft` more steps. */
  prefersAnother(stepsTaken: number, stepsLeft: number): boolean {
    if (this.prepared.corrector.isProvisional) return prefersDouble(stepsLeft);
    const { name, restart = Infinity } = this.prepared.driver.stepper.report();
    const { size, work } = this.operator;
    const basis = name === 'gmres' ? Math.min(stepsTaken, restart) / 2 : 0;
    const basisPerEntry = (basis * size) / Math.max(size, work);
    const pace = { accelerator: name, stepsTaken, stepsLeft, basisPerEntry };
    return prefersAnother(this.candidates, this.position.index, pace);
  }

  /** Sets up something sturdier after a failure. Returns whether there is a method to go on with. */
  *fallBack(ending: Ending): Steps<boolean> {
    const { label, driver, isSingle, corrector } = this.prepared;
    const { index, precision } = this.position;
    const failure = `${label} ${describeEnding(ending)}`;
    const cause = ending.kind === 'slow' || ending.kind === 'breakdown' ? ending.kind : 'failure';
    const abandoned: Abandoned = { accelerator: driver.stepper.report().name, cause };
    const next = nextCandidate(this.candidates, index + 1, abandoned);
    const blamesRounding =
      corrector.isProvisional || (isSingle && deservesDouble(abandoned, next !== undefined));
    if (blamesRounding && precision === 'f32') {
      const note = `${failure} in mixed precision, so it went on in double`;
      if (yield* this.moveTo({ precision: 'f64' }, note, abandoned)) return true;
    } else if (next !== undefined && (yield* this.moveTo({ index: next }, failure, abandoned))) {
      return true;
    }
    this.position = { ...this.position, end: index + 1 };
    // A slow method is better than none.
    return ending.kind === 'slow';
  }

  /** Turns to a factorisation in f64, for the sake of x, if one is affordable. */
  *factor(note: string): Steps<boolean> {
    const index = this.candidates.findIndex(({ iteration }) => iteration === 'direct');
    if (index < this.position.index || !isAffordableToFactor(this.plan.facts)) return false;
    return yield* this.moveTo({ index, end: index + 1, precision: 'f64' }, note);
  }

  /** Takes new values, and keeps the setup's structure where the method can. */
  *update(operator: Operator): Steps<void> {
    const goBack = this.mark();
    this.setupSeconds = 0;
    try {
      yield* this.timed(this.adopt(operator));
    } catch (error) {
      // The solver goes on with the old operator.
      this.drop();
      goBack();
      throw error;
    }
  }

  private get candidates(): readonly Candidate[] {
    return this.plan.candidates.slice(0, this.position.end);
  }

  private get candidate(): Candidate {
    return this.plan.candidates[this.position.index];
  }

  private mark(): () => void {
    this.beforeNext?.();
    this.beforeNext = undefined;
    const { position } = this;
    return () => {
      if (position.index !== this.position.index || position.precision !== this.position.precision)
        this.drop();
      this.position = position;
    };
  }

  private *adopt(operator: Operator): Steps<void> {
    const plan = new MethodPlan(operator, this.options, this.context);
    const { candidates } = plan;
    const end = candidates.length;
    try {
      if (this.current) {
        this.hardUpdates = this.notes.length > 0 ? this.hardUpdates + 1 : 0;
        const stays =
          !retriesFirstChoice(this.hardUpdates) &&
          isSameMethod(candidates[this.position.index], this.candidate);
        if (stays && this.current.update(operator)) {
          this.position = { ...this.position, plan, end };
          return;
        }
      }
      this.drop();
      const precision = this.options.precision === 'double' ? 'f64' : 'f32';
      this.position = { plan, index: nextCandidate(candidates, 0) ?? 0, end, precision, notes: [] };
      const refusal = yield* this.buildFirstWilling();
      if (refusal instanceof MemoryError) {
        const { namedIteration, matrix } = plan.facts;
        refusal.message += `; ${memoryAdvice(namedIteration, matrix?.diagonal !== 'zero')}`;
      }
      if (refusal) throw refusal;
    } finally {
      plan.release();
    }
  }

  /** If nothing from there on can be set up, it comes back, and keeps only the refusals. */
  private *moveTo(change: Partial<Position>, note: string, abandoned?: Abandoned): Steps<boolean> {
    const before = this.position;
    this.drop();
    this.position = { ...before, ...change, notes: [...before.notes, note] };
    if (!(yield* this.timed(this.buildFirstWilling(abandoned)))) return true;
    this.position = { ...before, notes: this.notes };
    return false;
  }

  /** Sets up the first method from the current one on that accepts the operator, or returns the first refusal. */
  private *buildFirstWilling(abandoned?: Abandoned): Steps<InputError | undefined> {
    let refusal: InputError | undefined;
    for (
      let index: number | undefined = this.position.index;
      index !== undefined;
      index = nextCandidate(this.candidates, index + 1, abandoned)
    ) {
      this.position = { ...this.position, index };
      try {
        yield* this.build();
        return undefined;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusal ??= error;
        const { iteration, asked, leanest } = this.candidate;
        if (error instanceof MemoryError ? leanest : asked) break;
        const note = `${iteration} could not be used: ${error.message}`;
        this.position = { ...this.position, notes: [...this.notes, note] };
      }
    }
    return refusal;
  }

  private *build(): Steps<PreparedMethod> {
    this.current = yield* PreparedMethod.create(
      this.plan,
      this.candidate,
      this.position.precision,
      this.context,
    );
    return this.current;
  }

  private drop(): void {
    this.current?.dispose();
    this.current = undefined;
  }

  private *timed<Value>(steps: Steps<Value>): Steps<Value> {
    const started = performance.now();
    profile.stage = 'setup';
    const value = yield* steps;
    this.setupSeconds += (performance.now() - started) / 1000;
    return value;
  }
}
