// Theorems 1 and 2 of Hong and Yavneh, "On Adapting Nesterov's Scheme to Accelerate Iterative
// Methods for Linear Problems". The formulas are rearranged so that none subtracts nearly equal
// numbers, either as bN → 1 or as the whole spectrum shrinks to 0.

import { type Complex, checkComplex, dominantModulus } from '../dense/complex.js';
import { checkFinite } from '../validation.js';
import { checkMomentumBounds } from './bounds.js';

/** What fixes the best momentum: bN alone (`top`), b1 alone (`bot`), or both (`mid`). */
export type Regime = 'top' | 'mid' | 'bot';

/** The best fixed momentum for a spectrum, and what it achieves. */
export interface OptimalMomentum {
  /** The coefficient in `y = x + c (x - previous x)`. */
  readonly c: number;
  /** The asymptotic convergence factor with that coefficient. */
  readonly factor: number;
  readonly regime: Regime;
  /** Complex eigenvalues up to this modulus change neither `c` nor `factor`. */
  readonly complexRadius: number;
}

/**
 * The best momentum for an iteration whose real eigenvalues lie between `b1` and `bN`, where
 * -3 < b1 ≤ bN < 1.
 */
export function optimalMomentum(b1: number, bN: number): OptimalMomentum {
  checkMomentumBounds('optimalMomentum', b1, bN);
  if (bN >= -3 * b1) return criticalMomentum(bN, 'top');
  if (bN <= -b1 / 3) return criticalMomentum(b1, 'bot');

  const width = bN - b1;
  const [low, high] = [b1 / width, bN / width];
  const g = -8 * low * high * (b1 + bN);
  const root = Math.sqrt((high + 3 * low) ** 2 - 8 * low * (low + high) * (1 - bN)); // √(1 - g)
  return {
    c: g / (1 + root) ** 2,
    factor: (-4 * low * bN) / (1 + root),
    regime: 'mid',
    complexRadius: Math.min(-b1, bN),
  };
}

/** The momentum at which the two roots for the eigenvalue `b` coincide. */
function criticalMomentum(b: number, regime: Regime): OptimalMomentum {
  const sum = 1 + Math.sqrt(1 - b);
  return { c: b / sum ** 2, factor: Math.abs(b) / sum, regime, complexRadius: Math.abs(b) / 3 };
}

/**
 * r(c, b): the factor by which an error with the eigenvalue `b` decays per step under the momentum
 * `c`. It is the larger modulus of the roots of λ² - (1 + c) b λ + c b.
 */
export function momentumFactor(c: number, b: number | Complex): number {
  return decay(checkFinite('momentumFactor: c', c), checkComplex('momentumFactor: b', b));
}

/** `momentumFactor` without the checks, for inner loops. */
export function decay(c: number, { re, im }: Complex): number {
  // A quarter of the discriminant is b t, with t = ((1 - c) / 2)² b - c (1 - b).
  const gap = ((1 - c) / 2) ** 2;
  const tRe = gap * re - c * (1 - re);
  const tIm = (gap + c) * im;
  const half = (1 + c) / 2;
  return dominantModulus(half * re, half * im, re * tRe - im * tIm, re * tIm + im * tRe);
}

/**
 * The plain iteration's steps for each step under the best momentum, to the same accuracy. It is
 * infinite where only momentum converges, which is for b1 ≤ -1.
 */
export function accelerationRatio(b1: number, bN: number): number {
  checkMomentumBounds('accelerationRatio', b1, bN);
  const radius = Math.max(-b1, bN);
  if (radius >= 1) return Infinity;
  if (radius === 0) return 1;
  return Math.log(optimalMomentum(b1, bN).factor) / Math.log(radius);
}
