import { InputError } from '../errors.js';
import { callUser } from '../operators/user-function.js';
import type { FixedPointProblem } from './options.js';

/** One step of your iteration. It writes all of `next`, or returns an array, or updates `x` itself. */
export type Step = (x: Float64Array, next: Float64Array) => void;

/** Calls the user's step on arrays of its own, and leaves the result in `image`. */
export type Mapping = (x: Float64Array, image: Float64Array) => void;

const NUDGE = 2 ** -20;

/** The first call shows where the step puts its result. */
export function mappingOf(step: Step, { start, box }: FixedPointProblem): Mapping {
  const input = new Float64Array(start.length);
  const output = new Float64Array(start.length);
  let result: Float64Array | undefined;

  /** Returns the array that the step changed, if any. `output` starts as `blank` throughout. */
  function call(x: Float64Array, blank: number): Float64Array | undefined {
    input.set(x);
    callUser('accelerate: step', step, input, output, blank);
    if (result) return result;
    if (output.some((value) => !Object.is(value, blank))) return output;
    return input.some((value, i) => value !== x[i]) ? input : undefined;
  }

  /** For a step that seemed to do nothing: it may have written minus zeros, or be at rest in place. */
  function probe(x: Float64Array): Float64Array {
    const nearby = x.map((value) => value + NUDGE * (value || 1));
    box.clamp(nearby);
    const changed = call(nearby, Number.NaN);
    if (!changed && x.length > 0) {
      throw new InputError(
        'accelerate: step(x, next) changed neither array and returned none; write its result into next, as in next.set(result)',
      );
    }
    input.set(x);
    output.fill(0);
    return changed ?? output;
  }

  return (x, image) => {
    // Minus zero adds like zero, and shows afterwards that nothing was written.
    result = call(x, result ? 0 : -0) ?? probe(x);
    image.set(result);
  };
}
