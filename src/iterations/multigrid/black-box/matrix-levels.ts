// Where a grid's coarse unknowns stop representing it, as in a maze, the level becomes a matrix and
// a matrix method takes over.
import { wrap } from '../../../operators/grid/stored/faces.js';
import { GridArray } from '../../../operators/grid/stored/planes.js';
import { createWalk, forRows } from '../../../operators/grid/stored/walk.js';
import { SparseMatrix } from '../../../operators/sparse/matrix.js';
import type { HeapArray, Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';

import { gridKernels, kernels } from '../../../runtime/kernels.js';
import type { CsrArrays, HeapCsr } from '../../../sparse/csr.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import { algebraicMultigrid } from '../algebraic/index.js';
import { coarsestSolver } from '../coarsest.js';
import type { LevelSummary } from '../hierarchy.js';
import { bandSolver } from './band.js';
import type { LevelStencil } from './level-stencil.js';

/** The levels from one on, behind one solve. */
export interface Tail {
  readonly summaries: readonly LevelSummary[];
  /** What solves them, if not the grid method itself. */
  readonly method?: 'direct' | 'algebraic';
  solve(b: Vector, x: Vector): void;
}

const GRAIN = 16384;
/** A level with no more rows than this is factored. */
export const MOST_DIRECT_ROWS = 1100;

/**
 * Stretched elements have positive entries off the diagonal, which add up to half of it. Beside a
 * wall, their couplings across the weak direction are half the strongest, and must still count as weak.
 */
const STRETCHED = { positives: 0.1, strength: 0.55 };

export function matrixTail(context: SetupContext, level: LevelStencil): Tail {
  const { arena, team } = context;
  const { layout } = level;
  const slots = arena.uninitialized('i32', layout.unknowns);
  const scratch = arena.child();
  const matrix = toMatrix({ arena: scratch, team }, level, slots);
  const { rows } = matrix;
  const tail =
    rows <= MOST_DIRECT_ROWS ? directTail(context, matrix, level) : algebraicTail(context, matrix);
  scratch.dispose();
  return onSlots(context, tail, slots, rows);
}

/** From a tail on a matrix's rows to one on the grid, where they have the first `rows` of `slots`. */
export function onSlots(
  { arena, team, precision }: SetupContext,
  tail: Tail,
  slots: HeapArray<'i32'>,
  rows: number,
): Tail {
  const { packSlots, unpackSlots } = gridKernels('stencil', precision);
  const [input, output] = [arena.zeros(precision, rows), arena.zeros(precision, rows)];
  return {
    ...tail,
    solve(b, x) {
      team.run(packSlots, rows, GRAIN, { slots, vector: b, packed: input });
      tail.solve(input, output);
      team.run(kernels('vector', precision).clear, x.length, GRAIN, { x });
      team.run(unpackSlots, rows, GRAIN, { slots, packed: output, vector: x });
    },
  };
}

/** The rows that have a diagonal, in the caller's order. Their slots go to `slots`. */
export function toMatrix(
  { arena }: Context,
  level: LevelStencil,
  slots: HeapArray<'i32'>,
): HeapCsr {
  const { stencil, layout, precision, inverseDiagonal } = level;
  const { numberUnknowns, writeMatrixRows } = gridKernels('stencil', precision);
  const walk = createWalk(arena, stencil);
  const numbers = arena.zeros('i32', layout.length);
  const lines = layout.shape[1] * layout.shape[2];
  const rows = numberUnknowns({
    walk,
    rows: lines,
    inverseDiagonal: inverseDiagonal.vector,
    numbers,
    slots,
  });
  wrap(new GridArray(layout, 'f32').bind(numbers));
  const indptr = arena.zeros('i32', rows + 1);
  const indices = arena.uninitialized('i32', rows * (stencil.offsets.length + 1));
  const data = arena.uninitialized('f64', indices.length);
  const A = { rows, columns: rows, indptr, indices, data };
  forRows(stencil, writeMatrixRows, { walk, rowSums: stencil.rowSum.vector, numbers, A });
  return { ...A, nonzeros: indptr.view()[rows] };
}

function directTail(context: Context, matrix: HeapCsr, { stencil }: LevelStencil): Tail {
  const { halved: symmetric, precision } = stencil;
  const { summary, solve } =
    (symmetric && bandSolver(context, precision, matrix)) ||
    coarsestSolver(context, matrix, { symmetric });
  return { summaries: [summary], method: 'direct', solve };
}

function algebraicTail(
  context: SetupContext,
  { rows, nonzeros, indptr, indices, data }: HeapCsr,
): Tail {
  const matrix = SparseMatrix.adopt({
    shape: [rows, rows],
    indptr: indptr.view().slice(),
    indices: indices.view().slice(0, nonzeros),
    data: data.view().slice(0, nonzeros),
  });
  const strength = strengthFor(matrix, (sum) => sum);
  const method = algebraicMultigrid({ coarsening: 'classical', strength });
  return tailOf(method.setUp(matrix, context), rows);
}

/** The threshold of strength, if the usual one will not do. `total` sums over all who hold rows. */
export function strengthFor(
  { indptr, data }: Pick<CsrArrays, 'indptr' | 'data'>,
  total: (sum: number) => number,
): number | undefined {
  let [diagonals, positives] = [0, 0];
  for (let row = 0; row + 1 < indptr.length; row++) {
    let largest = 0;
    for (let at = indptr[row]; at < indptr[row + 1]; at++) {
      if (data[at] > 0) positives += data[at];
      if (data[at] > largest) largest = data[at];
    }
    diagonals += largest;
  }
  return total(positives) > (1 + STRETCHED.positives) * total(diagonals)
    ? STRETCHED.strength
    : undefined;
}

/** One cycle of algebraic multigrid, on vectors in the order of its matrix's rows. */
export function tailOf(corrector: Corrector, rows: number): Tail {
  const { system, precision, hierarchy } = corrector;
  const { space } = system;
  const [wide, r, e] = [space.create('f64'), space.create(precision), space.create(precision)];
  const values = new Float64Array(rows);
  return {
    summaries: hierarchy?.levels ?? [],
    method: 'algebraic',
    solve(b, x) {
      values.set(b.view());
      system.write(values, wide);
      space.copy(wide, r);
      corrector.apply(r, e);
      space.copy(e, wide, system.scale);
      system.read(wide, values);
      x.view().set(values);
    },
  };
}
