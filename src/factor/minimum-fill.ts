// Orders each part of a partition greedily, and puts each separator after the parts that it
// divides.
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import { SCORES, VERTEX_WORDS } from '../runtime/generated/constants.js';
import { kernels } from '../runtime/kernels.js';
import type { Steps } from '../steps.js';
import { byThread, type Ints } from './arrays.js';
import type { DissectionTree } from './dissection.js';
import type { Graph } from './graph.js';

/**
 * Between two pauses, a lone part gets this many pivots, and each of several threads this many
 * parts.
 */
const PIVOTS_A_STEP = 2048;
const PARTS_A_STEP = 8;

export function orderByFill(
  { arena, team }: Context,
  graph: Graph,
  { root, labels, isSplit }: DissectionTree,
  order: Ints,
): Steps<void> {
  const { sortByPart, orderParts, startPart, eliminateSome } = kernels('ordering');
  return arena.scopedSteps(function* (scratch) {
    const ranges = scratch.uninitialized('i32', 2 * root);
    const [counts, listed] = [scratch.zeros('i32', 2 * root), scratch.zeros('i32', 2 * root)];
    const parts = new HeapRecord(scratch, 'Parts', { isSplit, counts, listed, ranges });
    sortByPart({ graph, labels, root, parts, order });
    const [count, inner, edges] = [
      parts.get('count'),
      parts.get('mostVertices'),
      parts.get('mostListed'),
    ];
    const size = Math.min(graph.size, inner + edges);
    // A halo lists each of its edges once more.
    const capacity = Math.ceil((root > 1 ? 2 : 1.25) * edges) + 2 * size;
    const quotient = () =>
      new HeapRecord(scratch, 'QuotientGraph', {
        vertices: scratch.uninitialized('i32', VERTEX_WORDS * (size + 1)),
        numbers: scratch.uninitialized('i32', graph.size),
        pool: scratch.uninitialized('i32', capacity),
        capacity,
        heads: scratch.uninitialized('i32', SCORES + 2 * size),
      });
    if (count === 1) {
      const q = quotient();
      startPart({ q, graph, labels, order: order.subarray(ranges.view()[0]), count: inner });
      while (eliminateSome({ q, pivots: PIVOTS_A_STEP }) > 0) yield;
      return;
    }
    const quotients = byThread(team, quotient);
    const step = team.threads > 1 ? PARTS_A_STEP * team.threads : 1;
    for (let first = 0; first < count; first += step) {
      const args = { quotients, graph, labels, order, parts: ranges.subarray(2 * first) };
      team.run(orderParts, Math.min(step, count - first), 1, args);
      yield;
    }
  });
}
