// Chebyshev acceleration from the extreme real eigenvalues alone ("restricted information"):
//   x₁ = γ step(x₀) + (1 - γ) x₀,   xₖ₊₁ = βₖ₊₁ (γ step(xₖ) + (1 - γ) xₖ) + (1 - βₖ₊₁) xₖ₋₁.

import { type Complex, checkComplex, dominantModulus } from '../dense/complex.js';
import { checkBounds } from './bounds.js';

/** The constants of Chebyshev acceleration for a spectrum, and what it achieves. */
export interface ChebyshevParameters {
  /** The extrapolation that centres the spectrum on 0. */
  readonly gamma: number;
  /** The spectral radius after that extrapolation. */
  readonly sigma: number;
  /** The asymptotic convergence factor, if every eigenvalue is real. */
  readonly factor: number;
}

/** Chebyshev acceleration for real eigenvalues between `b1` and `bN`, where b1 ≤ bN < 1. */
export function chebyshevParameters(b1: number, bN: number): ChebyshevParameters {
  checkBounds('chebyshevParameters', b1, bN);
  const sum = 1 - b1 + (1 - bN);
  return { gamma: 2 / sum, sigma: (bN - b1) / sum, factor: (bN - b1) / growthAtOne(b1, bN) };
}

/** β₂ if there is no previous β, and otherwise βₖ₊₁ from βₖ. */
export function nextBeta(sigma: number, previousBeta: number | undefined): number {
  return 1 / (1 - (sigma ** 2 * (previousBeta ?? 2)) / 4);
}

/**
 * The asymptotic factor by which an error with the eigenvalue `b` decays per step, under Chebyshev
 * acceleration that was given `b1` and `bN`.
 */
export function chebyshevFactor(b1: number, bN: number, b: number | Complex): number {
  checkBounds('chebyshevFactor', b1, bN);
  const { re, im } = checkComplex('chebyshevFactor: b', b);
  const [above, below] = [re - b1, re - bN];
  const sum = above + below;
  const growth = dominantModulus(sum, 2 * im, 4 * (above * below - im * im), 4 * im * sum);
  return growth / growthAtOne(b1, bN);
}

/** Per degree, the polynomials grow at b by |2b - b1 - bN ± 2√((b - b1)(b - bN))| / (bN - b1). */
function growthAtOne(b1: number, bN: number): number {
  return (Math.sqrt(1 - b1) + Math.sqrt(1 - bN)) ** 2;
}
