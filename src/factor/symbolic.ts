import type { Arena } from '../runtime/arena.js';
import { heap } from '../runtime/heap.js';
import { kernels } from '../runtime/kernels.js';
import { dissect } from './dissection.js';
import { CompressedGraph, type Graph } from './graph.js';
import { minimumDegree } from './minimum-degree.js';
import { type Ints, intArrays, record } from './record.js';
import type { ScaledMatrix } from './scaling.js';

/** Dissection takes about as long as this many flops of the factorisation, for each edge end. */
const DISSECTION_FLOPS = 8000;
/** It hardly ever saves more than these factors. */
const MOST_FLOPS_SAVING = 10;
const MOST_BYTES_SAVING = 4;

export interface Ordering {
  readonly name: 'minimum-degree' | 'nested-dissection';
  /** The unknowns, as they are eliminated. */
  readonly order: Int32Array;
}

/** What a factorisation takes, if no pivot is delayed. */
export interface Prediction {
  /** The entries of the factors, the explicit zeros of their dense blocks included. */
  readonly nonzeros: number;
  readonly flops: number;
  /** The most heap in use at one time, beside the matrix. */
  readonly bytes: number;
}

/** The fronts that an order gives: see kernels/common/front-tree.ts. */
export class FrontTree implements Prediction {
  readonly pointer: number;
  readonly count: number;
  readonly places: Ints;
  readonly nonzeros: number;
  readonly flops: number;
  readonly bytes: number;
  /** The sizes of all fronts, summed. */
  readonly unknowns: number;
  readonly stackEntries: number;
  readonly largestFront: number;
  private readonly order: Ints;

  constructor(
    private readonly arena: Arena,
    graph: Graph,
    order: Int32Array,
    { pivots, csr }: ScaledMatrix,
  ) {
    const { findTree, countColumns, findFronts, measureFronts } = kernels('ordering');
    const n = graph.size;
    const symmetric = pivots === 'symmetric';
    this.order = arena.copyOf('i32', order);
    this.places = arena.uninitialized('i32', n);
    this.pointer = record(arena, {
      places: this.places,
      frontOf: arena.uninitialized('i32', n),
      pivotStarts: arena.zeros('i32', n + 1),
      borderStarts: arena.zeros('i32', n + 1),
      ...intArrays(arena, n, 'parents', 'firstChildren', 'nextSiblings'),
    });
    const totals = arena.zeros('f64', 5);
    this.count = arena.scoped((scratch) => {
      const tree = record(scratch, {
        graph: graph.pointer,
        order: this.order,
        ...intArrays(scratch, n, 'places', 'parents', 'counts'),
        scratch: scratch.uninitialized('i32', 4 * n),
      });
      findTree(tree);
      countColumns(tree);
      return findFronts(tree, this.pointer);
    });
    measureFronts(this.pointer, symmetric, totals.pointer);
    const [entries, flops, borders, stack, largest] = totals.view();
    const triangles = symmetric ? 1 : 2;
    this.nonzeros = triangles * entries;
    this.flops = Math.round(triangles * flops);
    this.unknowns = n + borders;
    this.stackEntries = stack;
    this.largestFront = largest;
    const factors = 8 * this.nonzeros + 4 * triangles * this.unknowns + 32 * this.count;
    const work = 8 * (stack + workspaceFor(largest).entries + triangles * csr.nonzeros);
    this.bytes = factors + work + 4 * borders + 100 * n;
  }

  /** Completes the tree with the one part that grows with the fill. */
  listBorders(graph: Graph): void {
    const borders = this.arena.uninitialized('i32', this.unknowns - graph.size);
    this.arena.scoped((scratch) => {
      const marks = scratch.uninitialized('i32', this.count).pointer;
      const { listBorders } = kernels('ordering');
      listBorders(graph.pointer, this.order.pointer, this.pointer, borders.pointer, marks);
    });
  }
}

/** The layout of a front of this size: see `assembleFront`. */
export function workspaceFor(size: number): { stride: number; entries: number } {
  // An odd number of pairs keeps the columns out of each other's cache sets.
  const stride = 2 * (((size + 5) >> 1) | 1);
  return { stride, entries: stride * (stride + 100) };
}

/**
 * Orders by minimum degree, and by nested dissection too where the work that is left makes that
 * worth its time, and could come within `mostFlops` and the heap.
 */
export function chooseOrdering(
  arena: Arena,
  scaled: ScaledMatrix,
  graph: Graph,
  mostFlops = Infinity,
): Ordering {
  return arena.scoped((scratch) => {
    const compressed = new CompressedGraph(scratch, graph);
    const order = scratch.uninitialized('i32', graph.size);
    const attempt = (name: Ordering['name'], findStages?: (arena: Arena, stages: Ints) => void) => {
      minimumDegree(compressed, order, findStages);
      scaled.postponeWeakPivots(order);
      const copy = order.view().slice();
      const { flops, bytes } = scratch.scoped((trial) => new FrontTree(trial, graph, copy, scaled));
      return { name, order: copy, flops, bytes };
    };
    const first = attempt('minimum-degree');
    const pays = compressed.size > 1000 && first.flops > DISSECTION_FLOPS * compressed.listed;
    const hopeless =
      first.flops > MOST_FLOPS_SAVING * mostFlops || first.bytes > MOST_BYTES_SAVING * heap().limit;
    if (!pays || hopeless) return first;
    const second = attempt('nested-dissection', (space, stages) =>
      dissect(space, compressed, graph.size, stages),
    );
    return second.flops < first.flops ? second : first;
  });
}
