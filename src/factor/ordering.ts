// Tries orderings, cheapest first, for as long as the factorisation costs far more than the next
// try.
import type { Context } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import type { Steps } from '../steps.js';
import { joinCopies } from './coarsening.js';
import { type DissectionOptions, dissect, undivided } from './dissection.js';
import { type Outline, outlineFronts } from './front-tree.js';
import { type Graph, GroupedGraph, listed } from './graph.js';
import { orderByFill } from './minimum-fill.js';
import type { ScaledMatrix } from './scaling.js';

export type OrderingName = 'minimum-degree' | 'nested-dissection';

/** A smaller graph is first ordered greedily, and a far smaller one is never dissected. */
const LEAST_DISSECTED = 10_000;
const LEAST_LEAF = 300;
/**
 * A dozen parts take no longer to find and order than one, give threads their work, and have most
 * of what dissection gains. Past this size, a part's ordering no longer stays in the cache.
 */
const PARTS = 12;
const MOST_LEAF = 12_000;
/** Another try hardly ever saves more than these factors. */
const MOST_FLOPS_SAVING = 10;
const MOST_BYTES_SAVING = 3;

/** With no more entries than this, a graph is dissected as quickly without coarsening. */
const MOST_UNCOARSENED = 100_000;

interface Try {
  /** Without it, the whole graph is ordered greedily. */
  readonly dissection?: DissectionOptions;
  /** It is made if the best so far takes this many flops for each entry of the graph. */
  readonly worth: number;
}

/**
 * A try costs 2,000 to 5,000 flops an entry. Dissection may halve the work of a greedy order, and
 * the other way round seldom wins. Coarsening finds better cuts on most meshes, but it hides the
 * slanted ones that halve the work on a 7-point grid.
 */
function triesFor(graph: Graph): Try[] {
  const { size } = graph;
  if (size < 2 * LEAST_LEAF) return [{ worth: 0 }];
  const leafVertices = Math.max(LEAST_LEAF, Math.min(MOST_LEAF, size / PARTS));
  const coarsens = listed(graph) > MOST_UNCOARSENED;
  const dissection = { leafVertices, coarsens };
  const other = { dissection: { leafVertices, coarsens: !coarsens }, worth: 12_000 };
  if (size < LEAST_DISSECTED) return [{ worth: 0 }, { dissection, worth: 4000 }, other];
  return [{ dissection, worth: 0 }, other, { worth: 30_000 }];
}

/** The best dissection again with smaller parts, which saves about a tenth. */
function finer({ dissection }: Try): Try[] {
  if (!dissection || dissection.leafVertices <= LEAST_LEAF) return [];
  const leafVertices = Math.max(LEAST_LEAF, dissection.leafVertices / 8);
  return [{ dissection: { ...dissection, leafVertices }, worth: 80_000 }];
}

/**
 * Orders a matrix, with scratch space and the result in the context's arena. It does not look hard
 * for a better order if it is far past `mostFlops` or the heap.
 */
export function* chooseOrdering(
  { arena, team }: Context,
  scaled: ScaledMatrix,
  mostFlops = Infinity,
): Steps<Outline & { readonly name: OrderingName }> {
  const graph = new GroupedGraph({ arena, team }, scaled.csr, scaled.permutation);
  joinCopies({ arena, team }, graph);
  yield;

  function* attempt(made: Try) {
    const { dissection } = made;
    const own = arena.child();
    const order = own.uninitialized('i32', graph.size);
    yield* arena.scopedSteps(function* (scratch) {
      const context = { arena: scratch, team };
      const partition = dissection
        ? yield* dissect(context, graph, dissection)
        : undivided(context, graph);
      yield* orderByFill(context, graph, partition, order);
    });
    if (!scaled.hasStrongDiagonal) {
      graph.reorderUnknowns(order, (unknowns) => scaled.postponeWeakPivots(unknowns));
    }
    const name: OrderingName = dissection ? 'nested-dissection' : 'minimum-degree';
    return {
      name,
      made,
      arena: own,
      ...(yield* outlineFronts({ arena: own, team }, graph, order)),
    };
  }

  const [first, ...others] = triesFor(graph);
  let best = yield* attempt(first);
  function* improve(tries: readonly Try[]) {
    for (const next of tries) {
      const { flops, entries } = best.totals;
      const isHopeless =
        flops > MOST_FLOPS_SAVING * mostFlops || 8 * entries > MOST_BYTES_SAVING * heap().limit;
      if (isHopeless || flops < next.worth * listed(graph)) break;
      const other = yield* attempt(next);
      const loser = other.totals.flops < flops ? best : other;
      if (loser === best) best = other;
      loser.arena.dispose();
    }
  }
  yield* improve(others);
  yield* improve(finer(best.made));
  return best;
}
