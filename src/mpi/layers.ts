// Copies runs of equal layers between ranks: those of a grid along its last axis, or rows.
import type { Communicator } from './communicator.js';
import { lengthOf, overlap, type Partition, type Range } from './partition.js';

type LayerValues = Float32Array | Float64Array | Uint8Array;

/** An array of whole layers, and the first of them. */
export interface Layers {
  readonly values: LayerValues;
  readonly first: number;
}

/** Where a run of layers is stored. The pieces' lengths may depend on `count` alone. */
export type Pieces = (start: number, count: number) => LayerValues[];

interface LayerRun {
  readonly rank: number;
  /** In the numbering of the owner, and of the rank that wants it. They differ round a period. */
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** Brings each rank the layers that it wants, from their owners. */
export class LayerTransfer {
  private readonly sends: LayerRun[] = [];
  private readonly receives: LayerRun[] = [];

  /** A wanted range may pass an end of the axis, and then goes on from the other end. */
  constructor(
    private readonly mpi: Communicator,
    partition: Partition,
    wanted: (owned: Range, rank: number) => Range,
    private readonly layerLength = 1,
  ) {
    const { total } = partition;
    const owned = partition.of(mpi.rank);
    const ownWish = wanted(owned, mpi.rank);
    partition.ranges().forEach((theirs, rank) => {
      const add = (runs: LayerRun[], has: Range, wish: Range) => {
        if (lengthOf(has) === 0) return;
        for (let shift = total * Math.floor(wish[0] / total); shift < wish[1]; shift += total) {
          const common = overlap([has[0] + shift, has[1] + shift], wish);
          const count = lengthOf(common);
          if (count > 0) runs.push({ rank, from: common[0] - shift, to: common[0], count });
        }
      };
      add(this.sends, owned, wanted(theirs, rank));
      add(this.receives, theirs, ownWish);
    });
  }

  /** With one array, it fills the layers round those that the rank owns. */
  run(source: Layers, target = source): void {
    const { layerLength } = this;
    const piecesOf =
      ({ values, first }: Layers): Pieces =>
      (start, count) => [
        values.subarray((start - first) * layerLength, (start - first + count) * layerLength),
      ];
    this.runPieces(piecesOf(source), target === source ? undefined : piecesOf(target));
  }

  /** `run`, for layers that are not stored one after another. */
  runPieces(source: Pieces, target = source): void {
    const { mpi } = this;
    const parcels = (runs: LayerRun[], piecesOf: (run: LayerRun) => LayerValues[]) =>
      runs
        .filter(({ rank }) => rank !== mpi.rank)
        .flatMap((run) => piecesOf(run).map((data) => ({ rank: run.rank, data })));
    mpi.exchange(
      parcels(this.sends, (run) => source(run.from, run.count)),
      parcels(this.receives, (run) => target(run.to, run.count)),
    );
    for (const { rank, from, to, count } of this.receives) {
      if (rank !== mpi.rank || (target === source && from === to)) continue;
      const copies = target(to, count);
      for (const [k, piece] of source(from, count).entries()) copies[k].set(piece);
    }
  }
}
