// Chooses between the two orderings.
import type { Context } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import type { Steps } from '../steps.js';
import { dissect, undivided } from './dissection.js';
import { type Outline, outlineFronts } from './front-tree.js';
import { GroupedGraph, listed } from './graph.js';
import { orderByFill } from './minimum-fill.js';
import type { ScaledMatrix } from './scaling.js';

export type OrderingName = 'minimum-degree' | 'nested-dissection';

/** A smaller graph is not dissected. */
const LEAST_DISSECTED = 4000;
/** Dissection stops at parts of this share of the graph, within these bounds on their vertices. */
const LEAF_SHARE = 1 / 12;
const LEAST_LEAF = 300;
const MOST_LEAF = 12_000;
/** The other ordering is tried if the factorisation takes this many flops for each edge end. */
const SECOND_TRY_FLOPS = 20_000;
/** It hardly ever saves more than this factor. */
const MOST_SAVING = 10;

/**
 * Orders a matrix, with scratch space and the result in the context's arena. It does not look hard for
 * a better order if it is far past `mostFlops` or the heap.
 */
export function* chooseOrdering(
  { arena, team }: Context,
  scaled: ScaledMatrix,
  mostFlops = Infinity,
): Steps<Outline & { readonly name: OrderingName }> {
  const graph = new GroupedGraph({ arena, team }, scaled.csr, scaled.permutation);
  yield;
  const leafVertices = Math.max(LEAST_LEAF, Math.min(MOST_LEAF, LEAF_SHARE * graph.size));

  function* attempt(dissects: boolean) {
    const order = arena.uninitialized('i32', graph.size);
    yield* arena.scopedSteps(function* (scratch) {
      const context = { arena: scratch, team };
      const partition = dissects
        ? yield* dissect(context, graph, leafVertices)
        : undivided(context, graph);
      yield* orderByFill(context, graph, partition, order);
    });
    if (!scaled.hasStrongDiagonal) {
      graph.reorderUnknowns(order, (unknowns) => scaled.postponeWeakPivots(unknowns));
    }
    const name: OrderingName = dissects ? 'nested-dissection' : 'minimum-degree';
    return { name, ...(yield* outlineFronts({ arena, team }, graph, order)) };
  }

  const dissectsFirst = graph.size >= LEAST_DISSECTED;
  const first = yield* attempt(dissectsFirst);
  const { flops, entries } = first.totals;
  const pays = graph.size > 2 * LEAST_LEAF && flops > SECOND_TRY_FLOPS * listed(graph);
  const hopeless = flops > MOST_SAVING * mostFlops || 8 * entries > MOST_SAVING * heap().limit;
  if (!pays || hopeless) return first;
  const second = yield* attempt(!dissectsFirst);
  return second.totals.flops < flops ? second : first;
}
