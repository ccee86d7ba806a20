import { GridArray } from '../../../operators/grid/stored/planes.js';
import type { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import type { StoredSystem } from '../../../operators/grid/stored/system.js';
import { type Context, childContext } from '../../../runtime/context.js';
import type { SetupContext } from '../../iteration.js';
import type { Level } from '../cycle.js';
import { CoarseGrid } from './coarse-grid.js';
import { GalerkinProduct } from './galerkin.js';
import { Interpolation } from './interpolation.js';
import { diagonalTail, GridLevel } from './level.js';
import { LevelStencil } from './level-stencil.js';
import { MOST_DIRECT_ROWS, matrixTail, type Tail } from './matrix-levels.js';
import type { LevelRule } from './rule.js';
import { Transfers } from './transfers.js';

export interface Levels {
  readonly levels: readonly Level[];
  readonly tail: Tail;
}

/** Each stranded unknown costs CG a little, and a matrix method costs more the larger the level is. */
const TOLERATED = { count: 2, share: 4e-5 };
/** A level that is small, and a small share of the finest, is cheaper to factor than to coarsen. */
const FACTORED_SHARE = 1 / 64;

/** A level's transfers and the next level's stencil. */
interface GridCoarsening {
  readonly grid: CoarseGrid;
  readonly transfers: Transfers;
  readonly coarse: StoredStencil;
}

/** Coarsens a stencil until nothing is coupled, or until a matrix method takes over. */
export function buildLevels(context: SetupContext, system: StoredSystem, rule: LevelRule): Levels {
  const own = childContext(context);
  const level = LevelStencil.finest(own, system, context.precision);
  return buildLevelsFrom(context, own, level, rule, system.layout.unknowns);
}

/** A level with no more unknowns than this is not coarsened. */
export function mostFactored(finestUnknowns: number): number {
  return Math.min(MOST_DIRECT_ROWS, FACTORED_SHARE * finestUnknowns);
}

/** `buildLevels` from any level on, which is in the context `top`. */
export function buildLevelsFrom(
  context: SetupContext,
  top: Context,
  first: LevelStencil,
  rule: LevelRule,
  finestUnknowns: number,
): Levels {
  const factored = mostFactored(finestUnknowns);
  const levels: Level[] = [];
  let [own, level] = [top, first];
  while (level.strongAxes !== 0) {
    const next = childContext(context);
    const coarsening = level.layout.unknowns > factored && coarsen(level, rule, own, next);
    if (!coarsening) {
      const tail = matrixTail(context, level);
      own.arena.dispose();
      return { levels, tail };
    }
    const { grid, transfers, coarse } = coarsening;
    levels.push(new GridLevel(own, level, grid, transfers, rule));
    own = next;
    level = new LevelStencil(own, coarse.layout, coarse.precision, () => coarse);
  }
  return { levels, tail: diagonalTail(own, level) };
}

/** Finds the interpolation, with or without adoption, and counts the stranded unknowns. */
export type Interpolate = (adopting: boolean) => number;

/** Whether few enough unknowns have no strong tie to the coarse grid. */
export function interpolates(interpolate: Interpolate, rule: LevelRule, unknowns: number): boolean {
  // An adopted unknown may be padding, which only an undamped Gauss-Seidel sweep sets back to zero.
  const mayAdopt = rule.order !== 'jacobi' && rule.damping === 1 && rule.sweeps[1] > 0;
  let stranded = interpolate(false);
  if (stranded > 0 && mayAdopt) stranded = interpolate(true);
  return stranded <= TOLERATED.count + TOLERATED.share * unknowns;
}

/** Undefined unless `accepts` finds an interpolation that will do. */
export function coarsen(
  level: LevelStencil,
  rule: LevelRule,
  own: Context,
  next: Context,
  accepts = (interpolate: Interpolate) => interpolates(interpolate, rule, level.layout.unknowns),
): GridCoarsening | undefined {
  const { layout, precision, strongAxes, work } = level;
  const interpolation = new Interpolation(own, level, strongAxes, rule.interpolation);
  const grid = new CoarseGrid(own.team, layout, strongAxes);
  const transfers = new Transfers(interpolation, grid, work);
  return own.arena.scoped((arena) =>
    level.withGhostRows(() => {
      const scratch = { arena, team: own.team };
      const loss = GridArray.create(scratch, layout, precision, 'zeros');
      if (!accepts((adopting) => interpolation.compute(scratch, loss, adopting))) return undefined;
      const coarse = new GalerkinProduct(level, interpolation, grid, transfers).compute(
        next,
        scratch,
        loss,
      );
      return { grid, transfers, coarse };
    }),
  );
}
