import { InputError } from '../../../errors.js';
import type { MatrixSource } from '../../../operators/sparse/load.js';
import { type Nodes, SINGLE_ROWS } from '../../../operators/sparse/nodes.js';
import type { HeapCopy } from '../../../operators/sparse/snapshot.js';
import { type Context, childContext } from '../../../runtime/context.js';
import { type CsrArrays, freeCsr, type HeapCsr } from '../../../sparse/csr.js';
import type { Steps } from '../../../steps.js';
import { terms } from '../../../terms.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import { BlockCycle } from '../block-cycle.js';
import { coarsestSolver } from '../coarsest.js';
import type { CoarsestLevel } from '../cycle.js';
import { type MatrixCycle, SparseLevels } from '../sparse-levels.js';
import { detectNodes } from './block-size.js';
import { Coarsener } from './coarsener.js';
import { coarsenEdges } from './edges.js';
import { findJoints } from './frames.js';
import type { Unknowns } from './hints.js';
import { loadModes, loadScaling } from './modes.js';
import { findPositions } from './positions.js';
import {
  type AlgebraicSettings,
  COARSEST_ROWS,
  coarsestTolerance,
  defaultCycle,
  MOST_LEVELS,
  recipeFor,
} from './rules.js';
import type { Structure } from './structure.js';
import { findUnits } from './units.js';

/** Adds levels until one is small or will not coarsen, and makes the solver for that one. */
function* descend(
  levels: SparseLevels,
  coarsener: Pick<Coarsener, 'next'>,
  context: Context,
  scratch: Context,
): Steps<{ coarsest: CoarsestLevel; nonzeros: number[] }> {
  const { finest, survey, precision } = levels;
  let A: HeapCsr = finest;
  const nonzeros = [A.nonzeros];
  for (let depth = 1; depth < MOST_LEVELS && A.rows > COARSEST_ROWS; depth++) {
    yield;
    const level = coarsener.next(A);
    if (!level) break;
    yield;
    levels.add(A, level.P, level.R);
    for (const M of [level.P, level.R]) freeCsr(scratch.arena, M);
    if (A === finest) levels.releaseFinest();
    else freeCsr(scratch.arena, A);
    A = level.coarse;
    nonzeros.push(A.nonzeros);
  }
  const tolerance = coarsestTolerance(precision, finest.nonzeros, A.nonzeros);
  const coarsest =
    A.rows > COARSEST_ROWS
      ? levels.relaxOnly(A)
      : coarsestSolver(context, A, { symmetric: survey.symmetric, tolerance });
  return { coarsest, nonzeros };
}

/** With no more rows, rotations save less than finding them costs. */
const LEAST_ELASTIC_ROWS = 2000;

/** The nodes' positions, in the order of the finest level, if A is elastic and its caller gave no modes. */
function* findPoints(
  context: SetupContext,
  { finest, survey }: SparseLevels,
  { blockSize, points, vectors }: Unknowns,
): Steps<Unknowns['points']> {
  if (points || vectors || !survey.symmetric || finest.rows <= LEAST_ELASTIC_ROWS) return undefined;
  if (blockSize === 6) {
    const values = findJoints(finest);
    return values && { values, dimensions: 3 };
  }
  if (blockSize !== 2 && blockSize !== 3) return undefined;
  const values = yield* context.arena.scopedSteps((arena) => {
    const scratch = { ...context, arena };
    return findPositions(scratch, finest, blockSize, (traces) =>
      setUpBlock(traces, scratch, SINGLE_ROWS),
    );
  });
  return values && { values, dimensions: blockSize };
}

/** Goes from the edges to the nodes, and from there on as for any scalar problem. */
function edgeCoarsener(
  scratch: Context,
  { finest, order }: SparseLevels,
  settings: AlgebraicSettings,
  { gradient, points }: Unknowns & { gradient: CsrArrays },
): Pick<Coarsener, 'next'> {
  const recipe = recipeFor(settings, { units: { skewness: 0 }, highContrast: false });
  const nodal = new Coarsener(scratch, finest, recipe);
  return {
    next: (A) => (A === finest ? coarsenEdges(scratch, A, gradient, points, order) : nodal.next(A)),
  };
}

/** Builds the whole hierarchy in `context.arena`. */
export function* setUpLevels(
  matrix: MatrixSource,
  context: SetupContext,
  settings: AlgebraicSettings,
  unknowns: Unknowns,
  structure?: Structure,
): Steps<MatrixCycle> {
  const { smoother, sweeps, cycle } = settings;
  const { blockSize, gradient } = unknowns;
  // Gradients have so little energy that the rounding of f32 would swamp it.
  const precision = gradient ? 'f64' : context.precision;
  const levels = new SparseLevels(
    matrix,
    { ...context, precision },
    { smoother, sweeps, nodes: unknowns },
  );
  const { finest, survey } = levels;
  if (survey.firstZeroDiagonal >= 0) {
    throw new InputError(
      `${terms.method('algebraicMultigrid')}: ${terms.row(survey.firstZeroDiagonal)} has a zero on the ` +
        `diagonal, which its smoother divides by; use ${terms.iteration('direct')}, or ${terms.nameNoIteration}`,
    );
  }
  const scratch = childContext(context);
  try {
    if (gradient) {
      const coarsener = edgeCoarsener(scratch, levels, settings, { ...unknowns, gradient });
      const { coarsest } = yield* descend(levels, coarsener, context, scratch);
      const corrector = levels.finish(coarsest, cycle ?? 'v');
      return {
        ...corrector,
        parameters: { coarsening: 'auxiliary-space', ...corrector.parameters },
      };
    }
    const points = structure?.points ?? (yield* findPoints(context, levels, unknowns));
    if (structure) structure.points = points;
    const modes = points
      ? loadModes(scratch, finest.rows, { blockSize, points }, undefined)
      : loadModes(scratch, finest.rows, unknowns, levels.order);
    const vector = unknowns.scaling && loadScaling(scratch, unknowns.scaling, levels.order);
    const units = { ...findUnits(scratch, finest, survey, Boolean(modes ?? vector)), vector };
    const recipe = recipeFor(settings, { modes, units, highContrast: survey.needsDouble });
    const { coarsening } = recipe;
    const coarsener = new Coarsener(scratch, finest, recipe, structure);
    const { coarsest, nonzeros } = yield* descend(levels, coarsener, context, scratch);
    const shape = cycle ?? defaultCycle(recipe, nonzeros);
    const corrector = levels.finish(coarsest, shape);
    const blocks: Corrector['parameters'] = modes ? { blockSize, modes: modes.count } : {};
    return { ...corrector, parameters: { coarsening, ...blocks, ...corrector.parameters } };
  } finally {
    scratch.arena.dispose();
  }
}

/** A cycle for a matrix that was made in the heap, which it uses up. */
export function* setUpBlock(
  block: HeapCopy,
  context: SetupContext,
  knownNodes?: Nodes,
): Steps<BlockCycle> {
  const { rows, indptr, indices, data } = block.csr;
  const arrays = { indptr: indptr.view(), indices: indices.view(), data: data.view() };
  const nodes = knownNodes ?? detectNodes({ shape: [rows, rows], ...arrays });
  return new BlockCycle(yield* setUpLevels(block, context, {}, nodes), context.team);
}
