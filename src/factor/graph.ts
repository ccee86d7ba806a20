import type { Arena } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import type { HeapCsr } from '../sparse/csr.js';
import { type Ints, matrixRecord, record } from './record.js';

/** An undirected graph in the heap. A kernel that fills it may use less than it has room for. */
export class Graph {
  readonly pointer: number;
  private readonly starts: Ints;

  constructor(
    arena: Arena,
    public size: number,
    room: number,
  ) {
    this.starts = arena.zeros('i32', size + 1);
    this.pointer = record(arena, {
      size,
      starts: this.starts,
      neighbours: arena.uninitialized('i32', room),
      weights: arena.uninitialized('i32', size),
    });
  }

  /** The length of all lists of neighbours: twice the edges. */
  get listed(): number {
    return this.starts.view()[this.size];
  }
}

/** The graph of the row-permuted matrix plus its transpose. Its weights are not set. */
export function graphOf(arena: Arena, { csr, partners }: { csr: HeapCsr; partners: Ints }): Graph {
  const graph = new Graph(arena, csr.rows, 2 * csr.nonzeros);
  arena.scoped((scratch) => {
    const marks = scratch.uninitialized('i32', csr.rows);
    const matrix = matrixRecord(scratch, csr);
    kernels('ordering').buildGraph(matrix, partners.pointer, graph.pointer, marks.pointer);
  });
  return graph;
}

/** A graph with its like vertices merged and its dense ones left out, which orders faster. */
export class CompressedGraph extends Graph {
  private readonly groups: Ints;

  constructor(
    private readonly arena: Arena,
    whole: Graph,
  ) {
    super(arena, whole.size, whole.listed);
    this.groups = arena.uninitialized('i32', whole.size);
    const dense = Math.floor(10 * Math.sqrt(whole.size));
    this.size = arena.scoped((scratch) =>
      kernels('ordering').compressGraph(
        whole.pointer,
        dense,
        this.groups.pointer,
        this.pointer,
        scratch.uninitialized('i32', 3 * whole.size).pointer,
      ),
    );
  }

  /** Writes an order of the whole graph, given a method that finds each group's first place. */
  order(order: Ints, method: (scratch: Arena, places: Ints) => void): void {
    this.arena.scoped((scratch) => {
      const places = scratch.uninitialized('i32', this.size);
      method(scratch, places);
      const { expandOrder } = kernels('ordering');
      expandOrder(order.length, this.groups.pointer, places.pointer, order.pointer);
    });
  }
}
