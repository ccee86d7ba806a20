// A solver that is never disposed of still gives its memory back, once it has been collected.
import type { Arena } from '../runtime/arena.js';

/** With more solvers alive than this, some may have been forgotten. */
const FEW_SOLVERS = 3;
const MOST_BALLAST = 2 ** 28;

const alive = /* @__PURE__ */ new Set<Arena>();
const ballast = /* @__PURE__ */ new WeakMap<object, ArrayBuffer>();
let registry: FinalizationRegistry<Arena> | undefined;

export function free(arena: Arena): void {
  alive.delete(arena);
  arena.dispose();
}

export function freeWhenCollected(solver: object, arena: Arena): void {
  registry ??= new FinalizationRegistry(free);
  registry.register(solver, arena);
  alive.add(arena);
  // The collector cannot see the heap. A buffer of the same size, whose pages are never touched,
  // tells it that a collection would be worth while.
  if (mayHaveForgotten()) ballast.set(solver, new ArrayBuffer(Math.min(arena.bytes, MOST_BALLAST)));
}

/** If so, a turn of the event loop may free some, which promises alone never give. */
export function mayHaveForgotten(): boolean {
  return alive.size > FEW_SOLVERS;
}
