// A rank's rows of a distributed matrix, outside the heap, and how rows travel during a setup.

import type { Arena } from '../../runtime/arena.js';
import { compressTriplets } from '../../sparse/assemble.js';
import { type CsrArrays, type HeapCsr, uploadCsr } from '../../sparse/csr.js';
import type { Communicator, Parcel } from '../communicator.js';
import { lengthOf, type Partition } from '../partition.js';
import { Halo } from './halo.js';

/** Rows whose columns are in the local numbering of `halo`. */
export interface Rows extends CsrArrays {
  readonly halo: Halo;
}

/** Columns are 32-bit integers. */
export const MOST_UNKNOWNS = 2 ** 31 - 1;

type IndexMap = (index: number) => number;

export function mapColumns(csr: CsrArrays, columns: number, renumber: IndexMap): CsrArrays {
  const indices = new Int32Array(csr.indices.length);
  for (let k = 0; k < indices.length; k++) indices[k] = renumber(csr.indices[k]);
  return { shape: [csr.shape[0], columns], indptr: csr.indptr, indices, data: csr.data };
}

/** From rows with global columns, which `columns` shares out. */
export function localise(mpi: Communicator, columns: Partition, csr: CsrArrays): Rows {
  const halo = new Halo(mpi, columns, csr.indices);
  return { ...mapColumns(csr, halo.length, (column) => halo.toLocal(column)), halo };
}

export function withGlobalColumns(rows: Rows): CsrArrays {
  return mapColumns(rows, rows.halo.partition.total, (column) => rows.halo.toGlobal(column));
}

/** The rows from `first` up to `end`. It shares their entries. */
export function sliceRows(csr: CsrArrays, first: number, end: number): CsrArrays {
  const [from, to] = [csr.indptr[first], csr.indptr[end]];
  return {
    shape: [end - first, csr.shape[1]],
    indptr: csr.indptr.slice(first, end + 1).map((start) => start - from),
    indices: csr.indices.subarray(from, to),
    data: csr.data.subarray(from, to),
  };
}

export function emptyRows(rows: number, columns: number): CsrArrays {
  const [indptr, indices] = [new Int32Array(rows + 1), new Int32Array(0)];
  return { shape: [rows, columns], indptr, indices, data: new Float64Array(0) };
}

/** The square block that couples a rank's own unknowns. */
export function ownBlock({ shape: [count], indptr, indices, data }: Rows): CsrArrays {
  const starts = new Int32Array(count + 1);
  const [columns, values] = [new Int32Array(data.length), new Float64Array(data.length)];
  let kept = 0;
  for (let row = 0; row < count; starts[++row] = kept) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (indices[k] >= count) continue;
      columns[kept] = indices[k];
      values[kept++] = data[k];
    }
  }
  return {
    shape: [count, count],
    indptr: starts,
    indices: columns.subarray(0, kept),
    data: values.subarray(0, kept),
  };
}

/** Empty rows follow up to `rows`. Kernels need one row and column, which a rank may not have. */
export function upload(arena: Arena, csr: CsrArrays, rows = csr.shape[0]): HeapCsr {
  const indptr = new Int32Array(Math.max(1, rows) + 1).fill(csr.data.length);
  indptr.set(csr.indptr);
  return uploadCsr(arena, {
    ...csr,
    shape: [indptr.length - 1, Math.max(1, csr.shape[1])],
    indptr,
  });
}

export function download(csr: HeapCsr, rows: number): CsrArrays {
  const indptr = csr.indptr.view().slice(0, rows + 1);
  return {
    shape: [rows, csr.columns],
    indptr,
    indices: csr.indices.view().slice(0, indptr[rows]),
    data: csr.data.view().slice(0, indptr[rows]),
  };
}

/** Some rows as a message: a global row, a column and a value for each entry. */
function pack({ indptr, indices, data }: CsrArrays, rows: Iterable<number>, name: IndexMap) {
  let count = 0;
  for (const row of rows) count += indptr[row + 1] - indptr[row];
  const packed = new Float64Array(3 * count);
  let at = 0;
  for (const row of rows) {
    const global = name(row);
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      packed[at++] = global;
      packed[at++] = indices[k];
      packed[at++] = data[k];
    }
  }
  return packed;
}

function unpack(parcels: Parcel<Float64Array>[], shape: CsrArrays['shape'], place: IndexMap) {
  const count = parcels.reduce((sum, { data }) => sum + data.length / 3, 0);
  const [rows, columns] = [new Int32Array(count), new Int32Array(count)];
  const values = new Float64Array(count);
  let k = 0;
  for (const { data } of parcels) {
    for (let at = 0; at < data.length; at += 3, k++) {
      rows[k] = place(data[at]);
      columns[k] = data[at + 1];
      values[k] = data[at + 2];
    }
  }
  return compressTriplets(shape, rows, columns, values);
}

/** Sends each row to the owner of its global number, which adds up all that it gets for one. */
export function assemble(
  mpi: Communicator,
  partition: Partition,
  csr: CsrArrays,
  name: IndexMap,
): CsrArrays {
  const byOwner = new Map<number, number[]>();
  for (let row = 0; row < csr.shape[0]; row++) {
    const rank = partition.ownerOf(name(row));
    if (!byOwner.get(rank)?.push(row)) byOwner.set(rank, [row]);
  }
  const parcels = [...byOwner].map(([rank, rows]) => ({ rank, data: pack(csr, rows, name) }));
  const received = mpi.deliver(parcels.filter(({ rank }) => rank !== mpi.rank));
  const kept = parcels.filter(({ rank }) => rank === mpi.rank);
  const own = partition.of(mpi.rank);
  return unpack([...kept, ...received], [lengthOf(own), partition.total], (row) => row - own[0]);
}

/** A matrix with a row for each own entry of the halo, and after those the ghosts' rows. */
export function withGhostRows(halo: Halo, csr: CsrArrays): CsrArrays {
  const name = (row: number) => halo.toGlobal(row);
  const parcels = halo.readers.map(({ rank, data }) => ({ rank, data: pack(csr, data, name) }));
  const shape = [halo.ghosts.length, csr.shape[1]] as const;
  const ghosts = unpack(halo.mpi.deliver(parcels), shape, (row) => halo.toLocal(row) - halo.owned);
  const count = csr.data.length;
  const indptr = new Int32Array(halo.length + 1);
  const indices = new Int32Array(count + ghosts.data.length);
  const data = new Float64Array(indices.length);
  indptr.set(csr.indptr);
  indptr.set(
    ghosts.indptr.map((start) => start + count),
    halo.owned,
  );
  for (const [part, offset] of [
    [csr, 0],
    [ghosts, count],
  ] as const) {
    indices.set(part.indices, offset);
    data.set(part.data, offset);
  }
  return { shape: [halo.length, csr.shape[1]], indptr, indices, data };
}
