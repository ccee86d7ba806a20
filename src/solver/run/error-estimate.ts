// Estimates ‖x - x*‖₂ / ‖x*‖₂ from what a solve already holds.
//
// The error is the sum of all the steps that were not taken. They shrink as the slowest eigenvalue
// of the iteration has made the residual shrink, so the last step and that rate give their sum.
// Where the last step says nothing of what is left, as after a factorisation or at the limit of
// rounding, one more correction, M r, measures it.
import type { Stepper } from '../../accelerators/accelerator.js';
import type { Workspace } from '../../accelerators/workspace.js';
import type { ConvergenceMonitor } from './monitor.js';
import type { Residual } from './residual-norms.js';

/** A step that cuts the residual by more than this has left only rounding error. */
const EXACT_STEP = 1e-6;
/** The residual hardly shows the slowest errors, so the sum is more often too low than too high. */
const CAUTION = 3;
/** After this many steps the least Ritz value has settled, and one more correction costs little. */
const LONG_RUN = 50;

export class ErrorEstimator {
  /** The error's norm over the residual's, as last found. Rounding error looks alike in every solve. */
  gain: number | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly stepper: Stepper,
  ) {}

  /** For new values in A. */
  forget(): void {
    this.gain = undefined;
  }

  /** For the workspace's x, whose residual is in r. `run` has watched the steps that led to it. */
  estimate(residual: Residual, run: ConvergenceMonitor | undefined, isStuck: boolean): number {
    const { workspace } = this;
    if (residual.norm === 0) return Number.EPSILON;
    const size = workspace.norm(workspace.x);
    if (size === 0) return 1;
    let error = run && this.sumOfTail(residual, run);
    if (isStuck) error = Math.max(error ?? 0, this.nextCorrection());
    else if (run?.hasPlateau) error = Math.max(error ?? 0, this.alongSlowestMode());
    else if (error && run && run.steps >= LONG_RUN) {
      // The sum tends to be too low there, and the slowest mode's figure far too high.
      error = Math.max(error, Math.sqrt(error * this.alongSlowestMode()));
    }
    error ??= this.gain === undefined ? this.nextCorrection() : this.gain * residual.norm;
    if (!isStuck) this.gain = error / residual.norm;
    return Number.isFinite(error) ? Math.max(Number.EPSILON, error / size) : 1;
  }

  private sumOfTail(residual: Residual, run: ConvergenceMonitor): number | undefined {
    if (run.steps === 0 || run.lastFactor < EXACT_STEP) return undefined;
    const { workspace, stepper } = this;
    const { norm, steps } = stepper.lastMove?.() ?? {
      norm: workspace.norm(stepper.linearState?.[0] ?? workspace.e),
      steps: 1,
    };
    if (!(norm > 0 && steps <= run.steps)) return undefined;
    const errorBefore = norm / (1 - run.rate ** steps);
    return (CAUTION * errorBefore * residual.worst) / run.residualBefore(steps);
  }

  /** The error, if all of it lies along the slowest mode: M r over M A's least eigenvalue. */
  private alongSlowestMode(): number {
    const gaps = (this.stepper.ritzValues?.() ?? []).map(({ re, im }) => Math.hypot(1 - re, im));
    return gaps.length > 0 ? this.nextCorrection() / Math.min(1, ...gaps) : 0;
  }

  private nextCorrection(): number {
    const { workspace } = this;
    const { system, space, e } = workspace;
    workspace.correct();
    if (system.floating) space.removeMeans(system.floating, e);
    return workspace.norm(e);
  }
}
