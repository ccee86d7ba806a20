import type { Accelerator } from '../accelerators/accelerator.js';
import { checkAccelerator } from '../solver/options.js';
import { checkFunction, checkOptions, type NumberArray } from '../validation.js';
import { runNamed } from './named.js';
import { ACCELERATION_OPTIONS, type AccelerationOptions, readProblem } from './options.js';
import type { AccelerateResult } from './result.js';
import { FixedPointRun } from './run.js';
import { mappingOf, type Step } from './step.js';

export interface AccelerateOptions extends AccelerationOptions {
  /** In place of the default: `nesterov()`, which keeps one extra vector, `anderson()`, `chebyshev()` or `plain()`. */
  accelerator?: Accelerator;
}

/**
 * Speeds up your own fixed-point iteration, linear or not. `step(x, next)` writes one step from `x`
 * into `next`. It stops when `‖step(x) - x‖` has fallen by `tolerance`.
 */
export function accelerate(
  step: Step,
  x0: NumberArray,
  options: AccelerateOptions = {},
): AccelerateResult {
  checkFunction('accelerate: step', step);
  checkOptions('accelerate', options, [...ACCELERATION_OPTIONS, 'accelerator']);
  checkAccelerator(options.accelerator);
  const problem = readProblem(x0, options);
  const map = mappingOf(step, problem);
  if (options.accelerator) return runNamed(options.accelerator, map, problem);
  const trials = new FixedPointRun(problem).trials();
  for (;;) {
    const next = trials.next();
    if (next.done) return next.value;
    map(next.value.x, next.value.image);
  }
}
