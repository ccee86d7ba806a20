import { InputError } from '../errors.js';
import {
  readStopping,
  STOPPING_OPTIONS,
  type Stopping,
  type StoppingOptions,
} from '../solver/options.js';
import {
  asFloat64,
  checkAllFinite,
  checkFinite,
  checkFunction,
  type NumberArray,
  show,
} from '../validation.js';
import { type Bound, BoxBounds } from './box.js';

export type Objective = (x: Float64Array) => number;

export interface AccelerationOptions extends StoppingOptions {
  /** It also stops once `‖step(x) - x‖₂` is at most this. The default is 0. */
  absoluteTolerance?: number;
  /** What the iteration minimises. A point that would raise it is never extrapolated to. */
  objective?: (x: Float64Array) => number;
  /** `step` is called only within these bounds, and what it returns is clamped to them. */
  lower?: Bound;
  upper?: Bound;
}

export const ACCELERATION_OPTIONS = [
  ...STOPPING_OPTIONS,
  'absoluteTolerance',
  'objective',
  'lower',
  'upper',
];

/** The arguments, checked and with their defaults. */
export interface FixedPointProblem extends Stopping {
  readonly start: Float64Array;
  readonly absoluteTolerance: number;
  /** With no tolerance named, the limit of rounding counts as convergence. */
  readonly acceptsRounding: boolean;
  readonly box: BoxBounds;
  readonly objective: Objective | undefined;
}

function readObjective(objective: Objective, start: Float64Array): Objective {
  checkFunction('objective', objective);
  const copy = start.slice();
  const first = objective(copy);
  if (typeof first !== 'number' || Number.isNaN(first)) {
    throw new InputError(`objective(x0) must return a number, got ${show(first)}`);
  }
  return (x) => {
    copy.set(x);
    return objective(copy);
  };
}

export function readProblem(x0: NumberArray, options: AccelerationOptions): FixedPointProblem {
  const { absoluteTolerance = 0, objective, lower, upper } = options;
  if (checkFinite('absoluteTolerance', absoluteTolerance) < 0) {
    throw new InputError(`absoluteTolerance must not be negative, got ${absoluteTolerance}`);
  }
  const start = checkAllFinite('x0', asFloat64('x0', x0)).slice();
  return {
    ...readStopping(options),
    start,
    absoluteTolerance,
    acceptsRounding: options.tolerance === undefined && options.absoluteTolerance === undefined,
    box: new BoxBounds(start, lower, upper),
    objective: objective === undefined ? undefined : readObjective(objective, start),
  };
}
