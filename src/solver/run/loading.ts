// Moves one right-hand side into the heap, at a safe scale, and its solution out again.
import type { Workspace } from '../../accelerators/workspace.js';
import { InputError } from '../../errors.js';
import { checkAllFinite } from '../../validation.js';
import { type Residual, ResidualNorms } from './residual-norms.js';

/** Norms in this range leave f32 room on both sides, so b is loaded as it is. */
const SAFE_NORM = 2 ** 20;
/** A start this much worse than zero would overflow f32, and could only cost iterations. */
const USELESS_START = 1e20;
/** What was taken out of b is orthogonal to the residual, so this share changes no digit that counts. */
const NEGLIGIBLE = 1e-7;

/** The heap holds `factor · b`, and so x times `factor / scale`. All of these are powers of two. */
export class LoadedProblem {
  readonly norms: ResidualNorms;
  /** The part of b that no x can match, relative to b. It is taken out of b while solving. */
  readonly inconsistency: number = 0;
  private readonly factor: number = 1;
  private readonly solvableNorm: number;
  /** Whether r holds b, as it may until the first start. */
  private isInResidual: boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly values: Float64Array,
    tolerance?: number,
  ) {
    const { system, space, b } = workspace;
    const square = system.writeLoad?.(values, b, workspace.r);
    if (square === undefined) system.write(values, b);
    let norm = square === undefined ? workspace.norm(b) : Math.sqrt(square);
    if (!(norm < SAFE_NORM && norm > 1 / SAFE_NORM)) {
      const largest = space.largest(b);
      if (!Number.isFinite(largest)) checkAllFinite('b', values);
      if (largest > 0)
        this.factor = 2 ** Math.max(-1022, Math.min(1022, -Math.round(Math.log2(largest))));
      space.copy(b, b, this.factor);
      norm = workspace.norm(b);
    }
    this.isInResidual = square !== undefined && this.factor === 1 && !system.floating;
    this.norms = new ResidualNorms(workspace, norm, tolerance);
    this.solvableNorm = norm;
    if (system.floating && system.symmetric && norm > 0) {
      this.inconsistency = space.removeMeans(system.floating, b) / norm;
      this.solvableNorm = workspace.norm(b);
    }
  }

  get isZero(): boolean {
    return this.norms.reference === 0;
  }

  /** Sets x, from zero if there is no guess, and returns its residual. */
  start(guess?: Float64Array): Residual {
    const { system, space, b, x, r } = this.workspace;
    const needsCopy = !this.isInResidual || guess !== undefined;
    this.isInResidual = false;
    if (guess) {
      system.write(guess, x);
      this.rescale(system.scale, this.factor);
      // A large constant would change nothing but the rounding.
      if (system.floating) space.removeMeans(system.floating, x);
      const residual = this.norms.read();
      if (residual.relative < USELESS_START) return residual;
      checkAllFinite('x0', guess);
    }
    space.clear(x);
    if (needsCopy) space.copy(b, r);
    return this.norms.fromNorm(this.solvableNorm);
  }

  /** The residual against the caller's own b, if the one in the heap differs from it. */
  finalResidual(solved: Residual): Residual {
    if (this.inconsistency <= NEGLIGIBLE * solved.relative) return solved;
    const { system, space, b } = this.workspace;
    system.write(this.values, b);
    if (this.factor !== 1) space.copy(b, b, this.factor);
    return this.norms.read();
  }

  /** The share of x by which it is wrong in its own direction, for a definite A: xᵀr / xᵀb. */
  errorAlongX(): number {
    const { system, space, b, x } = this.workspace;
    if (!system.symmetric) return 0;
    const r = space.create('f64');
    system.residual(b, x, r);
    const [withResidual, withLoad] = space.dots(x, [r, b]);
    space.free(r);
    return Math.abs(withResidual / withLoad);
  }

  /** Writes x at the caller's scale. The heap's x is spent after that. */
  read(out: Float64Array): void {
    const { system, space, x } = this.workspace;
    if (system.scale !== this.factor) {
      const exponent =
        Math.log2(space.largest(x)) + Math.log2(Math.abs(system.scale)) - Math.log2(this.factor);
      if (exponent > 1023 || (exponent < -1000 && exponent > -Infinity)) {
        const size = `1e${Math.round(exponent * Math.log10(2))}`;
        throw new InputError(
          `the solution is of size ${size}, outside the range of doubles; rescale A or b`,
        );
      }
      this.rescale(this.factor, system.scale);
    }
    system.read(x, out);
  }

  /** x ← x · to / from, in two steps if the quotient is out of range. */
  private rescale(from: number, to: number): void {
    const { space, x } = this.workspace;
    const quotient = to / from;
    if (quotient === 1) return;
    const inRange = Number.isFinite(quotient) && Number.isFinite(1 / quotient);
    for (const factor of inRange ? [quotient] : [to, 1 / from]) space.copy(x, x, factor);
  }
}
