// What the sparse model problems share: their options, their assembly and their shuffle.
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import { seededRandom } from '../random.js';
import { canonicalize } from '../sparse/assemble.js';
import type { CsrArrays } from '../sparse/csr.js';
import { MOST_ENTRIES } from '../sparse/input.js';
import { checkInteger, checkOptions, show } from '../validation.js';
import { type Share, WHOLE } from './share.js';

/** The options of the sparse model problems. */
export interface MeshOptions {
  /** Numbers the nodes at random, and not by position. The default is false. */
  shuffle?: boolean;
  /** Picks the mesh and the shuffle. The default is 0. */
  seed?: number;
}

/** @internal The rows of some nodes, with the columns of all. */
export interface MeshPart {
  readonly rows: CsrArrays;
  /** With these, a node has `blockSize` unknowns and as many coordinates. */
  readonly coordinates?: Float64Array;
  readonly blockSize?: number;
}

/** @internal */
export type MeshRecipe = (size: number, seed: number, share: Share) => MeshPart;

/** Columns are 32-bit, and a node has up to three. */
const MOST_NODES = 700_000_000;

/** The share of `size` to the power `dimensions` nodes, if it is not too large to build. */
export function shareNodes(
  name: string,
  size: number,
  dimensions: number,
  entriesPerNode: number,
  share: Share,
): readonly [number, number] {
  const count = checkInteger(`${name}: size`, size, 1) ** dimensions;
  const [first, end] = share(count);
  if ((end - first) * entriesPerNode <= MOST_ENTRIES && count <= MOST_NODES) return [first, end];
  const limit =
    (end - first) * entriesPerNode > MOST_ENTRIES
      ? `${formatCount(MOST_ENTRIES)} entries`
      : `${formatCount(MOST_NODES)} nodes`;
  throw new InputError(
    `${name}: size ${size} counts nodes along each axis, and is past the limit of ${limit}`,
  );
}

/** @internal The whole of a problem, as its public function gives it. */
export function buildMesh(name: string, recipe: MeshRecipe, size: number, options: MeshOptions) {
  checkOptions(name, options, ['shuffle', 'seed']);
  const { shuffle = false, seed = 0 } = options;
  checkInteger(`${name}: seed`, seed, 0);
  if (typeof shuffle !== 'boolean')
    throw new InputError(`${name}: shuffle must be true or false, got ${show(shuffle)}`);
  const { rows, coordinates, blockSize = 1 } = recipe(size, seed, WHOLE);
  const matrix = SparseMatrix.adopt(rows);
  if (!shuffle) return { matrix, coordinates };
  return {
    matrix: shuffleMatrix(matrix, seed, blockSize),
    coordinates: coordinates && shuffleValues(coordinates, seed, blockSize),
  };
}

/** @internal A random new number for each row. The rows of a node stay together. */
export function randomNumbers(rows: number, blockSize: number, seed: number): Int32Array {
  const numbers = new Int32Array(rows);
  const random = seededRandom(seed + 1);
  for (let row = 0; row < rows; row += blockSize) {
    const other = blockSize * Math.floor(random() * (row / blockSize + 1));
    for (let member = 0; member < blockSize; member++) {
      numbers[row + member] = numbers[other + member];
      numbers[other + member] = row + member;
    }
  }
  return numbers;
}

/** The matrix with its nodes, of `blockSize` rows each, numbered at random. */
export function shuffleMatrix(
  { size, indptr, indices, data }: SparseMatrix,
  seed: number,
  blockSize = 1,
): SparseMatrix {
  const numbers = randomNumbers(size, blockSize, seed);
  const lengths = new Int32Array(size);
  for (let row = 0; row < size; row++) lengths[numbers[row]] = indptr[row + 1] - indptr[row];
  const filler = new RowFiller(lengths);
  for (let row = 0; row < size; row++) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++)
      filler.add(numbers[row], numbers[indices[k]], data[k]);
  }
  return SparseMatrix.adopt(filler.finish(size));
}

/** Values by row, moved as `shuffleMatrix` moves the rows. */
export function shuffleValues(values: Float64Array, seed: number, blockSize: number): Float64Array {
  const moved = new Float64Array(values.length);
  randomNumbers(values.length, blockSize, seed).forEach((number, row) => {
    moved[number] = values[row];
  });
  return moved;
}

/** Builds rows whose lengths are known, from entries in any order, with no repeats. */
export class RowFiller {
  private readonly indptr: Int32Array;
  private readonly next: Int32Array;
  private readonly indices: Int32Array;
  private readonly data: Float64Array;

  constructor(lengths: Int32Array) {
    const indptr = new Int32Array(lengths.length + 1);
    for (let row = 0; row < lengths.length; row++) indptr[row + 1] = indptr[row] + lengths[row];
    this.indptr = indptr;
    this.next = indptr.slice(0, -1);
    this.indices = new Int32Array(indptr[lengths.length]);
    this.data = new Float64Array(this.indices.length);
  }

  add(row: number, column: number, value: number): void {
    const place = this.next[row]++;
    this.indices[place] = column;
    this.data[place] = value;
  }

  finish(columns: number): CsrArrays {
    const { indptr, indices, data, next } = this;
    return canonicalize({ shape: [next.length, columns], indptr, indices, data });
  }
}
