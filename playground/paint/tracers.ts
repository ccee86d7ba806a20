// Sparks that drift with the heat, from hot to cold.
import { contextOf } from '../common/dom.js';
import { slope } from './shade.js';
import { type Cells, MATERIALS, type Place } from './sheet.js';

const COUNT = 1400;
const TRAIL = 14;
const LIFE = 110;

export class Tracers {
  private readonly context: CanvasRenderingContext2D;
  private readonly sparks = Array.from({ length: COUNT }, () => ({
    trail: [] as Place[],
    age: Infinity,
  }));

  constructor(canvas: HTMLCanvasElement) {
    this.context = contextOf(canvas);
  }

  clear() {
    const { width, height } = this.context.canvas;
    this.context.clearRect(0, 0, width, height);
  }

  /** The next point, or nothing where the spark ends. Coordinates are in heights of the sheet. */
  static advance(
    [x, y]: Place,
    field: Float32Array,
    { width, height, cells }: Cells,
  ): Place | undefined {
    const [i, j] = [Math.round(x * height), Math.round(y * height)];
    const cell = j * width + i;
    if (!(i > 0 && j > 0 && i < width - 1 && j < height - 1)) return undefined;
    if (cells[cell] !== MATERIALS.air) return undefined;
    const [dx, dy] = [1, width].map((stride) => -height * slope(field, cells, cell, stride));
    const flux = Math.hypot(dx, dy);
    if (flux < 0.02) return undefined;
    // The root keeps weak flows visible and strong ones easy to follow.
    const step = Math.min(0.005, 0.0016 * Math.sqrt(flux)) / flux;
    return [x + step * dx, y + step * dy];
  }

  draw(field: Float32Array, sheet: Cells): void {
    const { context } = this;
    const scale = context.canvas.height;
    const [tails, heads] = [new Path2D(), new Path2D()];
    for (const spark of this.sparks) {
      const next =
        spark.age++ < LIFE && Tracers.advance(spark.trail[spark.trail.length - 1], field, sheet);
      if (next) spark.trail.push(next);
      else spark.age = Infinity;
      if (!next || spark.trail.length > TRAIL) spark.trail.shift();
      if (spark.trail.length === 0) {
        spark.trail.push([1.5 * Math.random(), Math.random()]);
        spark.age = (LIFE / 2) * Math.random();
      }
      const trace = (path: Path2D, points: Place[]) => {
        path.moveTo(scale * points[0][0], scale * points[0][1]);
        const [x, y] = points[points.length - 1];
        path.lineTo(scale * x, scale * y);
      };
      trace(tails, spark.trail);
      trace(heads, spark.trail.slice(-4));
    }
    this.clear();
    context.strokeStyle = '#ffffff40';
    context.stroke(tails);
    context.strokeStyle = '#ffffff90';
    context.stroke(heads);
  }
}
