/** A point, and what one call of the map has told about it. */
export class Point {
  readonly x: Float64Array;
  /** step(x). */
  readonly image: Float64Array;
  /** step(x) - x, in the run's unit, where squares neither overflow nor vanish. So is its norm. */
  readonly residual: Float64Array;
  norm = Infinity;
  /** ‖x‖, in the same unit. */
  size = 0;

  constructor(length: number) {
    this.x = new Float64Array(length);
    this.image = new Float64Array(length);
    this.residual = new Float64Array(length);
  }

  /** Fills in the rest from `x` and `image`. */
  measure(unit: number): void {
    const { x, image, residual } = this;
    let squares = 0;
    let size = 0;
    for (let i = 0; i < x.length; i++) {
      const change = (image[i] - x[i]) * unit;
      const value = x[i] * unit;
      residual[i] = change;
      squares += change * change;
      size += value * value;
    }
    this.norm = squares < Infinity ? Math.sqrt(squares) : Infinity;
    this.size = Math.sqrt(size);
  }
}
