import { InputError } from '../errors.js';
import { asFloat64, isArray } from '../validation.js';

/** Calls a function that writes its result into `output`, or returns it as people often do. */
export function callUser(
  place: string,
  fn: (input: Float64Array, output: Float64Array) => unknown,
  input: Float64Array,
  output: Float64Array,
  blank = 0,
): void {
  output.fill(blank);
  const returned = fn(input, output);
  if (returned instanceof Promise) throw new InputError(`${place} must not be async`);
  if (isArray(returned) && returned !== output) {
    output.set(asFloat64(`what ${place} returned`, returned, output.length));
  }
}
