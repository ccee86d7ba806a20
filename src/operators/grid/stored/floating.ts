import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import type { FloatingComponents } from '../../system.js';
import { unwrap, wrap } from './faces.js';
import { GridArray } from './planes.js';
import type { StoredStencil } from './stored-stencil.js';
import { createWalk, forRows } from './walk.js';

const GRAIN = 16384;

/** The connected sets of free unknowns whose rows all sum to zero, if there are any. */
export function findFloating(
  { arena, team }: Context,
  stencil: StoredStencil,
  states: GridArray | undefined,
): FloatingComponents | undefined {
  const { layout } = stencil;
  const [width, height, depth] = layout.shape;
  const { startComponents, joinComponents, labelComponents } = kernels('stencil', 'f64');
  const labels: HeapArray<'i32'> = arena.zeros('i32', layout.length);
  const parents = new GridArray(layout, 'f32').bind(labels);
  const count = arena.scoped((scratch) => {
    const offsets = stencil.offsets.filter((offset) => offset < 0 || !stencil.symmetric);
    const walk = createWalk(scratch, stencil, offsets);
    const rows = { rowSums: stencil.rowSum.vector.as('f64'), states: states?.vector.as('f64') };
    const grain = Math.ceil(GRAIN / width);
    team.run(startComponents, height * depth, grain, { walk, ...rows, parents: labels });
    wrap(parents);
    forRows(stencil, joinComponents, { walk, parents: labels });
    unwrap(parents);
    return labelComponents({ length: layout.length, parents: labels });
  });
  if (count > 0) return { count, labels };
  arena.free(labels);
  return undefined;
}
