import type { Arena, HeapArray } from '../runtime/arena.js';

/** Compressed sparse rows, 0-based, with sorted columns and no duplicates. */
export interface CsrArrays {
  readonly shape: readonly [number, number];
  readonly indptr: Int32Array;
  readonly indices: Int32Array;
  readonly data: Float64Array;
}

/** Compressed sparse rows in the heap, with no duplicates. Columns may be in any order. */
export interface HeapCsr {
  /** If these are some rows of a larger matrix, the mean length of all of its rows. */
  readonly meanLength?: number;
  readonly rows: number;
  readonly columns: number;
  readonly nonzeros: number;
  readonly indptr: HeapArray<'i32'>;
  readonly indices: HeapArray<'i32'>;
  readonly data: HeapArray<'f64'>;
}

export function uploadCsr(arena: Arena, { shape, indptr, indices, data }: CsrArrays): HeapCsr {
  return {
    rows: shape[0],
    columns: shape[1],
    nonzeros: data.length,
    indptr: arena.copyOf('i32', indptr),
    indices: arena.copyOf('i32', indices),
    data: arena.copyOf('f64', data),
  };
}

export function freeCsr(arena: Arena, { indptr, indices, data }: HeapCsr): void {
  arena.free(indptr, indices, data);
}

/** The entries that make a block of work worth handing to a thread. */
export const BLOCK_ENTRIES = 32768;

/** How many rows make such a block. */
export function rowGrain({ rows, nonzeros }: HeapCsr): number {
  return Math.ceil((BLOCK_ENTRIES * rows) / (nonzeros + rows)) || 1;
}

/** A row longer than this is nearly dense: no neighbourhood in a mesh. */
export function denseLength({ rows, nonzeros }: HeapCsr): number {
  return Math.min(rows, Math.ceil(200 + (10 * nonzeros) / rows));
}
