// Estimates the eigenvalues of B that limit a stationary accelerator, while it runs.
//
// Any two iterates and their corrections give a product for free: e - e' = (I - B)(x' - x). The
// tracker keeps short sketches of both at ever wider spacing, and takes Ritz values on their
// differences. The eigenvalues that decay slowest dominate those differences, and they are exactly
// the ones that decide the parameters. So an estimate may expire: if it matters, it is seen again.

import type { Complex } from '../dense/complex.js';
import type { Vector } from '../runtime/arena.js';
import type { VectorSpace } from '../runtime/vector-space.js';
import { harmonicRitzValues, type RitzValue } from './harmonic-ritz.js';

/** An iterate and its correction. */
interface Watched {
  readonly space: VectorSpace;
  readonly x: Vector;
  readonly e: Vector;
}

interface IterateSketch {
  readonly x: Float64Array;
  readonly e: Float64Array;
}

interface Estimate {
  readonly eigenvalues: readonly Complex[];
  /** The last step at which it counts. */
  readonly expiry: number;
}

/** The differences that each estimate uses. */
const WINDOW = 10;
/** After k steps, snapshots are k / SPACING apart, so their cost grows like log k. */
const SPACING = 10;
/** An estimate from step k counts until step MEMORY · k. */
const MEMORY = 1.3;
/** Ritz values with a larger relative residual are ignored. */
const MOST_ERROR = 0.5;
/** Too low a bN costs more than too high a one, so it is raised by this share of its error. */
const MARGIN = 0.5;
/** Sketching moves a real Ritz value off the axis by up to this share of its error. */
const BLUR = 0.3;
/** The slope of I - B's eigenvalue above which its error spirals, and momentum is a risk. */
const STEEP = 0.7;
/** Enough for the next solve to start from, however many solves came before. */
const MOST_CARRIED = 4;

export class SpectrumTracker {
  /** The residual's factor per step between the last two snapshots. */
  observedFactor = 0;
  /** Whether this solve's error has spiralled: a Ritz value was far off the real axis, seen from 1. */
  spirals = false;
  /** The same since the first steps, which remove the error that decays fast. */
  overallFactor = 0;
  /** The least real eigenvalue seen. It has mostly decayed, and so expired, by the end. */
  lowest = Infinity;
  private estimates: Estimate[] = [];
  /** Newest first. */
  private snapshots: IterateSketch[] = [];
  steps = 0;
  private nextSnapshot = 0;
  private watching = false;
  private firstNorm = 0;
  private earlyNorm = 0;
  private snapshotNorm = 0;
  private snapshotStep = 0;

  /** `prior` is trusted for good. Estimates can only add to it. */
  constructor(
    private readonly watched: Watched,
    private prior: readonly Complex[],
  ) {}

  get eigenvalues(): Complex[] {
    return [...this.prior, ...this.estimates.flatMap((estimate) => estimate.eigenvalues)];
  }

  /** `fresh` marks a new solve, which keeps the last estimates for as long as they took to find. */
  begin(norm: number, fresh: boolean): void {
    if (fresh) {
      const expiry = this.steps;
      this.estimates = this.estimates
        .slice(-MOST_CARRIED)
        .map(({ eigenvalues }) => ({ eigenvalues, expiry }));
      this.steps = 0;
      this.spirals = false;
    }
    this.snapshots = [];
    this.firstNorm = norm;
    this.earlyNorm = norm;
    this.snapshotNorm = norm;
    this.snapshotStep = this.steps;
    this.nextSnapshot = this.steps;
    this.watching = !fresh || this.eigenvalues.length === 0;
  }

  forget(): void {
    this.estimates = [];
    this.prior = [];
  }

  /**
   * Looks at x and e before a step, and returns whether it took a snapshot. It costs nothing for
   * as long as the residual falls as `expectedFactor` predicts.
   */
  observe(norm: number, expectedFactor: number): boolean {
    const step = this.steps++;
    this.watching ||= norm > this.firstNorm * (1 + step) * expectedFactor ** step;
    if (!this.watching || (step < this.nextSnapshot && norm < 2 * this.snapshotNorm)) return false;
    this.observedFactor = (norm / this.snapshotNorm) ** (1 / Math.max(1, step - this.snapshotStep));
    if (step <= SPACING) this.earlyNorm = norm;
    this.overallFactor = step > SPACING ? (norm / this.earlyNorm) ** (1 / (step - SPACING)) : 0;
    this.snapshotStep = step;
    this.nextSnapshot = step + 1 + Math.floor(step / SPACING);
    this.snapshotNorm = norm;
    const { space, x, e } = this.watched;
    this.snapshots = [
      { x: space.sketch(x), e: space.sketch(e) },
      ...this.snapshots.slice(0, WINDOW),
    ];
    const ritzValues = this.ritzValues();
    this.spirals ||= ritzValues.some(
      ({ value, error }) => error < 1 && value.im > STEEP * Math.abs(value.re),
    );
    const eigenvalues = ritzValues.flatMap(toEigenvalue);
    const real = eigenvalues.filter(({ im }) => im === 0);
    this.lowest = Math.min(this.lowest, ...real.map(({ re }) => re));
    // No clear Ritz value means a crowded spectrum. If that is real, the old estimate still serves.
    if (eigenvalues.length > 0 || this.spirals)
      this.estimates = this.estimates.filter(({ expiry }) => expiry >= step);
    if (eigenvalues.length > 0) this.estimates.push({ eigenvalues, expiry: MEMORY * step + 3 });
    return true;
  }

  private ritzValues(): RitzValue[] {
    const pairs = this.snapshots.slice(1).map((older, i) => ({
      direction: difference(this.snapshots[i].x, older.x),
      image: difference(older.e, this.snapshots[i].e),
    }));
    return harmonicRitzValues(pairs, this.watched.e.type === 'f32' ? 1e-4 : 1e-6);
  }
}

function difference(left: Float64Array, right: Float64Array): Float64Array {
  const result = new Float64Array(left.length);
  for (let i = 0; i < left.length; i++) result[i] = left[i] - right[i];
  return result;
}

/** From a Ritz value of I - B. Momentum can do nothing for one outside -3 < b < 1. */
function toEigenvalue({ value, error }: RitzValue): Complex[] {
  const b = 1 - value.re;
  if (!(error < MOST_ERROR && b > -3 && b < 1)) return [];
  const raised = b + MARGIN * error * Math.max(0, b) * value.re;
  return raised < 1 ? [{ re: raised, im: Math.max(0, value.im - BLUR * error * value.re) }] : [];
}
