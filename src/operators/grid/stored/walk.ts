import type { Arena } from '../../../runtime/arena.js';
import { HeapRecord } from '../../../runtime/arguments.js';
import type { RangeKernel } from '../../../runtime/job.js';
import { oneThread } from '../../../runtime/team.js';
import { colorAt } from './layout.js';
import { AXES, type Offset } from './offsets.js';
import type { StoredStencil } from './stored-stencil.js';

const COLORS = 8;

/**
 * Writes the tables with which kernels visit the unknowns in the caller's order,
 * and their couplings along the given offsets.
 */
export function createWalk(
  arena: Arena,
  stencil: StoredStencil,
  offsets: readonly Offset[] = stencil.offsets,
): HeapRecord<'Walk'> {
  const { layout } = stencil;
  const { shape, origin, strides, colors, pitch } = layout;
  const links = arena.zeros('i32', 2 * COLORS * offsets.length);
  let words = links.view();

  const startOf = (color: number) => layout.startOf(colors.indexOf(color));
  for (const color of colors) {
    let at = 2 * color * offsets.length;
    for (const offset of offsets) {
      const { plane, shift } = stencil.coupling(color, offset);
      words[at++] = plane.pointer + (shift - startOf(color)) * plane.cellBytes;
      words[at++] =
        startOf(colorAt(color, offset)) - startOf(color) + layout.shiftTo(color, offset);
    }
  }

  const [x, y, z] = AXES.map((axis) => {
    const table = arena.uninitialized('i32', 2 * shape[axis]);
    words = table.view();
    let at = 0;
    const first = axis === 0 ? layout.startOf(0) : 0;
    const toOdd = colors.indexOf(1 << axis) * pitch;
    for (let position = origin[axis]; position < origin[axis] + shape[axis]; position++) {
      words[at++] = first + (position >> 1) * strides[axis] + (position & 1) * toOdd;
      words[at++] = (position & 1) << axis;
    }
    return table;
  });
  const [width, height] = shape;
  return new HeapRecord(arena, 'Walk', {
    width,
    height,
    links,
    linksPerColor: offsets.length,
    x,
    y,
    z,
  });
}

/** Runs a kernel over the rows of the grid, in order. */
export function forRows<Args>(
  stencil: StoredStencil,
  kernel: RangeKernel<Args>,
  args: NoInfer<Args>,
): void {
  const [width, height, depth] = stencil.layout.shape;
  oneThread.run(kernel, height * depth, Math.ceil(8192 / width), args);
}
