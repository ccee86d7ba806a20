import { HeapArray, type Precision, type Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { heap } from '../../../runtime/heap.js';
import { kernels } from '../../../runtime/kernels.js';
import { colorAt, type GridLayout } from './layout.js';
import type { Axes, Offset } from './offsets.js';

/** One value for each cell of a layout. */
export interface Plane {
  /** The address of cell 0. */
  pointer: number;
  readonly cellBytes: number;
}

/** A plane, as seen from cells that lie `shift` before the ones to read. */
export interface Operand {
  readonly plane: Plane;
  readonly shift: number;
}

export function whole(plane: Plane): Operand {
  return { plane, shift: 0 };
}

/** The values of a plane from a cell on, for a kernel that is told how many to take. */
export function valuesFrom({ pointer, cellBytes }: Plane, cell: number): Vector {
  return new HeapArray(cellBytes === 8 ? 'f64' : 'f32', pointer + cell * cellBytes, 0);
}

/** Whether new planes are cleared, or left for a program that writes every cell. */
export type InitialContents = 'zeros' | 'unwritten';

const CLEAR_GRAIN = 32768;

function bytesOf(type: Precision): number {
  return type === 'f64' ? 8 : 4;
}

function allocate<T extends Precision>(
  { arena, team }: Context,
  layout: GridLayout,
  type: T,
  count: number,
  contents: InitialContents,
): HeapArray<T> {
  const length = layout.startOf(count);
  if (length <= CLEAR_GRAIN) return arena.zeros(type, length);
  const array = arena.uninitialized(type, length);
  if (contents === 'zeros') {
    team.across(count).run(kernels('vector', type).clear, length, CLEAR_GRAIN, { x: array });
    return array;
  }
  const bytes = new Uint8Array(heap().memory.buffer);
  for (let plane = 0, gap = 0; plane <= count; gap = layout.startOf(plane++) + layout.span) {
    bytes.fill(0, array.at(gap), array.at(layout.startOf(plane)));
  }
  return array;
}

export function createPlanes(
  context: Context,
  layout: GridLayout,
  type: Precision,
  count: number,
  contents: InitialContents = 'unwritten',
): Plane[] {
  const array = allocate(context, layout, type, count, contents);
  return Array.from({ length: count }, (_, index) => ({
    pointer: array.at(layout.startOf(index)),
    cellBytes: bytesOf(type),
  }));
}

/** One value for each unknown: a plane for each colour, one after another as in a vector. */
export class GridArray {
  /** By colour. */
  readonly planes: Plane[] = [];
  /** The address of slot 0. */
  pointer = 0;

  /** Has no values until it is bound to a vector. */
  constructor(
    readonly layout: GridLayout,
    readonly precision: Precision,
  ) {
    for (const color of layout.colors) {
      this.planes[color] = { pointer: 0, cellBytes: bytesOf(precision) };
    }
  }

  static create(
    context: Context,
    layout: GridLayout,
    precision: Precision,
    contents: InitialContents = 'unwritten',
  ): GridArray {
    const array = allocate(context, layout, precision, layout.colors.length, contents);
    return new GridArray(layout, precision).bind(array);
  }

  /** All its slots. */
  get vector(): Vector {
    return new HeapArray(this.precision, this.pointer, this.layout.length);
  }

  /** Points the planes, and so every program that uses them, at a vector. */
  bind(vector: HeapArray): this {
    if (vector.pointer === this.pointer) return this;
    this.pointer = vector.pointer;
    this.layout.colors.forEach((color, index) => {
      this.planes[color].pointer = vector.at(this.layout.startOf(index));
    });
    return this;
  }

  /** The values at an offset from the unknowns of a colour. */
  at(color: Axes, offset: Offset = 0): Operand {
    return {
      plane: this.planes[colorAt(color, offset)],
      shift: offset === 0 ? 0 : this.layout.shiftTo(color, offset),
    };
  }
}
