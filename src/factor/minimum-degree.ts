import type { Arena } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import type { CompressedGraph } from './graph.js';
import { type Ints, intArrays, record } from './record.js';

/** V8 swaps in optimised code only between calls. */
const PIVOTS_A_CALL = 256;

/**
 * Writes an order by approximate minimum degree. With `findStages`, vertices are taken stage by
 * stage, from 0.
 */
export function minimumDegree(
  graph: CompressedGraph,
  order: Ints,
  findStages?: (scratch: Arena, stages: Ints) => void,
): void {
  const { startMinimumDegree, eliminateSome } = kernels('ordering');
  const n = graph.size;
  graph.order(order, (scratch, places) => {
    const stages = scratch.zeros('i32', n);
    findStages?.(scratch, stages);
    const capacity = Math.ceil(1.25 * graph.listed) + 2 * n;
    const state = record(scratch, {
      graph: graph.pointer,
      stages,
      places,
      pool: scratch.uninitialized('i32', capacity),
      capacity,
      ...intArrays(scratch, n, 'starts', 'lengths', 'elementCounts', 'weights', 'degrees', 'metBy'),
      ...intArrays(scratch, n, 'outside', 'next', 'previous', 'hashHeads', 'members', 'listedBy'),
      degreeHeads: scratch.uninitialized('i32', order.length),
    });
    startMinimumDegree(state);
    while (eliminateSome(state, PIVOTS_A_CALL) > 0);
  });
}
