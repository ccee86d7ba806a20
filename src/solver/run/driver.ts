// The one loop around every accelerator: stopping, the true-residual check, history and progress.

import { Breakdown, type Stepper } from '../../accelerators/accelerator.js';
import { PLAIN_MOVE, type Workspace } from '../../accelerators/workspace.js';
import type { Vector } from '../../runtime/arena.js';
import type { Steps } from '../../steps.js';
import type { Stopping } from '../options.js';
import { ConvergenceMonitor, SLOW_FACTOR } from './monitor.js';
import type { Residual, ResidualNorms } from './residual-norms.js';

export type Ending =
  | { readonly kind: 'converged' | 'max-iterations' | 'diverged' | 'stalled' | 'slow' }
  /** At the limit of rounding, with an x that means nothing. */
  | { readonly kind: 'singular' }
  /** x grew along a null vector, and this share of b lies along it. */
  | { readonly kind: 'inconsistent'; readonly share: number }
  /** `attainable` means that the tolerance is above the limit, so a better method may meet it. */
  | { readonly kind: 'rounding'; readonly attainable: boolean }
  | { readonly kind: 'breakdown'; readonly cause: string };

export interface RunOutcome {
  readonly ending: Ending;
  /** Of the best x, which the workspace holds. */
  readonly residual: Residual;
  /** Has watched the last unbroken run of steps. */
  readonly monitor: ConvergenceMonitor;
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
/** Momentum amplifies rounding, so a stall this far above its floor is still due to it. */
const ROUNDING_MARGIN = 300;
/** Within this factor of the rounding of A x, no further step helps. */
const AT_FLOOR = 3;
/** A smaller share of b may be due to the rounding of f32, in b or in the iteration. */
const LEAST_INCONSISTENCY = 1e-6;
const FIRST_FORECAST = 10;
/** The most steps between two norms, where a norm is dear. */
const LONGEST_STRIDE = 10;

export class Driver {
  private saved: Vector | undefined;
  private savedWorst = Infinity;

  constructor(
    private readonly workspace: Workspace,
    readonly stepper: Stepper,
  ) {}

  /** Iterates from the workspace's x, whose residual `start` describes. Yields after every step. */
  *run(norms: ResidualNorms, start: Residual, goal: Goal): Steps<RunOutcome> {
    this.savedWorst = Infinity;
    if (goal.savesStart) this.save(start.worst, true);
    let residual = start;
    if (
      goal.fullStart &&
      residual.worst > goal.tolerance &&
      goal.history.length <= goal.maxIterations
    ) {
      const { corrector, r, e } = this.workspace;
      corrector.start?.(r, e);
      residual = norms.fromNorm(this.workspace.advance(PLAIN_MOVE));
      yield record(goal, residual);
    }
    for (let fresh = true; ; fresh = false) {
      this.stepper.begin(residual.norm, fresh);
      const outcome = yield* this.iterate(norms, residual, goal);
      if (outcome.ending.kind === 'converged') return outcome;
      const cgFailed =
        this.stepper.report().name === 'cg' &&
        !['max-iterations', 'rounding'].includes(outcome.ending.kind);
      const share = cgFailed ? norms.shareAlongNullVector() : 0;
      residual = this.restoreBest(norms, outcome.residual);
      if (residual.worst <= goal.tolerance)
        return { ...outcome, ending: { kind: 'converged' }, residual };
      if (share > Math.max(LEAST_INCONSISTENCY, goal.tolerance))
        return { ...outcome, ending: { kind: 'inconsistent', share }, residual };
      const harmed = outcome.ending.kind === 'diverged' || outcome.ending.kind === 'stalled';
      if (!harmed || !Number.isFinite(residual.worst) || !this.stepper.retreat?.()) {
        return { ...outcome, residual };
      }
    }
  }

  private *iterate(norms: ResidualNorms, start: Residual, goal: Goal): Steps<RunOutcome> {
    const { stepper } = this;
    const monitor = new ConvergenceMonitor(start.worst);
    let residual = start;
    let verified = start.worst;
    let checkAt = Math.max(goal.tolerance, NEVER_BELIEVED);
    let futileChecks = 0;
    const end = (ending: Ending): RunOutcome => ({ ending, residual: this.verify(norms), monitor });

    for (let isTrue = true; ; isTrue = stepper.residual === 'true') {
      if (residual.worst <= checkAt) {
        if (!isTrue || this.workspace.system.floating) residual = this.verify(norms);
        if (residual.worst <= goal.tolerance)
          return { ending: { kind: 'converged' }, residual, monitor };
        const floor = atRounding(norms, residual.worst, goal, AT_FLOOR);
        if (floor) return { ending: floor, residual, monitor };
        if (!(residual.worst < verified / 2) && ++futileChecks === 3) {
          return end(atRounding(norms, residual.worst, goal) ?? { kind: 'stalled' });
        }
        verified = Math.min(verified, residual.worst);
        checkAt = Math.max(goal.tolerance * (isTrue ? 1 : 0.5), residual.worst / 100);
        monitor.correct(residual.worst);
        this.save(residual.worst, true);
        if (stepper.residual !== 'true') stepper.begin(residual.norm, false);
      }
      if (goal.history.length > goal.maxIterations) return end({ kind: 'max-iterations' });
      const before = residual;
      const stride = this.stride(residual.worst, goal);
      try {
        for (let step = 1; step < stride; step++) stepper.step(true);
        residual = norms.fromStep(stepper.step(), stepper);
      } catch (error) {
        if (!(error instanceof Breakdown)) throw error;
        return end({ kind: 'breakdown', cause: error.message });
      }
      let ending: Ending | undefined;
      for (let step = 1; step <= stride; step++) {
        const seen = step < stride ? between(before, residual, step / stride) : residual;
        yield record(goal, seen);
        ending ??= judge(norms, monitor, seen.worst, goal);
      }
      if (ending && !(residual.worst <= checkAt)) return end(ending);
      if (monitor.lastFactor > SLOW_FACTOR && !stepper.settle) this.save(residual.worst, false);
    }
  }

  /** The steps up to the next norm: half of those that theory says are left, so few are wasted. */
  private stride(worst: number, { tolerance, maxIterations, history }: Goal): number {
    const factor = this.workspace.system.advanceBlindly && this.stepper.knownFactor;
    if (!factor) return 1;
    const half = Math.floor(Math.log(tolerance / worst) / Math.log(factor) / 2) || 1;
    return Math.max(1, Math.min(half, LONGEST_STRIDE, maxIterations + 1 - history.length));
  }

  /** Makes x final, and reads its true residual. */
  private verify(norms: ResidualNorms): Residual {
    const { system, space, x } = this.workspace;
    this.stepper.settle?.();
    if (system.floating) space.removeMeans(system.floating, x);
    return norms.read();
  }

  private save(worst: number, always: boolean): void {
    if (!(worst < (always ? 1 : 0.5) * this.savedWorst)) return;
    const { space, x } = this.workspace;
    this.saved ??= space.create('f64');
    space.copy(x, this.saved);
    this.savedWorst = worst;
  }

  private restoreBest(norms: ResidualNorms, current: Residual): Residual {
    if (!this.saved || current.worst <= this.savedWorst || this.savedWorst === Infinity)
      return current;
    const { space, x } = this.workspace;
    // A recurrence may have flattered the saved x, so the current one is kept until that is known.
    const latest = space.create('f64');
    space.copy(x, latest);
    space.copy(this.saved, x);
    let residual = this.verify(norms);
    if (current.worst < residual.worst) {
      space.copy(latest, x);
      residual = norms.read();
    }
    space.free(latest);
    return residual;
  }
}

/** What stands for a step whose norm was not taken: a steady decay between two that were. */
function between(from: Residual, to: Residual, share: number): Residual {
  const mix = (key: keyof Residual) => from[key] ** (1 - share) * to[key] ** share;
  return { norm: mix('norm'), relative: mix('relative'), worst: mix('worst') };
}

function record(goal: Goal, { relative: residual }: Residual): void {
  goal.history.push(residual);
  goal.onIteration?.({ iteration: goal.history.length - 1, residual });
}

/** Records a step, and returns the ending that it calls for, if any. */
function judge(
  norms: ResidualNorms,
  monitor: ConvergenceMonitor,
  worst: number,
  goal: Goal,
): Ending | undefined {
  const trend = monitor.record(worst);
  if (trend === 'diverged') return { kind: 'diverged' };
  const rounding = (): Ending | undefined =>
    worst < 10 * monitor.best ? atRounding(norms, monitor.best, goal) : undefined;
  if (monitor.hasJustSlowed) {
    const ending = atRounding(norms, worst, goal, AT_FLOOR);
    if (ending) return ending;
  }
  if (trend === 'stalled') {
    const ending = rounding();
    if (ending) return ending;
    if (monitor.stepsWithoutProgress >= Math.max(goal.patience, monitor.steps / 2)) {
      return { kind: worst > 100 * monitor.best ? 'diverged' : 'stalled' };
    }
  }
  if (monitor.steps < FIRST_FORECAST || monitor.steps % 5 !== 0) return undefined;
  const stepsLeft = monitor.stepsLeft(Math.max(goal.tolerance, NEVER_BELIEVED));
  return goal.prefersAnother?.(monitor.steps, stepsLeft)
    ? (rounding() ?? { kind: 'slow' })
    : undefined;
}

/** Further from the floor, a large residual is never put down to rounding: an x that big means a singular system. */
function atRounding(
  norms: ResidualNorms,
  worst: number,
  goal: Goal,
  margin = ROUNDING_MARGIN,
): Ending | undefined {
  if (!(worst < (margin === AT_FLOOR ? 0.1 : 1e-3))) return undefined;
  const floor = norms.roundingFloor();
  if (!(worst < margin * floor)) return undefined;
  // The floor is itself noise, so a few more steps may meet a tolerance that is not far below it.
  if (margin === AT_FLOOR && worst < AT_FLOOR * goal.tolerance) return undefined;
  return { kind: 'rounding', attainable: goal.tolerance > floor && worst > AT_FLOOR * floor };
}
