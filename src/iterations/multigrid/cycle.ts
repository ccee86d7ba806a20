import type { Vector } from '../../runtime/arena.js';
import { profile } from '../../runtime/profile.js';
import { Hierarchy, type LevelSummary } from './hierarchy.js';
import type { CycleShape } from './options.js';

/**
 * A level above the coarsest: its operator, smoother and transfers, behind two passes so that it
 * can fuse their work. With `fromZero`, x counts as zero whatever it holds.
 */
export interface Level {
  readonly summary: LevelSummary;
  /** The next level's right-hand side and solution. */
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  /** Smooths A x = b and restricts the residual to `coarseB`. It may leave x for `ascend` to redo. */
  descend(b: Vector, x: Vector, fromZero: boolean): void;
  /** Adds the interpolated `coarseX` to the smoothed x, and smooths again. */
  ascend(b: Vector, x: Vector, fromZero: boolean): void;
  /** coarseB ← R b, for full multigrid. */
  restrict?(b: Vector): void;
  /** x ← P coarseX, for full multigrid. */
  interpolate?(x: Vector): void;
}

export interface CoarsestLevel {
  readonly summary: LevelSummary;
  /** x ← A⁻¹ b, or close to it. x's contents are ignored. */
  solve(b: Vector, x: Vector): void;
  /** The same with Aᵀ, for a level that is factored. */
  solveTransposed?(b: Vector, x: Vector): void;
}

/** The one multigrid cycle. The methods differ only in the levels that they build for it. */
export class Cycle {
  constructor(
    private readonly levels: readonly Level[],
    private readonly coarsest: CoarsestLevel,
    private readonly shape: CycleShape,
  ) {}

  get hierarchy(): Hierarchy {
    return new Hierarchy([...this.levels, this.coarsest].map((level) => level.summary));
  }

  apply(r: Vector, e: Vector): void {
    const { stage } = profile;
    this.visit(0, this.shape, r, e, true);
    profile.stage = stage;
  }

  /** Full multigrid: each level starts from the solution of the next. */
  start(r: Vector, e: Vector): void {
    const { stage } = profile;
    this.nest(0, r, e);
    profile.stage = stage;
  }

  private nest(depth: number, b: Vector, x: Vector): void {
    const level: Level | undefined = this.levels[depth];
    if (!level?.restrict || !level.interpolate) {
      this.visit(depth, this.shape, b, x, true);
      return;
    }
    enter(depth);
    level.restrict(b);
    this.nest(depth + 1, level.coarseB, level.coarseX);
    enter(depth);
    level.interpolate(x);
    this.visit(depth, this.shape, b, x, false);
  }

  private visit(depth: number, shape: CycleShape, b: Vector, x: Vector, fromZero: boolean): void {
    enter(depth);
    if (depth === this.levels.length) {
      this.coarsest.solve(b, x);
      return;
    }
    const level = this.levels[depth];
    level.descend(b, x, fromZero);
    this.visit(depth + 1, shape, level.coarseB, level.coarseX, true);
    if (shape !== 'v' && depth + 1 < this.levels.length) {
      this.visit(depth + 1, shape === 'w' ? 'w' : 'v', level.coarseB, level.coarseX, false);
    }
    enter(depth);
    level.ascend(b, x, fromZero);
  }
}

function enter(depth: number): void {
  if (profile.active) profile.stage = `level ${depth}`;
}
