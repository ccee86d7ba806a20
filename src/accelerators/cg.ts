import type { Complex } from '../dense/complex.js';

import type { Vector } from '../runtime/arena.js';
import { lanczosExtremes } from '../spectrum/lanczos.js';

import { checkOptions } from '../validation.js';
import {
  type Accelerator,
  type AcceleratorReport,
  Breakdown,
  defineAccelerator,
  requireSymmetric,
  type Stepper,
} from './accelerator.js';
import type { Workspace } from './workspace.js';

/**
 * An f32 residual drifts from the true one by about 1e-7 of its largest norm. It is replaced after
 * falling this far, while the change is still too small to disturb the recurrence.
 */
const REPLACE_AFTER = 3e-5;

export class CgStepper implements Stepper {
  readonly residual = 'updated';
  private readonly p: Vector;
  private rho = 0;
  private alpha = 0;
  private curvature = 0;
  private largestNorm = 0;
  private alphas: number[] = [];
  private betas: number[] = [];
  /** Only the coefficients from before any restart form a Lanczos matrix. */
  private recording = true;

  constructor(private readonly workspace: Workspace) {
    this.p = workspace.space.createUnwritten(workspace.precision);
  }

  begin(norm: number, fresh: boolean): void {
    this.rho = 0;
    this.curvature = 0;
    this.largestNorm = norm;
    this.recording = fresh;
    if (fresh) [this.alphas, this.betas] = [[], []];
  }

  step(): number {
    const { workspace, p } = this;
    const { space, x, r, e } = workspace;
    workspace.correct();
    const rho = space.dot(r, e);
    const beta = this.rho === 0 ? 0 : rho / this.rho;
    if (this.rho === 0) space.copy(e, p);
    else space.combine(1, e, beta, p);
    // The correction is spent, so A p takes its place.
    const curvature = workspace.system.multiply(p, e);
    const alpha = rho / curvature;
    if (Math.sign(curvature) === -Math.sign(this.curvature) && curvature !== 0) {
      throw new Breakdown('CG found that the matrix is not definite');
    }
    if (alpha === 0 || !Number.isFinite(alpha))
      throw new Breakdown('CG found no direction to descend in');
    const norm = Math.sqrt(space.descend(alpha, p, e, x, r));
    this.rho = rho;
    this.alpha = alpha;
    this.curvature = curvature;
    if (this.recording) {
      this.alphas.push(alpha);
      this.betas.push(beta);
    }
    return this.replaceIfDrifted(norm);
  }

  lastMove(): { norm: number; steps: number } {
    return { norm: Math.abs(this.alpha) * this.workspace.norm(this.p), steps: 1 };
  }

  ritzValues(): Complex[] {
    return lanczosExtremes(this.alphas, this.betas).map((lambda) => ({ re: 1 - lambda, im: 0 }));
  }

  report(): AcceleratorReport {
    return { name: 'cg' };
  }

  private replaceIfDrifted(norm: number): number {
    const { precision, system, space, r } = this.workspace;
    if (precision === 'f64') return norm;
    this.largestNorm = Math.max(this.largestNorm, norm);
    if (norm > REPLACE_AFTER * this.largestNorm) {
      // Drift into the null space makes the system inconsistent, and CG then diverges.
      if (system.floating) space.removeMeans(system.floating, r);
      return norm;
    }
    this.largestNorm = this.workspace.refresh();
    if (this.largestNorm > 2 * norm) this.begin(this.largestNorm, false);
    return this.largestNorm;
  }
}

/**
 * Preconditioned conjugate gradients, for a symmetric definite matrix. The iteration should be
 * symmetric too, but one that is not is accepted, though it may stall: the paper runs CG over V(1,0)
 * cycles.
 */
export function cg(options: Record<string, never> = {}): Accelerator {
  checkOptions('cg', options, []);
  return defineAccelerator('cg', 'cg', (workspace) => {
    requireSymmetric('cg', workspace);
    return new CgStepper(workspace);
  });
}
