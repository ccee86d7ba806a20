import type { HeapArray, Vector } from '../../runtime/arena.js';
import { kernels } from '../../runtime/kernels.js';
import type { Team } from '../../runtime/team.js';
import { BLOCK_ENTRIES } from '../../sparse/csr.js';
import type { MatrixCycle } from './sparse-levels.js';

/** One cycle of algebraic multigrid for a block of a larger system, on f64 vectors in the block's order. */
export class BlockCycle {
  private readonly r: Vector;
  private readonly e: Vector;

  constructor(
    readonly cycle: MatrixCycle,
    private readonly team: Team,
  ) {
    this.r = cycle.system.space.create(cycle.precision);
    this.e = cycle.system.space.create(cycle.precision);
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
