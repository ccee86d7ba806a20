// The records that kernels read as classes (kernels/common/arrays.ts): one word a field, in order.

import type { Arena, HeapArray } from '../runtime/arena.js';
import type { HeapCsr } from '../sparse/csr.js';

export type Ints = HeapArray<'i32'>;

/** Zeroed words after the given fields, for those that the kernels set themselves. */
const OWN_FIELDS = 16;

/** Returns the address of a new record. The fields' names are for the reader: their order counts. */
export function record(arena: Arena, fields: Record<string, number | HeapArray>): number {
  const words = Object.values(fields).map((field) =>
    typeof field === 'number' ? field : field.pointer,
  );
  const array = arena.zeros('i32', words.length + OWN_FIELDS);
  array.view().set(words);
  return array.pointer;
}

/** Uninitialised integer arrays of one length, by name. */
export function intArrays<Name extends string>(
  arena: Arena,
  length: number,
  ...names: Name[]
): Record<Name, Ints> {
  const arrays = names.map((name) => [name, arena.uninitialized('i32', length)]);
  return Object.fromEntries(arrays);
}

export function identity(arena: Arena, length: number): Ints {
  const array = arena.uninitialized('i32', length);
  const values = array.view();
  for (let i = 0; i < length; i++) values[i] = i;
  return array;
}

export function matrixRecord(
  arena: Arena,
  { rows, columns, indptr, indices, data }: HeapCsr,
): number {
  return record(arena, { rows, columns, indptr, indices, data });
}

/** An empty priority queue for the items below `size`. */
export function emptyQueue(arena: Arena, size: number) {
  const arrays = intArrays(arena, size, 'items', 'slots', 'keys');
  arrays.slots.view().fill(-1);
  return arrays;
}

export function queueRecord(arena: Arena, size: number): number {
  return record(arena, emptyQueue(arena, size));
}
