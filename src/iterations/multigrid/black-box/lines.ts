import {
  AXES,
  type Axes,
  axesOf,
  diagonalOf,
  includes,
  type Offset,
} from '../../../operators/grid/stored/offsets.js';
import { GridArray, type Operand, valuesFrom } from '../../../operators/grid/stored/planes.js';
import { Program } from '../../../operators/grid/stored/program.js';
import type { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { gridKernels } from '../../../runtime/kernels.js';

/** How many lines advance together: side by side in memory, or each in a row of its own. */
const BUNDLE = { across: 128, rows: 4 };
const GRAIN = 4096;

/** A solver for each of the axes that a stencil has. */
export function lineSolvers(context: Context, stencil: StoredStencil, axes: Axes): LineSolver[] {
  const long = AXES.filter((axis) => includes(axes & stencil.layout.axes, axis));
  return long.map((axis) => new LineSolver(context, stencil, axis));
}

/** Solves a stencil's equations along each line of one axis, which must have couplings and no period. */
export class LineSolver {
  /** The axis, as a set. */
  readonly along: Axes;
  /** The offsets that lead to other lines. */
  private readonly across: readonly Offset[];
  private readonly inversePivots: GridArray;

  constructor(
    private readonly context: Context,
    private readonly stencil: StoredStencil,
    private readonly axis: number,
  ) {
    const { layout, precision } = stencil;
    const along = 1 << axis;
    const pivots = GridArray.create(context, layout, precision);
    const program = new Program(context, layout, precision);
    [this.along, this.inversePivots] = [along, pivots];
    this.across = stencil.offsets.filter((offset) => axesOf(offset) !== along);
    for (const color of layout.colors) {
      const couplings = this.across.map((offset) => stencil.coupling(color, offset));
      program.sum(pivots.at(color), { addends: [stencil.rowSum.at(color), ...couplings] });
    }
    for (const color of layout.colors) {
      if ((color & along) === 0) program.call(() => this.run('factorLines', color, pivots));
    }
    for (const color of layout.colors) {
      const pivot = pivots.at(color);
      program
        .sum(pivot, { addends: [pivot, stencil.coupling(color, diagonalOf(along))] })
        .step(Operation.Invert, [pivot, pivot]);
    }
    program.run();
  }

  /** Solves the lines through a colour, which is even along the axis, from the others as they stand. */
  addRelaxation(program: Program, color: Axes, b: GridArray, x: GridArray): void {
    for (const half of [color, color | this.along]) {
      const products = this.across.flatMap((offset) => [
        this.stencil.coupling(half, offset),
        x.at(half, offset),
      ]);
      program.sum(x.at(half), { addends: [b.at(half)], products });
    }
    this.addSolve(program, color, x);
  }

  /** Turns right-hand sides on the lines through such a colour into their solutions. */
  addSolve(program: Program, color: Axes, x: GridArray): void {
    program.call(() => this.run('solveLines', color, x));
  }

  private run(name: 'factorLines' | 'solveLines', color: Axes, x: GridArray): void {
    const { stencil, axis, along } = this;
    const { shape, cells, strides } = stencil.layout;
    const values = ({ plane, shift }: Operand) => valuesFrom(plane, shift);
    const [even, odd] = [color, color | along].map((half) => ({
      lower: values(stencil.coupling(half, -diagonalOf(along))),
      upper: values(stencil.coupling(half, diagonalOf(along))),
      inversePivot: values(this.inversePivots.at(half)),
      x: values(x.at(half)),
    }));
    const [count, sheets] = [
      [cells[1] * cells[2], 1],
      [cells[0], cells[2]],
      [cells[0] * cells[1], 1],
    ][axis];
    const [bundle, lineStride] = axis === 0 ? [BUNDLE.rows, strides[1]] : [BUNDLE.across, 1];
    const [length, stride] = [shape[axis], strides[axis]];
    const lines = { even, odd, length, stride, count, lineStride, sheetStride: strides[2], bundle };
    const grain = Math.ceil(GRAIN / (Math.min(bundle, count) * length));
    const kernel = gridKernels('stencil', stencil.precision)[name];
    this.context.team.run(kernel, sheets * Math.ceil(count / bundle), grain, { lines });
  }
}
