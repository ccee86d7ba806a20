import { InputError } from '../errors.js';
import { asFloat64, checkOptions, type NumberArray } from '../validation.js';
import { ACCELERATION_OPTIONS, type AccelerationOptions, readProblem } from './options.js';
import type { AccelerateResult } from './result.js';
import { FixedPointRun } from './run.js';

/** `accelerate`, for a caller who makes the calls. */
export interface Acceleration {
  /** Where your step is wanted next, or the answer once it is done. It is always the same array. */
  readonly x: Float64Array;
  readonly done: boolean;
  /** Undefined until it is done. */
  readonly result: AccelerateResult | undefined;
  /** Takes your step from `x`, and moves `x` on. It throws if the run ends in failure. */
  advance(next: NumberArray): void;
}

const FLOAT32_EPSILON = 2 ** -23;

/**
 * `accelerate` for a loop that you own, or a step that is asynchronous:
 * `while (!run.done) run.advance(await step(run.x))`.
 */
export function createAcceleration(
  x0: NumberArray,
  options: AccelerationOptions = {},
): Acceleration {
  checkOptions('createAcceleration', options, ACCELERATION_OPTIONS);
  const problem = readProblem(x0, options);
  const run = new FixedPointRun(problem);
  const trials = run.trials();
  let state = trials.next();
  const acceleration = {
    x: problem.start.slice(),
    done: false,
    result: undefined as AccelerateResult | undefined,
    advance(next: NumberArray): void {
      if (acceleration.done || state.done) throw new InputError('advance: the run is done');
      if (next instanceof Promise) throw new InputError('advance: got a promise; await the step');
      state.value.image.set(asFloat64('advance: next', next, problem.start.length));
      if (next instanceof Float32Array) run.epsilon = FLOAT32_EPSILON;
      acceleration.done = true; // It stays so if the run throws.
      state = trials.next();
      acceleration.x.set(state.value.x);
      if (state.done) acceleration.result = state.value;
      else acceleration.done = false;
    },
  };
  return acceleration;
}
