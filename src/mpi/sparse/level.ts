import { vectorFor } from '../../iterations/diagonal-scaling.js';
import type { Level } from '../../iterations/multigrid/cycle.js';
import type { LevelSummary } from '../../iterations/multigrid/hierarchy.js';
import { type Slices, sliceMatrix } from '../../operators/sparse/sliced.js';
import type { Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { Team } from '../../runtime/team.js';
import type { HeapCsr } from '../../sparse/csr.js';
import type { Relaxer } from './block.js';
import type { Halo } from './halo.js';
import type { Rows } from './rows.js';

/** A rank's rows of P, and their transpose. The coarse unknowns are numbered as `halo` says. */
export interface RowsTransfers {
  readonly P: HeapCsr;
  readonly R: HeapCsr;
  readonly halo: Halo;
}

export function summarize({ halo, data }: Rows, { arena }: Context): LevelSummary {
  const [nonzeros, bytes] = halo.mpi.sumEach(Float64Array.of(data.length, arena.bytes));
  return { rows: halo.partition.total, nonzeros, bytes };
}

/** One level of a distributed hierarchy. Its coarse vectors have the ghosts after the next level's part. */
export class RowsLevel implements Level {
  readonly summary: LevelSummary;
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  private readonly interpolation: Slices;
  private readonly restriction: Slices;
  private readonly halo: Halo;
  private readonly r: Vector;
  private readonly team: Team;

  constructor(
    rows: Rows,
    private readonly relaxer: Relaxer,
    private readonly sweeps: readonly [number, number],
    { P, R, halo }: RowsTransfers,
    context: Context,
  ) {
    const { matrix } = relaxer.block;
    const { type } = matrix.diagonal;
    this.interpolation = sliceMatrix(P, { rows: matrix.layout }, type, context);
    this.restriction = sliceMatrix(R, { columns: matrix.layout }, type, context);
    this.halo = halo;
    this.team = context.team;
    this.r = vectorFor(matrix, context);
    this.coarseB = context.arena.zeros(type, P.columns);
    this.coarseX = context.arena.zeros(type, P.columns);
    this.summary = summarize(rows, context);
  }

  descend(b: Vector, x: Vector, fromZero: boolean): void {
    const { relaxer, r } = this;
    const [count] = this.sweeps;
    for (let sweep = 0; sweep < count; sweep++) relaxer.sweep(b, x, fromZero && sweep === 0, false);
    const stillZero = fromZero && count === 0;
    if (!stillZero) relaxer.residual(b, x, r, fromZero && count === 1);
    this.restriction.multiply(this.team, stillZero ? b : r, this.coarseB, false);
    this.halo.merge(this.coarseB.view());
  }

  ascend(b: Vector, x: Vector, fromZero: boolean): void {
    const [before, after] = this.sweeps;
    this.halo.fill(this.coarseX.view());
    this.interpolation.multiply(this.team, this.coarseX, x, !fromZero || before > 0);
    for (let sweep = 0; sweep < after; sweep++) this.relaxer.sweep(b, x, false, true);
  }
}
