// The spectrum of the iteration matrix, and the factor that a method really achieves.
import { type AcceleratorReport, Breakdown, type Stepper } from '../accelerators/accelerator.js';
import { CgStepper } from '../accelerators/cg.js';
import { ChebyshevStepper } from '../accelerators/chebyshev.js';
import { fixedMomentum } from '../accelerators/momentum.js';
import { NesterovStepper } from '../accelerators/nesterov.js';
import { Workspace } from '../accelerators/workspace.js';
import type { Complex } from '../dense/complex.js';
import { randomVector } from '../random.js';
import { heap } from '../runtime/heap.js';
import { Arnoldi } from '../spectrum/arnoldi.js';
import { realExtremes, spectralRadius, squared } from '../spectrum/eigenvalue-sets.js';
import { chebyshevParameters } from '../theory/chebyshev.js';
import { bestMomentum } from '../theory/complex-momentum.js';
import { optimalMomentum, type Regime } from '../theory/momentum.js';
import { checkInteger, checkOptions } from '../validation.js';
import type { Polyalgorithm } from './polyalgorithm.js';
import type { Method } from './run/result.js';

export interface AnalysisOptions {
  /** Steps to run. The default is 60, or more for a method too slow to show its factor by then. */
  iterations?: number;
  /** For the random start. */
  seed?: number;
}

export interface Analysis {
  /** The extreme real eigenvalues of the iteration matrix: as given to the accelerator, or estimated. */
  b1: number;
  bN: number;
  /** Theorem 1's regime, or null outside -3 < b1 ≤ bN < 1. */
  regime: Regime | null;
  /** The best momentum, allowing for the complex eigenvalues unless a spectrum was given. */
  c: number;
  /** The radius of Theorem 2's disk, and whether it holds every complex eigenvalue found. */
  complexRadius: number;
  insideDisk: boolean;
  /** For the accelerator in `method`. A Krylov method gets Chebyshev's factor, as a bound. */
  predictedFactor: number;
  /** The geometric mean of the residual ratios over the last third of the run. */
  measuredFactor: number;
  /** Ritz values: estimates of the outermost eigenvalues. */
  eigenvalues: Complex[];
  /** The residual's norm relative to the first, step by step. */
  history: number[];
  method: Method;
}

const MOST_STEPS = 20_000;
/** Ritz values nearer the real axis than this count as real: they are no more accurate. */
const NEARLY_REAL = 0.01;

/** Sets b = 0 and x random, and returns the residual's norm. */
function startHomogeneous(workspace: Workspace, size: number, seed: number): number {
  workspace.space.clear(workspace.b);
  workspace.system.write(randomVector(size, seed), workspace.x);
  return workspace.refresh();
}

/** For symmetric A and M: CG needs no basis, so it can run until the extremes are sharp. */
function lanczosValues(workspace: Workspace, firstNorm: number): Complex[] {
  const stepper = new CgStepper(workspace);
  stepper.begin(firstNorm, true);
  const target = firstNorm * (workspace.system.floating ? 1e-9 : 1e-30);
  try {
    for (let step = 0; step < MOST_STEPS && stepper.step() > target; step++);
  } catch (error) {
    if (!(error instanceof Breakdown)) throw error;
    return [];
  }
  return stepper.ritzValues();
}

function arnoldiValues(workspace: Workspace, size: number): Complex[] {
  const { space, system, x, r, e } = workspace;
  const affordable = Math.floor(Math.min(heap().available / 2, 2 ** 29) / (8 * space.length));
  const wanted = workspace.corrector.hierarchy ? 40 : 200;
  const steps = Math.max(5, Math.min(space.total(size), space.least(affordable), wanted));
  const arnoldi = new Arnoldi(space);
  if (system.floating) space.removeMeans(system.floating, x);
  space.copy(x, arnoldi.vector(0));
  arnoldi.begin(workspace.norm(x));
  for (let j = 0; j < steps && !arnoldi.exhausted; j++) {
    const next = arnoldi.vector(j + 1);
    system.multiply(arnoldi.vector(j), next);
    space.copy(next, r);
    workspace.correct();
    space.copy(e, next);
    if (system.floating) space.removeMeans(system.floating, next);
    const column = arnoldi.extend();
    // What is left after this much cancellation is the iteration's rounding.
    if (column[j + 1] < (e.type === 'f32' ? 1e-5 : 1e-10) * Math.hypot(...column)) break;
  }
  const values = arnoldi.ritzValues().filter(({ re }) => Number.isFinite(re));
  arnoldi.dispose();
  return values.map(({ re, im }) => ({
    re,
    im: Math.abs(im) < NEARLY_REAL * Math.min(1, Math.abs(1 - re)) ? 0 : im,
  }));
}

function estimateEigenvalues(workspace: Workspace, size: number, seed: number): Complex[] {
  if (workspace.system.symmetric && workspace.corrector.symmetric) {
    const values = lanczosValues(workspace, startHomogeneous(workspace, size, seed + 1));
    if (values.length > 0) return values;
  }
  startHomogeneous(workspace, size, seed + 1);
  return arnoldiValues(workspace, size);
}

/** Runs on A x = 0. A stationary method is scaled up as it goes, so it never meets rounding. */
function measure(
  workspace: Workspace,
  stepper: Stepper,
  firstNorm: number,
  steps: number,
): number[] {
  const { space, system, x } = workspace;
  const history = [1];
  let unit = firstNorm;
  stepper.begin(firstNorm, true);
  while (history.length <= steps) {
    let norm: number;
    try {
      norm = stepper.step();
    } catch (error) {
      if (!(error instanceof Breakdown)) throw error;
      break;
    }
    const relative = norm / unit;
    if (!Number.isFinite(relative)) break;
    history.push(relative);
    if (relative < (stepper.linearState ? 1e-250 : 1e-12) || relative > 1e100) break;
    if (!stepper.linearState || Math.abs(Math.log2(norm / firstNorm)) < 10) continue;
    const factor = 2 ** Math.round(Math.log2(firstNorm / norm));
    if (system.floating) space.removeMeans(system.floating, x);
    for (const vector of [x, workspace.r, ...stepper.linearState])
      space.copy(vector, vector, factor);
    unit *= factor;
  }
  return history;
}

function lateFactor(history: readonly number[]): number {
  const last = history.length - 1;
  const first = Math.min(last - 1, Math.round((2 * last) / 3));
  return last === 0 ? 0 : (history[last] / history[first]) ** (1 / (last - first));
}

/** The user's accelerator, with the estimated spectrum fixed where it would have looked for one. */
function stepperToMeasure(
  workspace: Workspace,
  named: Stepper | undefined,
  eigenvalues: Complex[],
): Stepper {
  const report = named?.report();
  const [b1, bN] = realExtremes(eigenvalues);
  if (named && report && (report.spectrumSource ?? 'given') === 'given') return named;
  if (report?.name === 'chebyshev' && bN < 1)
    return new ChebyshevStepper(workspace, [b1, bN], 'given');
  const applications = report?.applications ?? 1;
  const values = applications === 1 ? eigenvalues : squared(eigenvalues);
  return new NesterovStepper(workspace, fixedMomentum(values), applications);
}

function predict(
  report: AcceleratorReport,
  eigenvalues: readonly Complex[],
  b1: number,
  bN: number,
): number {
  if (report.factor !== undefined) return report.factor;
  if (report.name !== 'plain' && bN < 1) return chebyshevParameters(b1, bN).factor;
  return spectralRadius(eigenvalues);
}

export function analyze(methods: Polyalgorithm, options: AnalysisOptions): Analysis {
  checkOptions('solver.analyze', options, ['iterations', 'seed']);
  const seed = checkInteger('seed', options.seed ?? 0, 0);
  if (options.iterations !== undefined) checkInteger('iterations', options.iterations, 1, 1e6);
  const {
    prepared,
    operator: { size },
  } = methods;
  return prepared.arena.scoped((scratch) => {
    const workspace = new Workspace(prepared.corrector, prepared.workspace.space.within(scratch));
    const named = methods.options.accelerator?.attach(workspace);
    const found = estimateEigenvalues(workspace, size, seed);
    const eigenvalues = found.length > 0 ? found : [{ re: 0, im: 0 }];
    const stepper = stepperToMeasure(workspace, named, eigenvalues);
    const report = stepper.report();
    const given = stepper === named && !report.applications ? report.spectrum : undefined;
    const [b1, bN] = given ?? realExtremes(eigenvalues);
    const optimum = b1 > -3 && bN < 1 ? optimalMomentum(b1, bN) : undefined;
    const complexRadius = optimum?.complexRadius ?? 0;
    const predictedFactor = predict(report, eigenvalues, b1, bN);
    const needed = predictedFactor < 1 ? Math.ceil(25 / (1 - predictedFactor)) : 0;
    const steps =
      options.iterations ??
      (predictedFactor < 0.75
        ? 60
        : Math.max(60, Math.min(needed, MOST_STEPS, Math.floor(2e9 / methods.operator.work))));
    const history = measure(workspace, stepper, startHomogeneous(workspace, size, seed), steps);
    return {
      b1,
      bN,
      regime: optimum?.regime ?? null,
      c: report.c ?? bestMomentum(given ?? eigenvalues).c,
      complexRadius,
      insideDisk: eigenvalues.every(
        ({ re, im }) => im === 0 || Math.hypot(re, im) <= complexRadius,
      ),
      predictedFactor,
      measuredFactor: lateFactor(history),
      eigenvalues,
      history,
      method: {
        ...methods.method,
        accelerator: {
          ...report,
          ...(report.spectrum && stepper !== named && { spectrumSource: 'estimated' }),
        },
      },
    };
  });
}
