// The graph that orderings work on: see kernels/factor/ordering/graph.ts.
import { sampleItems } from '../random.js';
import type { Arena } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import type { SingleModules } from '../runtime/generated/kernels.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread, type Team } from '../runtime/team.js';
import { BLOCK_ENTRIES, type HeapCsr } from '../sparse/csr.js';
import { filled, type Ints, identity, intArrays } from './arrays.js';

type Pattern = Pick<HeapCsr, 'rows' | 'nonzeros' | 'indptr' | 'indices'>;

/** An undirected graph in the heap, as kernels/factor/graph.ts has it. */
export interface Graph {
  readonly size: number;
  readonly starts: Ints;
  readonly neighbours: Ints;
  readonly weights: Ints;
  readonly ties?: Ints;
}

/** Groups that keep more than this share of the vertices do not repay a copy of the graph. */
const MOST_GROUPS = 0.95;

/** A smaller graph stays in the cache in any order. */
const LEAST_SCATTERED = 30_000;
const SAMPLES = 128;
/** Vertices whose numbers differ by more share no page of any list. */
const FAR = 1024;

/** Whether most vertices have neighbours that are far from those of the next vertex. */
function isScattered({ size, starts, neighbours }: Graph): boolean {
  if (size < LEAST_SCATTERED) return false;
  const first = starts.view();
  const lists = neighbours.view();
  let far = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const v = Math.floor((sample * size) / SAMPLES);
    if (Math.abs(lists[first[v]] - lists[first[v + 1]]) > FAR) far++;
  }
  return far > SAMPLES / 2;
}

/** Whether most vertices have the same number of neighbours, as in a lattice. */
export function isRegular({ size, starts }: Graph): boolean {
  const first = starts.view();
  const degrees = Int32Array.from(sampleItems(size, SAMPLES), (v) => first[v + 1] - first[v]);
  const half = degrees.length >> 1;
  const median = degrees.sort()[half];
  return degrees.lastIndexOf(median) - degrees.indexOf(median) >= half;
}

/** The length of all lists of neighbours: twice the edges. */
export function listed({ starts, size }: Pick<Graph, 'starts' | 'size'>): number {
  return starts.view()[size];
}

/** How many vertices make a block of work. */
export function vertexGrain(graph: Pick<Graph, 'starts' | 'size'>): number {
  return Math.ceil((BLOCK_ENTRIES * graph.size) / (listed(graph) + graph.size)) || 1;
}

export function fingerprintsOf({ arena, team }: Context, { rows, indptr, indices }: Pattern) {
  const fingerprints = arena.uninitialized('f64', rows);
  const grain = vertexGrain({ size: rows, starts: indptr });
  const args = { starts: indptr, neighbours: indices, fingerprints };
  const checksum = team.run(kernels('ordering').fingerprint, rows, grain, args);
  return { fingerprints, isSymmetric: checksum % 2 ** 32 === 0 };
}

/** Tells one pattern from another, but for a chance of about 2⁻⁴⁰. */
export function hashPattern(team: Team, { rows, nonzeros, indptr, indices }: Pattern): string {
  const hash = (list: Ints, length: number) =>
    team.run(kernels('ordering').hashList, length, BLOCK_ENTRIES, { list });
  return `${hash(indptr, rows + 1)} ${hash(indices, nonzeros)}`;
}

/** The pattern of B + Bᵀ off its diagonal, where row i of `csr` is row `partners[i]` of B. */
export function mirrored(arena: Arena, csr: Pattern, partners: Ints): Pattern {
  const { invertOrder, findLacking, mergeLacking } = kernels('ordering');
  const { rows, indptr, indices } = csr;
  const starts = arena.zeros('i32', rows + 1);
  const neighbours = arena.uninitialized('i32', 2 * csr.nonzeros + 1);
  const graph = { size: rows, starts, neighbours, weights: partners };
  const grain = vertexGrain({ size: rows, starts: indptr });
  arena.scoped((scratch) => {
    const lists = intArrays(scratch, rows, 'rows', 'cursors');
    const heads = filled(scratch, rows, -1);
    const seenBy = filled(scratch, rows, -1);
    const links = scratch.uninitialized('i32', 2 * csr.nonzeros);
    const m = new HeapRecord(scratch, 'Mirror', { indptr, indices, ...lists, heads, links });
    oneThread.run(invertOrder, rows, BLOCK_ENTRIES, { order: partners, inverse: lists.rows });
    oneThread.run(findLacking, rows, grain, { m });
    oneThread.run(mergeLacking, rows, grain, { m, graph, seenBy });
  });
  return { rows, nonzeros: listed(graph), indptr: starts, indices: neighbours };
}

/** The graph of a matrix with its rows permuted, a group of like unknowns to a vertex. */
export class GroupedGraph implements Graph {
  size: number;
  starts: Ints;
  neighbours: Ints;
  weights: Ints;
  /** By unknown: its vertex. */
  readonly groups: Ints;
  /** Whether each unknown is the vertex of the same number. */
  private isUngrouped: boolean;
  private readonly arena: Arena;

  /** It may use the arrays of `csr` as its own. */
  constructor(context: Context, csr: HeapCsr, partners: Ints | undefined) {
    const { findLeaders, openGroups, linkGroups, weighGroups } = kernels('ordering');
    const { arena, team } = context;
    const n = csr.rows;
    this.arena = arena;
    this.groups = identity(arena, n);
    const { groups } = this;
    const scratch = { arena: arena.child(), team };
    const own = partners ? undefined : fingerprintsOf(scratch, csr);
    const whole = arena.child();
    const pattern = own?.isSymmetric ? csr : mirrored(whole, csr, partners ?? groups);
    const { fingerprints } = own?.isSymmetric ? own : fingerprintsOf(scratch, pattern);
    const leaders = scratch.arena.uninitialized('i32', n);
    const graph = { size: n, starts: pattern.indptr, neighbours: pattern.indices, weights: groups };
    const grain = vertexGrain(graph);
    const size = team.run(findLeaders, n, grain, { graph, fingerprints, leaders });
    const keepsOrder = !isScattered(graph);
    this.isUngrouped = keepsOrder && size > MOST_GROUPS * n;
    if (this.isUngrouped) {
      this.size = n;
      this.starts = graph.starts;
      this.neighbours = graph.neighbours;
      this.weights = filled(arena, n, 1);
    } else {
      this.size = size;
      this.starts = arena.zeros('i32', size + 1);
      this.weights = filled(arena, size, 0);
      const g = new HeapRecord(scratch.arena, 'Grouping', {
        graph,
        leaders,
        numbers: scratch.arena.uninitialized('i32', n),
        firsts: scratch.arena.uninitialized('i32', size + 1),
      });
      const room = oneThread.run(openGroups, n, BLOCK_ENTRIES, { g, keepsOrder });
      this.neighbours = arena.uninitialized('i32', room + 1);
      oneThread.run(linkGroups, size, grain, { g, small: this });
      oneThread.run(weighGroups, n, BLOCK_ENTRIES, { g, groups, weights: this.weights });
      whole.dispose();
    }
    scratch.arena.dispose();
  }

  /** A vertex with more neighbours than this is ordered last, as in Davis's AMD. */
  get denseDegree(): number {
    return Math.floor(10 * Math.sqrt(this.size));
  }

  /** Becomes the graph of some clusters of its vertices. */
  merge({ size, starts, neighbours, weights }: Graph, clusterOf: Ints): void {
    const { groups } = this;
    oneThread.run(kernels('ordering').mergeGroups, groups.length, BLOCK_ENTRIES, {
      groups,
      clusterOf,
    });
    this.size = size;
    this.starts = starts;
    this.neighbours = neighbours;
    this.weights = weights;
    this.isUngrouped = false;
  }

  /** From an order of the vertices, writes one of the unknowns. */
  expand(order: Ints, expanded: Ints): void {
    this.convert(kernels('ordering').expandOrder, order, expanded);
  }

  /**
   * Changes an order of the vertices as `change` does that of their unknowns, but keeps groups
   * whole.
   */
  reorderUnknowns(order: Ints, change: (expanded: Ints) => void): void {
    if (this.isUngrouped) {
      change(order);
      return;
    }
    this.arena.scoped((scratch) => {
      const expanded = scratch.uninitialized('i32', this.groups.length);
      this.expand(order, expanded);
      change(expanded);
      this.convert(kernels('ordering').collapseOrder, order, expanded);
    });
  }

  private convert(
    kernel: SingleModules['ordering']['expandOrder'],
    order: Ints,
    expanded: Ints,
  ): void {
    const { groups } = this;
    this.arena.scoped((scratch) => {
      const next = scratch.zeros('i32', this.size);
      kernel({ graph: this, order, count: groups.length, groups, next, expanded });
    });
  }
}
