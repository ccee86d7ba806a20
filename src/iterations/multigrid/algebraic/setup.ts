import { InputError } from '../../../errors.js';
import type { MatrixSource } from '../../../operators/sparse/load.js';
import { type Context, childContext } from '../../../runtime/context.js';
import { freeCsr, type HeapCsr } from '../../../sparse/csr.js';
import type { Steps } from '../../../steps.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import { coarsestSolver } from '../coarsest.js';
import type { CoarsestLevel } from '../cycle.js';

import { type MatrixCycle, SparseLevels } from '../sparse-levels.js';
import { Coarsener } from './coarsener.js';
import type { Unknowns } from './hints.js';
import { loadModes, loadScaling } from './modes.js';
import {
  type AlgebraicSettings,
  COARSEST_ROWS,
  coarsestTolerance,
  defaultCycle,
  MOST_LEVELS,
  recipeFor,
} from './rules.js';
import type { Structure } from './structure.js';
import { findUnits } from './units.js';

/** Adds levels until one is small or will not coarsen, and makes the solver for that one. */
function* descend(
  levels: SparseLevels,
  coarsener: Coarsener,
  context: Context,
  scratch: Context,
): Steps<{ coarsest: CoarsestLevel; nonzeros: number[] }> {
  const { finest, survey, precision } = levels;
  let A: HeapCsr = finest;
  const nonzeros = [A.nonzeros];
  for (let depth = 1; depth < MOST_LEVELS && A.rows > COARSEST_ROWS; depth++) {
    yield;
    const level = coarsener.next(A);
    if (!level) break;
    yield;
    levels.add(A, level.P, level.R);
    for (const M of [level.P, level.R]) freeCsr(scratch.arena, M);
    if (A === finest) levels.releaseFinest();
    else freeCsr(scratch.arena, A);
    A = level.coarse;
    nonzeros.push(A.nonzeros);
  }
  const tolerance = coarsestTolerance(precision, finest.nonzeros, A.nonzeros);
  const coarsest =
    A.rows > COARSEST_ROWS
      ? levels.relaxOnly(A)
      : coarsestSolver(context, A, { symmetric: survey.symmetric, tolerance });
  return { coarsest, nonzeros };
}

/** Builds the whole hierarchy in `context.arena`. */
export function* setUpLevels(
  matrix: MatrixSource,
  context: SetupContext,
  settings: AlgebraicSettings,
  unknowns: Unknowns,
  structure?: Structure,
): Steps<MatrixCycle> {
  const { smoother, sweeps, cycle } = settings;
  const { blockSize } = unknowns;
  const levels = new SparseLevels(matrix, context, { smoother, sweeps, blockSize });
  const { finest, survey } = levels;
  if (survey.firstZeroDiagonal >= 0) {
    throw new InputError(
      `algebraicMultigrid: row ${survey.firstZeroDiagonal} (counting from 0) has a zero on the ` +
        'diagonal, which its smoother divides by; use direct(), or name no iteration',
    );
  }
  const scratch = childContext(context);
  try {
    const modes = loadModes(scratch, finest.rows, unknowns, levels.order);
    const vector = unknowns.scaling && loadScaling(scratch, unknowns.scaling, levels.order);
    const units = { ...findUnits(scratch, finest, survey, Boolean(modes ?? vector)), vector };
    const recipe = recipeFor(settings, { modes, units, highContrast: survey.needsDouble });
    const { coarsening } = recipe;
    const coarsener = new Coarsener(scratch, finest, recipe, structure);
    const { coarsest, nonzeros } = yield* descend(levels, coarsener, context, scratch);
    const shape = cycle ?? defaultCycle(recipe, nonzeros);
    const corrector = levels.finish(coarsest, shape);
    const blocks: Corrector['parameters'] = modes ? { blockSize, modes: modes.count } : {};
    return { ...corrector, parameters: { coarsening, ...blocks, ...corrector.parameters } };
  } finally {
    scratch.arena.dispose();
  }
}
