// A matrix in tiles. kernels/operators/sparse/tiles has the format.
import type { Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { TILE_BITS } from '../../runtime/generated/constants.js';
import type { Records } from '../../runtime/generated/kernels.js';
import { kernels } from '../../runtime/kernels.js';
import { profile } from '../../runtime/profile.js';
import { oneThread } from '../../runtime/team.js';
import type { HeapCsr } from '../../sparse/csr.js';
import { isScattered } from './locality.js';
import { bytesOf } from './sliced.js';
import { MatrixSystem, type RowSystem } from './system.js';

/** The most that a word has room for. Each band fetches all of x, so wider ones are faster. */
const MOST_BAND_ROWS = 2 ** (32 - TILE_BITS);
/** Enough to share among threads, though a network's first band may hold a third of its entries. */
const LEAST_BANDS = 8;
/** A smaller x stays in the last cache, and the rows as they are do as well. */
const LEAST_ROWS = 600_000;

export function gainsFromTiles(A: HeapCsr): boolean {
  return A.rows >= LEAST_ROWS && isScattered(A);
}

/** For vectors in f64. On a network of two million nodes, its product is twice as fast as the rows'. */
export class TiledSystem extends MatrixSystem {
  private readonly tiles: Records['Tiles'];
  private readonly bands: number;
  private readonly bytes: number;

  /** Sorts the entries of `rows` in place, which is the end of that system. */
  constructor(context: Context, { csr: A, traits, rowWeights }: RowSystem) {
    super(context, traits, undefined, rowWeights, A.rows);
    const { rows, indices: places, data: values } = A;
    const bandRows = Math.min(MOST_BAND_ROWS, 4 * Math.ceil(rows / (4 * LEAST_BANDS)));
    const across = Math.ceil(rows / 2 ** TILE_BITS);
    this.bands = Math.ceil(rows / bandRows);
    this.bytes = bytesOf(places, values);
    const starts = context.arena.zeros('i32', this.bands * (across + 1));
    this.tiles = { rows, bandRows, across, starts, places, values };
    const indptr = A.indptr.view();
    let most = 0;
    for (let top = 0; top < rows; top += bandRows)
      most = Math.max(most, indptr[Math.min(rows, top + bandRows)] - indptr[top]);
    context.arena.scoped((scratch) => {
      const columns = scratch.uninitialized('i32', most);
      const data = scratch.uninitialized('f64', most);
      oneThread.run(kernels('tiles').cutTiles, this.bands, 1, {
        A,
        columns,
        data,
        out: this.tiles,
      });
    });
  }

  multiply(x: Vector, out: Vector): number {
    return this.run(undefined, x, out);
  }

  residual(b: Vector, x: Vector, r: Vector): number {
    return this.run(b, x, r);
  }

  private run(b: Vector | undefined, x: Vector, out: Vector): number {
    profile.moves(this.bytes + bytesOf(x, out));
    const args = { A: this.tiles, b: b?.as('f64'), x: x.as('f64'), out: out.as('f64') };
    return this.context.team.run(kernels('tiles').multiplyTiles, this.bands, 1, args);
  }
}
