import type { Cells } from '../../../operators/grid/stored/layout.js';
import { countAxes, neighboursAlong } from '../../../operators/grid/stored/offsets.js';
import { GridArray } from '../../../operators/grid/stored/planes.js';
import { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import type { Context } from '../../../runtime/context.js';
import { CoarseGrid } from './coarse-grid.js';
import { GalerkinProduct } from './galerkin.js';
import { Interpolation, type Weighing } from './interpolation.js';
import type { LevelStencil } from './level-stencil.js';
import { lineSolvers } from './lines.js';
import type { LevelRule } from './rule.js';

/** Each stranded unknown costs CG a little, and a matrix method costs more the larger the level is. */
const TOLERATED = { count: 2, share: 4e-5 };

/** Finds the interpolation, with or without adoption, and counts the stranded unknowns. */
export type Interpolate = (adopting: boolean) => number;

/** Whether few enough unknowns have no strong tie to the coarse grid. */
export function interpolates(interpolate: Interpolate, rule: LevelRule, unknowns: number): boolean {
  // An adopted unknown may be padding, which only an undamped Gauss-Seidel sweep sets back to zero.
  const mayAdopt =
    !rule.lines && rule.order !== 'jacobi' && rule.damping === 1 && rule.sweeps[1] > 0;
  let stranded = interpolate(false);
  if (stranded > 0 && mayAdopt) stranded = interpolate(true);
  return stranded <= TOLERATED.count + TOLERATED.share * unknowns;
}

/** A level's interpolation and the next level's stencil. */
export interface GridCoarsening {
  readonly grid: CoarseGrid;
  readonly interpolation: Interpolation;
  readonly coarse: StoredStencil;
  /**
   * Follows a change of the level, while the scratch lasts, and returns the coarse cells that it
   * reaches. It is undefined if a new setup would decide something otherwise.
   */
  update(changed: Cells): Cells | undefined;
}

/** Where a coarsening keeps the interpolation, the coarse stencil, and what only its setup needs. */
export type CoarseningContexts = Record<'own' | 'next' | 'scratch', Context>;

/** Undefined unless `accepts` finds an interpolation that will do. */
export function coarsen(
  level: LevelStencil,
  rule: LevelRule,
  { own, next, scratch }: CoarseningContexts,
  accepts = (interpolate: Interpolate) => interpolates(interpolate, rule, level.layout.unknowns),
): GridCoarsening | undefined {
  const { layout, precision, strongAxes, stencil } = level;
  // On a single line, relaxing it would be a direct solve of a system that may be singular.
  const lines = lineSolvers(own, stencil, countAxes(layout.axes) === 2 ? (rule.lines ?? 0) : 0);
  // Lines smooth the error across them, however the cells are stretched.
  const axes = lines.reduce((all, { along }) => all | (layout.axes & ~along), 0) || strongAxes;
  const interpolation = new Interpolation(own, level, axes, rule.interpolation, lines);
  const grid = new CoarseGrid(own.team, layout, axes);
  const offsets = neighboursAlong(grid.layout.axes);
  const coarse = new StoredStencil(
    next,
    grid.layout,
    precision,
    offsets,
    stencil.symmetric,
    'zeros',
  );
  const loss = GridArray.create(scratch, layout, precision, 'zeros');
  return level.withGhostRows(() => {
    let weighing!: Weighing;
    const interpolate = (adopting: boolean) => {
      weighing = interpolation.compute(scratch, loss, adopting);
      return weighing.countStranded(adopting);
    };
    if (!accepts(interpolate)) return undefined;
    const product = new GalerkinProduct(scratch, level, interpolation, grid, loss, coarse);
    product.program.run();

    const update = (changed: Cells) => {
      if (level.strongAxes !== strongAxes) return undefined;
      const cells = weighing.program.rerun(changed);
      let adopts = false;
      const isAccepted = accepts((adopting) => {
        adopts = adopting;
        return weighing.countStranded(adopting);
      });
      if (!isAccepted || adopts !== weighing.adopting) return undefined;
      return grid.cellsUnder(product.program.rerun(cells));
    };
    return { grid, interpolation, coarse, update: (at) => level.withGhostRows(() => update(at)) };
  });
}
