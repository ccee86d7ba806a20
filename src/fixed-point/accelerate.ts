// A fixed-point iteration x ← step(x) is a solver with the residual step(x) - x and M = I.

import type { Accelerator } from '../accelerators/accelerator.js';
import { nesterov } from '../accelerators/nesterov.js';
import { Workspace } from '../accelerators/workspace.js';
import { InputError } from '../errors.js';
import { FixedPointSystem, type Step } from '../operators/fixed-point.js';
import { Arena } from '../runtime/arena.js';
import { Team } from '../runtime/team.js';
import {
  checkAccelerator,
  readStopping,
  STOPPING_OPTIONS,
  type Stopping,
  type StoppingOptions,
} from '../solver/options.js';
import { Driver, type RunOutcome } from '../solver/run/driver.js';
import { ErrorEstimator } from '../solver/run/error-estimate.js';
import { explainFailure, momentumNotes, statusOf } from '../solver/run/messages.js';
import { ResidualNorms } from '../solver/run/residual-norms.js';
import { ConvergenceError, type Result } from '../solver/run/result.js';
import { complete } from '../steps.js';
import {
  asFloat64,
  checkAllFinite,
  checkFunction,
  checkOptions,
  type NumberArray,
} from '../validation.js';

export interface AccelerateOptions extends StoppingOptions {
  /** `nesterov()`, the default, `anderson()`, `chebyshev()` or `plain()`. */
  accelerator?: Accelerator;
}

/** What `accelerate` returns. Its `residual` is `‖step(x) - x‖₂` over the same norm at `x0`. */
export interface AccelerateResult extends Result {
  /** How often `step` was called. */
  calls: number;
}

const LINEAR_ONLY = ['cg', 'gmres', 'bicgstab'];
/** A nonlinear map may crawl along a plateau for long, and still get there. */
const PATIENCE = 5000;
const ADVICE =
  'Check that the plain iteration has a fixed point, and converges to it or nearly so.';

function iterate(
  workspace: Workspace,
  driver: Driver,
  norm: number,
  stopping: Stopping,
  history: number[],
): Omit<RunOutcome, 'monitor'> & Partial<RunOutcome> {
  if (norm === 0)
    return { ending: { kind: 'converged' }, residual: { norm, relative: 0, worst: 0 } };
  const norms = new ResidualNorms(workspace, norm);
  const steps = driver.run(norms, norms.fromNorm(norm), {
    ...stopping,
    history,
    patience: PATIENCE,
    savesStart: true,
  });
  return complete(steps);
}

/**
 * Speeds up your own fixed-point iteration, linear or not. `step(x, next)` writes one step from `x`
 * into `next`. It stops when `‖step(x) - x‖` has fallen by `tolerance`, needs no spectrum, and backs
 * off where momentum hurts.
 */
export function accelerate(
  step: Step,
  x0: NumberArray,
  options: AccelerateOptions = {},
): AccelerateResult {
  const started = performance.now();
  checkFunction('accelerate: step', step);
  checkOptions('accelerate', options, [...STOPPING_OPTIONS, 'accelerator']);
  checkAccelerator(options.accelerator);
  const { accelerator = nesterov() } = options;
  if (LINEAR_ONLY.includes(accelerator.name)) {
    throw new InputError(
      `accelerate: ${accelerator.name} needs products with a matrix; use nesterov, anderson or chebyshev, or solve with matrixFree`,
    );
  }
  const stopping = readStopping(options);
  const start = checkAllFinite('x0', asFloat64('x0', x0));

  return new Arena().scoped((arena) => {
    const system = new FixedPointSystem(step, start.length, { arena, team: new Team() });
    const workspace = new Workspace({
      system,
      precision: 'f64',
      symmetric: false,
      parameters: {},
      apply: (r, e) => system.space.copy(r, e),
    });
    const driver = new Driver(workspace, accelerator.attach(workspace));
    const norm = system.begin(start, workspace.x, workspace.r);
    const history = [norm === 0 ? 0 : 1];
    const { ending, residual, monitor } = iterate(workspace, driver, norm, stopping, history);
    const errorEstimate = new ErrorEstimator(workspace, driver.stepper).estimate(
      residual,
      monitor,
      false,
    );
    const x = new Float64Array(start.length);
    system.read(workspace.x, x);
    const report = driver.stepper.report();
    const result: AccelerateResult = {
      x,
      converged: ending.kind === 'converged',
      status: statusOf(ending),
      iterations: history.length - 1,
      calls: system.calls,
      residual: residual.relative,
      errorEstimate,
      history,
      method: {
        iteration: { name: 'custom' },
        accelerator: report,
        precision: 'double',
        threads: 1,
        reason: 'as asked',
        notes: momentumNotes(report),
      },
      seconds: { setup: 0, solve: (performance.now() - started) / 1000 },
    };
    if (result.converged) return result;
    result.message = explainFailure(
      {
        ...stopping,
        residual: residual.relative,
        worst: residual.worst,
        label: report.name,
        ending,
        iterations: result.iterations,
      },
      ADVICE,
    );
    if (stopping.onFailure === 'return') return result;
    throw new ConvergenceError(result.message, result);
  });
}
