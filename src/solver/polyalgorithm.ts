import { InputError, MemoryError } from '../errors.js';
import type { Operator } from '../operators/operator.js';
import type { Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { profile } from '../runtime/profile.js';
import type { Abandoned } from './choice/facts.js';
import { deservesDouble, isSameMethod, nextCandidate, prefersAnother } from './choice/switching.js';
import type { SolverOptions } from './options.js';
import { type MethodPlan, withPlan } from './plan.js';
import { PreparedMethod } from './prepared-method.js';
import type { Ending } from './run/driver.js';
import { describeEnding, momentumNotes } from './run/messages.js';
import type { Method } from './run/result.js';

/**
 * The methods that may solve one operator, with one of them set up. It stays with the method that
 * worked, for the next right-hand side.
 */
export class Polyalgorithm {
  /** The time spent in all setups since the operator last changed. */
  setupSeconds = 0;
  /** What was given up on the way to this method. */
  notes: string[] = [];
  plan!: MethodPlan;
  /** Put off until the next solve or update, so that the method that failed can still be read. */
  beforeNext: (() => void) | undefined;
  private index = 0;
  private precision: Precision = 'f32';
  private current: PreparedMethod | undefined;

  constructor(
    public operator: Operator,
    readonly options: SolverOptions,
    readonly context: Context,
  ) {
    this.timed(() => withPlan(operator, options, context, (plan) => this.restart(plan)));
  }

  /** It is missing only after another setup has failed, or a change of method was taken back. */
  get prepared(): PreparedMethod {
    this.current ??= this.timed(() => this.build());
    return this.current;
  }

  get method(): Method {
    const { name, corrector, driver } = this.prepared;
    const { threads, shortfall } = this.context.team;
    const accelerator = driver.stepper.report();
    return {
      iteration: { name, ...corrector.parameters },
      accelerator,
      precision: corrector.precision === 'f32' ? 'mixed' : 'double',
      threads,
      reason: this.plan.candidates[this.index].reason,
      notes: [...(shortfall ? [shortfall] : []), ...this.notes, ...momentumNotes(accelerator)],
    };
  }

  /** Whether a later method would be done before this one takes `stepsLeft` more steps. */
  prefersAnother(stepsTaken: number, stepsLeft: number): boolean {
    const { name, restart = Infinity } = this.prepared.driver.stepper.report();
    const { size, work } = this.operator;
    const basis = name === 'gmres' ? Math.min(stepsTaken, restart) / 2 : 0;
    const basisPerEntry = (basis * size) / Math.max(size, work);
    const later = this.plan.candidates.slice(this.index + 1);
    return prefersAnother(later, { accelerator: name, stepsTaken, stepsLeft, basisPerEntry });
  }

  /** Sets up something sturdier after a failure, or returns false if there is nothing left. */
  fallBack(ending: Ending): boolean {
    const { label, corrector, driver } = this.prepared;
    const { index, precision } = this;
    const failure = `${label} ${describeEnding(ending)}`;
    const cause = ending.kind === 'slow' || ending.kind === 'breakdown' ? ending.kind : 'failure';
    const failed: Abandoned = { accelerator: driver.stepper.report().name, cause };
    const next = this.timed(() => nextCandidate(this.plan.candidates, index + 1, failed));
    const isSingle = corrector.precision === 'f32' && precision === 'f32';
    if (isSingle && deservesDouble(failed, next !== undefined)) {
      this.notes.push(`${failure} in mixed precision, so it went on in double`);
      this.precision = 'f64';
    } else if (next === undefined) {
      this.plan = { ...this.plan, candidates: this.plan.candidates.slice(0, index + 1) };
      return ending.kind === 'slow';
    } else {
      this.notes.push(failure);
      this.index = next;
    }
    this.drop();
    if (this.timed(() => this.buildFirstWilling(failed)) === undefined) return true;
    [this.index, this.precision] = [index, precision];
    this.plan = { ...this.plan, candidates: this.plan.candidates.slice(0, index + 1) };
    // A slow method is better than none.
    return ending.kind === 'slow';
  }

  /** Starts a solve or an update. Returns a function that comes back to this method. */
  begin(): () => void {
    this.beforeNext?.();
    this.beforeNext = undefined;
    const { plan, index, precision } = this;
    const notes = [...this.notes];
    return () => {
      if (index !== this.index || precision !== this.precision) this.drop();
      Object.assign(this, { plan, index, precision, notes });
    };
  }

  /** Takes new values, and keeps the setup's structure where the method can. */
  update(operator: Operator): void {
    const goBack = this.begin();
    const { operator: before, plan: planBefore, index } = this;
    this.setupSeconds = 0;
    this.operator = operator;
    try {
      this.timed(() =>
        withPlan(operator, this.options, this.context, (plan) => {
          const same = isSameMethod(plan.candidates[index], planBefore.candidates[index]);
          if (same && this.current?.update(operator)) this.plan = plan;
          else this.restart(plan);
        }),
      );
    } catch (error) {
      // The solver goes on with the old operator.
      this.drop();
      this.operator = before;
      goBack();
      throw error;
    }
  }

  private restart(plan: MethodPlan): void {
    this.drop();
    this.plan = plan;
    this.index = nextCandidate(plan.candidates, 0) ?? 0;
    this.precision = this.options.precision === 'double' ? 'f64' : 'f32';
    this.notes = [];
    const refusal = this.buildFirstWilling(undefined);
    if (refusal) throw refusal;
  }

  /** Sets up the first method from the current one on that accepts the operator, or returns the first refusal. */
  private buildFirstWilling(failed: Abandoned | undefined): InputError | undefined {
    let refusal: InputError | undefined;
    for (
      let index: number | undefined = this.index;
      index !== undefined;
      index = nextCandidate(this.plan.candidates, index + 1, failed)
    ) {
      this.index = index;
      try {
        this.current = this.build();
        return undefined;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusal ??= error;
        const { asked, leanest } = this.plan.candidates[index];
        if (error instanceof MemoryError ? leanest : asked) break;
        this.notes.push(
          `${this.plan.create(this.plan.candidates[index]).iteration.name} could not be used: ${error.message}`,
        );
      }
    }
    return refusal;
  }

  private build(): PreparedMethod {
    return new PreparedMethod(
      this.operator,
      this.plan.create(this.plan.candidates[this.index]),
      this.precision,
      this.context,
    );
  }

  private drop(): void {
    this.current?.dispose();
    this.current = undefined;
  }

  private timed<Value>(work: () => Value): Value {
    const started = performance.now();
    profile.stage = 'setup';
    const value = work();
    this.setupSeconds += (performance.now() - started) / 1000;
    return value;
  }
}
