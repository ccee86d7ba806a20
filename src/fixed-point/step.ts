import { InputError } from '../errors.js';
import { callUser } from '../operators/user-function.js';

/** One step of your iteration. It writes all of `next`, or returns an array, or updates `x` itself. */
export type Step = (x: Float64Array, next: Float64Array) => void;

/** Calls the user's step on arrays of its own, and leaves the result in `image`. */
export type Mapping = (x: Float64Array, image: Float64Array) => void;

/** The first call shows where the step puts its result. */
export function mappingOf(step: Step, length: number): Mapping {
  const input = new Float64Array(length);
  const output = new Float64Array(length);
  let result: Float64Array | undefined;
  return (x, image) => {
    input.set(x);
    // Minus zero adds like zero, and shows afterwards that nothing was written.
    callUser('accelerate: step', step, input, output, result ? 0 : -0);
    result ??= output.every((value) => Object.is(value, -0)) ? inPlace(step, x, input) : output;
    image.set(result);
  };
}

function inPlace(step: Step, before: Float64Array, after: Float64Array): Float64Array {
  const isChanged = before.some((value, i) => value !== after[i]);
  if (isChanged || step.length === 1 || before.length === 0) return after;
  throw new InputError(
    'accelerate: step(x, next) changed neither array and returned none; write its result into next, as in next.set(result)',
  );
}
