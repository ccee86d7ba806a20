// The coarse operator Pᵀ A P. Its couplings and its row sums are computed apart, and its diagonal
// follows from them, so that a row sum of zero stays exactly zero on every level.

import {
  type Axes,
  type Offset,
  offsetsAlong,
  projectOnto,
} from '../../../operators/grid/stored/offsets.js';
import {
  createPlanes,
  GridArray,
  type Operand,
  whole,
} from '../../../operators/grid/stored/planes.js';
import { Program, type Sum } from '../../../operators/grid/stored/program.js';
import type { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import type { Context } from '../../../runtime/context.js';
import type { CoarseGrid } from './coarse-grid.js';
import type { Interpolation } from './interpolation.js';
import type { LevelStencil } from './level-stencil.js';
import { Transfers } from './transfers.js';

export class GalerkinProduct {
  /** Writes the coarse stencil. */
  readonly program: Program;
  /** Minus the fine level's diagonal. */
  private readonly centres: GridArray;

  /** `loss` is 1 - P·1. */
  constructor(
    scratch: Context,
    private readonly level: LevelStencil,
    private readonly interpolation: Interpolation,
    private readonly grid: CoarseGrid,
    loss: GridArray,
    coarse: StoredStencil,
  ) {
    const { layout, precision, stencil } = level;
    const program = new Program(scratch, layout, precision);
    this.program = program;
    this.centres = GridArray.create(scratch, layout, precision);
    for (const color of layout.colors)
      program.sum(this.centres.at(color), { constant: -1, addends: stencil.diagonalTerms(color) });
    const stores: (() => void)[] = [];
    for (const color of interpolation.coarseColors) {
      coarse.couplings.forEach((array, offset) => {
        const [plane] = createPlanes(scratch, layout, precision, 1);
        const [first = {}, ...rest] = this.sumsOf(color, offset);
        program.sum(whole(plane), first);
        for (const sum of rest) program.sum(whole(plane), { ...sum, base: whole(plane) });
        stores.push(() => grid.store(color, plane, array));
      });
    }
    // The row sums are Pᵀ (rowSum - A·loss), in which nothing large cancels.
    const sums = GridArray.create(scratch, layout, precision);
    stencil.addProduct(program, sums, stencil.rowSum, loss);
    new Transfers(interpolation, grid, sums).addRestriction(program, coarse.rowSum);
    for (const store of stores) program.call(store);
  }

  /** The parts of one coarse coupling: one for each fine row that the coarse unknown restricts. */
  private sumsOf(color: Axes, coarseOffset: Offset): Sum[] {
    const { interpolation, level } = this;
    // A periodic axis that shrinks to one unknown folds the couplings across it onto the others.
    const folded = level.layout.periodicAxes & ~this.grid.layout.axes;
    const sums: Sum[] = [];
    for (const across of offsetsAlong(folded)) {
      const offset = coarseOffset + across;
      const target = offset + projectOnto(offset, interpolation.axes);
      for (const row of offsetsAlong(interpolation.axes)) {
        const sum = this.rowTimesColumn(color, row, target);
        if (sum) sums.push({ ...sum, factor: interpolation.weight(color, row, 0) });
      }
    }
    return sums;
  }

  /** Minus the entry of A P in the fine row at `row` and the coarse column at `target`. */
  private rowTimesColumn(color: Axes, row: Offset, target: Offset): Sum | undefined {
    const { stencil } = this.level;
    const addends: Operand[] = [];
    const products: Operand[] = [];
    for (const offset of [0, ...stencil.offsets]) {
      const weight = this.interpolation.weight(color, row + offset, target);
      if (!weight && row + offset !== target) continue;
      const coupling =
        offset === 0 ? this.centres.at(color, row) : stencil.coupling(color, offset, row);
      if (weight) products.push(coupling, weight);
      else addends.push(coupling);
    }
    return addends.length + products.length > 0 ? { addends, products } : undefined;
  }
}
