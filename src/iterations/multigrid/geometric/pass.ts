import type { HeapGrid } from '../../../operators/grid/uniform/heap-grid.js';
import type { Precision, Vector } from '../../../runtime/arena.js';
import { HeapRecord } from '../../../runtime/arguments.js';
import type { Context } from '../../../runtime/context.js';
import { StageVector } from '../../../runtime/generated/constants.js';
import type { Records } from '../../../runtime/generated/kernels.js';
import { gridKernels } from '../../../runtime/kernels.js';
import { profile } from '../../../runtime/profile.js';

export interface Stage extends Omit<Records['PassStage'], 'lag'> {
  /** How many layers ahead it reads what the stage before it wrote. */
  readonly reach: number;
}

/** What the passes of one level share. */
export interface PassSetting extends Context {
  readonly precision: Precision;
  readonly grid: HeapGrid;
  readonly next: HeapGrid;
  readonly spare: Vector | undefined;
  readonly scratch: Vector;
  /** How many layers a thread's scratch caches. */
  readonly capacity: number;
}

const LEAST_BLOCK_SLOTS = 4096;
/** More blocks than threads even out a slow core, but each interface reads its layers a second time. */
const BLOCKS_PER_THREAD = 4;
const INTERFACES_PER_GOOD_BLOCK = 6;

export function isShared(
  { length, layers }: Pick<HeapGrid, 'length' | 'layers'>,
  threads: number,
): boolean {
  return threads > 1 && layers > 1 && length >= 2 * LEAST_BLOCK_SLOTS;
}

/** Stages that run together in one pass over a level. See kernels/iterations/multigrid/geometric/pass.ts. */
export class Pass {
  private readonly record: HeapRecord<'Pass'>;
  /** 0 if even a single block would be too short. */
  private readonly blocks: number;
  private readonly interfaces: number;
  private readonly bytes: number;

  constructor(
    private readonly setting: PassSetting,
    stages: readonly Stage[],
  ) {
    const { arena, precision, grid, next, spare, scratch, capacity } = setting;
    const wraps = grid.layers > 1 && grid.stencil.axes[2].sides[0] === 'periodic';
    // A periodic axis of odd length joins two layers of one colour, so no block may touch them.
    let depth = wraps ? 0 : -1;
    const lagged = stages.map((stage) => {
      depth += stage.reach;
      return { ...stage, lag: depth };
    });
    this.record = new HeapRecord(arena, 'Pass', {
      grid: grid.record,
      next: next.record,
      spare,
      scratch,
      capacity,
      stages: lagged,
      stageCount: stages.length,
      depth,
    });
    // In a shorter block, the work left at its two edges would overlap.
    const shortest = 2 * depth + capacity + 1;
    this.blocks = Math.max(wraps ? 0 : 1, countBlocks(setting, shortest));
    this.interfaces = wraps ? this.blocks : this.blocks - 1;
    const streams = stages[0].source === StageVector.Zero ? 2 : 3;
    this.bytes = (streams * grid.length + next.length) * (precision === 'f32' ? 4 : 8);
  }

  /** `coarse` is the next level's right-hand side for a restriction, or its solution. */
  run(b: Vector, x: Vector, coarse: Vector): void {
    const { team, precision } = this.setting;
    const { runBlocks, runInterfaces, runInTurn } = gridKernels('geometric', precision);
    const { blocks, interfaces } = this;
    const args = { blocks, pass: this.record, vectors: { b, x, coarse } };
    profile.moves(this.bytes);
    if (blocks === 0) team.run(runInTurn, 1, 1, args);
    else team.run(runBlocks, blocks, 1, args);
    if (interfaces > 0) team.run(runInterfaces, interfaces, 1, args);
  }
}

function countBlocks({ grid, team: { threads } }: PassSetting, shortest: number): number {
  const most = Math.floor(grid.layers / shortest);
  if (!isShared(grid, threads)) return Math.min(1, most);
  const large = Math.floor(grid.length / LEAST_BLOCK_SLOTS);
  const rounds = Math.floor(Math.min(most, large) / INTERFACES_PER_GOOD_BLOCK / threads);
  return Math.min(most, large, threads * Math.max(1, Math.min(BLOCKS_PER_THREAD, rounds)));
}
