import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { Team } from '../../../runtime/team.js';
import { product, type Triple, triple } from '../problem.js';
import { type Box, gather, naturalBox, scatter } from './boxes.js';
import type { GridLayout } from './layout.js';
import type { GridArray } from './planes.js';

const BUFFER_LENGTH = 32768;

/** Copies between the caller's arrays and a layout, through a buffer that stays in the cache. */
export class Port {
  private readonly buffer: HeapArray<'f64'>;
  /** The buffer is in this thread's cache. */
  private readonly team = new Team();

  constructor(
    { arena }: Context,
    private readonly layout: GridLayout,
  ) {
    this.buffer = arena.uninitialized('f64', Math.min(BUFFER_LENGTH, layout.unknowns));
  }

  write(values: Float64Array, array: GridArray): void {
    this.forEachPiece((box, start, end) => {
      this.buffer.view().set(values.subarray(start, end));
      scatter(this.team, box, array);
    });
  }

  read(array: GridArray, values: Float64Array): void {
    this.forEachPiece((box, start, end) => {
      gather(this.team, array, box);
      values.set(this.buffer.view().subarray(0, end - start), start);
    });
  }

  /** Cuts the grid into boxes that fit in the buffer, and are ranges of the caller's order too. */
  private forEachPiece(copy: (box: Box, start: number, end: number) => void): void {
    const { shape, origin } = this.layout;
    const sizes = [1, shape[0], shape[0] * shape[1]];
    const most = triple((axis) => Math.max(1, Math.floor(BUFFER_LENGTH / sizes[axis])));
    let start = 0;
    for (let k = 0; k < shape[2]; k += most[2]) {
      for (let j = 0; j < shape[1]; j += most[1]) {
        for (let i = 0; i < shape[0]; i += most[0]) {
          const first: Triple<number> = [i, j, k];
          const counts = triple((axis) => Math.min(most[axis], shape[axis] - first[axis]));
          const corner = triple((axis) => origin[axis] + first[axis]);
          copy(naturalBox(this.buffer, counts, corner), start, start + product(counts));
          start += product(counts);
        }
      }
    }
  }
}
