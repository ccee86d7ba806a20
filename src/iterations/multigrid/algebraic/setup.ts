import { InputError } from '../../../errors.js';
import type { SparseMatrix } from '../../../operators/sparse/matrix.js';
import type { Context } from '../../../runtime/context.js';
import { freeCsr, type HeapCsr } from '../../../sparse/csr.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import { coarsestSolver } from '../coarsest.js';
import type { CycleOptions, CycleShape } from '../options.js';
import { SparseLevels } from '../sparse-levels.js';
import { CANCELLED, Coarsener } from './coarsener.js';
import { CONVECTIVE, type CoarseningName } from './coarsening.js';
import type { Unknowns } from './hints.js';
import { loadModes, loadScaling } from './modes.js';
import type { Structure } from './structure.js';
import { findUnits } from './units.js';

/** A level with no more rows than this is factored. */
export const COARSEST_ROWS = 400;
export const MOST_LEVELS = 25;
/** The most entries that a W-cycle may visit, over the finest level's, to be the default. */
const DEAREST_W = 8;

export interface Settings extends CycleOptions {
  readonly coarsening?: CoarseningName;
  readonly strength?: number;
}

/** The cycle for levels with these numbers of entries, finest first. */
export function defaultCycle(
  coarsening: CoarseningName,
  skewness: number,
  nonzeros: readonly number[],
): CycleShape {
  // Under convection, aggregates are hardly smoothed, and a V-cycle loses accuracy on each level.
  const needsW = coarsening === 'aggregation' && skewness > CONVECTIVE;
  const costOfW = nonzeros.reduce((sum, count, depth) => sum + 2 ** depth * count, 0);
  return needsW && costOfW <= DEAREST_W * nonzeros[0] ? 'w' : 'v';
}

/** Each coarse entry carries the rounding of all the fine ones that were summed into it. */
export function summedRounding(finestNonzeros: number, coarseNonzeros: number): number {
  return (1e-15 * finestNonzeros) / (coarseNonzeros + 1);
}

/** Adds levels until one is small or will not coarsen, and makes the solver for that one. */
function descend(levels: SparseLevels, coarsener: Coarsener, context: Context, scratch: Context) {
  const { finest, survey, precision } = levels;
  let A: HeapCsr = finest;
  const nonzeros = [A.nonzeros];
  for (let depth = 1; depth < MOST_LEVELS && A.rows > COARSEST_ROWS; depth++) {
    const level = coarsener.next(A);
    if (!level) break;
    levels.add(A, level.P, level.R);
    for (const M of [level.P, level.R]) freeCsr(scratch.arena, M);
    if (A === finest) levels.releaseFinest();
    else freeCsr(scratch.arena, A);
    A = level.coarse;
    nonzeros.push(A.nonzeros);
  }
  // A null pivot that passes for a small one would blow up the far larger rounding of f32 vectors.
  const least = precision === 'f32' ? CANCELLED : 1e-13;
  const tolerance = least + summedRounding(finest.nonzeros, A.nonzeros);
  const coarsest =
    A.rows > COARSEST_ROWS
      ? levels.relaxOnly(A)
      : coarsestSolver(context, A, { symmetric: survey.symmetric, tolerance });
  return { coarsest, nonzeros };
}

/** Builds the whole hierarchy in `context.arena`. */
export function setUpLevels(
  matrix: SparseMatrix,
  context: SetupContext,
  settings: Settings,
  unknowns: Unknowns,
  structure: Structure,
): Corrector {
  const { strength, smoother, sweeps, cycle } = settings;
  const { blockSize } = unknowns;
  const levels = new SparseLevels(matrix, context, { smoother, sweeps, blockSize });
  const { finest, survey } = levels;
  if (survey.firstZeroDiagonal >= 0) {
    throw new InputError(
      `algebraicMultigrid: row ${survey.firstZeroDiagonal} (counting from 0) has a zero on the ` +
        'diagonal, which its smoother divides by; use direct(), or name no iteration',
    );
  }
  return context.arena.scoped((arena) => {
    const scratch = { arena, team: context.team };
    const modes = loadModes(scratch, finest.rows, unknowns, levels.order);
    const vector = unknowns.scaling && loadScaling(scratch, unknowns.scaling, levels.order);
    const units = { ...findUnits(scratch, finest, survey, Boolean(modes ?? vector)), vector };
    const coarsening =
      settings.coarsening ?? (modes || units.skewness === 0 ? 'aggregation' : 'classical');
    const recipe = { coarsening, strength, modes, units, highContrast: survey.needsDouble };
    const coarsener = new Coarsener(scratch, finest, recipe, structure);
    const { coarsest, nonzeros } = descend(levels, coarsener, context, scratch);
    const shape = cycle ?? defaultCycle(coarsening, units.skewness, nonzeros);
    const corrector = levels.finish(coarsest, shape);
    const blocks: Corrector['parameters'] = modes ? { blockSize, modes: modes.count } : {};
    return { ...corrector, parameters: { coarsening, ...blocks, ...corrector.parameters } };
  });
}
