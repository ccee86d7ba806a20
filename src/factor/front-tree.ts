// Symbolic analysis: from an order to the fronts of kernels/factor/front-tree.ts, and what they
// cost.
import type { Arena, Precision } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread } from '../runtime/team.js';
import type { Steps } from '../steps.js';
import { type Ints, intArrays } from './arrays.js';
import { type GroupedGraph, listed, vertexGrain } from './graph.js';

const LISTS = [
  'places',
  'pivotStarts',
  'borderStarts',
  'borders',
  'parents',
  'firstChildren',
  'nextSiblings',
  'depths',
] as const;
const TOTALS = ['entries', 'flops', 'borders', 'peak', 'largestFront'] as const;

/**
 * What LDLᵀ takes if no pivot is delayed: see `FrontTotals` in kernels/factor/ordering/fronts.ts.
 */
export type FrontTotals = Readonly<Record<(typeof TOTALS)[number], number>>;

/** Its lists are in the heap, or with `Int32Array` saved outside it. */
export type FrontTree<List = Ints> = Readonly<Record<(typeof LISTS)[number], List>> & {
  readonly count: number;
  readonly totals: FrontTotals;
};

/** A tree that is measured, but lacks the one part that grows with the fill. */
export interface Outline {
  readonly count: number;
  readonly totals: FrontTotals;
  /** Completes it in an arena that may outlive the outline's. It can be called once. */
  complete(arena: Arena): FrontTree;
}

/** What a factorisation takes, if no pivot is delayed. */
export interface Prediction {
  /** The entries of the factors, the explicit zeros of their dense blocks included. */
  readonly nonzeros: number;
  readonly flops: number;
  /** The most heap in use at one time, beside the matrix. */
  readonly bytes: number;
}

function tabulate<Name extends string, Value>(
  names: readonly Name[],
  value: (name: Name) => Value,
) {
  return Object.fromEntries(names.map((name) => [name, value(name)])) as Record<Name, Value>;
}

export function saveTree(tree: FrontTree): FrontTree<Int32Array> {
  return { ...tree, ...tabulate(LISTS, (name) => tree[name].view().slice()) };
}

export function restoreTree(arena: Arena, tree: FrontTree<Int32Array>): FrontTree {
  return { ...tree, ...tabulate(LISTS, (name) => arena.copyOf('i32', tree[name])) };
}

export function predictCost(
  { count, totals }: Pick<Outline, 'count' | 'totals'>,
  { rows, nonzeros }: { rows: number; nonzeros: number },
  symmetric: boolean,
  precision: Precision,
): Prediction {
  const triangles = symmetric ? 1 : 2;
  // Tasks have stacks of their own, and room to spare.
  const numbers = triangles * (1.1 * totals.peak + Math.min(0.5 * totals.peak, 5e5)) + 2 * rows;
  const lists = (60 + 20 * triangles) * rows + 4 * totals.borders + 80 * count;
  return {
    nonzeros: triangles * totals.entries,
    flops: Math.round(triangles * totals.flops),
    bytes: (precision === 'f64' ? 8 : 4) * numbers + lists + (symmetric ? 0 : 18 * nonzeros),
  };
}

/** It uses `order` up, and keeps its scratch space in the context's arena. */
export function* outlineFronts(
  { arena: scratch, team }: Context,
  given: GroupedGraph,
  order: Ints,
): Steps<Outline> {
  const { rankVertices, rankEdges, linkParents, postorder, countColumns } = kernels('ordering');
  const { amalgamate, linkFronts, measureFronts, placeUnknowns, listBorders } = kernels('ordering');
  const { size, groups } = given;
  const grain = vertexGrain(given);
  const { owners, ranks, weights } = intArrays(scratch, size, 'owners', 'ranks', 'weights');
  const starts = scratch.uninitialized('i32', size + 1);
  const graph = { size, starts, neighbours: scratch.uninitialized('i32', listed(given)), weights };
  const columns = intArrays(scratch, size, 'middles', 'parents', 'counts');
  const tree = { graph, order, ...columns, scratch: scratch.uninitialized('i32', 4 * size + 1) };
  oneThread.run(rankVertices, size, 4 * grain, { graph: given, order, ranks, ranked: graph });
  team.run(rankEdges, size, grain, { graph: given, ranks, tree });
  yield;
  oneThread.run(linkParents, size, grain, { tree });
  postorder({ tree });
  yield;
  oneThread.run(countColumns, size, grain, { tree });
  yield;
  const count = amalgamate({ tree, owners });
  const kept = scratch.child();
  const lists = {
    count,
    places: kept.uninitialized('i32', groups.length),
    ...intArrays(kept, count + 1, 'pivotStarts', 'borderStarts'),
    ...intArrays(kept, count, 'parents', 'firstChildren', 'nextSiblings', 'depths'),
  };
  const partial = { ...lists, borders: owners };
  const record = new HeapRecord(scratch, 'FrontTotals', {});
  linkFronts({ tree, owners, fronts: partial });
  measureFronts({ fronts: partial, totals: record });
  const totals = tabulate(TOTALS, (name) => record.get(name));
  return {
    count,
    totals,
    complete(arena) {
      arena.adopt(kept);
      const fronts = { ...lists, totals, borders: arena.uninitialized('i32', totals.borders) };
      placeUnknowns({ tree, owners, count: groups.length, groups, ranks, fronts });
      oneThread.run(listBorders, size, grain, { tree, fronts });
      return fronts;
    },
  };
}
