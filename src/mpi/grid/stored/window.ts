import { triple } from '../../../operators/grid/problem.js';
import { GridLayout } from '../../../operators/grid/stored/layout.js';
import { includes } from '../../../operators/grid/stored/offsets.js';
import type { GridArray } from '../../../operators/grid/stored/planes.js';
import { HeapArray, type Vector } from '../../../runtime/arena.js';
import type { Communicator } from '../../communicator.js';
import { LayerTransfer, type Pieces } from '../../layers.js';
import { lengthOf, type Partition, type Range } from '../../partition.js';
import { withHalo } from '../overlap.js';

export function vectorOf({ precision, pointer, layout }: GridArray): Vector {
  return new HeapArray(precision, pointer, layout.length);
}

/** Some layers of a level, stored by colour as a grid of their own. */
export class Frame {
  readonly layout: GridLayout;

  constructor(
    readonly whole: GridLayout,
    readonly axis: number,
    readonly layers: Range,
  ) {
    const shape = triple((each) => (each === axis ? lengthOf(layers) : whole.shape[each]));
    this.layout = new GridLayout(shape, whole.periodicAxes & ~(1 << axis), whole.axes);
  }

  /** The slots in a vector. */
  get length(): number {
    return lengthOf(this.layers) > 0 ? this.layout.length : 0;
  }

  /** The slots of some layers, padding included: every second layer is a run in each of its planes. */
  slotsOf([first, end]: Range): Range[] {
    const { layout, axis } = this;
    const stride = layout.strides[axis];
    const runs: Range[] = [];
    for (let layer = first; layer < Math.min(end, first + 2); layer++) {
      const position = layer - this.layers[0];
      layout.colors.forEach((color, plane) => {
        if (includes(color, axis) !== (position % 2 === 1)) return;
        const start = layout.startOf(plane) + (position >> 1) * stride;
        runs.push([start, start + Math.ceil((end - layer) / 2) * stride]);
      });
    }
    return runs;
  }

  piecesOf(...vectors: Vector[]): Pieces {
    return (start, count) => {
      const runs = this.slotsOf([start, start + count]);
      return vectors.flatMap((vector) => {
        const values = vector.view();
        return runs.map((run) => values.subarray(...run));
      });
    };
  }
}

/**
 * A rank's slab of one level, and a halo round it. It begins on an even layer, so its colours and
 * coarse unknowns are those of the whole level.
 */
export class StoredWindow extends Frame {
  readonly owned: Range;
  /** Whether the axis is periodic. The halo then goes on round it, even on a single rank. */
  readonly wraps: boolean;

  constructor(
    readonly mpi: Communicator,
    whole: GridLayout,
    axis: number,
    readonly partition: Partition,
    readonly halo: number,
  ) {
    const wraps = includes(whole.periodicAxes, axis);
    super(whole, axis, withHalo(partition, mpi.rank, halo, 2, wraps));
    this.wraps = wraps;
    this.owned = partition.of(mpi.rank);
  }

  get isEmpty(): boolean {
    return lengthOf(this.owned) === 0;
  }

  layersOf(rank: number): Range {
    return withHalo(this.partition, rank, this.halo, 2, this.wraps);
  }

  /** The slots of the halo, to a depth. */
  haloSlots(depth = Infinity): Range[] {
    const { owned, layers } = this;
    return [
      ...this.slotsOf([Math.max(layers[0], owned[0] - depth), owned[0]]),
      ...this.slotsOf([owned[1], Math.min(layers[1], owned[1] + depth)]),
    ];
  }

  clearHalo(vector: Vector, depth?: number): void {
    const values = vector.view();
    for (const run of this.haloSlots(depth)) values.fill(0, ...run);
  }

  /** Returns what copies the neighbours' values into a vector's halo, all of it or to a depth. */
  haloFiller(depth?: number): (vector: Vector) => void {
    const { mpi, partition } = this;
    const transfer = new LayerTransfer(mpi, partition, (_, rank) =>
      depth ? withHalo(partition, rank, depth, 1, this.wraps) : this.layersOf(rank),
    );
    return (vector) => transfer.runPieces(this.piecesOf(vector));
  }
}
