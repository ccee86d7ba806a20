import type { Arena, HeapArray } from '../runtime/arena.js';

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

export function identity(arena: Arena, length: number): Ints {
  const array = arena.uninitialized('i32', length);
  const values = array.view();
  for (let i = 0; i < length; i++) values[i] = i;
  return array;
}

/** An empty priority queue for the items below `size`. */
export function emptyQueue(arena: Arena, size: number) {
  return { ...intArrays(arena, size, 'items', 'keys'), slots: filled(arena, size, -1) };
}

export function filled(arena: Arena, length: number, value: number): Ints {
  const array = arena.uninitialized('i32', length);
  array.view().fill(value);
  return array;
}

/** One of something for each thread. */
export function byThread<Item>({ threads }: { threads: number }, make: () => Item): Item[] {
  return Array.from({ length: threads }, make);
}
