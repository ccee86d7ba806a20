import type { HeapArray, Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import type { RangeKernel } from '../../../runtime/job.js';
import { gridKernels } from '../../../runtime/kernels.js';
import { profile } from '../../../runtime/profile.js';
import type { LocalSpace, Move } from '../../../runtime/vector-space.js';
import type { DiagonalError, FloatingComponents, System } from '../../system.js';
import { HeapGrid } from './heap-grid.js';
import { BLOCK_SLOTS, UniformSpace } from './space.js';
import { diagonalErrorOf, isFloating, type OrientedStencil } from './stencil.js';

/** `advance` comes back to two layers of each block, so blocks are thick if enough remain. */
const THICK_BLOCK = 32;
const ENOUGH_BLOCKS = 8;
/** Copies pass through a buffer that stays in the cache. */
export const BUFFER_VALUES = 32768;

/** A constant stencil in the heap. It stores no coefficients. */
export class UniformSystem implements System {
  readonly grid: HeapGrid;
  readonly space: LocalSpace;
  readonly symmetric = true;
  readonly floating?: FloatingComponents;
  readonly grain: number;
  private buffer?: HeapArray<'f64'>;

  constructor(
    private readonly context: Context,
    private stencil: OrientedStencil,
  ) {
    this.grid = new HeapGrid(context.arena, stencil);
    this.space = new UniformSpace(context, this.grid);
    const { layer, layers } = this.grid;
    this.grain = Math.ceil(
      Math.max(BLOCK_SLOTS / layer, Math.min(THICK_BLOCK, layers / ENOUGH_BLOCKS)),
    );
    if (isFloating(stencil)) this.floating = { count: 1, labels: this.labelUnknowns() };
  }

  get scale(): number {
    return this.stencil.scale;
  }

  get diagonalError(): DiagonalError | undefined {
    return diagonalErrorOf(this.stencil);
  }

  /** Takes a stencil with the same layout and null space, or returns false. */
  update(stencil: OrientedStencil): boolean {
    const { axes, places } = this.stencil;
    const sameAxis = (index: number) =>
      stencil.axes[index].count === axes[index].count && stencil.places[index] === places[index];
    if (![0, 1, 2].every(sameAxis) || isFloating(stencil) !== isFloating(this.stencil))
      return false;
    this.stencil = stencil;
    this.grid.describe(stencil);
    return true;
  }

  write(values: Float64Array, target: Vector): void {
    this.scatter(values, target);
  }

  writeLoad(values: Float64Array, b: Vector, r: Vector): number {
    if (r.type === 'f32') return this.scatter(values, b, r.as('f32'));
    const square = this.scatter(values, b);
    this.space.copy(b, r);
    return square;
  }

  private scatter(values: Float64Array, target: Vector, rounded?: HeapArray<'f32'>): number {
    const vector = target.as('f64');
    let square = 0;
    const { scatter } = gridKernels('uniform-layout');
    const [fast, middle] = this.stencil.places;
    this.inPieces(values, (piece, buffer, rows) => {
      buffer.view().set(piece);
      square += scatter({ ...rows, grid: this.grid.record, fast, middle, buffer, vector, rounded });
    });
    return square;
  }

  read(source: Vector, values: Float64Array): void {
    const { gather } = gridKernels('uniform-layout');
    const [fast, middle] = this.stencil.places;
    this.inPieces(values, (piece, buffer, rows) => {
      gather({ ...rows, grid: this.grid.record, fast, middle, vector: source.as('f64'), buffer });
      piece.set(buffer.view().subarray(0, piece.length));
    });
  }

  multiply(x: Vector, out: Vector): number {
    return this.run(gridKernels('uniform-system', x.type).multiply, [x, out], {
      ...this.whole,
      x,
      out,
    });
  }

  residual(b: Vector, x: Vector, r: Vector): number {
    const { residual } = gridKernels('uniform-system', r.type);
    return this.run(residual, [b, x, r], { ...this.whole, b: b.as('f64'), x: x.as('f64'), r });
  }

  advance(move: Move, e: Vector, v: Vector | undefined, x: Vector, b: Vector, r: Vector): number {
    const { advance, finishAdvance } = gridKernels('uniform-system', e.type);

    const streams = [e, x, x, b, r, ...(v ? [v, v] : [])];
    const args = { ...this.whole, b: b.as('f64'), x: x.as('f64'), r };
    return this.run(advance, streams, { ...args, move, e, v }) + this.run(finishAdvance, [], args);
  }

  /** The arguments that make a kernel's range count all layers of the grid. */
  private get whole() {
    return { first: 0, grid: this.grid.record };
  }

  private run<Args>(kernel: RangeKernel<Args>, streams: Vector[], args: NoInfer<Args>): number {
    profile.streams(streams);
    return this.context.team.run(kernel, this.grid.layers, this.grain, args);
  }

  /** Visits the caller's array, a range of its rows at a time. */
  private inPieces(
    values: Float64Array,
    copy: (
      piece: Float64Array,
      buffer: HeapArray<'f64'>,
      rows: { first: number; last: number },
    ) => void,
  ): void {
    const width = this.stencil.axes[this.stencil.places[0]].count;
    const rows = values.length / width;
    const step = Math.ceil(BUFFER_VALUES / width);
    this.buffer ??= this.context.arena.uninitialized('f64', Math.min(step, rows) * width);
    const { buffer } = this;
    for (let begin = 0; begin < rows; begin += step) {
      const end = Math.min(rows, begin + step);
      copy(values.subarray(begin * width, end * width), buffer, { first: begin, last: end });
    }
  }

  private labelUnknowns(): HeapArray<'i32'> {
    const { length, row, record: grid } = this.grid;
    const { arena, team } = this.context;
    const labels = arena.uninitialized('i32', length);
    const { labelUnknowns } = gridKernels('uniform-layout');
    team.run(labelUnknowns, length / row, Math.ceil(BLOCK_SLOTS / row), { grid, labels });
    return labels;
  }
}
