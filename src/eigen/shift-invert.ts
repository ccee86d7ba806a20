// (A - shift · M)⁻¹ M, by a factorisation. Its largest eigenvalues belong to those nearest the shift.
import { InputError } from '../errors.js';
import { type Factorisation, type FactorPlan, factorise } from '../factor/factorisation.js';
import { type Context, childContext } from '../runtime/context.js';
import { uploadCsr } from '../sparse/csr.js';
import type { Doubles, Pencil } from './pencil.js';

/** The first shift lies this share of a typical eigenvalue below zero, so that a free body can be factored. */
export const NUDGE = 1e-8;
/** A shift that is an eigenvalue moves by this share of its size, or of a typical one, and then by more. */
const LEAST_STEP = 1e-12;
const MOST_TRIES = 12;

export class ShiftInvert {
  shift = Number.NaN;
  private context: Context | undefined;
  private factorisation!: Factorisation;

  constructor(
    private readonly pencil: Pencil,
    private plan: FactorPlan | undefined,
  ) {}

  /** Factors at a shift below all eigenvalues, which the signs of the pivots prove. */
  moveBelowSpectrum(): void {
    const first = -NUDGE * this.pencil.typicalValue;
    if (this.tryShifts((k) => first * 1000 ** k, true)) return;
    throw new InputError(
      'A - σ M is positive definite for no σ, so there are no smallest eigenvalues; check mass, or ask for those near a value',
    );
  }

  /** Factors at `target`, or if that is not below all eigenvalues, part of the way from the last shift. */
  moveBelow(target: number): void {
    const last = this.shift;
    if (!this.tryShifts((k) => (k < 2 ? target + (k * (last - target)) / 4 : last), true))
      this.moveBelowSpectrum();
  }

  /** Factors at `target`, or beside it if that is an eigenvalue. */
  moveNear(target: number): void {
    const step = LEAST_STEP * Math.max(Math.abs(target), this.pencil.typicalValue);
    if (this.tryShifts((k) => (k === 0 ? target : target - step * 10 ** (k - 1)), false)) return;
    throw new InputError(
      'A - σ M is singular for every σ, since A and mass share a null vector; fix or remove the unknowns that have neither',
    );
  }

  /** A new vector for each. */
  apply(vectors: readonly Doubles[]): Doubles[] {
    const { pencil } = this;
    const { factors } = this.factorisation;
    const loads = vectors.map((v) => pencil.mass(v, pencil.take()));
    const images = vectors.map(() => pencil.take());
    factors.solveMany(loads, images);
    if (!this.isDefinite) {
      // Pivots of both signs let errors grow, which one step of refinement undoes.
      const product = pencil.take();
      images.forEach((x, k) => {
        pencil.multiply(x, product);
        pencil.space.addAll([-1, this.shift], [product, pencil.mass(x)], loads[k]);
      });
      factors.solveMany(loads, loads);
      for (const [k, x] of images.entries()) pencil.space.add(1, loads[k], x);
      pencil.giveBack([product]);
    }
    pencil.giveBack(loads);
    return images;
  }

  private get isDefinite(): boolean {
    const { kind, factors } = this.factorisation;
    return kind === 'ldlt' && factors.negativePivots === 0;
  }

  private tryShifts(shiftAt: (attempt: number) => number, mustBeDefinite: boolean): boolean {
    for (let attempt = 0; attempt < MOST_TRIES; attempt++) {
      const shift = shiftAt(attempt);
      const shifted = this.pencil.shifted(shift);
      if (mustBeDefinite && shifted.diagonal().some((entry) => entry <= 0)) continue;
      this.context?.arena.dispose();
      const context = childContext(this.pencil.context);
      this.context = context;
      this.shift = shift;
      this.factorisation = context.arena.scoped((scratch) => {
        const requirements = { symmetric: true, tested: false };
        const found = factorise(context, uploadCsr(scratch, shifted), requirements, this.plan);
        if (found.kind === 'ldlt') this.plan ??= found.plan?.();
        return found;
      });
      const { kind, factors } = this.factorisation;
      if (
        kind !== 'regularised' &&
        factors.nullPivots === 0 &&
        (this.isDefinite || !mustBeDefinite)
      )
        return true;
    }
    return false;
  }
}
