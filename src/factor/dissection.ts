// Multilevel nested dissection (George, 1973; Karypis and Kumar, 1998). It only finds separators;
// minimum degree then orders the whole graph with these held back, so that it sees the true borders.
import type { Arena } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import { Graph } from './graph.js';
import { type Ints, identity, intArrays, queueRecord, record } from './record.js';

const LEAF_VERTICES = 150;
const COARSEST_VERTICES = 60;
/** Coarsening stops when it keeps more than this share of the vertices. */
const STALLED = 0.9;
const TRIALS = 4;
const DEEPEST = 40;

class Dissection {
  private readonly kernels = kernels('dissection');
  private readonly cut: number;
  private readonly scratch: number;

  constructor(
    private readonly arena: Arena,
    private readonly stages: Ints,
    /** The unknowns that a vertex stands for, on average. */
    private readonly meanWeight: number,
  ) {
    const n = stages.length;
    const log = arena.uninitialized('i32', 2 * n);
    this.scratch = log.pointer;
    this.cut = record(arena, { queue: queueRecord(arena, n), log, loads: arena.zeros('i32', 3) });
  }

  /** The graph's vertices are at `stage`. Those outside its separator go to earlier stages. */
  split(graph: Graph, names: Ints, stage: number): void {
    this.arena.scoped((arena) => {
      const sides = arena.uninitialized('i32', graph.size);
      const heaviest = Math.ceil((2 * this.meanWeight * graph.size) / COARSEST_VERTICES);
      this.bisect(graph, 0, heaviest, sides);
      const part = new Graph(arena, graph.size, graph.listed);
      const partNames = arena.uninitialized('i32', graph.size);
      for (const side of [0, 1]) {
        part.size = this.kernels.extractSide(
          graph.pointer,
          names.pointer,
          sides.pointer,
          side,
          part.pointer,
          partNames.pointer,
          this.stages.pointer,
          stage - 1,
          this.scratch,
        );
        if (part.size > LEAF_VERTICES && stage > 1) this.split(part, partNames, stage - 1);
      }
    });
  }

  /** Writes each vertex's side. `ties` is the address of the edges' weights, or 0. */
  private bisect(graph: Graph, ties: number, heaviest: number, sides: Ints): void {
    const { matchHeavyEdges, contract, projectSeparator } = this.kernels;
    if (graph.size <= COARSEST_VERTICES) {
      this.grow(graph, sides);
      return;
    }
    this.arena.scoped((arena) => {
      const { mates, coarse } = intArrays(arena, graph.size, 'mates', 'coarse');
      const pairs = matchHeavyEdges(graph.pointer, ties, heaviest, mates.pointer, coarse.pointer);
      if (pairs > STALLED * graph.size) {
        this.grow(graph, sides);
        return;
      }
      const small = new Graph(arena, pairs, graph.listed);
      const smallTies = arena.uninitialized('i32', graph.listed).pointer;
      const smallSides = arena.uninitialized('i32', pairs);
      contract(
        graph.pointer,
        ties,
        mates.pointer,
        coarse.pointer,
        small.pointer,
        smallTies,
        this.scratch,
      );
      this.bisect(small, smallTies, heaviest, smallSides);
      projectSeparator(this.cut, graph.pointer, sides.pointer, coarse.pointer, smallSides.pointer);
    });
  }

  private grow(graph: Graph, sides: Ints): void {
    const attempt = (trial: number) =>
      this.kernels.growSeparator(this.cut, graph.pointer, sides.pointer, trial);
    const costs = Array.from({ length: TRIALS }, (_, trial) => attempt(trial));
    attempt(costs.indexOf(Math.min(...costs)));
  }
}

/** Gives each vertex of a graph of `unknowns` a stage, later for a separator than for its sides. */
export function dissect(arena: Arena, graph: Graph, unknowns: number, stages: Ints): void {
  stages.view().fill(DEEPEST);
  arena.scoped((scratch) => {
    const dissection = new Dissection(scratch, stages, unknowns / graph.size);
    dissection.split(graph, identity(scratch, graph.size), DEEPEST);
  });
}
