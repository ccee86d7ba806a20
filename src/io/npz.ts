// The archives of scipy.sparse.save_npz: a .npy file for each array of a CSR, CSC, BSR, COO or DIA
// matrix. The long arrays are unpacked side by side, a batch at a time.
import { BATCH, toIndices } from './binary.js';
import { ByteStream } from './bytes.js';
import type { Entries } from './entries.js';
import { NpyArray } from './npy.js';
import { quote } from './origin.js';
import type { ZipMember } from './zip.js';

/** The row and the column of each value of a batch. */
type Places = [rows: Int32Array, columns: Int32Array];
/** Finds the places of `count` values, from value number `first` on. */
type Locator = (first: number, count: number) => Promise<Places>;

export function isSparseArchive(members: readonly ZipMember[]): boolean {
  return ['data.npy', 'shape.npy'].every((name) => members.some((member) => member.name === name));
}

export async function readNpz(members: readonly ZipMember[], entries: Entries): Promise<void> {
  const archive = new SparseArchive(members, entries);
  try {
    await archive.read();
  } finally {
    await archive.close();
  }
}

class SparseArchive {
  private readonly streams: ByteStream[] = [];
  private rows = 1;
  private columns = 1;

  constructor(
    private readonly members: readonly ZipMember[],
    private readonly entries: Entries,
  ) {}

  async read(): Promise<void> {
    const { entries } = this;
    const format = await (await this.open('format')).readText();
    const shape = await this.open('shape');
    if (shape.size !== 1 && shape.size !== 2) {
      throw shape.origin.error(`the array has ${shape.size} dimensions, but a matrix has 2`);
    }
    // SciPy lays out a one-dimensional array as a single row.
    [this.rows, this.columns] = [1, ...(await readIndices(shape, 2, 2 ** 31))].slice(-2);
    const data = await this.open('data');
    const { rows, columns } = this;
    const dense = format === 'dia';
    const { complex } = data;
    entries.begin({ rows, columns, count: data.size, symmetry: 'general', dense, complex });
    const locate = await this.locator(format, data);
    for (let first = 0; first < data.size; first += BATCH) {
      const values = await data.read(BATCH);
      const places = await locate(first, Math.min(BATCH, data.size - first));
      entries.addInterleaved(...places, values);
    }
  }

  async close(): Promise<void> {
    for (const stream of this.streams) await stream.close();
  }

  private locator(format: string, data: NpyArray): Promise<Locator> {
    const dimensions = { csr: 1, csc: 1, coo: 1, dia: 2, bsr: 3 }[format];
    if (typeof dimensions !== 'number') {
      throw data.origin.error(`the format is ${quote(format)}; save the matrix after tocsr()`);
    }
    if (data.shape.length !== dimensions || (format === 'bsr' && data.fortranOrder)) {
      throw data.origin.error(`the array's layout does not suit ${format}; save it after tocsr()`);
    }
    if (format === 'coo') return this.coordinates(data);
    return format === 'dia' ? this.diagonals(data) : this.compressed(data, format === 'csc');
  }

  private async coordinates(data: NpyArray): Promise<Locator> {
    const isVector = !this.members.some((member) => member.name === 'row.npy');
    const rows = isVector ? undefined : await this.open('row', data.size);
    const columns = await this.open(isVector ? 'coords' : 'col', data.size);
    return async (_, count) => [
      rows ? await readIndices(rows, count, this.rows) : new Int32Array(count),
      await readIndices(columns, count, this.columns),
    ];
  }

  /** CSR and CSC are BSR with 1×1 blocks. */
  private async compressed(data: NpyArray, byColumns: boolean): Promise<Locator> {
    const [blocks, height = 1, width = 1] = data.shape;
    const [outer, inner] = byColumns ? [this.columns, this.rows] : [this.rows, this.columns];
    const indptr = await this.open('indptr', outer / height + 1);
    const starts = await readIndices(indptr, indptr.size, Math.min(blocks + 1, 2 ** 31));
    const falls = starts.some((start, k) => start < starts[k - 1]);
    if (falls || starts[0] !== 0 || starts.at(-1) !== blocks) {
      throw indptr.origin.error(`the values must rise from 0 to ${blocks}, the number of entries`);
    }
    const indices = await this.open('indices', blocks);
    const area = height * width;
    let [line, block, index] = [0, -1, 0];
    return async (first, count) => {
      const fresh = Math.ceil((first + count) / area) - (block + 1);
      const batch = await readIndices(indices, fresh, Math.floor(inner / width));
      const places = [new Int32Array(count), new Int32Array(count)] as const;
      for (let k = 0, next = 0, within = first % area; k < count; k++, within++) {
        if (within === area) within = 0;
        if (within === 0) {
          index = batch[next++];
          block++;
          while (starts[line + 1] <= block) line++;
        }
        places[0][k] = line * height + Math.floor(within / width);
        places[1][k] = index * width + (within % width);
      }
      return byColumns ? [places[1], places[0]] : [places[0], places[1]];
    };
  }

  /** Value `(d, j)` lies in column `j` and row `j - offsets[d]`, if the matrix has that row. */
  private async diagonals(data: NpyArray): Promise<Locator> {
    const [diagonals, length] = data.shape;
    const offsets = await (await this.open('offsets', diagonals)).read();
    if (!offsets.every(Number.isInteger)) throw data.origin.error('the offsets are not whole');
    return async (first, count) => {
      const places = [new Int32Array(count), new Int32Array(count)] as const;
      for (let k = 0; k < count; k++) {
        const at = first + k;
        const diagonal = data.fortranOrder ? at % diagonals : Math.floor(at / length);
        const column = data.fortranOrder ? Math.floor(at / diagonals) : at % length;
        const row = column - offsets[diagonal];
        // Padding goes to row -1, which no range of rows keeps.
        const isInside = row >= 0 && row < this.rows && column < this.columns;
        places[0][k] = isInside ? row : -1;
        places[1][k] = isInside ? column : -1;
      }
      return [places[0], places[1]];
    };
  }

  private async open(name: string, size?: number): Promise<NpyArray> {
    const { origin } = this.entries;
    const member = this.members.find((candidate) => candidate.name === `${name}.npy`);
    if (!member) throw origin.error(`${name}.npy is missing; write the file with save_npz`);
    const stream = new ByteStream(member.open());
    this.streams.push(stream);
    const array = await NpyArray.open(stream, origin.member(member.name));
    if (size !== undefined && array.size !== size) {
      throw array.origin.error(`the array has ${array.size} values, but the matrix needs ${size}`);
    }
    return array;
  }
}

async function readIndices(array: NpyArray, count: number, limit: number): Promise<Int32Array> {
  if (array.complex) throw array.origin.error('the indices are complex');
  return toIndices(array.origin, await array.read(count), limit);
}
