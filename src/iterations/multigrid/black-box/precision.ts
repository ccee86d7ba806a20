import type { Assembly } from '../../../operators/grid/stored/assembly.js';
import { GridArray } from '../../../operators/grid/stored/planes.js';
import { Program } from '../../../operators/grid/stored/program.js';
import type { Precision } from '../../../runtime/arena.js';
import { kernels } from '../../../runtime/kernels.js';
import type { SetupContext } from '../../iteration.js';

/** Past this ratio of diagonal entries, f32 loses the weak couplings of a strong region's coarse rows. */
const MOST_CONTRAST = 1e5;
/** A row sum this far below the entries may be all that keeps A regular, and then amplifies rounding. */
const LEAST_ROW_SUM = 1e-8;
/** Past this, f32 cannot resolve the differences of a smooth correction. */
const MOST_CONDITION = 5e7;
const GRAIN = 32768;

/** The precision that the cycle needs for an operator. */
export function precisionFor(
  context: SetupContext,
  { stencil, largest, contrast, condition }: Assembly,
): Precision {
  const { team } = context;
  const { layout } = stencil;
  const spread = (array: GridArray) =>
    largest *
    team.max(kernels('stencil', 'f64').inverseOfSmallest, layout.length, GRAIN, {
      values: array.vector.as('f64'),
    });
  if (context.precision === 'f64' || condition > MOST_CONDITION) return 'f64';
  if (spread(stencil.rowSum) > 1 / LEAST_ROW_SUM) return 'f64';
  if (contrast <= MOST_CONTRAST) return 'f32';
  // A lone small coefficient is harmless if its neighbours keep the diagonal large.
  return context.arena.scoped((arena) => {
    const diagonal = GridArray.create({ arena, team }, layout, 'f64');
    const program = new Program({ arena, team }, layout, 'f64');
    for (const color of layout.colors)
      program.sum(diagonal.at(color), { addends: stencil.diagonalTerms(color) });
    program.run();
    return spread(diagonal) > MOST_CONTRAST ? 'f64' : 'f32';
  });
}
