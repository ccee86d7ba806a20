// From the caller's arrays to a `System`: survey, reorder, scale, lay out, slice.

import type { HeapArray, Precision, Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { BLOCK_ENTRIES, type CsrArrays, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import type { System } from '../system.js';
import { type Layout, type Ordering, planLayout } from './layout.js';
import { isScattered, type Reordered, reorder } from './locality.js';
import { type Nodes, SINGLE_ROWS } from './nodes.js';
import { splitMatrix, transposeSplit } from './sliced.js';
import { type HeapCopy, withSnapshot } from './snapshot.js';
import { type Survey, surveyMatrix } from './survey.js';
import { RowSystem, SparseSystem } from './system.js';

export interface LoadOptions {
  readonly ordering: Ordering;
  /** 'f32' stores the values so if that is exact, and suits the matrix. */
  readonly precision: Precision;
  /** If given, a numbering that is scattered, or that parts the rows of these nodes, is replaced. */
  readonly nodes?: Nodes;
}

export interface LoadedMatrix<Form extends System = SparseSystem> {
  readonly system: Form;
  readonly survey: Survey;
  /** The matrix to coarsen or to factor: scale·A, reordered, with zeros in the columns of fixed rows. */
  readonly csr: HeapCsr;
  /** The caller's number for each row of `csr`, if they differ. */
  readonly order: HeapArray<'i32'> | undefined;
  /** Frees `csr` and `order`. */
  release(): void;
}

/** Past this ratio between rows, a small residual norm says little about the small ones. */
export const MOST_UNWEIGHTED_RANGE = 1e4;

/** The caller's matrix, or one that was made in the heap, with sorted columns, and is used up. */
export type MatrixSource = CsrArrays | HeapCopy;

/** A copy to keep in `context.arena`, multiplied by the survey's scale. */
function takeScaled(source: MatrixSource, context: Context): { copy: HeapCopy; survey: Survey } {
  const { arena, team } = context;
  const taken =
    'csr' in source
      ? {
          copy: source,
          survey: arena.scoped((scratch) => surveyMatrix(source.csr, { arena: scratch, team })),
        }
      : withSnapshot(source, context, (snapshot) => ({
          survey: snapshot.survey(team),
          copy: snapshot.take(),
        }));
  arena.adopt(taken.copy.arena);
  const { data } = taken.copy.csr;
  const a = taken.survey.scale;
  if (a !== 1)
    team.run(kernels('vector', 'f64').copyToF64, data.length, BLOCK_ENTRIES, {
      a,
      x: data,
      y: data,
    });
  return taken;
}

/** Loads a matrix for few products, with no second copy unless it has fixed rows. */
export function loadRows(source: MatrixSource, context: Context): LoadedMatrix<RowSystem> {
  const { copy, survey } = takeScaled(source, context);
  const weights = weighRows(copy.csr, survey, undefined, copy.csr.rows, context);
  const system = new RowSystem(context, copy.csr, survey, weights);
  const spare = context.arena.child();
  let cleared: HeapCsr | undefined;
  return {
    system,
    survey,
    get csr() {
      if (survey.fixedRows.length === 0) return copy.csr;
      if (cleared) return cleared;
      cleared = { ...copy.csr, data: spare.uninitialized('f64', copy.csr.nonzeros) };
      cleared.data.view().set(copy.csr.data.view());
      clearColumns(cleared, survey.fixedRows, undefined, context);
      return cleared;
    },
    order: undefined,
    release: () => spare.dispose(),
  };
}

export function loadSparse(
  source: MatrixSource,
  context: Context,
  options: LoadOptions,
): LoadedMatrix {
  const { arena } = context;
  const { copy: taken, survey } = takeScaled(source, context);
  const copy = reorderIfScattered(taken, options.nodes, context);
  const { csr, order, positions } = copy;
  const single = options.precision === 'f32' && survey.exactInSingle && !survey.needsDouble;
  const split = arena.scoped((scratch) =>
    splitMatrix(
      csr,
      planLayout(csr, options.ordering, context, scratch),
      single ? 'f32' : 'f64',
      context,
    ),
  );
  const { layout } = split;
  const length = layout.rows?.length ?? csr.rows;
  const slots = positions ? composeSlots(positions, layout, context) : layout.slots;
  const weights = weighRows(csr, survey, layout.slots, length, context);
  const system = new SparseSystem(context, split, survey, slots, weights, length);
  if (survey.fixedRows.length > 0) clearColumns(csr, survey.fixedRows, positions, context);
  return { system, survey, csr, order, release: () => copy.arena.dispose() };
}

/** Loads a matrix, and keeps only the system. */
export function loadSystem(
  matrix: CsrArrays,
  context: Context,
  options: LoadOptions,
): SparseSystem {
  const { system, release } = loadSparse(matrix, context, options);
  release();
  return system;
}

/** The system of `matrix`, which is the transpose of what `system` holds, in the same slots. */
export function loadTransposed(
  system: SparseSystem,
  matrix: CsrArrays,
  context: Context,
): SparseSystem {
  const { slots, scale, space } = system;
  const { floating, weights } = withSnapshot(matrix, context, (snapshot) => {
    const survey = snapshot.survey(context.team);
    const weights = weighRows(snapshot.csr, survey, slots, space.length, context);
    if (weights) space.copy(weights, weights, 1 / Math.abs(scale));
    return { floating: survey.floating, weights };
  });
  const split = transposeSplit(system.matrix, context);
  const traits = { scale, symmetric: false, floating };
  return new SparseSystem(context, split, traits, slots, weights, space.length);
}

function reorderIfScattered(
  copy: HeapCopy,
  nodes: Nodes | undefined,
  context: Context,
): HeapCopy & Partial<Reordered> {
  if (!nodes || !(nodes.byAxis || isScattered(copy.csr))) return copy;
  const arena = context.arena.child();
  const whole = copy.csr.rows % nodes.blockSize === 0 ? nodes : SINGLE_ROWS;
  const reordered = reorder(copy.csr, whole, { arena, team: context.team });
  copy.arena.dispose();
  return { ...reordered, arena };
}

function composeSlots(
  positions: HeapArray<'i32'>,
  { slots }: Layout,
  { arena, team }: Context,
): HeapArray<'i32'> {
  const composed = arena.uninitialized('i32', positions.length);
  if (!slots) composed.view().set(positions.view());
  else
    team.run(kernels('layout').gatherIndices, positions.length, BLOCK_ENTRIES, {
      from: positions,
      source: slots,
      target: composed,
    });
  return composed;
}

function weighRows(
  csr: HeapCsr,
  { rowRange }: Survey,
  slots: Layout['slots'],
  length: number,
  { arena, team }: Context,
): Vector | undefined {
  if (rowRange <= MOST_UNWEIGHTED_RANGE) return undefined;
  const weights = arena.zeros('f64', length);
  team.run(kernels('survey').weighRows, csr.rows, rowGrain(csr), { A: csr, slots, weights });
  return weights;
}

function clearColumns(
  csr: HeapCsr,
  columns: Int32Array,
  positions: HeapArray<'i32'> | undefined,
  { arena, team }: Context,
): void {
  arena.scoped((scratch) => {
    const marks = scratch.zeros('u8', csr.rows);
    const [marked, moved] = [marks.view(), positions?.view()];
    for (const column of columns) marked[moved?.[column] ?? column] = 1;
    team.run(kernels('survey').clearColumns, csr.rows, rowGrain(csr), { A: csr, marks });
  });
}
