/** What the run of residuals suggests. `stalled` may or may not be at the limit of rounding. */
export type Trend = 'progressing' | 'stalled' | 'diverged';

/** Momentum and CG both let the residual rise for a while, by far less than these. */
const STEADY_GROWTH = 1e6;
const ANY_GROWTH = 1e13;
const LEAST_STALL = 12;
/** A step that gains less than this may be the last good one. */
export const SLOW_FACTOR = 0.7;
const FAST_FACTOR = 0.4;
const PLATEAU_SHARE = 0.3;

/** Watches the relative residual, step by step. */
export class ConvergenceMonitor {
  best: number;
  /** The best residual up to each step. */
  private readonly records: number[];
  private readonly residuals: number[];
  private latest: number;
  private rises = 0;
  /** The last step at which the residual fell 10% below its value at the previous milestone. */
  private milestone = 0;
  private nextAlarm = 0;

  constructor(start: number) {
    this.best = start;
    this.latest = start;
    this.records = [start];
    this.residuals = [start];
  }

  get steps(): number {
    return this.records.length - 1;
  }

  get stepsWithoutProgress(): number {
    return this.steps - this.milestone;
  }

  /** The last step's factor. */
  lastFactor = 0;

  record(residual: number): Trend {
    this.lastFactor = residual / this.latest;
    this.rises = residual > this.latest ? this.rises + 1 : 0;
    this.latest = residual;
    this.residuals.push(residual);
    if (residual < this.best) this.best = residual;
    this.records.push(this.best);
    if (this.best < 0.9 * this.records[this.milestone]) this.milestone = this.steps;
    const growth = residual / this.best;
    if (residual !== 0 && (!(growth < ANY_GROWTH) || (growth > STEADY_GROWTH && this.rises >= 8)))
      return 'diverged';
    const window = Math.max(LEAST_STALL, this.steps / 4);
    if (this.stepsWithoutProgress < window || this.steps < this.nextAlarm) return 'progressing';
    this.nextAlarm = this.steps + window;
    return 'stalled';
  }

  /** Replaces a recurrence's residual by the true one. */
  correct(residual: number): void {
    this.best = residual;
    this.latest = residual;
    this.records[this.steps] = residual;
    this.residuals[this.steps] = residual;
    this.milestone = this.steps;
  }

  /** Whether a step gained little, straight after a run of good ones. */
  get hasJustSlowed(): boolean {
    const { steps, residuals } = this;
    if (steps < 3 || this.lastFactor < SLOW_FACTOR) return false;
    const wasFast = residuals[steps - 1] < residuals[0] * FAST_FACTOR ** (steps - 1);
    return wasFast && residuals[steps - 1] < SLOW_FACTOR * residuals[steps - 2];
  }

  /** Whether the last third of the run was far slower than the first, as when a few very slow modes are left. */
  get hasPlateau(): boolean {
    const { records, steps } = this;
    const third = Math.floor(steps / 3);
    const gain = (from: number): number => Math.log(records[from] / records[from + third]);
    return third >= 3 && gain(steps - third) < PLATEAU_SHARE * gain(0);
  }

  residualBefore(steps: number): number {
    return this.residuals[this.steps - steps];
  }

  /** The factor a step over the second half of the run. A run that has stalled counts as falling by e in its own length. */
  get rate(): number {
    return Math.exp(-Math.max(this.pace, 1 / (1 + this.steps)));
  }

  /** The steps still needed to reach `target`, at the pace of the second half of the run. */
  stepsLeft(target: number): number {
    const { pace } = this;
    return pace > 0 ? Math.log(this.best / target) / pace : Infinity;
  }

  private get pace(): number {
    const half = Math.floor(this.steps / 2);
    return Math.log(this.records[half] / this.best) / (this.steps - half);
  }
}
