import type { Context } from '../../../runtime/context.js';
import { gridKernels } from '../../../runtime/kernels.js';
import type { Assembly } from './assembly.js';
import { GridArray } from './planes.js';
import { Program } from './program.js';
import type { StoredStencil } from './stored-stencil.js';

/** Past this ratio of diagonal entries, f32 loses the weak couplings of a strong region's coarse rows. */
const MOST_CONTRAST = 1e5;
/** A row sum this far below the entries may be all that keeps A regular, and then amplifies rounding. */
const LEAST_ROW_SUM = 1e-8;
/** Past this, f32 cannot resolve the differences of a smooth correction. */
const MOST_CONDITION = 5e7;
const GRAIN = 32768;

/** What rules f32 out before any stencil is made. */
export function needsDoubles({ condition, mayUnderflow }: Assembly): boolean {
  return condition > MOST_CONDITION || mayUnderflow === true;
}

/** Whether the entries of an operator's stencil let a cycle run in f32. */
export function suitsSingles(
  context: Context,
  { largest, contrast }: Assembly,
  stencil: StoredStencil,
): boolean {
  const { team } = context;
  const { layout, precision } = stencil;
  const { inverseOfSmallest } = gridKernels('stencil', precision);
  const spread = ({ vector }: GridArray) =>
    largest * team.max(inverseOfSmallest, layout.length, GRAIN, { values: vector });
  if (spread(stencil.rowSum) > 1 / LEAST_ROW_SUM) return false;
  if (contrast <= MOST_CONTRAST) return true;
  // A lone small coefficient is harmless if its neighbours keep the diagonal large.
  return context.arena.scoped((arena) => {
    const diagonal = GridArray.create({ arena, team }, layout, precision);
    const program = new Program({ arena, team }, layout, precision);
    for (const color of layout.colors)
      program.sum(diagonal.at(color), { addends: stencil.diagonalTerms(color) });
    program.run();
    return spread(diagonal) <= MOST_CONTRAST;
  });
}
