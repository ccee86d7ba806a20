import { solveNormalEquations } from '../dense/normal-equations.js';
import type { Point } from './point.js';
import { dots, subtractAll } from './vectors.js';

/** How the residual and the image changed between two points. */
interface Secant {
  readonly residual: Float64Array;
  readonly image: Float64Array;
}

/** A secant is left out if less than this share of its square is new. */
const DEPENDENT = 1e-10;

/** The last few secants of the map, and Anderson's step from them (Walker and Ni, 2011). */
export class Secants {
  /** Newest first, so that older ones are those that dependence removes. */
  private readonly list: Secant[] = [];
  /** The lower triangle of the residuals' products, for all but the newest `unseen`. */
  private gram: number[][] = [];
  private unseen = 0;

  constructor(
    readonly depth: number,
    private readonly unit: number,
  ) {}

  record(from: Point, to: Point): void {
    const { list, unit } = this;
    const { length } = to.x;
    const secant = (list.length === this.depth && list.pop()) || {
      residual: new Float64Array(length),
      image: new Float64Array(length),
    };
    const { residual, image } = secant;
    for (let i = 0; i < length; i++) {
      residual[i] = to.residual[i] - from.residual[i];
      image[i] = (to.image[i] - from.image[i]) * unit;
    }
    list.unshift(secant);
    this.unseen++;
  }

  /** step ← r - Σ γ Δimage, where γ minimises ‖r - Σ γ Δresidual‖. */
  extrapolate(r: Float64Array, step: Float64Array): void {
    const { list, unseen, gram: old } = this;
    const residuals = list.map((secant) => secant.residual);
    const fresh = residuals.slice(0, unseen).map((residual, j) => dots(residual, residuals, j));
    this.gram = residuals.map((_, i) => {
      const row: number[] = [];
      for (let j = 0; j <= i; j++)
        row.push(j < unseen ? fresh[j][i - j] : old[i - unseen][j - unseen]);
      return row;
    });
    this.unseen = 0;
    const weights = solveNormalEquations(this.gram, dots(r, residuals, 0), DEPENDENT);
    step.set(r);
    subtractAll(
      weights,
      list.map((secant) => secant.image),
      step,
    );
  }
}
