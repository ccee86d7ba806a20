// Builds Black Box multigrid's levels on windows. Each rank coarsens its own, and the right part of
// each coarse stencil then fills the next level's windows.
import type { SetupContext } from '../../../iterations/iteration.js';
import { CoarseGrid } from '../../../iterations/multigrid/black-box/coarse-grid.js';
import {
  coarsen,
  type Interpolate,
  interpolates,
} from '../../../iterations/multigrid/black-box/coarsening.js';
import { diagonalTail, GridLevel } from '../../../iterations/multigrid/black-box/level.js';
import {
  finestStencil,
  LevelStencil,
  strongAxesOf,
} from '../../../iterations/multigrid/black-box/level-stencil.js';
import {
  GridLevels,
  type Levels,
  mostFactored,
} from '../../../iterations/multigrid/black-box/levels.js';
import type { Tail } from '../../../iterations/multigrid/black-box/matrix-levels.js';
import type { LevelRule } from '../../../iterations/multigrid/black-box/rule.js';
import type { Level } from '../../../iterations/multigrid/cycle.js';
import type { LevelSummary } from '../../../iterations/multigrid/hierarchy.js';
import { markUnknowns } from '../../../operators/grid/stored/boxes.js';
import { type Axes, neighboursAlong } from '../../../operators/grid/stored/offsets.js';
import { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import { type Context, childContext } from '../../../runtime/context.js';
import { Passage, StoredSlabLevel } from './level.js';
import { slabMatrixTail } from './matrix-tail.js';
import type { StoredSlabSystem } from './system.js';
import { type StoredWindow, vectorOf } from './window.js';

/** A level that is about to be built. */
interface WindowStage {
  readonly own: Context;
  readonly window: StoredWindow;
  /** A rank with no layers lacks it. */
  readonly stencil: StoredStencil | undefined;
}

export interface SlabLevels extends Levels {
  /** Those of all levels, the tail's too. `levels` lacks the ones that another rank has alone. */
  readonly summaries: readonly LevelSummary[];
  /** How many are grids above the tail. */
  readonly depth: number;
}

export function buildSlabLevels(
  context: SetupContext,
  { window, inner }: StoredSlabSystem,
  rule: LevelRule,
): SlabLevels {
  const own = childContext(context);
  const stencil = inner && finestStencil(own, inner, context.precision);
  const levels: Level[] = [];
  const above = (rest: SlabLevels): SlabLevels => ({
    levels: [...levels, ...rest.levels],
    tail: rest.tail,
    summaries: [...levels.map((level) => level.summary), ...rest.summaries],
    depth: levels.length + rest.depth,
  });
  let stage: WindowStage = { own, window, stencil };
  while (window.wraps || stage.window.partition.owners > 1) {
    const step = buildLevel(context, stage, rule, mostFactored(window.whole.unknowns));
    if ('solve' in step) {
      return above({ levels: [], tail: step, summaries: step.summaries, depth: 0 });
    }
    levels.push(step.level);
    stage = step.next;
  }
  return above(onOneRank(context, stage, rule, window.whole.unknowns));
}

/** From a level that one rank has whole, that rank goes on as one process does. */
function onOneRank(
  context: SetupContext,
  { own, window: { mpi, partition }, stencil }: WindowStage,
  rule: LevelRule,
  finestUnknowns: number,
): SlabLevels {
  const built = stencil && new GridLevels(context, own, stencil, rule, finestUnknowns);
  const levels = built?.levels ?? [];
  const facts = { ...built?.tail, grids: levels.map((level) => level.summary) };
  const shared: typeof facts & Omit<Tail, 'solve'> = JSON.parse(
    mpi.broadcast(partition.ownerOf(0), JSON.stringify(facts)),
  );
  const { grids, summaries, method } = shared;
  return {
    levels,
    tail: { summaries, method, solve: (b, x) => built?.tail.solve(b, x) },
    summaries: [...grids, ...summaries],
    depth: grids.length,
  };
}

/** The window's stencil, and the axes that all ranks coarsen. */
function measure(scratch: Context, { precision }: SetupContext, stage: WindowStage) {
  const { window, stencil } = stage;
  const strongAxes = (totals: readonly number[]): Axes =>
    strongAxesOf(window.whole, window.mpi.sumEach(Float64Array.from(totals)));
  if (!stencil) return { level: undefined, axes: strongAxes([0, 0, 0]) };
  const own = markUnknowns(scratch, window.layout, precision);
  window.clearHalo(vectorOf(own));
  const level = new LevelStencil(stage.own, scratch, stencil, { own, strongAxes });
  return { level, axes: level.strongAxes };
}

function summarize({ own, window }: WindowStage, level: LevelStencil | undefined): LevelSummary {
  const { mpi, whole } = window;
  const nonzeros = mpi.max(level?.summarize(0, whole).nonzeros ?? 0);
  return { rows: whole.unknowns, nonzeros, bytes: mpi.sum(own.arena.bytes) };
}

/** Whether windows cannot go round the period: colours would clash, or the coarse axis would vanish. */
function wrapsUnevenly({ wraps, partition: { total } }: StoredWindow): boolean {
  return wraps && (total % 2 === 1 || total === 2);
}

/** A grid level and the next stage, or the tail if the level cannot be coarsened as a grid. */
function buildLevel(
  context: SetupContext,
  stage: WindowStage,
  rule: LevelRule,
  factored: number,
): { level: Level; next: WindowStage } | Tail {
  const { own, window } = stage;
  const { mpi, whole } = window;
  const { team, precision } = context;
  return context.arena.scoped((arena) => {
    const scratch = { arena, team };
    const { level, axes } = measure(scratch, context, stage);
    if (axes === 0) {
      const tail = level && diagonalTail(own, level);
      return { summaries: [summarize(stage, level)], solve: (b, x) => tail?.solve(b, x) };
    }
    const accepts = (interpolate: Interpolate) =>
      interpolates((adopting) => mpi.sum(interpolate(adopting)), rule, whole.unknowns);
    const handOver = (sweeps?: LevelRule['sweeps']) => {
      const tail = slabMatrixTail(context, window, level, sweeps);
      own.arena.dispose();
      return tail;
    };
    if (whole.unknowns <= factored) return handOver();
    // One process goes on as a grid here, and one sweep each way would fall behind it.
    if (wrapsUnevenly(window)) return handOver([2, 2]);
    const coarsening = level && coarsen(level, rule, { own, next: scratch, scratch }, accepts);
    if (level ? !coarsening : !accepts(() => 0)) return handOver();
    const passage = new Passage(window, new CoarseGrid(team, whole, axes).layout);
    const inner = level && coarsening && new GridLevel(own, level, coarsening, rule);
    return {
      level: new StoredSlabLevel(own.arena, precision, inner, passage, summarize(stage, level)),
      next: nextStage(context, passage, coarsening?.coarse),
    };
  });
}

function nextStage(
  context: SetupContext,
  passage: Passage,
  coarse: StoredStencil | undefined,
): WindowStage {
  const { precision } = context;
  const { next: window } = passage;
  const { layout } = window;
  const own = childContext(context);
  const stencil = window.isEmpty
    ? undefined
    : new StoredStencil(own, layout, precision, neighboursAlong(layout.axes), true, 'zeros');
  passage.sendStencil(coarse, stencil);
  return { own, window, stencil };
}
