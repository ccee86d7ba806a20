// With a named accelerator, x ← step(x) is a solver whose residual is step(x) - x, and M = I.
import type { Accelerator } from '../accelerators/accelerator.js';
import { Workspace } from '../accelerators/workspace.js';
import { InputError } from '../errors.js';
import { FixedPointSystem } from '../operators/fixed-point.js';
import { Arena } from '../runtime/arena.js';
import { Team } from '../runtime/team.js';
import { Driver } from '../solver/run/driver.js';
import { ErrorEstimator } from '../solver/run/error-estimate.js';
import { momentumNotes } from '../solver/run/messages.js';
import { ResidualNorms } from '../solver/run/residual-norms.js';
import { complete } from '../steps.js';
import type { FixedPointProblem } from './options.js';
import { type AccelerateResult, PATIENCE, resultOf } from './result.js';
import type { Mapping } from './step.js';

const LINEAR_ONLY = ['cg', 'minres', 'gmres', 'bicgstab'];

export function runNamed(
  accelerator: Accelerator,
  map: Mapping,
  problem: FixedPointProblem,
): AccelerateResult {
  const started = performance.now();
  if (LINEAR_ONLY.includes(accelerator.name)) {
    throw new InputError(
      `accelerate: ${accelerator.name} needs products with a matrix; use nesterov, anderson or chebyshev, or solve with matrixFree`,
    );
  }
  if (problem.objective) {
    throw new InputError(
      `accelerate: ${accelerator.name} takes no objective; leave the accelerator out`,
    );
  }
  const { start, box } = problem;
  const withinBox: Mapping = (x, image) => {
    box.clamp(x);
    map(x, image);
    box.admit(image);
  };

  return new Arena().scoped((arena) => {
    const system = new FixedPointSystem(withinBox, start.length, { arena, team: new Team() });
    const workspace = new Workspace({
      system,
      precision: 'f64',
      symmetric: false,
      parameters: {},
      apply: (r, e) => system.space.copy(r, e),
    });
    const driver = new Driver(workspace, accelerator.attach(workspace));
    const norm = system.begin(start, workspace.x, workspace.r);
    const norms = new ResidualNorms(workspace, norm || 1);
    const history = [norm === 0 ? 0 : 1];
    const absolute = (problem.absoluteTolerance * system.unit) / (norm || 1);
    const tolerance = Math.max(problem.tolerance, absolute);
    const goal = { ...problem, tolerance, history, patience: PATIENCE, savesStart: true };
    const { ending, residual, monitor } = complete(driver.run(norms, norms.fromNorm(norm), goal));
    const errorEstimate = new ErrorEstimator(workspace, driver.stepper).estimate(
      residual,
      monitor,
      false,
    );
    const x = new Float64Array(start.length);
    system.read(workspace.x, x);
    box.clamp(x);
    const report = driver.stepper.report();
    const figures = { x, calls: system.calls, residual: residual.relative, errorEstimate, history };
    return resultOf(problem, {
      ...figures,
      ending,
      accelerator: report,
      notes: momentumNotes(report),
      started,
    });
  });
}
