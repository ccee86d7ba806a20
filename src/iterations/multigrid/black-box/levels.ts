import type { Cells } from '../../../operators/grid/stored/layout.js';
import type { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import { type Context, childContext } from '../../../runtime/context.js';
import type { SetupContext } from '../../iteration.js';
import type { Level } from '../cycle.js';
import { coarsen, type GridCoarsening } from './coarsening.js';
import { diagonalTail, GridLevel } from './level.js';
import { LevelStencil } from './level-stencil.js';
import { MOST_DIRECT_ROWS, matrixTail, type Tail } from './matrix-levels.js';
import type { LevelRule } from './rule.js';

export interface Levels {
  readonly levels: readonly Level[];
  readonly tail: Tail;
}

/** A level that is small, and a small share of the finest, is cheaper to factor than to coarsen. */
const FACTORED_SHARE = 1 / 64;

/** A level with no more unknowns than this is not coarsened. */
export function mostFactored(finestUnknowns: number): number {
  return Math.min(MOST_DIRECT_ROWS, FACTORED_SHARE * finestUnknowns);
}

interface Stage {
  readonly level: LevelStencil;
  /** Holds all that was built on the level, the later levels included. */
  readonly below: Context;
  readonly coarsening?: GridCoarsening;
}

/** Coarsens a stencil until nothing is coupled, or until a matrix method takes over. */
export class GridLevels implements Levels {
  readonly levels: Level[] = [];
  tail: Tail;
  private readonly stages: Stage[] = [];

  /** `top` holds the stencil, or will hold the first level. Only `lasting` levels keep their scratch. */
  constructor(
    private readonly context: SetupContext,
    top: Context,
    stencil: StoredStencil,
    readonly rule: LevelRule,
    private readonly finestUnknowns: number,
    private readonly lasting = false,
  ) {
    this.tail = this.buildOn(context, this.measure(context, top, stencil));
  }

  /** Follows a change of the first stencil. All is built anew from the first level whose form changes. */
  update(changed: Cells): void {
    let [depth, cells] = [0, changed];
    for (; ; depth++) {
      const { level, coarsening } = this.stages[depth];
      const reached = level.update(cells);
      const next = coarsening?.update(reached);
      if (!next) break;
      cells = next;
    }
    const [{ level, below }] = this.stages.splice(depth);
    below.arena.dispose();
    this.levels.length = depth;
    this.tail = this.buildOn(this.stages.at(-1)?.below ?? this.context, level);
  }

  private measure(parent: Context, own: Context, stencil: StoredStencil): LevelStencil {
    const scratch = childContext(parent);
    const level = new LevelStencil(own, scratch, stencil);
    if (!this.lasting) scratch.arena.dispose();
    return level;
  }

  private buildOn(parent: Context, level: LevelStencil): Tail {
    const below = childContext(parent);
    const [own, next, scratch] = [0, 1, 2].map(() => childContext(below));
    const isLarge = level.layout.unknowns > mostFactored(this.finestUnknowns);
    const coarsening =
      isLarge && level.strongAxes !== 0
        ? coarsen(level, this.rule, { own, next, scratch })
        : undefined;
    this.stages.push({ level, below, coarsening });
    if (!this.lasting || !coarsening) scratch.arena.dispose();
    if (coarsening) {
      this.levels.push(new GridLevel(own, level, coarsening, this.rule));
      return this.buildOn(below, this.measure(below, next, coarsening.coarse));
    }
    if (level.strongAxes === 0) return diagonalTail(own, level);
    for (const { arena } of [own, next]) arena.dispose();
    const tail = matrixTail({ ...this.context, arena: below.arena }, level);
    if (!this.lasting) level.context.arena.dispose();
    return tail;
  }
}
