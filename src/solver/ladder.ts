import { InputError, MemoryError } from '../errors.js';
import type { Operator } from '../operators/operator.js';
import type { Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { profile } from '../runtime/profile.js';
import { type Failed, type Plan, withPlan } from './choice/plan.js';
import { Engine } from './engine.js';
import type { SolverOptions } from './options.js';
import type { Ending } from './run/driver.js';
import { describeEnding, momentumNotes } from './run/messages.js';
import type { Method } from './run/result.js';

/** Fewer steps than this are never worth a new setup. */
const CHEAP_STEPS = 60;
/** An early forecast is unsure, so a method first gets this share of what its successor costs. */
const TRIAL_SHARE = 0.15;
/** What an entry of GMRES's basis adds to a step, over what an entry of A costs in multigrid. */
const BASIS_COST = 0.5;

/**
 * A plan's methods, with one of them set up. It stays on the rung that worked, for the next
 * right-hand side.
 */
export class Ladder {
  /** The time spent in all setups since the operator last changed. */
  setupSeconds = 0;
  /** What was given up on the way to this rung. */
  notes: string[] = [];
  plan: Plan = { candidates: [] };
  /** Put off until the next solve or update, so that the method that failed can still be read. */
  beforeNext: (() => void) | undefined;
  private rung = 0;
  private precision: Precision = 'f32';
  private current: Engine | undefined;

  constructor(
    public operator: Operator,
    readonly options: SolverOptions,
    readonly context: Context,
  ) {
    this.timed(() => withPlan(operator, options, context, (plan) => this.restart(plan)));
  }

  /** It is missing only after another setup has failed, or a climb was taken back. */
  get engine(): Engine {
    this.current ??= this.timed(() => this.build());
    return this.current;
  }

  get method(): Method {
    const { candidate, corrector, driver } = this.engine;
    const { threads, shortfall } = this.context.team;
    const accelerator = driver.stepper.report();
    return {
      iteration: { name: candidate.iteration.name, ...corrector.parameters },
      accelerator,
      precision: corrector.precision === 'f32' ? 'mixed' : 'double',
      threads,
      reason: candidate.reason,
      notes: [...(shortfall ? [shortfall] : []), ...this.notes, ...momentumNotes(accelerator)],
    };
  }

  /** Whether a later method would be done before this one takes `stepsLeft` more steps. */
  prefersAnother(stepsTaken: number, stepsLeft: number): boolean {
    if (stepsLeft <= CHEAP_STEPS) return false;
    const { name, restart = Infinity } = this.engine.driver.stepper.report();
    const { size, work } = this.operator;
    const basis = name === 'gmres' ? Math.min(stepsTaken, restart) / 2 : 0;
    const stepCost = 1 + (BASIS_COST * basis * size) / Math.max(size, work);
    const budget = stepCost * Math.min(stepsLeft, stepsTaken / TRIAL_SHARE);
    return this.plan.candidates.slice(this.rung + 1).some(({ beats }) => beats?.(budget, name));
  }

  /** Sets up something sturdier after a failure, or returns false if there is nothing left. */
  climb(ending: Ending): boolean {
    const { label, corrector, driver } = this.engine;
    const { rung, precision } = this;
    const failure = `${label} ${describeEnding(ending)}`;
    const failed = { accelerator: driver.stepper.report().name, ending: ending.kind };
    const next = this.timed(() => this.nextRung(rung + 1, failed));
    // Slowness and breakdown belong to the method. A stall or divergence may belong to f32.
    const blamesMethod =
      ending.kind === 'slow' || (ending.kind === 'breakdown' && next !== undefined);
    if (corrector.precision === 'f32' && precision === 'f32' && !blamesMethod) {
      this.notes.push(`${failure} in mixed precision, so it went on in double`);
      this.precision = 'f64';
    } else if (next === undefined) {
      this.plan = { ...this.plan, candidates: this.plan.candidates.slice(0, rung + 1) };
      return ending.kind === 'slow';
    } else {
      this.notes.push(failure);
      this.rung = next;
    }
    this.drop();
    if (this.timed(() => this.buildFromRung(failed)) === undefined) return true;
    [this.rung, this.precision] = [rung, precision];
    this.plan = { ...this.plan, candidates: this.plan.candidates.slice(0, rung + 1) };
    // A slow method is better than none.
    return ending.kind === 'slow';
  }

  /** Starts a solve or an update. Returns a function that comes back to this rung. */
  begin(): () => void {
    this.beforeNext?.();
    this.beforeNext = undefined;
    const { plan, rung, precision } = this;
    const notes = [...this.notes];
    return () => {
      if (rung !== this.rung || precision !== this.precision) this.drop();
      Object.assign(this, { plan, rung, precision, notes });
    };
  }

  /** Takes new values, and keeps the setup's structure where the method can. */
  update(operator: Operator): void {
    const goBack = this.begin();
    const { operator: before, plan: planBefore, rung } = this;
    this.setupSeconds = 0;
    this.operator = operator;
    try {
      this.timed(() =>
        withPlan(operator, this.options, this.context, (plan) => {
          const same = plan.candidates[rung]?.reason === planBefore.candidates[rung].reason;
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

  private restart(plan: Plan): void {
    this.drop();
    this.plan = plan;
    this.rung = this.nextRung(0, undefined) ?? 0;
    this.precision = this.options.precision === 'double' ? 'f64' : 'f32';
    this.notes = [];
    const refusal = this.buildFromRung(undefined);
    if (refusal) throw refusal;
  }

  private nextRung(from: number, failed: Failed | undefined): number | undefined {
    const rung = this.plan.candidates.findIndex(
      ({ follows }, index) => index >= from && (follows?.(failed) ?? true),
    );
    return rung < 0 ? undefined : rung;
  }

  /** Sets up the first method from this rung on that accepts the operator, or returns the first refusal. */
  private buildFromRung(failed: Failed | undefined): InputError | undefined {
    let refusal: InputError | undefined;
    for (
      let rung: number | undefined = this.rung;
      rung !== undefined;
      rung = this.nextRung(rung + 1, failed)
    ) {
      this.rung = rung;
      try {
        this.current = this.build();
        return undefined;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusal ??= error;
        const { iteration, asked, leanest } = this.plan.candidates[rung];
        if (error instanceof MemoryError ? leanest : asked) break;
        this.notes.push(`${iteration.name} could not be used: ${error.message}`);
      }
    }
    return refusal;
  }

  private build(): Engine {
    return new Engine(this.operator, this.plan.candidates[this.rung], this.precision, this.context);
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
