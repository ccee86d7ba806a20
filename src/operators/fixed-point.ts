import type { Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { LocalSpace } from '../runtime/vector-space.js';
import { checkAllFinite } from '../validation.js';
import { balancingScale, type System } from './system.js';

/** The user's map as a system whose residual is step(x) - x. The heap holds x times `unit`. */
export class FixedPointSystem implements System {
  readonly space: LocalSpace;
  readonly scale = 1;
  readonly symmetric = false;
  calls = 0;
  unit = 1;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(
    private readonly map: (x: Float64Array, image: Float64Array) => void,
    size: number,
    context: Context,
  ) {
    this.space = new LocalSpace(context, size);
    this.input = new Float64Array(size);
    this.output = new Float64Array(size);
  }

  /** Loads the start, at a scale where squares neither overflow nor vanish. Returns ‖r‖. */
  begin(start: Float64Array, x: Vector, r: Vector): number {
    const { space } = this;
    this.write(start, x);
    this.residual(x, x, r);
    checkAllFinite('accelerate: step(x0)', this.output);
    this.unit = balancingScale(space.largest(r));
    for (const vector of [x, r]) space.copy(vector, vector, this.unit);
    return Math.sqrt(space.dot(r, r));
  }

  write(values: Float64Array, target: Vector): void {
    target.view().set(values);
    if (this.unit !== 1) this.space.copy(target, target, this.unit);
  }

  read(source: Vector, values: Float64Array): void {
    values.set(source.view());
    if (this.unit !== 1) for (let i = 0; i < values.length; i++) values[i] /= this.unit;
  }

  /** A map that may be nonlinear has no matrix. The rounding of x stands in for that of step(x). */
  multiply(x: Vector, out: Vector): number {
    this.space.copy(x, out, Math.PI / 3);
    return this.space.dot(x, out);
  }

  residual(_b: Vector, x: Vector, r: Vector): number {
    this.read(x, this.input);
    this.calls++;
    this.map(this.input, this.output);
    this.write(this.output, r);
    this.space.add(-1, x, r);
    return this.space.dot(r, r);
  }
}
