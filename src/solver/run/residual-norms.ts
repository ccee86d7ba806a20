import type { Stepper } from '../../accelerators/accelerator.js';
import type { Workspace } from '../../accelerators/workspace.js';

/** The true residual of the workspace's x. */
export interface Residual {
  /** ‖b - A x‖ in the heap's scale. */
  readonly norm: number;
  /** Relative to b. */
  readonly relative: number;
  /** What must reach the tolerance: `relative`, or the row-scaled one if that is larger. */
  readonly worst: number;
}

/** A share of the residual that is not worth a pass over x. */
const NEGLIGIBLE = 1e-3;

/** Turns norms into relative residuals. */
export class ResidualNorms {
  private readonly weightedReference: number;
  /** `worst` over the row-scaled residual, when both were last known. */
  private gap = 1;

  constructor(
    private readonly workspace: Workspace,
    readonly reference: number,
    private readonly tolerance = 0,
  ) {
    const { system, space, b } = workspace;
    this.weightedReference = system.rowWeights
      ? space.weightedNorm(system.rowWeights, b)
      : reference;
  }

  /** Recomputes r. */
  read(): Residual {
    return this.fromNorm(this.workspace.refresh());
  }

  /** For the residual that is in r now. */
  fromNorm(norm: number): Residual {
    const { system, space, r } = this.workspace;
    const relative = this.withDoubt(norm / this.reference);
    if (!system.rowWeights) return { norm, relative, worst: relative };
    const weighted = space.weightedNorm(system.rowWeights, r) / this.weightedReference;
    const worst = Math.max(relative, weighted);
    this.gap = weighted > 0 ? worst / weighted : 1;
    return { norm, relative, worst };
  }

  /** For the norm that a step returned. */
  fromStep(norm: number, stepper: Stepper): Residual {
    if (stepper.residual !== 'equilibrated') return this.fromNorm(norm);
    const worst = (this.gap * norm) / this.weightedReference;
    return { norm, relative: worst, worst };
  }

  /** The size below which the residual of an x like this one is only rounding. */
  roundingFloor(): number {
    const { system, space, x } = this.workspace;
    const [scaled, product, other] = [
      space.create('f64'),
      space.create('f64'),
      space.create('f64'),
    ];
    // A (g x) - g (A x) is zero but for rounding.
    const g = Math.SQRT1_2;
    space.copy(x, scaled, g);
    system.multiply(scaled, other);
    system.multiply(x, product);
    space.add(-g, product, other);
    const plain = this.workspace.norm(other) / this.reference;
    const weighted = system.rowWeights
      ? space.weightedNorm(system.rowWeights, other) / this.weightedReference
      : 0;
    space.free(scaled, product, other);
    return Math.max(plain, weighted, Number.EPSILON);
  }

  /** Adds what a rounded diagonal may hide, where that could decide whether x has converged. */
  private withDoubt(residual: number): number {
    const { system, x } = this.workspace;
    const error = system.diagonalError;
    if (!error || error.mostResidual < NEGLIGIBLE * residual) return residual;
    if (residual + error.mostResidual <= this.tolerance) return residual;
    return residual + (error.size * this.workspace.norm(x)) / this.reference;
  }
}
