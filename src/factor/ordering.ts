// Tries orderings, cheapest first, for as long as the factorisation costs far more than the next
// try.
import type { Context } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import type { Steps } from '../steps.js';
import { joinCopies } from './coarsening.js';
import { type DissectionOptions, dissect, undivided } from './dissection.js';
import { type Outline, outlineFronts } from './front-tree.js';
import { type Graph, GroupedGraph, isRegular, listed } from './graph.js';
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
/** Another try hardly ever saves more than these factors. Two dissections are alike. */
const MOST_FLOPS_SAVING = { like: 2.5, unlike: 10 };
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
 * the other way round seldom wins. Coarsening finds better cuts on most graphs, but on a lattice it
 * hides the slanted ones, which halve the work of a 7-point grid. Smaller parts save about a tenth.
 */
function triesFor(graph: Graph): Try[] {
  const { size } = graph;
  if (size < 2 * LEAST_LEAF) return [{ worth: 0 }];
  const leafVertices = Math.max(LEAST_LEAF, Math.min(MOST_LEAF, size / PARTS));
  const isLattice = isRegular(graph);
  const coarse = { leafVertices, coarsens: true, trials: 4 };
  // On the whole graph each trial is dear, and on a lattice those from the corners are the best.
  const whole = { leafVertices, coarsens: false, trials: isLattice ? 2 : 4 };
  const [first, second] =
    isLattice && listed(graph) <= MOST_UNCOARSENED ? [whole, coarse] : [coarse, whole];
  // Without coarsening, each level of the dissection takes several passes over the graph.
  const depth = Math.log2(Math.max(PARTS, size / leafVertices));
  const finer = { leafVertices: Math.max(LEAST_LEAF, leafVertices / 8), trials: 6 };
  const tries =
    size < LEAST_DISSECTED
      ? [{ worth: 0 }, { dissection: first, worth: 4000 }]
      : [{ dissection: first, worth: 0 }, { worth: 30_000 }];
  return [
    ...tries,
    { dissection: second, worth: (isLattice ? 2800 : 14_000) * depth },
    { dissection: { ...finer, coarsens: true }, worth: 80_000 },
    { dissection: { ...finer, coarsens: false }, worth: 200_000 },
  ].sort((a, b) => a.worth - b.worth);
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

  function* attempt({ dissection }: Try) {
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
      arena: own,
      ...(yield* outlineFronts({ arena: own, team }, graph, order)),
    };
  }

  const [first, ...others] = triesFor(graph);
  let best = yield* attempt(first);
  for (const next of others) {
    const { flops, entries } = best.totals;
    if (flops < next.worth * listed(graph) || 8 * entries > MOST_BYTES_SAVING * heap().limit) break;
    const isLikeBest = next.dissection && best.name === 'nested-dissection';
    if (flops > MOST_FLOPS_SAVING[isLikeBest ? 'like' : 'unlike'] * mostFlops) continue;
    const other = yield* attempt(next);
    const loser = other.totals.flops < flops ? best : other;
    if (loser === best) best = other;
    loser.arena.dispose();
  }
  return best;
}
