// A level on slabs that cannot go on as a grid, as a distributed matrix.

import type { SetupContext } from '../../../iterations/iteration.js';
import {
  type AlgebraicMultigrid,
  algebraicMultigrid,
} from '../../../iterations/multigrid/algebraic/index.js';
import type { LevelStencil } from '../../../iterations/multigrid/black-box/level-stencil.js';
import {
  MOST_DIRECT_ROWS,
  onSlots,
  strengthFor,
  type Tail,
  tailOf,
  toMatrix,
} from '../../../iterations/multigrid/black-box/matrix-levels.js';
import { coarsestSolver } from '../../../iterations/multigrid/coarsest.js';
import type { Context } from '../../../runtime/context.js';
import { canonicalize } from '../../../sparse/assemble.js';
import type { CsrArrays } from '../../../sparse/csr.js';
import { SharedError } from '../../agreement.js';
import { LayerTransfer } from '../../layers.js';
import { lengthOf, Partition } from '../../partition.js';
import { setUpAlgebraic } from '../../sparse/multigrid.js';
import {
  assemble,
  download,
  emptyRows,
  localise,
  MOST_UNKNOWNS,
  mapColumns,
  sliceRows,
  upload,
} from '../../sparse/rows.js';
import { surveyRows } from '../../sparse/survey.js';
import type { StoredWindow } from './window.js';

/** The slab's rows that have a diagonal, with global columns, and their slots. */
function ownRows(scratch: Context, window: StoredWindow, level: LevelStencil | undefined) {
  const list = scratch.arena.uninitialized('i32', window.layout.unknowns);
  const matrix = level && toMatrix(scratch, level, list);
  const all = matrix ? download(matrix, matrix.rows) : emptyRows(0, 0);
  const slots = list.view().slice(0, all.shape[0]);
  const vector = scratch.arena.zeros('f64', window.length);
  const numbers = vector.view().fill(1);
  window.clearHalo(vector);
  const own = slots.filter((slot) => numbers[slot] === 1);
  const partition = Partition.ofCounts(window.mpi, own.length);
  if (partition.total > MOST_UNKNOWNS) {
    throw new SharedError(`this grid needs algebraic levels of more than ${MOST_UNKNOWNS} rows`);
  }
  const [first] = partition.of(window.mpi.rank);
  own.forEach((slot, row) => {
    numbers[slot] = first + row;
  });
  window.haloFiller(1)(vector);
  const start = Math.max(0, slots.indexOf(own[0]));
  const rows = sliceRows(all, start, start + own.length);
  const csr = canonicalize(mapColumns(rows, partition.total, (column) => numbers[slots[column]]));
  return { csr, partition, slots: own };
}

/** Rank 0 factors all the rows. */
function directTail(
  { mpi, layout }: StoredWindow,
  context: Context,
  csr: CsrArrays,
  owners: Partition,
): Tail {
  const { total } = owners;
  const [first] = owners.of(mpi.rank);
  const alone = Partition.even(total, mpi.size, 1);
  const gathered = assemble(mpi, alone, csr, (row) => first + row);
  // Only a stencil that stores each coupling once stays exactly symmetric.
  const symmetric = layout.periodicAxes === 0;
  const solver = context.arena.scoped((scratch) =>
    mpi.rank === 0 ? coarsestSolver(context, upload(scratch, gathered), { symmetric }) : undefined,
  );
  const inward = new LayerTransfer(mpi, owners, (_, rank) => alone.of(rank));
  const outward = new LayerTransfer(mpi, alone, (_, rank) => owners.of(rank));
  return {
    summaries: [JSON.parse(mpi.broadcast(0, JSON.stringify(solver?.summary) ?? ''))],
    method: 'direct',
    solve: (b, x) =>
      context.arena.scoped((scratch) => {
        const [allB, allX] = [b, x].map(({ type }) => scratch.zeros(type, gathered.shape[0]));
        inward.run({ values: b.view(), first }, { values: allB.view(), first: 0 });
        solver?.solve(allB, allX);
        outward.run({ values: allX.view(), first: 0 }, { values: x.view(), first });
      }),
  };
}

export function slabMatrixTail(
  context: SetupContext,
  window: StoredWindow,
  level: LevelStencil | undefined,
  sweeps?: readonly [number, number],
): Tail {
  const { mpi } = window;
  const { arena, team } = context;
  const { csr, partition, slots } = arena.scoped((scratch) =>
    ownRows({ arena: scratch, team }, window, level),
  );
  const count = lengthOf(partition.of(mpi.rank));
  const algebraic = () => {
    const rows = localise(mpi, partition, csr);
    const strength = strengthFor(csr, (sum) => mpi.sum(sum));
    const classical = algebraicMultigrid({
      coarsening: 'classical',
      sweeps,
      strength,
    }) as AlgebraicMultigrid;
    return tailOf(setUpAlgebraic(rows, surveyRows(rows), classical, context), count);
  };
  const isSmall = partition.total <= MOST_DIRECT_ROWS;
  const tail = isSmall ? directTail(window, context, csr, partition) : algebraic();
  return onSlots(context, tail, arena.copyOf('i32', slots), count);
}
