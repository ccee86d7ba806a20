// Copies between a box of values with x fastest and the planes of a layout.
import type { Precision, Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import type { Records } from '../../../runtime/generated/kernels.js';
import { gridKernels } from '../../../runtime/kernels.js';
import { profile } from '../../../runtime/profile.js';
import type { Team } from '../../../runtime/team.js';
import { type Triple, triple } from '../problem.js';
import type { GridLayout } from './layout.js';
import { GridArray, valuesFrom } from './planes.js';

/** Where the values along one axis of a box go: `count` of them, from `position` on. */
export interface Run {
  readonly count: number;
  readonly position: number;
  /** Whether they go to every second position, and so keep one colour. */
  readonly alternate?: boolean;
}

export interface Box {
  readonly values: Vector;
  /** From one row to the next, and from one layer to the next. */
  readonly strides: readonly [number, number];
  readonly runs: Triple<Run>;
}

const GRAIN = 16384;

/** A vector in the caller's order, whose first value belongs at the position `origin`. */
export function naturalBox(vector: Vector, counts: Triple<number>, origin: Triple<number>): Box {
  return {
    values: vector,
    strides: [counts[0], counts[0] * counts[1]],
    runs: triple((axis) => ({ count: counts[axis], position: origin[axis] })),
  };
}

/** Copies the box, times `factor`, into the array. */
export function scatter(team: Team, box: Box, array: GridArray, factor = 1): void {
  const { splitRows } = gridKernels('stencil', array.precision);
  forEachPart(box, array, (rows, grain, part) =>
    team.run(splitRows, rows, grain, { ...part, factor }),
  );
}

/** Fills the box from the array. */
export function gather(team: Team, array: GridArray, box: Box): void {
  const { mergeRows } = gridKernels('stencil', array.precision);
  forEachPart(box, array, (rows, grain, part) => team.run(mergeRows, rows, grain, part));
}

interface BoxPart {
  width: number;
  height: number;
  whole: Records['Strided'];
  parts: Records['Strided'];
}

/** Cuts a box into parts whose rows all go to the same planes. */
function forEachPart(
  box: Box,
  array: GridArray,
  copy: (rows: number, grain: number, part: BoxPart) => void,
): void {
  const { strides } = array.layout;
  const { cellBytes } = array.planes[0];
  const [x, y, z] = box.runs;
  const [rowStep, layerStep] = [y.alternate ? 1 : 2, z.alternate ? 1 : 2];
  const valuesAt = (i: number, j: number, k: number) =>
    valuesFrom(
      array.planes[(i & 1) | ((j & 1) << 1) | ((k & 1) << 2)],
      (i >> 1) + (j >> 1) * strides[1] + (k >> 1) * strides[2],
    );
  for (let k = 0; k < Math.min(layerStep, z.count); k++) {
    for (let j = 0; j < Math.min(rowStep, y.count); j++) {
      const height = Math.ceil((y.count - j) / rowStep);
      const rows = height * Math.ceil((z.count - k) / layerStep);
      const single = x.alternate || x.count === 1;
      profile.moves(2 * rows * x.count * cellBytes);
      copy(rows, Math.ceil(GRAIN / x.count), {
        width: x.count,
        height,
        whole: {
          values: box.values.subarray(j * box.strides[0] + k * box.strides[1]),
          row: rowStep * box.strides[0],
          layer: layerStep * box.strides[1],
        },
        parts: {
          values: valuesAt(x.position, y.position + j, z.position + k),
          odd: single ? undefined : valuesAt(x.position + 1, y.position + j, z.position + k),
          row: strides[1],
          layer: strides[2],
        },
      });
    }
  }
}

/** A box of positions. A layout is that of its unknowns. */
export type Region = Pick<GridLayout, 'shape' | 'origin'>;

export function fillBox(
  { arena, team }: Context,
  array: GridArray,
  value: number,
  { shape, origin }: Region = array.layout,
): void {
  const row = arena.uninitialized(array.precision, shape[0]);
  row.view().fill(value);
  scatter(team, { ...naturalBox(row, shape, origin), strides: [0, 0] }, array);
  arena.free(row);
}

/** An array that is 1 at the unknowns and 0 in the padding. */
export function markUnknowns(
  context: Context,
  layout: GridLayout,
  precision: Precision,
): GridArray {
  const marks = GridArray.create(context, layout, precision, 'zeros');
  fillBox(context, marks, 1);
  return marks;
}

/** Makes the f32 `states` 1 at the free unknowns, 0 at the fixed ones and -1 at the solid ones. */
export function loadStates(context: Context, states: GridArray, mask: Uint8Array): GridArray {
  const { team } = context;
  const { shape, origin } = states.layout;
  context.arena.scoped((arena) => {
    const natural = arena.uninitialized('f32', mask.length);
    const { statesOfMask } = gridKernels('stencil', 'f32');
    team.run(statesOfMask, mask.length, GRAIN, { mask: arena.copyOf('u8', mask), states: natural });
    scatter(team, naturalBox(natural, shape, origin), states);
  });
  return states;
}
