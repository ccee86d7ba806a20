// How each level smooths, where the user leaves it open, and what spectrum that gives the cycle.
import {
  couplingOf,
  diagonalOf,
  type UniformStencil,
} from '../../../operators/grid/uniform/stencil.js';
import { fourierAnalysis } from '../../../theory/fourier/analysis.js';
import type { SetupContext } from '../../iteration.js';
import type { CycleOptions } from '../options.js';
import { halvedAxes, isNested, placeCoarse } from './coarsening.js';

export interface UniformSmoothing {
  readonly kind: 'jacobi' | 'red-black';
  readonly damping: number;
  readonly sweeps: readonly [number, number];
  /** Whether black goes before red on the way up. */
  readonly symmetric: boolean;
}

export interface SmoothingPlan {
  forLevel(stencil: UniformStencil): UniformSmoothing;
  /** b1 and bN of the cycle, unless its damping is too large to analyse. */
  spectrum(): [number, number] | undefined;
}

/**
 * Over-relaxation, by the number of axes that a level halves. For nested, isotropic levels these are
 * near the optimum of Fourier analysis, which takes longer than a solve: a test repeats it instead.
 */
const OVER_RELAXATION = [0, 0, 0.16, 0.26];
/** Other levels leave more to the smoother. Measured on even sizes and on Neumann sides. */
const FURTHER_OVER_RELAXATION = [0, 0, 0.08, 0.06];
/** With the default sweeps, plain cycles gain about this factor on every grid. */
const DEFAULT_FACTOR = 0.02;

/** The neighbours' weights over the diagonal: 1 for a Laplacian, and less with a reaction. */
function jacobiRadius(stencil: UniformStencil): number {
  const coupling = stencil.axes.reduce((sum, axis) => sum + 2 * couplingOf(axis), 0);
  return coupling === 0 ? 0 : coupling / diagonalOf(stencil);
}

function overRelaxation(
  stencil: UniformStencil,
  [before, after]: UniformSmoothing['sweeps'],
): number {
  const flags = halvedAxes(stencil);
  const halved = stencil.axes.filter((_, index) => flags[index]);
  const strongest = Math.max(...halved.map(couplingOf));
  const ideal = halved.every(
    (axis) => axis.weight > 0.8 * strongest && isNested(placeCoarse(axis)),
  );
  const best =
    OVER_RELAXATION[halved.length] + (ideal ? 0 : FURTHER_OVER_RELAXATION[halved.length]);
  // Few sweeps cannot undo an overshoot, and a dominant diagonal gains nothing from one.
  return 1 + best * Math.min(1, (before + after - 1) / 1.5) * jacobiRadius(stencil) ** 2;
}

/** The sweeps that reach 1e-8 soonest: V(2,2), and in 3D one more where CG does not forbid it. */
function defaultSweeps(finest: UniformStencil, symmetric: boolean): UniformSmoothing['sweeps'] {
  return halvedAxes(finest).every(Boolean) && !symmetric ? [2, 3] : [2, 2];
}

function defaultPlan(
  finest: UniformStencil,
  given: CycleOptions['sweeps'],
  accelerator: SetupContext['accelerator'],
): SmoothingPlan {
  const symmetric = accelerator === 'cg';
  const sweeps = given ?? defaultSweeps(finest, symmetric);
  const forLevel = (stencil: UniformStencil): UniformSmoothing => ({
    kind: 'red-black',
    damping: overRelaxation(stencil, sweeps),
    sweeps,
    symmetric,
  });
  const spectrum = (): [number, number] | undefined =>
    given ? boundsOf(finest, forLevel(finest)) : [0, DEFAULT_FACTOR * jacobiRadius(finest) ** 8];
  return { forLevel, spectrum };
}

function boundsOf(
  stencil: UniformStencil,
  smoothing: UniformSmoothing,
): [number, number] | undefined {
  if (smoothing.damping >= 2) return undefined;
  const { b1, bN } = analyze(stencil, smoothing, true);
  return [b1, bN];
}

function analyze(
  stencil: UniformStencil,
  { kind, ...smoothing }: Omit<UniformSmoothing, 'damping'> & { damping?: number },
  momentum: boolean,
) {
  const halved = halvedAxes(stencil);
  const coupled = [0, 1, 2].filter((index) => couplingOf(stencil.axes[index]) > 0);
  const weights = coupled.map((index) => stencil.axes[index].weight);
  const excess = weights.reduce((rest, weight) => rest - 2 * weight, diagonalOf(stencil));
  return fourierAnalysis({
    ...smoothing,
    weights: weights.length > 0 ? weights : undefined,
    coarsen: weights.length > 0 ? coupled.map((index) => halved[index]) : undefined,
    reaction: Math.max(0, excess),
    smoother: kind,
    momentum,
  });
}

/** Undefined for a smoother that these levels do not have. */
export function planSmoothing(
  finest: UniformStencil,
  { smoother, sweeps }: CycleOptions,
  accelerator: SetupContext['accelerator'],
): SmoothingPlan | undefined {
  if (!smoother) return defaultPlan(finest, sweeps, accelerator);
  const { relaxation } = smoother;
  if (!relaxation || (relaxation.kind !== 'jacobi' && relaxation.order !== 'red-black')) return;
  const kind = relaxation.kind === 'jacobi' ? 'jacobi' : 'red-black';
  const damping = relaxation.damping ?? (kind === 'jacobi' ? undefined : 1);
  const given = { kind, sweeps: sweeps ?? [1, 1], symmetric: false } as const;
  const forLevel = (stencil: UniformStencil): UniformSmoothing => ({
    ...given,
    damping:
      damping ??
      analyze(stencil, given, accelerator === 'momentum' || accelerator === 'adaptive').damping,
  });
  return { forLevel, spectrum: () => boundsOf(finest, forLevel(finest)) };
}
