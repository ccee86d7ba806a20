import { InputError } from '../../errors.js';
import { setting, terms } from '../../terms.js';
import { checkChoice, checkInteger, checkOptions, show } from '../../validation.js';
import { Smoother } from '../smoother.js';

export type CycleShape = 'v' | 'w' | 'f';

/** What every multigrid method takes. Each method chooses its own defaults. */
export interface CycleOptions {
  /** The relaxation on each level, such as `jacobi()` or `gaussSeidel({ order: 'red-black' })`. */
  smoother?: Smoother;
  /** The sweeps before and after the coarse correction. */
  sweeps?: readonly [number, number];
  /** The cycle's shape. */
  cycle?: CycleShape;
}

export const CYCLE_OPTIONS = ['smoother', 'sweeps', 'cycle'] as const;

const MOST_SWEEPS = 100;

export function checkCycleOptions(place: string, { smoother, sweeps, cycle }: CycleOptions): void {
  if (smoother !== undefined && !(smoother instanceof Smoother)) {
    throw new InputError(
      `${place}: smoother must be one such as jacobi() or gaussSeidel(), got ${show(smoother)}`,
    );
  }
  if (cycle !== undefined) checkChoice(`${place}: cycle`, cycle, ['v', 'w', 'f']);
  if (sweeps === undefined) return;
  if (!Array.isArray(sweeps) || sweeps.length !== 2) {
    throw new InputError(`${place}: sweeps must be [before, after], got ${show(sweeps)}`);
  }
  checkInteger(`${terms.method(place)}: ${terms.item('sweeps', 0)}`, sweeps[0], 0, MOST_SWEEPS);
  checkInteger(`${terms.method(place)}: ${terms.item('sweeps', 1)}`, sweeps[1], 0, MOST_SWEEPS);
  if (sweeps[0] + sweeps[1] === 0)
    throw new InputError(`${setting(place, 'sweeps')} must not both be 0`);
}

/** Checks the options of a method on a grid, and returns a copy that the caller cannot change. */
export function readGridOptions<Options extends CycleOptions & { fullMultigrid?: boolean }>(
  place: string,
  options: Options,
): Options {
  checkOptions(place, options, [...CYCLE_OPTIONS, 'fullMultigrid']);
  checkCycleOptions(place, options);
  const { fullMultigrid = false, sweeps } = options;
  if (typeof fullMultigrid !== 'boolean') {
    throw new InputError(
      `${place}: fullMultigrid must be true or false, got ${show(fullMultigrid)}`,
    );
  }
  return { ...options, sweeps: sweeps && [sweeps[0], sweeps[1]] };
}
