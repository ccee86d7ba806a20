// Work on the faces of a layout: the ghosts of periodic axes, and the unknowns next to a side.
import type { Precision, Vector } from '../../../runtime/arena.js';
import type { Records } from '../../../runtime/generated/kernels.js';
import { gridKernels } from '../../../runtime/kernels.js';
import type { GridLayout } from './layout.js';
import { AXES, type Axes, includes } from './offsets.js';
import { type GridArray, type Plane, valuesFrom } from './planes.js';

/** Planes by colour. Colours without one are skipped. */
export type ColorPlanes = readonly (Plane | undefined)[];

/** All cells at one position of an axis. */
export interface LayoutFace {
  readonly planes: ColorPlanes;
  readonly position: number;
}

function extentOf({ cells, strides }: GridLayout, axis: number): Records['FaceExtent'] {
  const [outer, inner] = [axis === 2 ? 1 : 2, axis === 0 ? 1 : 0];
  return {
    count: cells[outer],
    lineStride: strides[outer],
    length: cells[inner],
    cellStride: strides[inner],
  };
}

/** The values from a face's first cell among the colours that agree with `color` on the other axes. */
function valuesOf(layout: GridLayout, axis: number, { planes, position }: LayoutFace, color: Axes) {
  const plane = planes[color | ((position & 1) << axis)];
  return plane && valuesFrom(plane, (position >> 1) * layout.strides[axis]);
}

/** Copies one face to another, or fills it with a number. */
export function copyFace(
  layout: GridLayout,
  precision: Precision,
  axis: number,
  source: LayoutFace | number,
  target: LayoutFace,
): void {
  const face = extentOf(layout, axis);
  const copy = gridKernels('stencil', precision).copyFace;
  for (const color of layout.colors) {
    const to = includes(color, axis) ? undefined : valuesOf(layout, axis, target, color);
    if (!to) continue;
    if (typeof source === 'number') copy({ face, fill: source, target: to });
    else copy({ face, source: valuesOf(layout, axis, source, color), fill: 0, target: to });
  }
}

/** target ← target + factor · source, for the unknowns at the low (0) or high (1) end of an axis. */
export function addAtSide(
  target: GridArray,
  axis: number,
  end: number,
  factor: number,
  source: GridArray,
): void {
  const { layout, precision } = target;
  const position = layout.origin[axis] + end * (layout.shape[axis] - 1);
  for (const color of layout.colors) {
    if (includes(color, axis)) continue;
    const [from, to] = [source, target].map(
      ({ planes }) => valuesOf(layout, axis, { planes, position }, color) as Vector,
    );
    gridKernels('stencil', precision).addFace({
      face: extentOf(layout, axis),
      factor,
      source: from,
      target: to,
    });
  }
}

/** The ghosts of a periodic axis. On one of even length, the coarse stencil reaches two beyond the end. */
function ghostPositions({ origin, shape }: GridLayout, axis: number): number[] {
  const after = origin[axis] + shape[axis];
  return origin[axis] === 1 ? [0, after] : [1, after, after + 1];
}

/** Fills the ghosts of one periodic axis. */
export function wrapAxis(
  layout: GridLayout,
  precision: Precision,
  axis: number,
  planes: ColorPlanes,
): void {
  const count = layout.shape[axis];
  for (const ghost of ghostPositions(layout, axis)) {
    const position = ghost < layout.origin[axis] ? ghost + count : ghost - count;
    copyFace(layout, precision, axis, { planes, position }, { planes, position: ghost });
  }
}

/** Fills the ghosts of all periodic axes. */
export function wrap({ layout, precision, planes }: GridArray): void {
  for (const axis of AXES) {
    if (includes(layout.periodicAxes, axis)) wrapAxis(layout, precision, axis, planes);
  }
}

/** Makes the ghosts padding again. */
export function unwrap({ layout, precision, planes }: GridArray): void {
  for (const axis of AXES) {
    if (!includes(layout.periodicAxes, axis)) continue;
    const after = layout.origin[axis] + layout.shape[axis];
    for (const position of [layout.origin[axis] - 1, after, after + 1]) {
      copyFace(layout, precision, axis, 0, { planes, position });
    }
  }
}
