import { type DiffusionProblem, FREE, indicesOf, SOLID } from './problem.js';

/** With more of the grid uncovered, filling it would cost more than the steps that it saves. */
const MOST_SHARE = 0.02;

/**
 * Gives each cell that a moving obstacle has uncovered the mean of its neighbours, layer by layer.
 * The zero that it had as a solid cell would make a warm start hundreds of times worse than a cold
 * one. `masked` lists the cells that `before` did not leave free.
 */
export function fillUncovered(
  { shape, mask }: DiffusionProblem,
  before: Uint8Array,
  masked: Int32Array,
  x: Float64Array,
): void {
  const isFree = (cell: number) => !mask || mask[cell] === FREE;
  const waiting = new Set<number>();
  for (const cell of masked) {
    if (before[cell] === SOLID && isFree(cell) && x[cell] === 0) waiting.add(cell);
  }
  const strides = [1, shape[0], shape[0] * shape[1]];
  const neighboursOf = (cell: number) =>
    indicesOf(shape, cell).flatMap((index, axis) => [
      ...(index > 0 ? [cell - strides[axis]] : []),
      ...(index < shape[axis] - 1 ? [cell + strides[axis]] : []),
    ]);
  if (waiting.size > MOST_SHARE * x.length) return;
  const queue = [...waiting];
  for (const cell of queue) {
    if (!waiting.has(cell)) continue;
    const neighbours = neighboursOf(cell);
    const known = neighbours.filter((other) => isFree(other) && !waiting.has(other));
    if (known.length === 0) continue;
    x[cell] = known.reduce((sum, other) => sum + x[other], 0) / known.length;
    waiting.delete(cell);
    queue.push(...neighbours.filter((other) => waiting.has(other)));
  }
}
