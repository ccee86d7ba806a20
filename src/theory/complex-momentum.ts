import { type Complex, checkComplex } from '../dense/complex.js';
import { InputError } from '../errors.js';
import { isArray, show } from '../validation.js';
import { scanAndRefine } from './minimize.js';
import { decay, optimalMomentum } from './momentum.js';

/** The best fixed momentum for a set of eigenvalues. */
export interface BestMomentum {
  readonly c: number;
  /** The asymptotic convergence factor with `c`: 1 or more if no momentum converges. */
  readonly factor: number;
}

const SCAN_INTERVALS = 32;
const C_TOLERANCE = 1e-13;

/**
 * The momentum that minimises the largest `momentumFactor` over any real or complex eigenvalues,
 * inside Theorem 2's disk or not. One of each conjugate pair is enough.
 */
export function bestMomentum(eigenvalues: ArrayLike<number | Complex>): BestMomentum {
  if (!isArray(eigenvalues) || eigenvalues.length === 0) {
    throw new InputError(
      `bestMomentum: expected an array of at least one eigenvalue, got ${show(eigenvalues)}`,
    );
  }
  const all = Array.from(eigenvalues, (b, i) => checkComplex(`bestMomentum: eigenvalues[${i}]`, b));

  // An exchange method: few eigenvalues bind, so solve for those, and add the worst of the others
  // until it is no worse. The real extremes go first, since Theorem 1 solves for them exactly.
  const real = all.filter((b) => b.im === 0 && b.re > -3 && b.re < 1).map((b) => b.re);
  const b1 = real.reduce((least, b) => Math.min(least, b), real[0] ?? 0);
  const bN = real.reduce((most, b) => Math.max(most, b), real[0] ?? 0);
  const others = all.filter((b) => b.im !== 0 || b.re < b1 || b.re > bN);
  const binding = [b1, bN].map((re) => ({ re, im: 0 }));
  let { c, factor } = optimalMomentum(b1, bN);
  while (others.length > 0) {
    const worst = slowest(c, others);
    if (decay(c, worst) <= factor) break;
    binding.push(...others.splice(others.indexOf(worst), 1));
    // The roots multiply to c b, so |c| ≥ 1 never both converges and beats c = 0.
    const largest = (trial: number) => decay(trial, slowest(trial, binding));
    ({ at: c, value: factor } = scanAndRefine(largest, -1, 1, SCAN_INTERVALS, C_TOLERANCE));
  }
  // At b = 1 a root is exactly 1, which rounding must not turn into convergence.
  return { c, factor: all.some((b) => b.re >= 1) ? Math.max(1, factor) : factor };
}

function slowest(c: number, eigenvalues: readonly Complex[]): Complex {
  let worst = eigenvalues[0];
  let largest = 0;
  for (const b of eigenvalues) {
    const factor = decay(c, b);
    if (factor <= largest) continue;
    worst = b;
    largest = factor;
  }
  return worst;
}
