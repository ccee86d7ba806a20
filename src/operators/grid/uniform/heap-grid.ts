import type { Arena } from '../../../runtime/arena.js';
import { HeapRecord } from '../../../runtime/arguments.js';
import { OUTSIDE } from '../../../runtime/generated/constants.js';
import { couplingOf, diagonalOf, type UniformAxis, type UniformStencil } from './stencil.js';

/** The slots between the halves of a row, and what each half is padded to a multiple of. */
const VECTOR = 4;

/** The indices that stand for -1 and for `count`. */
function ghostsOf({ count, sides }: UniformAxis): [number, number] {
  if (count === 1 || sides[0] === 'periodic') return [count - 1, 0];
  return [sides[0] === 'neumann' ? 0 : OUTSIDE, sides[1] === 'neumann' ? count - 1 : OUTSIDE];
}

/** Slots in half a row, in a row, in a layer, in a vector, and in the zeros beyond a side. */
export function slotsOf({ axes }: UniformStencil) {
  const [nx, ny, nz] = axes.map((axis) => axis.count);
  const padded = Math.ceil(nx / (2 * VECTOR)) * VECTOR;
  const row = 2 * padded + VECTOR;
  const layer = row * ny;
  return { half: padded + VECTOR, row, layer, length: layer * nz, zeros: ny * nz > 1 ? layer : 0 };
}

/** A stencil and its layout, as the kernels read them. See kernels/operators/grid/uniform-layout/grid.ts. */
export class HeapGrid {
  /** Slots in a row, in a layer and in a vector. */
  readonly row: number;
  readonly layer: number;
  readonly length: number;
  readonly layers: number;
  readonly record: HeapRecord<'Grid'>;
  readonly axes: HeapRecord<'Axis'>[];

  constructor(
    arena: Arena,
    public stencil: UniformStencil,
  ) {
    const slots = slotsOf(stencil);

    this.row = slots.row;
    this.layer = slots.layer;
    this.layers = stencil.axes[2].count;
    this.length = slots.length;
    this.axes = stencil.axes.map((axis) => new HeapRecord(arena, 'Axis', describeAxis(axis)));
    const [x, y, z] = this.axes;
    const zeros = arena.zeros('f64', slots.zeros);
    const diagonal = diagonalOf(stencil);
    this.record = new HeapRecord(arena, 'Grid', { ...slots, diagonal, zeros, x, y, z });
  }

  /** Takes new weights on the same box. */
  describe(stencil: UniformStencil): void {
    this.stencil = stencil;
    this.record.set({ diagonal: diagonalOf(stencil) });
    for (const [index, axis] of this.axes.entries()) axis.set(describeAxis(stencil.axes[index]));
  }
}

function describeAxis(axis: UniformAxis) {
  const [before, after] = ghostsOf(axis);
  return { weight: couplingOf(axis), count: axis.count, before, after, taps: 0 } as const;
}
