import type { Complex } from '../../dense/complex.js';
import { bestMomentum } from '../complex-momentum.js';
import { scanAndRefine } from '../minimize.js';
import { multigridSpectrum } from './harmonics.js';
import { checkFourierOptions, type FourierOptions, type FourierSettings } from './options.js';
import { bestJacobiDamping, smoothingSpectrum } from './smoothing.js';

/** What Fourier analysis predicts for a cycle. */
export interface FourierAnalysis {
  /** The damping that was given, or else the best one. */
  readonly damping: number;
  /** The smallest real part of an eigenvalue. */
  readonly b1: number;
  /** The largest real part of an eigenvalue. */
  readonly bN: number;
  /** The eigenvalues at the sampled frequencies. */
  readonly eigenvalues: readonly Complex[];
  /** The convergence factor of plain cycles. */
  readonly plainFactor: number;
  /** The best momentum for the eigenvalues. */
  readonly c: number;
  /** The convergence factor with that momentum. */
  readonly factor: number;
}

const DAMPING_RANGE = [0.3, 1.9];
const DAMPING_INTERVALS = 16;
const DAMPING_TOLERANCE = 1e-4;
const MOST_REMEMBERED = 64;
const remembered = new Map<string, FourierAnalysis>();

/**
 * Local Fourier analysis of geometric multigrid for a constant stencil: the spectrum, the best
 * momentum and, if none is given, the best damping, all without touching a grid.
 */
export function fourierAnalysis(options: FourierOptions = {}): FourierAnalysis {
  const settings = checkFourierOptions(options);
  const key = JSON.stringify(settings);
  let result = remembered.get(key);
  if (!result) {
    result = Object.freeze(analyze(settings, settings.damping ?? bestDamping(settings)));
    if (remembered.size === MOST_REMEMBERED) remembered.clear();
    remembered.set(key, result);
  }
  return result;
}

function analyze(settings: FourierSettings, damping: number): FourierAnalysis {
  const { analysis, samples } = settings;
  const eigenvalues =
    analysis === 'smoothing'
      ? smoothingSpectrum(settings, damping, samples)
      : multigridSpectrum(settings, damping, analysis === 'two-grid' ? 2 : 3, samples);
  let [b1, bN, plainFactor] = [Infinity, -Infinity, 0];
  for (const { re, im } of Object.freeze(eigenvalues)) {
    b1 = Math.min(b1, re);
    bN = Math.max(bN, re);
    plainFactor = Math.max(plainFactor, Math.hypot(re, im));
  }
  return { damping, b1, bN, eigenvalues, plainFactor, ...bestMomentum(eigenvalues) };
}

function bestDamping(settings: FourierSettings): number {
  const { smoother, analysis, momentum } = settings;
  if (smoother === 'jacobi' && analysis === 'smoothing')
    return bestJacobiDamping(settings, momentum);
  const [low, high] = DAMPING_RANGE;
  const factor = (damping: number) =>
    analyze(settings, damping)[momentum ? 'factor' : 'plainFactor'];
  // With several sweeps, two valleys can lie within one step of the first scan.
  const step = (high - low) / DAMPING_INTERVALS;
  const { at } = scanAndRefine(factor, low, high, DAMPING_INTERVALS, step);
  const [from, to] = [Math.max(low, at - step), Math.min(high, at + step)];
  return scanAndRefine(factor, from, to, DAMPING_INTERVALS, DAMPING_TOLERANCE).at;
}
