// Where the values of a grid lie in memory.
//
// An unknown's *position* on an axis is its index plus the axis's origin. The parities of its
// positions make its *colour*, and their halves its *cell*. Each colour is stored as a *plane*: a
// flat array over all cells, x fastest. A neighbour at a given offset is then in one known plane at
// one known distance, so a sweep over a colour, or a transfer to the coarse grid, is a loop over
// whole SIMD vectors with no rows, boundaries or dimensions in it.
//
// Positions that hold no unknown are padding, as are the guards between planes. All values are zero
// there. On a periodic axis, the padding next to the unknowns serves as ghosts while a sum needs it.
import { type Triple, triple } from '../problem.js';
import { type Axes, axesWhere, includes, type Offset, subsetsOf } from './offsets.js';

/** Kernels work on whole groups of this many cells. */
const GROUP = 16;

export function wholeGroups(cells: number): number {
  return Math.ceil(cells / GROUP) * GROUP;
}

/** The cells from the first up to the second. */
export type Cells = readonly [number, number];

export class GridLayout {
  /** The axes along which unknowns have neighbours. */
  readonly axes: Axes;
  readonly periodicAxes: Axes;
  /** The sets of axes on which a position is odd. */
  readonly colors: readonly Axes[];
  /**
   * Coarse unknowns have odd positions. A periodic axis of odd length starts and ends with one,
   * since two fine unknowns side by side would widen the coarse stencil.
   */
  readonly origin: Triple<number>;
  readonly cells: Triple<number>;
  readonly strides: Triple<number>;
  /** The cells that kernels run over. */
  readonly span: number;
  /** The padding before and after each plane: the farthest that a neighbour can be. */
  readonly guard: number;
  /** From one plane to the next. */
  readonly pitch: number;

  constructor(
    readonly shape: Triple<number>,
    periodicAxes: Axes,
    axes = axesWhere((axis) => shape[axis] > 1),
  ) {
    this.axes = axes;
    this.periodicAxes = periodicAxes & axes;
    this.colors = subsetsOf(axes);
    this.origin = triple((axis) => (includes(this.periodicAxes, axis) ? 2 - (shape[axis] % 2) : 0));
    const cells = triple((axis) => ((shape[axis] + this.origin[axis]) >> 1) + 1);
    this.cells = cells;
    this.strides = [1, cells[0], cells[0] * cells[1]];
    this.span = wholeGroups(cells[0] * cells[1] * cells[2]);
    const reach = triple((axis) => (includes(axes, axis) ? this.strides[axis] : 0));
    this.guard = wholeGroups(1 + reach[0] + reach[1] + reach[2]);
    // An odd number of groups keeps the planes out of each other's cache sets.
    this.pitch = (((this.span + this.guard) / GROUP) | 1) * GROUP;
  }

  get unknowns(): number {
    return this.shape[0] * this.shape[1] * this.shape[2];
  }

  /** The slots in a vector: a plane for each colour. */
  get length(): number {
    return this.startOf(this.colors.length);
  }

  /** The last axis along which unknowns have neighbours. Each of its layers is a range of cells. */
  get layerAxis(): number {
    return this.axes >= 4 ? 2 : this.axes >> 1;
  }

  /** The cells that hold some layers, from the index `first` up to `end`, and one more on each side. */
  cellsAround(first: number, end: number): Cells {
    const axis = this.layerAxis;
    const [origin, stride] = [this.origin[axis], this.strides[axis]];
    return [((origin + first - 1) >> 1) * stride, (((origin + end) >> 1) + 1) * stride];
  }

  /** The whole groups that hold all cells within `reach` of some, or that a period ties to them. */
  widen([first, end]: Cells, reach: number): Cells {
    const { periodicAxes, layerAxis, shape, span, guard } = this;
    const [low, high] = [first - reach, end + reach];
    const meetsGhosts =
      includes(periodicAxes, layerAxis) && (low < 2 * guard || high > span - 3 * guard);
    // Round an odd period, a ghost has another colour than its unknown, and is written at another time.
    if (meetsGhosts || periodicAxes & axesWhere((axis) => shape[axis] % 2 === 1)) return [0, span];
    return [Math.max(0, -wholeGroups(-low)), Math.min(span, wholeGroups(high))];
  }

  equals(other: GridLayout): boolean {
    const sameShape = this.shape.every((count, axis) => count === other.shape[axis]);
    return sameShape && this.axes === other.axes && this.periodicAxes === other.periodicAxes;
  }

  /** Where a plane starts in an array of planes. */
  startOf(plane: number): number {
    return this.guard + plane * this.pitch;
  }

  /** How many cells from an unknown of this colour its neighbour is. */
  shiftTo(color: Axes, offset: Offset): number {
    const { strides } = this;
    const biased = offset + 0x888;
    // Each step is biased by 8, and so each half by 4.
    const x = (((biased & 15) + (color & 1)) >> 1) - 4;
    const y = ((((biased >> 4) & 15) + ((color >> 1) & 1)) >> 1) - 4;
    const z = (((biased >> 8) + (color >> 2)) >> 1) - 4;
    return x + y * strides[1] + z * strides[2];
  }
}

/** The colour of a neighbour. */
export function colorAt(color: Axes, offset: Offset): Axes {
  const biased = offset + 0x888;
  return color ^ ((biased & 1) | ((biased >> 3) & 2) | ((biased >> 6) & 4));
}
