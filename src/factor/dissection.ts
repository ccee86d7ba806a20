// Nested dissection (George, 1973) in a single multilevel pass. The graph is coarsened once. On the
// way back, each graph refines all separators so far, and splits the parts that now have enough
// vertices. Multilevel bisection (Karypis and Kumar, 1998) would coarsen every part again, at
// several times the cost. Gottesbüren and others (2021) partition graphs in this way.
import type { HeapArray } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread } from '../runtime/team.js';
import type { Steps } from '../steps.js';
import { byThread, emptyQueue, filled, type Ints } from './arrays.js';
import { type CoarseGraph, coarsen } from './coarsening.js';
import { type Graph, type GroupedGraph, vertexGrain } from './graph.js';

/** A part is split on the first graph that has this many vertices in it. */
const SPLIT_VERTICES = 80;
/** The most vertices that coarsening joins into one. */
const CLUSTER_VERTICES = 8;
/** Coarsening stops when it keeps more than this share of the vertices. */
const STALLED = 0.8;
/** Uneven splits make the tree this much deeper than even ones would. */
const SPARE_DEPTH = 2;
const BLOCKS_A_DEPTH = 32;

/** Each vertex's node in the tree of kernels/factor/dissection/tree.ts. */
export interface DissectionTree {
  readonly root: number;
  readonly labels: Ints;
  /** By node. */
  readonly isSplit: HeapArray<'u8'>;
}

export interface DissectionOptions {
  /** Parts are split until they have about this many vertices at most. */
  readonly leafVertices: number;
  /** Without coarsening, each separator starts as a level set of the graph itself. */
  readonly coarsens: boolean;
  /** How often each part is split, of which the best is kept. */
  readonly trials: number;
}

/** A partition with one part, and room in its tree for parts of `leafVertices`. */
export function undivided(
  { arena, team }: Context,
  graph: GroupedGraph,
  leafVertices = Infinity,
): DissectionTree {
  const depth = Math.ceil(Math.log2(graph.size / leafVertices));
  const root = depth > 0 ? 2 ** (depth + SPARE_DEPTH) : 1;
  const labels = arena.uninitialized('i32', graph.size);
  const args = { graph, dense: graph.denseDegree, label: root, labels };
  team.run(kernels('ordering').markDense, graph.size, 8 * vertexGrain(graph), args);
  return { root, labels, isSplit: arena.zeros('u8', 2 * root) };
}

export function* dissect(
  context: Context,
  graph: GroupedGraph,
  { leafVertices, coarsens, trials }: DissectionOptions,
): Steps<DissectionTree> {
  const { projectLabels, dissectNodes } = kernels('dissection');
  const { team } = context;
  const partition = undivided(context, graph, leafVertices);
  const { root, isSplit } = partition;
  const unknowns = graph.groups.length;
  const leafLoad = Math.ceil((leafVertices * unknowns) / graph.size);
  const limits = {
    mostVertices: CLUSTER_VERTICES,
    heaviest: Math.ceil((2 * unknowns) / SPLIT_VERTICES),
  };
  return yield* context.arena.scopedSteps(function* (scratch) {
    const levels: CoarseGraph[] = [];
    for (let fine: Graph = graph; coarsens && fine.size > CLUSTER_VERTICES * SPLIT_VERTICES; ) {
      const labels = fine === graph ? partition.labels : undefined;
      const level = coarsen({ arena: scratch, team }, fine, labels, limits);
      if (level.graph.size > STALLED * fine.size) break;
      levels.push(level);
      fine = level.graph;
      yield;
    }
    const n = graph.size;
    const nodes = 2 * root;
    const ring = () => scratch.uninitialized('i32', nodes + n).subarray(nodes);
    const queue = emptyQueue(scratch, n);
    const d = new HeapRecord(scratch, 'Dissection', {
      nodes,
      trials,
      next: ring(),
      previous: ring(),
      isSplit,
      loads: scratch.uninitialized('i32', nodes),
      bisections: byThread(team, () => ({
        queue: { ...queue, items: scratch.uninitialized('i32', n) },
        log: scratch.uninitialized('i32', 4 * n),
        vertices: scratch.uninitialized('i32', 2 * n),
      })),
    });
    let coarser: { clusterOf?: Ints; coarseLabels?: Ints } = {};
    for (let k = levels.length - 1; k >= -1; k--) {
      const current = k < 0 ? graph : levels[k].graph;
      const labels = k < 0 ? partition.labels : filled(scratch, current.size, root);
      d.set({ graph: current, labels });
      oneThread.run(projectLabels, current.size, vertexGrain(current), { d, ...coarser });
      const leastVertices = k < 0 ? 2 : SPLIT_VERTICES;
      for (let leftmost = root; leftmost > 1; leftmost /= 2) {
        const count = root / leftmost;
        const args = { d, leftmost, leafLoad, leastVertices };
        if (team.run(dissectNodes, count, Math.ceil(count / BLOCKS_A_DEPTH), args) === 0) break;
        yield;
      }
      coarser = { clusterOf: levels[k]?.clusterOf, coarseLabels: labels };
    }
    return partition;
  });
}
