import { InputError } from '../errors.js';
import type { CsrArrays } from '../sparse/csr.js';
import { type CsrInput, readCsr } from '../sparse/input.js';
import { asFloat64, checkInteger, type NumberArray, show } from '../validation.js';
import { together } from './agreement.js';
import { Communicator, type Traffic } from './communicator.js';
import { DistributedGrid, type SlabOptions } from './grid/diffusion.js';
import { LayerTransfer } from './layers.js';
import { Partition } from './partition.js';
import { DistributedMatrix } from './sparse/matrix.js';
import { emptyRows, MOST_UNKNOWNS } from './sparse/rows.js';

function readRows(rows: CsrInput): CsrArrays {
  if (rows?.shape?.[0] !== 0) return readCsr('matrix', rows, MOST_UNKNOWNS);
  if (rows.data?.length) throw new InputError('matrix: shape has no rows, but data has entries');
  return emptyRows(0, checkInteger('matrix: shape[1]', rows.shape[1], 1));
}

/** The ranks that the launcher started. All of them must call `matrix`, `diffusion`, `sum` and `gather` together. */
export class World {
  /** This process's number, from 0. */
  readonly rank: number;
  /** How many ranks there are. */
  readonly size: number;
  /** @internal */
  readonly mpi: Communicator;

  /** @internal */
  constructor() {
    this.mpi = new Communicator();
    this.rank = this.mpi.rank;
    this.size = this.mpi.size;
  }

  /** What this rank has sent so far. */
  get traffic(): Traffic {
    return { ...this.mpi.traffic };
  }

  /** This rank's even share of `count` rows or layers: its first, and the one after its last. */
  share(count: number): readonly [number, number] {
    return Partition.even(checkInteger('share: count', count, 0), this.size).of(this.rank);
  }

  /**
   * A square matrix from each rank's own rows, which follow those of the rank before. `shape` is
   * this rank's rows, perhaps 0, and the whole matrix's columns. A `SparseMatrix` will do.
   */
  matrix(rows: CsrInput): DistributedMatrix {
    return new DistributedMatrix(
      this.mpi,
      together(this.mpi, () => readRows(rows)),
    );
  }

  /** The grid of `diffusion`, cut along its last axis into a slab for each rank. */
  diffusion(options: SlabOptions): DistributedGrid {
    return new DistributedGrid(this.mpi, options);
  }

  /** The sum of a number over all ranks. */
  sum(value: number): number {
    if (typeof value !== 'number')
      throw new InputError(`sum: expected a number, got ${show(value)}`);
    return this.mpi.sum(value);
  }

  /** Joins each rank's part of a vector. Rank 0 gets the whole, and the others get undefined. */
  gather(part: NumberArray): Float64Array | undefined {
    const { mpi } = this;
    const values = together(mpi, () => asFloat64('gather: part', part));
    const parts = Partition.ofCounts(mpi, values.length);
    const whole = new Float64Array(this.rank === 0 ? parts.total : 0);
    new LayerTransfer(mpi, parts, (_, rank) => [0, rank === 0 ? parts.total : 0], 1).run(
      { values, first: parts.of(this.rank)[0] },
      { values: whole, first: 0 },
    );
    return this.rank === 0 ? whole : undefined;
  }
}

let world: World | undefined;

/**
 * Starts MPI, with the library that matches the launcher, and ends it when the process exits. A
 * later call returns the same world. An error that nothing catches on one rank ends all ranks.
 */
export function init(): World {
  world ??= new World();
  return world;
}
