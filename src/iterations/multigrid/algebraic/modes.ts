// Near-null-space vectors, or modes, in the heap. `order` gives the caller's number for each row.
import { rowsOfNodes } from '../../../operators/sparse/nodes.js';
import type { Arena, HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { PANEL } from '../../../runtime/generated/constants.js';
import { kernels } from '../../../runtime/kernels.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import type { Unknowns } from './hints.js';

const GRAIN = 8192;

type Order = HeapArray<'i32'> | undefined;

/** The near-null space of one level. */
export interface Modes {
  /** The unknowns of a node. */
  readonly blockSize: number;
  readonly count: number;
  /** A row of `stride` doubles for each unknown: its value in each mode, and then zeros. */
  readonly values: HeapArray<'f64'>;
  readonly stride: number;
}

export function zeroModes(arena: Arena, rows: number, blockSize: number, count: number): Modes {
  const stride = Math.ceil(count / PANEL) * PANEL;
  return { blockSize, count, stride, values: arena.zeros('f64', rows * stride) };
}

/** Writes a vector, scaled so that its largest value is 1, to every `stride`-th double of `mode`. */
function gather(
  context: Context,
  vector: Float64Array,
  order: Order,
  stride: number,
  mode: HeapArray<'f64'>,
) {
  const { gatherMode } = kernels('aggregation');
  const { length } = vector;
  const copy = context.arena.copyOf('f64', vector);
  const largest = new LocalSpace(context, length).largest(copy);
  context.team.run(gatherMode, length, GRAIN, {
    vector: copy,
    divisor: largest,
    order,
    stride,
    mode,
  });
  context.arena.free(copy);
}

export function loadScaling(
  context: Context,
  scaling: Float64Array,
  order: Order,
): HeapArray<'f64'> {
  const loaded = context.arena.uninitialized('f64', scaling.length);
  gather(context, scaling, order, 1, loaded);
  return loaded;
}

/** The user's vectors, or else rigid motions. Undefined for a scalar problem with neither. */
export function loadModes(
  context: Context,
  rows: number,
  { blockSize, byAxis, vectors, points }: Unknowns,
  order: Order,
): Modes | undefined {
  if (!vectors && blockSize === 1) return undefined;
  const rigid = points ? (points.dimensions * (points.dimensions + 1)) / 2 : blockSize;
  const modes = zeroModes(context.arena, rows, blockSize, vectors?.length ?? rigid);
  const { stride, values } = modes;
  if (vectors) {
    for (const [k, vector] of vectors.entries())
      gather(context, vector, order, stride, values.subarray(k));
    return modes;
  }
  context.arena.scoped((scratch) => {
    const { rigidModes } = kernels('aggregation');
    const positions = points && scratch.copyOf('f64', points.values);
    const { count, size, step } = rowsOfNodes(rows, { blockSize, byAxis });
    const nodes = { count, size, step, dimensions: points?.dimensions ?? blockSize };
    context.team.run(rigidModes, rows, GRAIN, { ...nodes, points: positions, order, modes });
  });
  return modes;
}
