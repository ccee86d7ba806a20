// Where Nesterov's coefficient comes from: the user's spectrum, or estimates made while solving.

import type { Complex } from '../dense/complex.js';
import { realExtremes, spectralRadius, squared } from '../spectrum/eigenvalue-sets.js';
import { SpectrumTracker } from '../spectrum/tracker.js';
import { bestMomentum } from '../theory/complex-momentum.js';
import { decay, optimalMomentum } from '../theory/momentum.js';
import type { AcceleratorReport } from './accelerator.js';
import type { Workspace } from './workspace.js';

type MomentumReport = Omit<AcceleratorReport, 'name'>;

export interface Momentum {
  readonly c: number;
  readonly knownFactor?: number;
  begin(norm: number, fresh: boolean): void;
  /** Sees a step's correction before it is taken. After `restart`, the velocity is harmful. */
  observe(norm: number): 'restart' | undefined;
  retreat(): boolean;
  report(): MomentumReport;
}

function describe(eigenvalues: readonly Complex[], c: number): MomentumReport {
  const spectrum = realExtremes(eigenvalues);
  const [b1, bN] = spectrum;
  const factor = eigenvalues.reduce((most, b) => Math.max(most, decay(c, b)), 0);
  return {
    c,
    ...(b1 > -3 && bN < 1 && { regime: optimalMomentum(b1, bN).regime }),
    spectrum,
    factor,
  };
}

export function fixedMomentum(eigenvalues: readonly Complex[]): Momentum {
  const { c, factor } = bestMomentum(eigenvalues);
  return {
    c,
    knownFactor: factor,
    begin() {},
    observe: () => undefined,
    retreat: () => false,
    report: () => ({ ...describe(eigenvalues, c), spectrumSource: 'given' }),
  };
}

/** A cloud of complex eigenvalues is only ever seen in part, so a smaller gain is not believed. */
const LEAST_COMPLEX_GAIN = 1.15;

/** B² is favoured if it promises this many times fewer applications, in this many estimates in a row. */
const SQUARE = { gain: 1.5, estimates: 8 };

export class AdaptiveMomentum implements Momentum {
  c = 0;
  private votesForSquare = 0;
  private factor = 0;
  private readonly tracker: SpectrumTracker;
  private corrections = 0;
  private dropped = false;
  /** A bound on |c| after momentum did harm, and the spectral radius that was believed then. */
  private limit = 1;
  private limitRadius = 0;

  constructor(
    workspace: Workspace,
    prior: readonly Complex[],
    private source: 'fourier' | 'estimated',
  ) {
    this.tracker = new SpectrumTracker(workspace, prior);
    if (prior.length === 0) this.source = 'estimated';
  }

  /** Whether momentum on B² would need clearly fewer applications of B. */
  get favoursSquare(): boolean {
    return this.votesForSquare >= SQUARE.estimates;
  }

  begin(norm: number, fresh: boolean): void {
    if (fresh) [this.corrections, this.limit, this.dropped] = [0, 1, false];
    this.tracker.begin(norm, fresh);
    this.choose();
  }

  observe(norm: number): 'restart' | undefined {
    const { tracker } = this;
    if (this.dropped || !tracker.observe(norm, this.factor)) return undefined;
    const before = this.c;
    this.source = 'estimated';
    this.reviseLimit();
    this.choose();
    this.votesForSquare = this.squareIsFaster() ? this.votesForSquare + 1 : 0;
    if (tracker.observedFactor <= 1 || !tracker.eigenvalues.some((b) => decay(before, b) > 1))
      return undefined;
    this.corrections++;
    return before !== 0 && Math.abs(this.c - before) > 0.05 * (1 - before) ? 'restart' : undefined;
  }

  retreat(): boolean {
    if (this.dropped) return false;
    this.dropped = true;
    this.tracker.forget();
    this.choose();
    return true;
  }

  report(): MomentumReport {
    const { c, corrections, dropped: momentumDropped, tracker } = this;
    if (momentumDropped) return { c, corrections, momentumDropped };
    const lowest = { re: tracker.lowest, im: 0 };
    const harmless = Number.isFinite(lowest.re) && decay(c, lowest) <= this.factor;
    const eigenvalues = harmless ? [lowest, ...tracker.eigenvalues] : tracker.eigenvalues;
    return {
      ...describe(eigenvalues, c),
      spectrumSource: this.source,
      corrections,
      momentumDropped,
    };
  }

  /** Cuts c where the solve is behind what the plain iteration would do, and falling further. */
  private reviseLimit(): void {
    const { eigenvalues, spirals, steps, overallFactor, observedFactor } = this.tracker;
    const radius = spectralRadius(eigenvalues);
    if (1 - radius < (1 - this.limitRadius) / 2) this.limit = 1;
    // The residual may rightly rise for a part of the slowest error's lifetime, 1 / (1 - radius).
    if (!spirals || this.c === 0 || steps * (1 - radius) < 1 || radius === 0) return;
    if (Math.min(overallFactor, observedFactor) > radius)
      [this.limit, this.limitRadius] = [Math.abs(this.c) / 4, radius];
  }

  private squareIsFaster(): boolean {
    const { eigenvalues, spirals, lowest } = this.tracker;
    if (spirals || lowest <= -1 || !eigenvalues.some(({ re }) => re < 0)) return false;
    return (
      bestMomentum(squared(eigenvalues)).factor < Math.min(1, this.factor) ** (2 * SQUARE.gain)
    );
  }

  private choose(): void {
    const { eigenvalues } = this.tracker;
    const radius = spectralRadius(eigenvalues);
    [this.c, this.factor] = [0, radius];
    if (eigenvalues.length === 0) return;
    const best = bestMomentum(eigenvalues).c;
    const c = radius < 1 ? Math.sign(best) * Math.min(this.limit, Math.abs(best)) : best;
    const factor = Math.max(...eigenvalues.map((b) => decay(c, b)));
    const complexBinds = eigenvalues.some(
      (b) => b.im !== 0 && decay(c, b) >= factor ** LEAST_COMPLEX_GAIN,
    );
    if (!complexBinds || factor < radius ** LEAST_COMPLEX_GAIN || radius >= 1)
      [this.c, this.factor] = [c, factor];
  }
}
