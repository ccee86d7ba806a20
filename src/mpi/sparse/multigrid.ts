// Builds a distributed hierarchy from a matrix's entries, for the ordinary cycle.

import { gaussSeidel } from '../../iterations/gauss-seidel.js';
import type { Corrector, SetupContext } from '../../iterations/iteration.js';
import type { AlgebraicMultigrid } from '../../iterations/multigrid/algebraic/index.js';
import {
  COARSEST_ROWS,
  coarsestTolerance,
  defaultCycle,
  MOST_LEVELS,
  recipeFor,
} from '../../iterations/multigrid/algebraic/rules.js';
import { coarsestSolver } from '../../iterations/multigrid/coarsest.js';
import { type CoarsestLevel, Cycle, type Level } from '../../iterations/multigrid/cycle.js';
import { Renumbering, smoothedOnly } from '../../iterations/multigrid/sparse-level.js';
import { roundedToSingle } from '../../operators/sparse/sliced.js';
import { type Context, childContext } from '../../runtime/context.js';
import { terms } from '../../terms.js';
import { SharedError } from '../agreement.js';
import { loadBlock, Relaxer } from './block.js';
import { RowsCoarsener } from './coarsener.js';
import { RowsLevel, summarize } from './level.js';
import { migrateIfScattered } from './migration.js';
import { type Rows, upload } from './rows.js';
import { RowsSystem, scaled } from './rows-system.js';
import type { GlobalSurvey } from './survey.js';
import { agreeOnUnits } from './units.js';
import { describeNodes, loadNodeModes, type Nodes } from './unknowns.js';

/** One rank has all of this level, and factors it. */
function factored(
  context: Context,
  rows: Rows,
  symmetric: boolean,
  tolerance: number,
): CoarsestLevel {
  const solver = context.arena.scoped((scratch) =>
    rows.halo.owned > 0
      ? coarsestSolver(context, upload(scratch, rows), { symmetric, tolerance })
      : undefined,
  );
  return { summary: summarize(rows, context), solve: (b, x) => solver?.solve(b, x) };
}

export function setUpAlgebraic(
  given: Rows,
  survey: GlobalSurvey,
  { settings, hints }: AlgebraicMultigrid,
  context: SetupContext,
): Corrector {
  if (hints.gradient) {
    throw new SharedError(
      `${terms.option('gradient')} has no distributed form, since nodes and edges would need partitions of their own; solve in one process`,
    );
  }
  const { smoother = gaussSeidel({ order: 'red-black' }), sweeps = [1, 1] } = settings;
  const precision = survey.needsDouble ? 'f64' : context.precision;
  const ordering = smoother.ordering('level');
  const nodes: Nodes =
    settings.coarsening === 'classical' ? { blockSize: 1 } : describeNodes(context, given, hints);
  const { rows: finest, migration } = migrateIfScattered(scaled(given, survey), nodes.blockSize);
  const top = childContext(context);
  // The finest level's smoother shares the system's matrix, and needs it in its own precision.
  const stored = { ...survey, needsDouble: precision === 'f64' };
  const system = new RowsSystem(finest, stored, ordering, top, migration);
  const relaxers: Relaxer[] = [];

  function prepare(rows: Rows) {
    const own = rows === finest ? top : childContext(context);
    let block = rows === finest ? system.block : loadBlock(rows, ordering, precision, own);
    if (precision === 'f32') block = { ...block, matrix: roundedToSingle(block.matrix, own) };
    const relaxer = new Relaxer(block, smoother, survey.symmetric, {
      ...own,
      role: 'level',
      scale: system.scale,
    });
    relaxers.push(relaxer);
    const renumbering =
      rows === finest
        ? undefined
        : Renumbering.between('rows', block.matrix.layout, precision, own);
    return { own, relaxer, renumbering };
  }

  function relaxed(rows: Rows): CoarsestLevel {
    const { own, relaxer, renumbering } = prepare(rows);
    const level = smoothedOnly({ sweeper: relaxer, sweeps }, summarize(rows, own));
    return renumbering?.coarsest(level) ?? level;
  }

  const levels: Level[] = [];
  let rows = finest;
  const isSmall = () => rows !== finest && rows.halo.partition.total <= COARSEST_ROWS;
  const recipe = context.arena.scoped((keep) => {
    const scratch = { arena: keep, team: context.team };
    const modes = loadNodeModes(scratch, finest.halo, nodes, migration);
    const units = agreeOnUnits(scratch, finest, survey.symmetric, Boolean(modes));
    const recipe = recipeFor(settings, { modes, units, highContrast: survey.needsDouble });
    const coarsener = new RowsCoarsener(keep, recipe, finest);
    for (let more = true; more && levels.length < MOST_LEVELS && !isSmall(); ) {
      more = keep.scoped((arena) => {
        const next = coarsener.next({ arena, team: context.team }, rows);
        if (!next) return false;
        const { own, relaxer, renumbering } = prepare(rows);
        const level = new RowsLevel(rows, relaxer, sweeps, next, own);
        levels.push(renumbering?.level(level) ?? level);
        rows = next.coarse;
        return true;
      });
    }
    return recipe;
  });
  // A matrix counts as symmetric without its fixed rows, which only coarsening takes out.
  const symmetric =
    survey.symmetric && !(survey.presolve && finest.halo.partition.total <= COARSEST_ROWS);
  const coarsest = isSmall()
    ? factored(
        childContext(context),
        rows,
        symmetric,
        coarsestTolerance(precision, levels[0].summary.nonzeros, rows.data.length),
      )
    : relaxed(rows);

  const sizes = [...levels, coarsest].map(({ summary }) => summary.nonzeros);
  const shape = settings.cycle ?? defaultCycle(recipe, sizes);
  const cycle = new Cycle(levels, coarsest, shape);
  return {
    system,
    precision,
    symmetric: sweeps[0] === sweeps[1] && shape !== 'f',
    parameters: {
      coarsening: recipe.coarsening,
      ...(nodes.vectors && { blockSize: nodes.blockSize, modes: nodes.vectors.length }),
      smoother: smoother.name,
      ...relaxers[0].sweeper.parameters,
      sweeps,
      cycle: shape,
    },
    hierarchy: cycle.hierarchy,
    apply: (r, e) => cycle.apply(r, e),
  };
}
