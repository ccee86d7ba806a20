// The loop around the default method: stopping, history and the best point. It makes no call
// itself, so one code serves `accelerate` and the caller who owns the loop.
import { balancingScale } from '../operators/system.js';
import type { Ending } from '../solver/run/driver.js';
import { checkAllFinite } from '../validation.js';
import { ErrorGain } from './error-gain.js';
import { Hybrid, type Trials } from './hybrid.js';
import type { FixedPointProblem } from './options.js';
import { Point } from './point.js';
import { type AccelerateResult, PATIENCE, resultOf } from './result.js';

/** A residual within this many roundings of x is noise, once it has not fallen for so many calls. */
const ROUNDING = { margin: 30, calls: 20 };
/** A residual this many times the best so far has diverged. */
const MOST_GROWTH = 1e13;

export class FixedPointRun {
  /** The relative rounding of the map's results. */
  epsilon = Number.EPSILON;
  private readonly started = performance.now();
  private readonly history: number[] = [];
  private readonly gain = new ErrorGain();
  private calls = 0;
  private unit = 1;
  private firstNorm = 0;
  /** The point with the least residual, or the last one if there is an objective. */
  private readonly best: { x: Float64Array; norm: number; size: number };

  constructor(private readonly problem: FixedPointProblem) {
    this.best = { x: problem.start.slice(), norm: Infinity, size: 0 };
  }

  *trials(): Trials<AccelerateResult> {
    const { problem } = this;
    const start = yield* this.visitStart();
    this.begin(start);
    let method = new Hybrid(start, this.unit, problem);
    let ending = yield* this.follow(method, method.trials());
    const accelerator = method.report();
    const notes: string[] = [];
    if (ending.kind === 'diverged' || ending.kind === 'stalled') {
      // Extrapolation may have led where the plain iteration never goes.
      notes.push('acceleration failed, so it was dropped, and the plain iteration ran from x0');
      Object.assign(accelerator, { c: 0, momentumDropped: true });
      const again = yield* this.visitStart();
      again.measure(this.unit);
      method = new Hybrid(again, this.unit, problem);
      ending = yield* this.follow(method, method.plainTrials());
    }
    const { x, norm, size } = this.best;
    const { calls, history, started } = this;
    const residual = norm === 0 ? 0 : norm / this.firstNorm;
    const errorEstimate = this.gain.relativeError(norm, size, this.epsilon);
    const figures = { x, calls, residual, errorEstimate, history };
    return resultOf(problem, { ...figures, ending, accelerator, notes, started });
  }

  private *visitStart(): Trials<Point> {
    const { start, box } = this.problem;
    const point = new Point(start.length);
    point.x.set(start);
    yield point;
    this.calls++;
    box.admit(point.image);
    return point;
  }

  private begin(start: Point): void {
    const { x, image } = start;
    checkAllFinite('accelerate: step(x0)', image);
    this.unit = balancingScale(image.reduce((most, y, i) => Math.max(most, Math.abs(y - x[i])), 0));
    start.measure(this.unit);
    this.firstNorm = start.norm;
    this.history.push(start.norm === 0 ? 0 : 1);
    this.keep(start);
  }

  private *follow(method: Hybrid, trials: Trials<void>): Trials<Ending> {
    const { problem, history, best, unit, firstNorm } = this;
    const goal = Math.max(problem.tolerance * firstNorm, problem.absoluteTolerance * unit);
    const first = this.calls;
    let least = firstNorm;
    // The last call at which the residual fell 10% below its value at the previous milestone.
    const milestone = { norm: firstNorm, calls: first };
    if (firstNorm <= goal) return { kind: 'converged' };
    for (let next = trials.next(); !next.done; ) {
      if (history.length > problem.maxIterations) return { kind: 'max-iterations' };
      const trial = next.value;
      yield trial;
      const calls = ++this.calls;
      problem.box.admit(trial.image);
      trial.measure(unit);
      if (trial.norm < Infinity) this.gain.observe(method.current, trial, unit);
      next = trials.next();

      const { current } = method;
      const residual = current.norm / firstNorm;
      history.push(residual);
      problem.onIteration?.({ iteration: history.length - 1, residual });
      if (current.norm < best.norm || problem.objective) this.keep(current);
      if (current.norm <= goal) return { kind: 'converged' };

      least = Math.min(least, current.norm);
      if (current.norm > MOST_GROWTH * least) break;
      if (least < 0.9 * milestone.norm) Object.assign(milestone, { norm: least, calls });
      const idle = calls - milestone.calls;
      if (idle >= ROUNDING.calls && best.norm <= ROUNDING.margin * this.epsilon * best.size) {
        return { kind: 'rounding', attainable: false };
      }
      if (idle >= Math.max(PATIENCE, (calls - first) / 2)) return { kind: 'stalled' };
    }
    return { kind: 'diverged' };
  }

  private keep({ x, norm, size }: Point): void {
    const { best } = this;
    best.x.set(x);
    best.norm = norm;
    best.size = size;
  }
}
