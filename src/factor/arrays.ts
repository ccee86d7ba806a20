import type { Arena, HeapArray } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread } from '../runtime/team.js';
import { BLOCK_ENTRIES } from '../sparse/csr.js';

export type Ints = HeapArray<'i32'>;

/** Uninitialised integer arrays of one length, by name. */
export function intArrays<Name extends string>(
  arena: Arena,
  length: number,
  ...names: Name[]
): Record<Name, Ints> {
  const arrays = names.map((name) => [name, arena.uninitialized('i32', length)]);
  return Object.fromEntries(arrays);
}

/** The numbers from `first` on, `step` apart. */
export function filled(arena: Arena, length: number, first: number, step = 0): Ints {
  const list = arena.uninitialized('i32', length);
  oneThread.run(kernels('scaling').fillList, length, BLOCK_ENTRIES, { list, first, step });
  return list;
}

export function identity(arena: Arena, length: number): Ints {
  return filled(arena, length, 0, 1);
}

/** An empty priority queue for the items below `size`. */
export function emptyQueue(arena: Arena, size: number) {
  return { ...intArrays(arena, size, 'items', 'keys'), slots: filled(arena, size, -1) };
}

/** One of something for each thread. */
export function byThread<Item>({ threads }: { threads: number }, make: () => Item): Item[] {
  return Array.from({ length: threads }, make);
}
