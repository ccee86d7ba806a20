import { InputError } from '../../../errors.js';
import type { Axes } from '../../../operators/grid/stored/offsets.js';
import { terms } from '../../../terms.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import type { SweepOrder } from '../../smoother.js';
import type { CycleOptions } from '../options.js';

/** What every grid level does, with the defaults filled in. */
export interface LevelRule {
  /** Linear interpolation still follows the operator next to a side or a wall. */
  readonly interpolation: 'operator' | 'linear';
  readonly order: SweepOrder | 'jacobi';
  readonly damping: number;
  readonly sweeps: readonly [number, number];
  /** Whether the sweeps on the way up run backward, as CG needs. */
  readonly mirrored: boolean;
  /** On a flat grid, the axes whose lines a sweep solves, in place of single unknowns. */
  readonly lines?: Axes;
  /** An axis whose odd layers a sweep finishes before its even ones, so that it reaches two layers. */
  readonly cutAxis?: Axes;
}

const JACOBI_DAMPING = 0.8;

/** A second sweep finds its coefficients in the cache, so it is cheaper than the cycles it saves. */
export function chooseRule(
  place: string,
  interpolation: LevelRule['interpolation'],
  options: CycleOptions,
  { accelerator }: SetupContext,
  lineAxes: Axes = 0,
): LevelRule {
  const { smoother } = options;
  // Lines are interpolated into walls too, which only a sweep on the way up undoes.
  const lines = smoother || interpolation === 'linear' || options.sweeps?.[1] === 0 ? 0 : lineAxes;
  const { sweeps = smoother || lines ? [1, 1] : [2, 2] } = options;
  const rule = { interpolation, sweeps, mirrored: accelerator === 'cg' };
  if (!smoother) return { ...rule, order: 'red-black', damping: 1, lines };
  const { relaxation } = smoother;
  if (!relaxation) {
    throw new InputError(
      `${terms.method(place)}: the smoother ${smoother.name} needs a matrix; on a grid, use ${terms.gridSmoothers}`,
    );
  }
  if (relaxation.kind === 'jacobi') {
    return { ...rule, order: 'jacobi', damping: relaxation.damping ?? JACOBI_DAMPING };
  }
  return { ...rule, order: relaxation.order, damping: relaxation.damping ?? 1 };
}

/** What a corrector says of a cycle of such levels. */
export function describeCycle(
  { order, damping, sweeps, mirrored, lines }: LevelRule,
  { smoother, cycle = 'v' }: CycleOptions,
): Pick<Corrector, 'symmetric' | 'parameters'> {
  const reversible = mirrored || order === 'jacobi' || order === 'symmetric';
  return {
    symmetric: reversible && sweeps[0] === sweeps[1] && cycle !== 'f',
    parameters: {
      smoother: smoother?.name ?? (lines ? 'lines' : 'red-black'),
      damping,
      sweeps,
      cycle,
    },
  };
}
