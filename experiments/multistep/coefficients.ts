// Momentum over m steps: xₖ₊₁ = step(a₀ xₖ + a₁ xₖ₋₁ + … + aₘ xₖ₋ₘ), where the a sum to 1.
// Nesterov's scheme is m = 1, with a = (1 + c, -c).
import type { Complex } from 'vcycle';
import { bisect, range } from '../support/numbers.js';
import { maximize } from './simplex.js';

const ANGLES = range(0, Math.PI, 360);

/**
 * The coefficients with the least factor for real eigenvalues from b1 ≤ 0 to bN > 0.
 *
 * An eigenvalue b decays by r or faster if p(w) = Σ aⱼ (w / r)ʲ⁺¹ never equals 1 / b for |w| < 1. That
 * is so if Im p ≥ 0 on the upper half circle, bN p(1) ≤ 1 and b1 p(-1) ≤ 1. These conditions are
 * linear in p's coefficients, and the a sum to p(r), so r is within reach if a linear programme can
 * raise p(r) to 1.
 */
export function bestCoefficients(steps: number, b1: number, bN: number): number[] {
  const powers = range(1, steps + 1, steps);
  const at = (w: number) => powers.map((n) => w ** n);
  // Im p / sin θ, which is a condition at the ends of the half circle too.
  const imaginary = (angle: number) =>
    Math.sin(angle) < 1e-9
      ? powers.map((n) => n * Math.cos(angle) ** (n - 1))
      : powers.map((n) => Math.sin(n * angle) / Math.sin(angle));
  const constraints = [
    ...ANGLES.map((angle) => ({ row: imaginary(angle).map((value) => -value), bound: 0 })),
    { row: at(1).map((value) => bN * value), bound: 1 },
    { row: at(-1).map((value) => b1 * value), bound: 1 },
  ];
  // The unknown is p - start·w, since start·w meets every constraint strictly.
  const start = 0.5 / Math.max(-b1, bN);
  const shifted = constraints.map(({ row, bound }) => ({ row, bound: bound - start * row[0] }));
  // Each programme's p reaches 1 at a smaller r than it was made for, until r is the least.
  for (let r = 1; ; ) {
    const p = maximize(at(r), shifted).map((value, j) => (j === 0 ? value + start : value));
    const terms = (w: number) => p.map((value, j) => value * w ** (j + 1));
    const next = bisect((w) => terms(w).reduce((sum, term) => sum + term) >= 1, r, 0, 55);
    if (r - next < 1e-10) return terms(next);
    r = next;
  }
}

/** The factor for the eigenvalue b: the largest modulus of a root of λᵐ⁺¹ - b Σ aⱼ λᵐ⁻ʲ. */
export function multistepFactor(coefficients: number[], b: number | Complex): number {
  const { re, im } = typeof b === 'number' ? { re: b, im: 0 } : b;
  const within = (r: number) => {
    const scaled = coefficients.map((a, j) => -a / r ** (j + 1));
    return hasRootsInUnitDisk([1, ...scaled.map((a) => a * re)], [0, ...scaled.map((a) => a * im)]);
  };
  const bound = 1 + Math.hypot(re, im) * Math.max(...coefficients.map(Math.abs));
  return bisect(within, bound, 0, 26);
}

/** The Schur-Cohn test, for complex coefficients from the leading 1 down. It overwrites them. */
function hasRootsInUnitDisk(re: number[], im: number[]): boolean {
  for (let n = re.length - 1; n > 0; n--) {
    const [kRe, kIm] = [re[n], im[n]];
    const scale = 1 - kRe * kRe - kIm * kIm;
    if (!(scale > 0)) return false;
    for (let i = 1, j = n - 1; i <= j; i++, j--) {
      const [iRe, iIm, jRe, jIm] = [re[i], im[i], re[j], im[j]];
      re[i] = (iRe - kRe * jRe - kIm * jIm) / scale;
      im[i] = (iIm - kIm * jRe + kRe * jIm) / scale;
      re[j] = (jRe - kRe * iRe - kIm * iIm) / scale;
      im[j] = (jIm - kIm * iRe + kRe * iIm) / scale;
    }
  }
  return true;
}
