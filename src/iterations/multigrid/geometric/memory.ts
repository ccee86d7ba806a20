// What a solve on a constant grid takes of the heap. On a thin grid, a layer or even a row is a
// large part of a vector, so the buffers that hold a few of them count too.

import { slotsOf } from '../../../operators/grid/uniform/heap-grid.js';
import {
  isFloating,
  sizeOf,
  type UniformStencil,
} from '../../../operators/grid/uniform/stencil.js';
import { BUFFER_VALUES } from '../../../operators/grid/uniform/system.js';
import { TAPS } from '../../../runtime/generated/constants.js';
import type { SetupContext } from '../../iteration.js';
import { coarsenFully, halvedAxes } from './coarsening.js';
import type { Design } from './design.js';
import { restrictionRadius } from './level.js';
import { isShared } from './pass.js';

/** The slots of a `UniformLevel`: the next level's b and x, the taps, and each thread's workspace. */
function levelSlots(stencil: UniformStencil, next: UniformStencil, threads: number): number {
  const { row, layer, length } = slotsOf(stencil);
  const halved = halvedAxes(stencil);
  const taps = next.axes.reduce((sum, { count }, axis) => sum + (halved[axis] ? count : 0), 0);
  const workspace = 2 * row + (2 * restrictionRadius(stencil, next) + 3) * layer;
  const users = isShared({ length, layers: stencil.axes[2].count }, threads) ? threads : 1;
  return 2 * slotsOf(next).length + TAPS * taps + users * workspace;
}

export function leastBytes(design: Design, { accelerator, team }: SetupContext): number {
  const { stencil, smoothing, precision } = design;
  const width = precision === 'f64' ? 8 : 4;
  const finest = slotsOf(stencil);
  // b and x in f64; r, e and the accelerator's vector; and the labels of a null space.
  const perSlot = 16 + (accelerator === 'plain' ? 2 : 3) * width + (isFloating(stencil) ? 4 : 0);
  const copyBuffer =
    8 * Math.max(stencil.axes[stencil.places[0]].count, Math.min(BUFFER_VALUES, sizeOf(stencil)));
  let bytes = perSlot * finest.length + copyBuffer;
  const levels = coarsenFully(stencil);
  levels.slice(1).forEach((next, depth) => {
    const level = levels[depth];
    const { length, zeros } = slotsOf(level);
    const spare = smoothing.forLevel(level).kind === 'jacobi' ? length : 0;
    bytes += 8 * zeros + width * (spare + levelSlots(level, next, team.threads));
  });
  return bytes;
}
