// The one loop around every accelerator: stopping, the true-residual check, history and progress.
import { Breakdown, type Stepper } from '../../accelerators/accelerator.js';
import { PLAIN_MOVE, type Workspace } from '../../accelerators/workspace.js';
import type { Vector } from '../../runtime/arena.js';
import type { Stopping } from '../options.js';
import type { Gauge, Reading } from './gauge.js';
import { Monitor } from './monitor.js';

export type Ending =
  | { readonly kind: 'converged' | 'max-iterations' | 'diverged' | 'stalled' | 'slow' }
  /** `attainable` means that the tolerance is above the limit, so a better method may meet it. */
  | { readonly kind: 'rounding'; readonly attainable: boolean }
  | { readonly kind: 'breakdown'; readonly cause: string };

export interface Outcome {
  readonly ending: Ending;
  /** Of the best x, which the workspace holds. */
  readonly reading: Reading;
}

export interface Goal extends Pick<Stopping, 'tolerance' | 'maxIterations' | 'onIteration'> {
  /** Grows by one residual per step, across all the methods that a solve tries. */
  readonly history: number[];
  /** How many steps without progress end the run, at least. */
  readonly patience: number;
  /** Whether another method would beat the steps that are left. */
  readonly prefersAnother?: (stepsTaken: number, stepsLeft: number) => boolean;
  /** Whether to begin with the iteration's full multigrid start. */
  readonly fullStart?: boolean;
  /** Whether to keep a copy of the start, for a caller that cannot set it again. */
  readonly savesStart?: boolean;
}

/** A recurrence's residual goes on falling where the true one cannot. */
const NEVER_BELIEVED = 1e-16;
/** Momentum amplifies rounding, so a stall this far above its level is still due to it. */
const ROUNDING_MARGIN = 300;
/** A step that gains less than this may be the last good one, so x is worth saving. */
const SLOW_FACTOR = 0.7;
const FIRST_FORECAST = 10;
/** The most steps between two norms, where a norm is dear. */
const LONGEST_STRIDE = 10;

export class Driver {
  private saved: Vector | undefined;
  private savedLevel = Infinity;

  constructor(
    private readonly workspace: Workspace,
    readonly stepper: Stepper,
  ) {}

  /** Iterates from the workspace's x, whose residual `start` describes. Yields after every step. */
  *run(gauge: Gauge, start: Reading, goal: Goal): Generator<void, Outcome> {
    this.savedLevel = Infinity;
    if (goal.savesStart) this.save(start.level, true);
    let reading = start;
    if (
      goal.fullStart &&
      reading.level > goal.tolerance &&
      goal.history.length <= goal.maxIterations
    ) {
      const { corrector, r, e } = this.workspace;
      corrector.start?.(r, e);
      reading = gauge.fromNorm(this.workspace.advance(PLAIN_MOVE));
      yield record(goal, reading);
    }
    for (let fresh = true; ; fresh = false) {
      this.stepper.begin(reading.norm, fresh);
      const outcome = yield* this.iterate(gauge, reading, goal);
      if (outcome.ending.kind === 'converged') return outcome;
      reading = this.restoreBest(gauge, outcome.reading);
      if (reading.level <= goal.tolerance) return { ending: { kind: 'converged' }, reading };
      const harmed = outcome.ending.kind === 'diverged' || outcome.ending.kind === 'stalled';
      if (!harmed || !Number.isFinite(reading.level) || !this.stepper.retreat?.()) {
        return { ending: outcome.ending, reading };
      }
    }
  }

  private *iterate(gauge: Gauge, start: Reading, goal: Goal): Generator<void, Outcome> {
    const { stepper } = this;
    const monitor = new Monitor(start.level);
    let reading = start;
    let verified = start.level;
    let checkAt = Math.max(goal.tolerance, NEVER_BELIEVED);
    let futileChecks = 0;
    const end = (ending: Ending): Outcome => ({ ending, reading: this.verify(gauge) });

    for (let isTrue = true; ; isTrue = stepper.residual === 'true') {
      if (reading.level <= checkAt) {
        if (!isTrue || this.workspace.system.floating) reading = this.verify(gauge);
        if (reading.level <= goal.tolerance) return { ending: { kind: 'converged' }, reading };
        if (!(reading.level < verified / 2) && ++futileChecks === 3) {
          return end(atRounding(gauge, reading.level, goal) ?? { kind: 'stalled' });
        }
        verified = Math.min(verified, reading.level);
        checkAt = Math.max(goal.tolerance * (isTrue ? 1 : 0.5), reading.level / 100);
        monitor.correct(reading.level);
        this.save(reading.level, true);
        if (stepper.residual !== 'true') stepper.begin(reading.norm, false);
      }
      if (goal.history.length > goal.maxIterations) return end({ kind: 'max-iterations' });
      const before = reading;
      const stride = this.stride(reading.level, goal);
      try {
        for (let step = 1; step < stride; step++) stepper.step(true);
        reading = gauge.fromStep(stepper.step(), stepper);
      } catch (error) {
        if (!(error instanceof Breakdown)) throw error;
        return end({ kind: 'breakdown', cause: error.message });
      }
      let ending: Ending | undefined;
      for (let step = 1; step <= stride; step++) {
        const seen = step < stride ? between(before, reading, step / stride) : reading;
        yield record(goal, seen);
        ending ??= judge(gauge, monitor, seen.level, goal);
      }
      if (ending && !(reading.level <= checkAt)) return end(ending);
      if (monitor.lastFactor > SLOW_FACTOR && !stepper.settle) this.save(reading.level, false);
    }
  }

  /** The steps up to the next norm: half of those that theory says are left, so few are wasted. */
  private stride(level: number, { tolerance, maxIterations, history }: Goal): number {
    const factor = this.workspace.system.advanceBlindly && this.stepper.knownFactor;
    if (!factor) return 1;
    const half = Math.floor(Math.log(tolerance / level) / Math.log(factor) / 2) || 1;
    return Math.max(1, Math.min(half, LONGEST_STRIDE, maxIterations + 1 - history.length));
  }

  /** Makes x final, and reads its true residual. */
  private verify(gauge: Gauge): Reading {
    const { system, space, x } = this.workspace;
    this.stepper.settle?.();
    if (system.floating) space.removeMeans(system.floating, x);
    return gauge.read();
  }

  private save(level: number, always: boolean): void {
    if (!(level < (always ? 1 : 0.5) * this.savedLevel)) return;
    const { space, x } = this.workspace;
    this.saved ??= space.create('f64');
    space.copy(x, this.saved);
    this.savedLevel = level;
  }

  private restoreBest(gauge: Gauge, current: Reading): Reading {
    if (!this.saved || current.level <= this.savedLevel || this.savedLevel === Infinity)
      return current;
    const { space, x } = this.workspace;
    // A recurrence may have flattered the saved x, so the current one is kept until that is known.
    const latest = space.create('f64');
    space.copy(x, latest);
    space.copy(this.saved, x);
    let reading = this.verify(gauge);
    if (current.level < reading.level) {
      space.copy(latest, x);
      reading = gauge.read();
    }
    space.free(latest);
    return reading;
  }
}

/** What stands for a step whose norm was not taken: a steady decay between two that were. */
function between(from: Reading, to: Reading, share: number): Reading {
  const mix = (key: keyof Reading) => from[key] ** (1 - share) * to[key] ** share;
  return { norm: mix('norm'), residual: mix('residual'), level: mix('level') };
}

function record(goal: Goal, { residual }: Reading): void {
  goal.history.push(residual);
  goal.onIteration?.({ iteration: goal.history.length - 1, residual });
}

/** Records a step, and returns the ending that it calls for, if any. */
function judge(gauge: Gauge, monitor: Monitor, level: number, goal: Goal): Ending | undefined {
  const trend = monitor.record(level);
  if (trend === 'diverged') return { kind: 'diverged' };
  const rounding = (): Ending | undefined =>
    level < 10 * monitor.best ? atRounding(gauge, monitor.best, goal) : undefined;
  if (trend === 'stalled') {
    const ending = rounding();
    if (ending) return ending;
    if (monitor.stepsWithoutProgress >= Math.max(goal.patience, monitor.steps / 2)) {
      return { kind: level > 100 * monitor.best ? 'diverged' : 'stalled' };
    }
  }
  if (monitor.steps < FIRST_FORECAST || monitor.steps % 5 !== 0) return undefined;
  const stepsLeft = monitor.stepsLeft(Math.max(goal.tolerance, NEVER_BELIEVED));
  return goal.prefersAnother?.(monitor.steps, stepsLeft)
    ? (rounding() ?? { kind: 'slow' })
    : undefined;
}

/** A large level is never put down to rounding: an x that big means a singular system. */
function atRounding(gauge: Gauge, level: number, goal: Goal): Ending | undefined {
  if (!(level < 1e-3)) return undefined;
  const limit = gauge.roundingLevel();
  return level < ROUNDING_MARGIN * limit
    ? { kind: 'rounding', attainable: goal.tolerance > limit }
    : undefined;
}
