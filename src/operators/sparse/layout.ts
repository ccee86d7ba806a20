// Where each row of a square matrix sits in its vectors, and in what order a sweep visits them.
import type { Arena, HeapArray } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { LENGTH_KEYS } from '../../runtime/generated/constants.js';
import { kernels } from '../../runtime/kernels.js';
import { oneThread } from '../../runtime/team.js';
import { BLOCK_ENTRIES, type HeapCsr, rowGrain } from '../../sparse/csr.js';

/**
 * All but 'natural' put rows that are not coupled in each slice of four, so that Gauss-Seidel runs
 * on SIMD:
 * - 'wavefront' sweeps as the natural order would;
 * - 'multicolour' takes few colours, greedily, which on a five-point grid are red and black;
 * - 'blocked' does that inside blocks that fit the cache, and colours the blocks too, so that
 *   threads can share a sweep (after Iwashita, Nakashima and Takahashi, 2012).
 */
export type Ordering = 'natural' | 'wavefront' | 'multicolour' | 'blocked';

/** Spans of slices that do not read each other, as pairs of a first slice and an end. */
export type SweepStage = HeapArray<'i32'>;

export interface Layout {
  readonly slices: number;
  /** The row in each slot, or -1, and the slot of each row. Both are absent in the natural order. */
  readonly rows?: HeapArray<'i32'>;
  readonly slots?: HeapArray<'i32'>;
  /** The stages of a forward sweep. */
  readonly stages: readonly SweepStage[];
}

/** A layout, with what it takes to split the matrix for it. */
export interface Plan extends Layout {
  /** Each row's place in a sweep. In the natural order there is none, and U is empty. */
  readonly ranks?: HeapArray<'i32'>;
  /** The entries of L by slot, and then those of U. */
  readonly lengths: HeapArray<'i32'>;
}

const LEAST_BLOCK_ROWS = 1024;
const MOST_BLOCKS = 2048;

/** `scratch` receives the part of the plan that is no part of the layout. */
export function planLayout(
  csr: HeapCsr,
  ordering: Ordering,
  context: Context,
  scratch: Arena,
): Plan {
  if (ordering === 'natural') return planNatural(csr, { arena: scratch, team: context.team });
  const { arena, team } = context;
  const { rankRows, countParts, assignSlots } = kernels('layout');
  const count = csr.rows;
  const shift = Math.ceil(Math.log2(ordering === 'blocked' ? blockRows(csr) : count));
  const blocks = Math.ceil(count / 2 ** shift);
  const ranks = scratch.zeros('i32', count);
  return scratch.scoped((temporary) => {
    const stageOf = temporary.zeros('i32', blocks);
    if (ordering === 'wavefront') {
      oneThread.run(kernels('layout').colourWavefronts, count, rowGrain(csr), {
        A: csr,
        colours: ranks,
      });
    } else {
      temporary.scoped((arena) => colourBlocks(csr, shift, ranks, stageOf, { arena, team }));
    }
    const [starts, lower, upper] = [0, 1, 2].map(() => temporary.uninitialized('i32', count));
    const bases = temporary.zeros('i32', blocks + 1);
    const ranking = { shift, rows: count, ranks, starts, bases };
    team.run(rankRows, blocks, 1, { stages: stageOf, ranking });
    team.run(kernels('layout').sumLengths, blocks, blocks, { indptr: bases });
    team.run(countParts, count, rowGrain(csr), { A: csr, ranks, lower, upper });

    const slotCount = bases.view()[blocks];
    const slots = arena.uninitialized('i32', count);
    const rows = arena.uninitialized('i32', slotCount);
    const lengths = scratch.uninitialized('i32', 2 * slotCount);
    const sorting = Array.from({ length: blocks > 1 ? team.threads : 1 }, () =>
      temporary.uninitialized('i32', LENGTH_KEYS + Math.min(count, 2 ** shift)),
    );
    const out = { count: slotCount, slots, rows, lengths };
    team.run(assignSlots, blocks, 1, { ranking, lower, upper, out, scratch: sorting });

    const slices = slotCount / 4;
    const spans =
      blocks > 1
        ? spansOfBlocks(stageOf.view(), bases.view())
        : spansOfColours(starts.view(), slices, Math.ceil(rowGrain(csr) / 4));
    return { slices, rows, slots, stages: uploadStages(arena, spans), ranks, lengths };
  });
}

function planNatural(csr: HeapCsr, { arena, team }: Context): Plan {
  const slices = Math.ceil(csr.rows / 4);
  const lengths = arena.zeros('i32', 8 * slices);
  team.run(kernels('layout').countParts, csr.rows, rowGrain(csr), {
    A: csr,
    lower: lengths,
    upper: lengths.subarray(4 * slices),
  });
  return { slices, stages: [], lengths };
}

function blockRows({ rows, nonzeros }: HeapCsr): number {
  return Math.max(
    LEAST_BLOCK_ROWS,
    rows / MOST_BLOCKS,
    (BLOCK_ENTRIES * rows) / Math.max(rows, nonzeros),
  );
}

function colourBlocks(
  csr: HeapCsr,
  shift: number,
  colours: HeapArray<'i32'>,
  stageOf: HeapArray<'i32'>,
  { arena, team }: Context,
): void {
  const layout = kernels('layout');
  const blocks = stageOf.length;
  const couplings = arena.zeros('u8', blocks * blocks);
  const room = 16 * (Math.min(csr.rows, 2 ** shift) + 1);
  const scratch = Array.from({ length: blocks > 1 ? team.threads : 1 }, () =>
    arena.uninitialized('u8', room),
  );
  team.run(layout.colourBlocks, blocks, 1, { shift, A: csr, colours, couplings, scratch });
  const barred = arena.zeros('i32', blocks);
  oneThread.run(layout.stageBlocks, blocks, 64, { blocks, couplings, barred, stages: stageOf });
}

/** Each block is a span of its stage. */
function spansOfBlocks(stageOf: Int32Array, bases: Int32Array): number[][] {
  const stages: number[][] = [];
  stageOf.forEach((stage, block) => {
    stages[stage] ??= [];
    stages[stage].push(bases[block] / 4, bases[block + 1] / 4);
  });
  return stages;
}

/** A large colour is a stage of several spans; small ones run together, as one span. */
function spansOfColours(ends: Int32Array, slices: number, grain: number): number[][] {
  const stages: number[][] = [];
  for (let colour = 0, first = 0; first < slices; colour++) {
    const end = Math.ceil(ends[colour] / 4);
    const previous = stages.at(-1);
    if (previous?.length === 2 && end - previous[0] <= grain) {
      previous[1] = end;
    } else {
      const spans = [];
      for (let at = first; at < end; at += grain) spans.push(at, Math.min(end, at + grain));
      stages.push(spans);
    }
    first = end;
  }
  return stages;
}

function uploadStages(arena: Arena, stages: number[][]): SweepStage[] {
  const all = arena.copyOf('i32', stages.flat());
  let next = 0;
  return stages.map(({ length }) => {
    next += length;
    return all.subarray(next - length, next);
  });
}
