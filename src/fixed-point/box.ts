import { InputError } from '../errors.js';
import { asFloat64, type NumberArray } from '../validation.js';
import type { Point } from './point.js';

/** One bound for all unknowns, or one for each. */
export type Bound = number | NumberArray;

/** An extrapolation leaves this share of the way to a bound, where EM and its kin would stick. */
const MARGIN = 0.25;

function readBound(name: string, bound: Bound, length: number): Float64Array {
  const values =
    typeof bound === 'number'
      ? new Float64Array(length).fill(bound)
      : asFloat64(name, bound, length);
  const at = values.findIndex(Number.isNaN);
  if (at >= 0) throw new InputError(`${name} is NaN for unknown ${at}; use ±Infinity for no bound`);
  return values;
}

/** Where the map may be called. */
export class BoxBounds {
  /** Whether the last image lay outside, and was moved. */
  hasClamped = false;
  private readonly sides: { lower: Float64Array; upper: Float64Array } | undefined;
  /** A map that has never made anything negative probably works on weights or variances. */
  private seemsPositive: boolean;

  constructor(start: Float64Array, lowerBound?: Bound, upperBound?: Bound) {
    this.seemsPositive = start.every((value) => value >= 0);
    if (lowerBound === undefined && upperBound === undefined) return;
    const lower = readBound('lower', lowerBound ?? -Infinity, start.length);
    const upper = readBound('upper', upperBound ?? Infinity, start.length);
    const at = start.findIndex((value, i) => value < lower[i] || value > upper[i]);
    if (at >= 0) {
      throw new InputError(
        `x0[${at}] is ${start[at]}, but must lie between lower (${lower[at]}) and upper (${upper[at]})`,
      );
    }
    this.sides = { lower, upper };
  }

  /** Moves x to the nearest point of the box. Returns whether it moved. */
  clamp(x: Float64Array): boolean {
    if (!this.sides) return false;
    const { lower, upper } = this.sides;
    let moved = false;
    for (let i = 0; i < x.length; i++) {
      if (!(x[i] < lower[i] || x[i] > upper[i])) continue;
      x[i] = x[i] < lower[i] ? lower[i] : upper[i];
      moved = true;
    }
    return moved;
  }

  /** Takes in what the map returned. */
  admit(image: Float64Array): void {
    this.hasClamped = this.clamp(image);
  }

  /** Pulls x, which extrapolates a plain step, back from the bounds. */
  restrain(x: Float64Array, { x: from, image }: Point): void {
    for (let i = 0; i < x.length && this.seemsPositive; i++) this.seemsPositive = image[i] >= 0;
    if (this.seemsPositive) {
      for (let i = 0; i < x.length; i++) {
        // A weight that the map is raising would not recover from being cut again and again.
        if (x[i] < MARGIN * image[i]) x[i] = image[i] > from[i] ? image[i] : MARGIN * image[i];
      }
    }
    if (!this.sides) return;
    const { lower, upper } = this.sides;
    for (let i = 0; i < x.length; i++) {
      // An infinite bound gives NaN here, which compares as false.
      const least = lower[i] + MARGIN * (image[i] - lower[i]);
      const most = upper[i] + MARGIN * (image[i] - upper[i]);
      if (x[i] < least) x[i] = least;
      else if (x[i] > most) x[i] = most;
    }
  }
}
