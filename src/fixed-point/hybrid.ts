// The default method of `accelerate`: Anderson's steps where they can be trusted, and Nesterov's
// momentum where they cannot, or where the spectrum says that it is faster.
import type { AcceleratorReport } from '../accelerators/accelerator.js';
import { dot } from '../dense/vectors.js';
import { optimalMomentum } from '../theory/momentum.js';
import type { BoxBounds } from './box.js';
import type { FixedPointProblem, Objective } from './options.js';
import { Point } from './point.js';
import { Secants } from './secants.js';

/** Yields a point whose x is set, and goes on once the map has been called there. */
export type Trials<Value> = Generator<Point, Value>;

/** A deeper history saves calls, but each step reads all of it. */
const DEPTH = 16;
const LARGE = { unknowns: 100_000, depth: 8 };
/** An Anderson step may leave this many times the best residual since the last momentum step. */
const MOST_GROWTH = 2;
/** In plain steps: how long an Anderson step may be at first. Each one that succeeds doubles it. */
const LEAST_REACH = 2;
const PAUSE_GROWTH = 1.5;
/** Beyond this many first residuals, rounding would make any x look like a fixed point. */
const HORIZON = 1e11;
/** The relative rise of the objective that is put down to rounding. */
const OBJECTIVE_NOISE = 1e-14;
/** How often a plain step that is not finite is halved, before the path is given up. */
const MOST_HALVINGS = 3;

export class Hybrid {
  /** The last point that was accepted. */
  current: Point;
  private trial: Point;
  private readonly box: BoxBounds;
  private readonly objective: Objective | undefined;
  /** The objective at the two points. */
  private level = Infinity;
  private trialLevel = Infinity;
  private readonly horizon: number;
  private readonly secants: Secants;
  /** The last change of the image, and Anderson's step, in the run's unit. */
  private readonly velocity: Float64Array;
  private readonly leap: Float64Array;
  private reach = LEAST_REACH;
  private bestNorm: number;
  /** The steps since momentum last restarted. */
  private run = 0;
  private c = 0;
  private calls = 0;
  private rejections = 0;
  /** Where the spectrum was last estimated. */
  private readonly anchor: { x: Float64Array; residual: Float64Array; norm: number; calls: number };
  /** 1 / (1 - bN): the plain steps in which the slowest error falls by e. */
  private lifetime = 1;

  constructor(
    start: Point,
    private readonly unit: number,
    { box, objective }: FixedPointProblem,
  ) {
    this.box = box;
    this.objective = objective;
    const { length } = start.x;
    this.current = start;
    this.trial = new Point(length);
    this.velocity = new Float64Array(length);
    this.leap = new Float64Array(length);
    const depth = length > LARGE.unknowns ? LARGE.depth : Math.min(DEPTH, length);
    this.secants = new Secants(depth, unit);
    this.bestNorm = start.norm;
    this.horizon = 2 * start.size + HORIZON * start.norm;
    this.anchor = {
      x: start.x.slice(),
      residual: start.residual.slice(),
      norm: start.norm,
      calls: 0,
    };
    if (objective) this.level = objective(start.x);
  }

  /** Ends only if even plain steps are not finite. */
  *trials(): Trials<void> {
    // The momentum steps after a failure of Anderson. Each failure adds to them, and each gain halves them.
    let pause = 1;
    let isAlive = yield* this.coast(1);
    while (isAlive) {
      const before = this.bestNorm;
      const optimal = this.optimalCoefficient();
      if (optimal !== undefined) {
        isAlive = yield* this.coast(Math.sqrt(this.lifetime), optimal);
        this.moveAnchor();
      } else if (yield* this.andersonStep()) {
        if (this.bestNorm < before) pause = Math.max(1, pause / 2);
      } else {
        isAlive = yield* this.coast(pause);
        pause *= PAUSE_GROWTH;
      }
    }
  }

  *plainTrials(): Trials<void> {
    while (yield* this.plainStep()) this.accept();
  }

  report(): AcceleratorReport {
    return { name: 'hybrid', depth: this.secants.depth, c: this.c, corrections: this.rejections };
  }

  private *andersonStep(): Trials<boolean> {
    const { current, leap } = this;
    this.secants.extrapolate(current.residual, leap);
    // A step against the plain one heads for a fixed point that repels, such as a saddle.
    if (!(dot(leap, current.residual) > 0)) return false;
    const length = Math.sqrt(dot(leap, leap)) / current.norm;
    const share = Math.min(1, this.reach / length);
    for (let i = 0; i < leap.length; i++) leap[i] -= current.residual[i];
    if (this.propose(share, leap)) {
      yield this.call();
      const { trial } = this;
      if (this.isSound() && trial.norm <= MOST_GROWTH * this.bestNorm) {
        if (share < 1) this.reach *= 2;
        this.accept();
        this.bestNorm = Math.min(this.bestNorm, trial.norm);
        return true;
      }
    }
    this.rejections++;
    this.reach = Math.max(LEAST_REACH, (share * length) / 2);
    return false;
  }

  /**
   * Takes momentum steps, with Nesterov's rising coefficient unless one is given. They restart
   * where the velocity turns against the plain step (O'Donoghue and Candès, 2015).
   */
  private *coast(steps: number, coefficient?: number): Trials<boolean> {
    for (let step = 0; step < steps; step++) {
      if (dot(this.velocity, this.current.residual) < 0) this.run = 0;
      const c = this.run === 0 ? 0 : (coefficient ?? this.run / (this.run + 3));
      const isTried = c > 0 && this.propose(c, this.velocity);
      if (isTried) yield this.call();
      if (isTried && this.isSound()) {
        this.c = c;
      } else {
        if (c > 0) this.rejections++;
        this.run = 0;
        if (!(yield* this.plainStep())) return false;
      }
      this.run++;
      this.accept();
      this.bestNorm = this.current.norm;
    }
    return true;
  }

  private *plainStep(): Trials<boolean> {
    const { current, trial } = this;
    trial.x.set(current.image);
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      yield this.call();
      if (trial.norm < Infinity) {
        if (this.objective) this.trialLevel = this.objective(trial.x);
        return true;
      }
      for (let i = 0; i < trial.x.length; i++) trial.x[i] = (trial.x[i] + current.x[i]) / 2;
    }
    return false;
  }

  /**
   * Hong and Yavneh's coefficient, if the last steps were slower than it promises. The slowest
   * error dominates a long stretch of the path, so its Rayleigh quotient gives bN.
   */
  private optimalCoefficient(): number | undefined {
    const { anchor, current, unit } = this;
    const steps = this.calls - anchor.calls;
    if (steps < 2 * DEPTH || steps * steps < this.lifetime) return undefined;
    let squares = 0;
    let products = 0;
    for (let i = 0; i < current.x.length; i++) {
      const moved = (current.x[i] - anchor.x[i]) * unit;
      squares += moved * moved;
      products += moved * (anchor.residual[i] - current.residual[i]);
    }
    const measured = (current.norm / anchor.norm) ** (1 / steps);
    const bN = 1 - products / squares;
    this.moveAnchor();
    // A drift with no end in sight says nothing of the spectrum.
    const isSettled = bN > 0 && (1 - bN) * this.calls ** 2 > 1;
    this.lifetime = isSettled ? 1 / (1 - bN) : 1;
    if (!isSettled) return undefined;
    const { c, factor } = optimalMomentum(0, bN);
    if (measured <= factor) return undefined;
    this.run = 0;
    return c;
  }

  private moveAnchor(): void {
    const { anchor, current } = this;
    anchor.x.set(current.x);
    anchor.residual.set(current.residual);
    anchor.norm = current.norm;
    anchor.calls = this.calls;
  }

  /** Sets the trial to the plain step plus a multiple of `direction`. Returns whether to try it. */
  private propose(multiple: number, direction: Float64Array): boolean {
    const { x } = this.trial;
    const { image } = this.current;
    const factor = multiple / this.unit;
    for (let i = 0; i < x.length; i++) x[i] = image[i] + factor * direction[i];
    this.box.restrain(x, this.current);
    if (!this.objective) return true;
    this.trialLevel = this.objective(x);
    return this.trialLevel <= this.level + OBJECTIVE_NOISE * Math.abs(this.level);
  }

  private call(): Point {
    this.calls++;
    return this.trial;
  }

  private isSound(): boolean {
    return this.trial.norm < Infinity && this.trial.size <= this.horizon;
  }

  private accept(): void {
    const { current, trial, velocity, unit } = this;
    this.secants.record(current, trial);
    for (let i = 0; i < velocity.length; i++)
      velocity[i] = (trial.image[i] - current.image[i]) * unit;
    this.current = trial;
    this.trial = current;
    this.level = this.trialLevel;
  }
}
