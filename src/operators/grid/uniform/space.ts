import type { Precision, Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { gridKernels } from '../../../runtime/kernels.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import type { HeapGrid } from './heap-grid.js';

export const BLOCK_SLOTS = 32768;

/** The vectors of a grid with a constant stencil. */
export class UniformSpace extends LocalSpace {
  constructor(
    context: Context,
    private readonly grid: HeapGrid,
  ) {
    super(context, grid.length);
  }

  override createUnwritten(precision: Precision): Vector {
    const { arena, team } = this.context;
    const { length, row, record: grid } = this.grid;
    const vector = arena.uninitialized(precision, length);
    const { clearPadding } = gridKernels('uniform-system', precision);
    team.run(clearPadding, length / row, Math.ceil(BLOCK_SLOTS / row), { grid, x: vector });
    return vector;
  }
}
