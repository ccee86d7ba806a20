import type { HeapArray } from '../../../runtime/arena.js';
import { HeapRecord } from '../../../runtime/arguments.js';
import type { Context } from '../../../runtime/context.js';
import { gridKernels, kernels } from '../../../runtime/kernels.js';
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
  const { layout, precision } = stencil;
  const { findRuns, joinRuns, numberComponents, labelComponents } = gridKernels(
    'stencil',
    precision,
  );
  const labels: HeapArray<'i32'> = arena.uninitialized('i32', layout.length);
  const array = new GridArray(layout, 'f32').bind(labels);
  team.run(kernels('vector', 'f32').clear, layout.length, GRAIN, { x: array.vector.as('f32') });
  const count = arena.scoped((scratch) => {
    const parents = scratch.uninitialized('i32', layout.unknowns + 1);
    parents.view()[0] = 0;
    const runs = new HeapRecord(scratch, 'Runs', { labels, parents, count: 1 });
    const alongX = stencil.offsets.includes(-1);
    const others = stencil.offsets.filter((to) => to !== -1 && (to < 0 || !stencil.symmetric));
    const walk = createWalk(scratch, stencil, alongX ? [-1, ...others] : others);
    const rows = { rowSums: stencil.rowSum.vector, states: states?.vector.as('f32') };
    forRows(stencil, findRuns, { walk, alongX, ...rows, runs });
    wrap(array);
    forRows(stencil, joinRuns, {
      walk,
      skipsFirst: alongX && (layout.periodicAxes & 1) === 0,
      runs,
    });
    unwrap(array);
    const found = numberComponents({ runs });
    if (found > 0) team.run(labelComponents, layout.length, GRAIN, { runs });
    return found;
  });
  if (count > 0) return { count, labels };
  arena.free(labels);
  return undefined;
}
