// LSQR (Paige and Saunders, 1982), under their names. It needs only products with A and Aᵀ, and
// since x stays in the row space of A, it finds the solution of least norm.
import { combine, norm } from '../dense/vectors.js';
import { type LeastSquaresProblem, measure, type Solution } from './problem.js';

/** It stops at this backward error. Much below it, rounding would lead x into the null space. */
const ROUNDING = 4 * Number.EPSILON;
/** The steps over which its pace is judged. */
const WINDOW = 8;

export class Lsqr {
  steps = 0;
  /** The least of its stopping measures over their goals, so it is done at 1. */
  private distance = Infinity;
  private readonly x: Float64Array;
  private readonly u: Float64Array;
  private readonly v: Float64Array;
  private readonly w: Float64Array;
  private readonly Av: Float64Array;
  private readonly Atu: Float64Array;
  private readonly bNorm: number;
  private alpha: number;
  private rhoBar: number;
  private phiBar: number;
  /** The squares that damping has taken out of the residual. */
  private damped = 0;
  /** The square of the Frobenius norm of the inverse of A, as far as the steps have seen it. */
  private inverseSquares = 0;
  private wNorm = 1;

  /** `goal` is a norm of the gradient that is small enough. */
  constructor(
    private readonly problem: LeastSquaresProblem,
    private readonly goal: number,
  ) {
    const [rows, columns] = problem.shape;
    [this.u, this.Av] = [rows, rows].map((length) => new Float64Array(length));
    [this.x, this.v, this.Atu] = [columns, columns, columns].map(
      (length) => new Float64Array(length),
    );
    this.bNorm = norm(problem.b);
    combine(1 / this.bNorm, problem.b, 0, this.u);
    problem.backward(this.u, this.Atu);
    this.alpha = norm(this.Atu);
    combine(1 / this.alpha, this.Atu, 0, this.v);
    this.w = this.v.slice();
    this.rhoBar = this.alpha;
    this.phiBar = this.bNorm;
  }

  get isDone(): boolean {
    return !(this.distance > 1);
  }

  /** Steps until it is done, or has taken `most` in all. `isHasty` ends it once its pace shows that it will not be. */
  run(most: number, isHasty: boolean): boolean {
    while (!this.isDone && this.steps < most) {
      const before = this.distance;
      for (let k = 0; k < WINDOW && !this.isDone && this.steps < most; k++) this.step();
      const stepsLeft = (WINDOW * Math.log(this.distance)) / Math.log(before / this.distance);
      if (isHasty && !(stepsLeft >= 0 && this.steps + stepsLeft < most)) break;
    }
    return this.isDone;
  }

  get solution(): Solution {
    const { x, steps, inverseSquares } = this;
    const { residual, gradient } = measure(this.problem, x);
    const byResidual = this.problem.damping > 0 ? Infinity : residual * Math.sqrt(inverseSquares);
    return {
      x,
      steps,
      error: steps > 0 ? Math.min(gradient * inverseSquares, byResidual) / norm(x) : 1,
    };
  }

  private step(): void {
    const { problem, x, u, v, w, Av, Atu } = this;
    problem.forward(v, Av);
    const beta = combine(1, Av, -this.alpha, u);
    combine(0, u, 1 / (beta || 1), u);
    problem.backward(u, Atu);
    const alpha = combine(1, Atu, -beta, v);
    combine(0, v, 1 / (alpha || 1), v);

    // One rotation removes the damping, and a second removes β.
    const rhoHat = Math.hypot(this.rhoBar, problem.damping);
    this.damped += ((problem.damping / rhoHat) * this.phiBar) ** 2;
    const phiHat = (this.rhoBar / rhoHat) * this.phiBar;
    const rho = Math.hypot(rhoHat, beta);
    const [c, s] = [rhoHat / rho, beta / rho];
    this.alpha = alpha;
    this.rhoBar = -c * alpha;
    this.phiBar = s * phiHat;

    const xNorm = combine((c * phiHat) / rho, w, 1, x);
    this.inverseSquares += (this.wNorm / rho) ** 2;
    this.wNorm = combine(1, v, (-s * alpha) / rho, w);
    this.steps++;

    const residual = Math.sqrt(this.phiBar ** 2 + this.damped);
    const gradient = Math.abs(this.phiBar * alpha * c);
    const size = Math.hypot(problem.norm, problem.damping);
    this.distance = Math.min(
      gradient / Math.max(this.goal, ROUNDING * size * residual),
      residual / (ROUNDING * (this.bNorm + size * xNorm)),
    );
  }
}
