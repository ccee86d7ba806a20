// Makes each level of a distributed hierarchy from the one before, on fewer ranks as they shrink.

import { type Modes, zeroModes } from '../../iterations/multigrid/algebraic/modes.js';
import {
  COARSEST_ROWS,
  coarsensEnough,
  Descent,
  mostEntries,
  type Recipe,
} from '../../iterations/multigrid/algebraic/rules.js';
import { inNaturalUnits } from '../../iterations/multigrid/algebraic/units.js';
import type { Arena } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { CsrArrays, HeapCsr } from '../../sparse/csr.js';
import type { Communicator } from '../communicator.js';
import { LayerTransfer } from '../layers.js';
import { lengthOf, Partition } from '../partition.js';
import { aggregateRows } from './aggregation.js';
import { splitRows } from './classical.js';
import { type Projection, project } from './galerkin.js';
import type { Halo } from './halo.js';
import { type Rows, upload } from './rows.js';

/** With fewer rows than this on a rank, its messages cost more than its work, and aggregates suffer. */
const LEAST_ROWS = 2000;

function gatherIfSmall(partition: Partition, bundle: number): Partition {
  const { total, ranks, owners } = partition;
  const useful = Math.max(1, Math.floor(total / LEAST_ROWS));
  return owners <= useful ? partition : Partition.even(total, ranks, useful, bundle);
}

function moveModes(mpi: Communicator, arena: Arena, modes: Modes, from: Partition, to: Partition) {
  const moved = zeroModes(arena, lengthOf(to.of(mpi.rank)), modes.blockSize, modes.count);
  new LayerTransfer(mpi, from, (_, rank) => to.of(rank), modes.stride).run(
    { values: modes.values.view(), first: from.of(mpi.rank)[0] },
    { values: moved.values.view(), first: to.of(mpi.rank)[0] },
  );
  arena.free(modes.values);
  return moved;
}

/** On all ranks. */
function entriesOf({ halo, data }: Rows): number {
  return halo.mpi.sum(data.length);
}

function identity({ owned, first, partition }: Halo): CsrArrays {
  const indptr = new Int32Array(owned + 1).map((_, row) => row);
  const indices = indptr.subarray(0, owned).map((row) => first + row);
  return {
    shape: [owned, partition.total],
    indptr,
    indices,
    data: new Float64Array(owned).fill(1),
  };
}

export class RowsCoarsener {
  private readonly descent: Descent;
  private modes: Modes | undefined;

  /** The recipe's modes are in `keep`, as the later ones will be. */
  constructor(
    private readonly keep: Arena,
    private readonly recipe: Recipe,
    finest: Rows,
  ) {
    this.descent = new Descent(recipe, entriesOf(finest));
    this.modes = recipe.modes;
  }

  /** The level below, with its transfers in `context.arena`, or undefined if there is no useful one. */
  next(context: Context, rows: Rows): Projection | undefined {
    const { halo } = rows;
    const { mpi, partition, length } = halo;
    // Which rows count as hubs must not depend on how the rows are shared out.
    const meanLength = entriesOf(rows) / partition.total;
    const A = { ...upload(context.arena, rows, length), meanLength };
    // A matrix that is small from the start goes to one rank as it is, to be factored.
    if (partition.total <= COARSEST_ROWS) {
      const alone = Partition.even(partition.total, mpi.size, 1);
      return project(context, rows, A, identity(halo), alone, { bundle: 1, limit: Infinity });
    }
    const units = { ...this.recipe.units, complete: (v: Float64Array) => halo.fill(v) };
    const { descent } = this;
    const level = inNaturalUnits(context, A, units, descent.depth, (natural) =>
      descent.withFallback(() => this.attempt(context, rows, natural)),
    );
    descent.advance(level ? entriesOf(level.coarse) : 0);
    return level;
  }

  private attempt(context: Context, rows: Rows, A: HeapCsr): Projection | undefined {
    const { mpi, partition } = rows.halo;
    const request = this.descent.request();
    const coarsening =
      this.descent.coarsening === 'classical'
        ? splitRows(context, rows.halo, A, request)
        : aggregateRows(context, rows, A, request, this.modes, this.keep);
    const { coarse, coarseModes, bundle, growth } = coarsening;
    if (!coarsensEnough(partition.total, coarse.total)) return undefined;
    const owners = gatherIfSmall(coarse, bundle);
    if (this.modes) this.keep.free(this.modes.values);
    this.modes = coarseModes && moveModes(mpi, this.keep, coarseModes, coarse, owners);
    const mostOnOneRank = mostEntries(growth, mpi.max(A.nonzeros));
    return this.descent.withinBudget(mostEntries(growth, entriesOf(rows)), (smoothed, most) => {
      const limit = Math.min(most, mostOnOneRank);
      const P = coarsening.prolongator(smoothed, limit);
      if (mpi.any(!P) || !P) return undefined;
      const level = project(context, rows, A, P, owners, { bundle, limit });
      return level && entriesOf(level.coarse) <= most ? level : undefined;
    });
  }
}
