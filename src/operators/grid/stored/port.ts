import type { Arena, HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { gridKernels, kernels } from '../../../runtime/kernels.js';
import { Team } from '../../../runtime/team.js';
import { product, type Triple, triple } from '../problem.js';
import { type Box, fillBox, gather, naturalBox, type Region, scatter } from './boxes.js';
import type { GridArray } from './planes.js';

const BUFFER_LENGTH = 32768;

/** The magnitudes of a field. */
export interface Extremes {
  readonly largest: number;
  /** The smallest that is not zero, or Infinity. */
  readonly smallest: number;
  readonly hasZero: boolean;
}

/** Copies between the caller's arrays and a region of a layout, through a buffer that stays in the cache. */
export class Port {
  private readonly arena: Arena;
  private readonly buffer: HeapArray<'f64'>;
  /** The buffer is in this thread's cache. */
  private readonly team = new Team();

  constructor(
    { arena }: Context,
    private readonly region: Region,
  ) {
    this.arena = arena;
    this.buffer = arena.uninitialized('f64', Math.min(BUFFER_LENGTH, product(region.shape)));
  }

  write(values: Float64Array, array: GridArray): void {
    this.forEachPiece((box, start, end) => {
      this.buffer.view().set(values.subarray(start, end));
      scatter(this.team, box, array);
    });
  }

  /** Writes a field times `factor`, and measures it as it was given. */
  load(values: number | Float64Array, array: GridArray, factor = 1): Extremes {
    if (typeof values === 'number') {
      fillBox({ arena: this.arena, team: this.team }, array, factor * values, this.region);
      const size = Math.abs(values);
      return { largest: size, smallest: size || Infinity, hasZero: size === 0 };
    }
    const { buffer, team } = this;
    const { inverseOfSmallest, hasZero } = gridKernels('stencil', 'f64');
    const found = { largest: 0, smallest: Infinity, hasZero: false };
    this.forEachPiece((box, start, end) => {
      const count = end - start;
      buffer.view().set(values.subarray(start, end));
      // The kernels run on to a whole SIMD vector.
      buffer.view().fill(0, count, count + 3);
      const largest = team.max(kernels('vector', 'f64').largest, count, count, { x: buffer });
      const inverse = team.max(inverseOfSmallest, count, count, { values: buffer });
      found.largest = Math.max(found.largest, largest);
      found.smallest = Math.min(found.smallest, 1 / inverse);
      found.hasZero ||= team.max(hasZero, count, count, { values: buffer }) > 0;
      scatter(team, box, array, factor);
    });
    return found;
  }

  read(array: GridArray, values: Float64Array): void {
    this.forEachPiece((box, start, end) => {
      gather(this.team, array, box);
      values.set(this.buffer.view().subarray(0, end - start), start);
    });
  }

  /** Cuts the grid into boxes that fit in the buffer, and are ranges of the caller's order too. */
  private forEachPiece(copy: (box: Box, start: number, end: number) => void): void {
    const { shape, origin } = this.region;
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
