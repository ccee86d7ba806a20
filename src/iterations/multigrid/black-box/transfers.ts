import { colorAt } from '../../../operators/grid/stored/layout.js';
import { type Axes, neighboursAlong } from '../../../operators/grid/stored/offsets.js';
import type { GridArray, Operand } from '../../../operators/grid/stored/planes.js';
import type { Program } from '../../../operators/grid/stored/program.js';
import type { CoarseGrid } from './coarse-grid.js';
import type { Interpolation } from './interpolation.js';

/** The steps that apply Pᵀ and P. Coarse values pass through `work`, an array of the fine level. */
export class Transfers {
  constructor(
    private readonly interpolation: Interpolation,
    private readonly grid: CoarseGrid,
    private readonly work: GridArray,
  ) {}

  /** coarse ← Pᵀ work, where the colours in `vanishing` count as zero. */
  addRestriction(program: Program, coarse: GridArray, vanishing: readonly Axes[] = []): void {
    const { interpolation, grid, work } = this;
    program.wrap(work);
    for (const color of interpolation.coarseColors) {
      const products = neighboursAlong(interpolation.axes)
        .filter((offset) => !vanishing.includes(colorAt(color, offset)))
        .flatMap((offset) => [
          interpolation.weight(color, offset, 0) as Operand,
          work.at(color, offset),
        ]);
      const base = vanishing.includes(color) ? undefined : work.at(color);
      program.sum(work.at(color), { base, products });
    }
    program.call(() => {
      for (const color of interpolation.coarseColors) grid.store(color, work.planes[color], coarse);
    });
  }

  /** x ← x + P coarse, but for the colours in `unread`. */
  addCorrection(
    program: Program,
    coarse: GridArray,
    x: GridArray,
    unread: readonly Axes[] = [],
  ): void {
    const { interpolation, grid, work } = this;
    program.call(() => {
      for (const color of interpolation.coarseColors) grid.fetch(color, work.planes[color], coarse);
    });
    program.wrap(work);
    for (const color of x.layout.colors) {
      if (unread.includes(color)) continue;
      const products = interpolation
        .targetsOf(color)
        .flatMap((target) => [
          interpolation.weight(color, 0, target) as Operand,
          work.at(color, target),
        ]);
      const addends = products.length === 0 ? [work.at(color)] : [];
      program.sum(x.at(color), { base: x.at(color), addends, products });
    }
    program.wrap(x);
  }
}
