import { Ints, Optional } from '../common/span';

/** An undirected graph. A vertex stands for `weights` unknowns, and may be its own neighbour. */
@unmanaged
export class Graph {
  size: i32;
  starts: Ints;
  neighbours: Ints;
  weights: Ints;
  /** The edges of the finest graph that each edge stands for. Left out, they are all 1. */
  ties: Optional<Ints>;

  // @inline
  degree(v: i32): i32 {
    return this.starts[v + 1] - this.starts[v];
  }
}

/** The label of a vertex with so many neighbours that orderings leave it out, and put it last. */
export const DENSE = 0;
