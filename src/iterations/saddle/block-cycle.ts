import type { HeapCopy } from '../../operators/sparse/snapshot.js';
import type { HeapArray, Vector } from '../../runtime/arena.js';
import { kernels } from '../../runtime/kernels.js';
import type { Team } from '../../runtime/team.js';
import { BLOCK_ENTRIES } from '../../sparse/csr.js';
import type { Steps } from '../../steps.js';
import type { SetupContext } from '../iteration.js';
import { detectBlockSize } from '../multigrid/algebraic/block-size.js';
import { setUpLevels } from '../multigrid/algebraic/setup.js';
import type { MatrixCycle } from '../multigrid/sparse-levels.js';

/** One cycle of algebraic multigrid for a block of a larger system, on f64 vectors in the block's order. */
export class BlockCycle {
  private readonly r: Vector;
  private readonly e: Vector;

  private constructor(
    readonly cycle: MatrixCycle,
    private readonly team: Team,
  ) {
    this.r = cycle.system.space.create(cycle.precision);
    this.e = cycle.system.space.create(cycle.precision);
  }

  /** Uses up the block. */
  static *create(block: HeapCopy, context: SetupContext): Steps<BlockCycle> {
    const { rows, indptr, indices, data } = block.csr;
    const arrays = { indptr: indptr.view(), indices: indices.view(), data: data.view() };
    const blockSize = detectBlockSize({ shape: [rows, rows], ...arrays });
    return new BlockCycle(yield* setUpLevels(block, context, {}, { blockSize }), context.team);
  }

  /** x ← factor · M b, which may work in place. */
  apply(b: HeapArray<'f64'>, x: HeapArray<'f64'>, factor = 1): void {
    const { cycle, team, r, e } = this;
    const { slots, scale } = cycle.system;
    const { moveIn, moveOut } = kernels('saddle', cycle.precision);
    team.run(moveIn, b.length, BLOCK_ENTRIES, { source: b, to: slots, target: r });
    cycle.apply(r, e);
    team.run(moveOut, x.length, BLOCK_ENTRIES, {
      factor: factor * scale,
      from: slots,
      source: e,
      target: x,
    });
  }
}
