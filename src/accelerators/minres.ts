import type { Vector } from '../runtime/arena.js';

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

/** The scalars of the Lanczos recurrence and of its QR factorisation, in the paper's symbols. */
const START = { beta: 0, lastBeta: 0, c: -1, s: 0, deltaBar: 0, epsilon: 0, phi: 0, phiBar: 0 };

/** Paige and Saunders's MINRES (1975), preconditioned, with its vectors in f64. */
class MinresStepper implements Stepper {
  readonly residual = 'updated';
  /** The last two Lanczos vectors before M, times their β. */
  private u: Vector;
  private lastU: Vector;
  /** M u. */
  private readonly z: Vector;
  private readonly product: Vector;
  /** The last two directions. */
  private w: Vector;
  private lastW: Vector;
  private readonly r: Vector;
  private scalars = START;

  constructor(private readonly workspace: Workspace) {
    const create = (): Vector => workspace.space.create('f64');
    [this.u, this.lastU, this.z, this.product] = [create(), create(), create(), create()];
    [this.w, this.lastW] = [create(), create()];
    this.r = workspace.precision === 'f64' ? workspace.r : create();
  }

  begin(): void {
    const { system, space, b, x } = this.workspace;
    if (this.r !== this.workspace.r) system.residual(b, x, this.r);
    space.copy(this.r, this.u);
    space.clear(this.w);
    space.clear(this.lastW);
    this.scalars = START;
  }

  step(): number {
    const { workspace, z, product, r } = this;
    const { system, space, x } = workspace;
    if (this.scalars.beta === 0) {
      const beta = this.correct(this.u);
      this.scalars = { ...START, beta, phiBar: beta };
    }
    const last = this.scalars;
    const alpha = system.multiply(z, product) / last.beta ** 2;
    // The next Lanczos vector takes the place of the oldest.
    if (last.lastBeta === 0) space.copy(product, this.lastU, 1 / last.beta);
    else space.combine(1 / last.beta, product, -last.beta / last.lastBeta, this.lastU);
    space.add(-alpha / last.beta, this.u, this.lastU);
    [this.u, this.lastU] = [this.lastU, this.u];

    const delta = last.c * last.deltaBar + last.s * alpha;
    const gammaBar = last.s * last.deltaBar - last.c * alpha;
    space.combine(1 / last.beta, z, -last.epsilon, this.lastW);
    const beta = this.correct(this.u);
    const gamma = Math.hypot(gammaBar, beta);
    if (!(gamma > 0 && gamma < Infinity))
      throw new Breakdown('MINRES found the matrix or the iteration singular');
    space.combine(-delta / gamma, this.w, 1 / gamma, this.lastW);
    [this.w, this.lastW] = [this.lastW, this.w];

    const [c, s] = [gammaBar / gamma, beta / gamma];
    const [phi, phiBar] = [c * last.phiBar, s * last.phiBar];
    this.scalars = {
      beta,
      lastBeta: last.beta,
      c,
      s,
      deltaBar: -last.c * beta,
      epsilon: last.s * beta,
      phi,
      phiBar,
    };
    space.add(phi, this.w, x);
    space.combine(beta > 0 ? (-phiBar * c) / beta : 0, this.u, s * s, r);
    if (system.rowWeights && r !== workspace.r) space.copy(r, workspace.r);
    return workspace.norm(r);
  }

  /** Every other step may stagnate, so this takes the direction's full length. */
  lastMove(): { norm: number; steps: number } {
    const { phi, phiBar } = this.scalars;
    return { norm: Math.hypot(phi, phiBar) * this.workspace.norm(this.w), steps: 1 };
  }

  report(): AcceleratorReport {
    return { name: 'minres' };
  }

  /** z ← M u. Returns u's norm under M. */
  private correct(u: Vector): number {
    const { space, corrector, precision, r, e } = this.workspace;
    if (precision === 'f64') corrector.apply(u, this.z);
    else {
      space.copy(u, r);
      corrector.apply(r, e);
      space.copy(e, this.z);
    }
    const square = space.dot(u, this.z);
    if (square < 0) throw new Breakdown('MINRES found that the iteration is not definite');
    return Math.sqrt(square);
  }
}

/** MINRES, for a symmetric matrix that need not be definite, in fixed memory. The iteration must be definite. */
export function minres(options: Record<string, never> = {}): Accelerator {
  checkOptions('minres', options, []);
  return defineAccelerator('minres', 'cg', (workspace) => {
    requireSymmetric('minres', workspace);
    return new MinresStepper(workspace);
  });
}
