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
    this.moveIn(b);
    this.cycle.apply(this.r, this.e);
    this.moveOut(factor * this.cycle.system.scale, x);
  }

  /** out ← the block times x, in the cycle's precision, which may work in place. */
  multiply(x: HeapArray<'f64'>, out: HeapArray<'f64'>): void {
    const { system } = this.cycle;
    this.moveIn(x);
    system.multiply(this.r, this.e);
    this.moveOut(1 / system.scale, out);
  }

  private moveIn(source: HeapArray<'f64'>): void {
    const { precision, system } = this.cycle;
    const args = { source, to: system.slots, target: this.r };
    this.team.run(kernels('saddle', precision).moveIn, source.length, BLOCK_ENTRIES, args);
  }

  private moveOut(factor: number, target: HeapArray<'f64'>): void {
    const { precision, system } = this.cycle;
    const args = { factor, from: system.slots, source: this.e, target };
    this.team.run(kernels('saddle', precision).moveOut, target.length, BLOCK_ENTRIES, args);
  }
}
