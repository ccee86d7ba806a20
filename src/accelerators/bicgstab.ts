import type { Vector } from '../runtime/arena.js';
import { checkOptions } from '../validation.js';
import {
  type Accelerator,
  type AcceleratorReport,
  Breakdown,
  defineAccelerator,
  type Stepper,
} from './accelerator.js';
import { Equilibrated } from './equilibrated.js';
import type { Workspace } from './workspace.js';

/** The cosine between the residual and its shadow below which ρ is mostly rounding. */
const LEAST_COSINE = 1e-14;

/** Van der Vorst's BiCGStab (1992), preconditioned on the right, with its vectors in f64. */
class BicgstabStepper implements Stepper {
  readonly residual = 'equilibrated';
  private readonly equations: Equilibrated;
  private readonly r: Vector;
  private readonly shadow: Vector;
  private readonly p: Vector;
  private readonly v: Vector;
  private readonly t: Vector;
  private readonly z: Vector;
  private norm = 0;
  private shadowNorm = 0;
  /** The last half step's length over that of z, enlarged by what the first half gained. */
  private stride = 0;
  /** α / (ρ ω) of the last step, or 0 at a start. */
  private weight = 0;

  constructor(private readonly workspace: Workspace) {
    this.equations = new Equilibrated(workspace);
    const create = (): Vector => workspace.space.create('f64');
    [this.r, this.shadow, this.p, this.v, this.t] = [
      create(),
      create(),
      create(),
      create(),
      create(),
    ];
    this.z = workspace.precision === 'f64' ? workspace.e : create();
  }

  begin(): void {
    this.norm = this.equations.residual(this.r);
    this.weight = 0;
  }

  step(): number {
    const { r, shadow, p, v, t, z } = this;
    const { space, x } = this.workspace;
    const before = this.norm;
    let rho = this.weight === 0 ? 0 : space.dot(shadow, r);
    if (Math.abs(rho) > LEAST_COSINE * this.norm * this.shadowNorm) {
      space.combine(1, r, rho * this.weight, p);
    } else {
      space.copy(r, shadow);
      space.copy(r, p);
      this.shadowNorm = this.norm;
      rho = this.norm ** 2;
    }
    this.correctAndMultiply(p, v);
    const alpha = rho / space.dot(shadow, v);
    if (!Number.isFinite(alpha)) throw new Breakdown('BiCGStab met a zero inner product');
    this.norm = Math.sqrt(space.descend(alpha, z, v, x, r));

    this.correctAndMultiply(r, t);
    const [tr, tt] = space.dots(t, [r, t]);
    const omega = tr / tt;
    this.weight = 0;
    if (omega === 0 || !Number.isFinite(omega)) return this.norm;
    this.stride = (Math.abs(omega) * before) / this.norm;
    this.norm = Math.sqrt(space.descend(omega, z, t, x, r));
    space.add(-omega, v, p);
    this.weight = alpha / (rho * omega);
    return this.norm;
  }

  lastMove(): { norm: number; steps: number } {
    return { norm: this.stride * this.workspace.norm(this.z), steps: 1 };
  }

  report(): AcceleratorReport {
    return { name: 'bicgstab' };
  }

  /** z ← M input, and out ← A z. */
  private correctAndMultiply(input: Vector, out: Vector): void {
    const { workspace, z } = this;
    this.equations.correct(input, workspace.e);
    if (z !== workspace.e) workspace.space.copy(workspace.e, z);
    this.equations.multiply(z, out);
  }
}

/** BiCGStab, for any matrix, in fixed memory. Each step applies the iteration twice. */
export function bicgstab(options: Record<string, never> = {}): Accelerator {
  checkOptions('bicgstab', options, []);
  return defineAccelerator('bicgstab', 'krylov', (workspace) => new BicgstabStepper(workspace));
}
