import type { Stepper } from '../../accelerators/accelerator.js';
import type { Workspace } from '../../accelerators/workspace.js';
import type { Vector } from '../../runtime/arena.js';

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
/** Rounding moves the energy by this share at a condition number of about 1e15. */
const NULL_NOISE = 1e-4;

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
    const { system, space } = this.workspace;
    return this.withRounding((noise) => {
      const plain = this.workspace.norm(noise) / this.reference;
      const weighted = system.rowWeights
        ? space.weightedNorm(system.rowWeights, noise) / this.weightedReference
        : 0;
      return Math.max(plain, weighted, Number.EPSILON);
    });
  }

  /**
   * For a semidefinite A: if x has grown into a null vector, whose energy is lost in rounding, the
   * share of b that lies along it and so has no solution. Otherwise 0.
   */
  shareAlongNullVector(): number {
    const { space, x, b } = this.workspace;
    return this.withRounding((noise, product) => {
      const [energy, load, square] = space.dots(x, [product, b, x]);
      const isNull = space.weightedNorm(x, noise) > NULL_NOISE * Math.abs(energy);
      return isNull ? Math.abs(load) / (Math.sqrt(square) * this.reference) : 0;
    });
  }

  /** Calls `use` with a sample of the rounding error of A x, and with A x. */
  private withRounding(use: (noise: Vector, product: Vector) => number): number {
    const { system, space, x } = this.workspace;
    const [scaled, product, noise] = [0, 1, 2].map(() => space.create('f64'));
    // A (g x) - g (A x) is zero but for rounding.
    const g = Math.SQRT1_2;
    space.copy(x, scaled, g);
    system.multiply(scaled, noise);
    system.multiply(x, product);
    space.add(-g, product, noise);
    const value = use(noise, product);
    space.free(scaled, product, noise);
    return value;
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
