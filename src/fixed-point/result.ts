import type { AcceleratorReport } from '../accelerators/accelerator.js';
import type { Ending } from '../solver/run/driver.js';
import { explainFailure, statusOf } from '../solver/run/messages.js';
import { ConvergenceError, type Result } from '../solver/run/result.js';
import { MEANINGFUL_ERROR } from '../solver/run/verdict.js';
import type { FixedPointProblem } from './options.js';

/** What `accelerate` returns. Its `residual` is `‖step(x) - x‖₂` over the same norm at `x0`. */
export interface AccelerateResult extends Result {
  /** How often `step` was called. */
  calls: number;
}

/** A nonlinear map may crawl along a plateau for this many steps, and still get there. */
export const PATIENCE = 5000;
const ADVICE =
  'Check that the plain iteration has a fixed point, and converges to it or nearly so.';

interface Finish
  extends Pick<AccelerateResult, 'x' | 'calls' | 'residual' | 'errorEstimate' | 'history'> {
  ending: Ending;
  accelerator: AcceleratorReport;
  notes: string[];
  /** From `performance.now()`. */
  started: number;
}

/** Throws if the run failed, unless the caller asked for failures to be returned. */
export function resultOf(problem: FixedPointProblem, finish: Finish): AccelerateResult {
  const { ending, accelerator, notes, started, ...figures } = finish;
  const isRounded =
    ending.kind === 'rounding' &&
    problem.acceptsRounding &&
    finish.errorEstimate < MEANINGFUL_ERROR;
  if (isRounded) notes.push('it stopped at the limit of rounding, short of the default tolerance');
  if (problem.box.hasClamped) notes.push('step(x) lies outside the bounds, which hold x back');
  const isDefault = accelerator.name === 'hybrid';
  const status = isRounded ? 'converged' : statusOf(ending);
  const result: AccelerateResult = {
    ...figures,
    converged: status === 'converged',
    status,
    iterations: finish.history.length - 1,
    method: {
      iteration: { name: 'custom' },
      accelerator,
      precision: 'double',
      threads: 1,
      reason: isDefault ? 'the default' : 'as asked',
      notes,
    },
    seconds: { setup: 0, solve: (performance.now() - started) / 1000 },
  };
  if (result.converged) return result;
  const { residual, iterations } = result;
  const failure = {
    ...problem,
    residual,
    worst: residual,
    label: isDefault ? 'accelerate' : accelerator.name,
    ending,
    iterations,
  };
  result.message = explainFailure(failure, ADVICE);
  if (problem.onFailure === 'return') return result;
  throw new ConvergenceError(result.message, result);
}
