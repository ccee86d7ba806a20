import type { Point } from './point.js';

/** The gain is the largest over this many calls at least, and twice as many at most. */
const WINDOW = 12;

/**
 * Estimates how many times its residual the error of x may be, which is ‖(I - B)⁻¹‖. Any two points
 * give a lower bound, ‖Δx‖ / ‖Δresidual‖, and accelerated steps run along the slowest directions.
 */
export class ErrorGain {
  private earlier = 1;
  private recent = 1;
  private count = 0;

  observe(from: Point, to: Point, unit: number): void {
    let moved = 0;
    let changed = 0;
    for (let i = 0; i < to.x.length; i++) {
      const move = (to.x[i] - from.x[i]) * unit;
      const change = to.residual[i] - from.residual[i];
      moved += move * move;
      changed += change * change;
    }
    const gain = Math.sqrt(moved) / (Math.sqrt(changed) + Number.EPSILON * to.size);
    if (++this.count % WINDOW === 0) {
      this.earlier = this.recent;
      this.recent = 1;
    }
    if (gain > this.recent) this.recent = gain;
  }

  /** Of a point with these norms of the residual and of x, where the map rounds by `epsilon`. */
  relativeError(norm: number, size: number, epsilon: number): number {
    if (size === 0) return norm === 0 ? epsilon : 1;
    return Math.max(this.earlier, this.recent) * (norm / size + epsilon);
  }
}
