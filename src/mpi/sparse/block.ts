// A rank's rows in the form that the solve phase reads, and their relaxation.
import { takeResidual } from '../../iterations/diagonal-scaling.js';
import type { Smoother, SweepContext, Sweeper } from '../../iterations/smoother.js';
import { type Ordering, planLayout } from '../../operators/sparse/layout.js';
import { type SplitMatrix, splitMatrix } from '../../operators/sparse/sliced.js';
import type { Precision, Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { Team } from '../../runtime/team.js';
import { Border } from './border.js';
import { ownBlock, type Rows, upload } from './rows.js';

export interface RankBlock {
  readonly matrix: SplitMatrix;
  readonly border: Border;
}

export function loadBlock(
  rows: Rows,
  ordering: Ordering,
  precision: Precision,
  context: Context,
): RankBlock {
  const matrix = context.arena.scoped((scratch) => {
    const csr = upload(scratch, ownBlock(rows));
    return splitMatrix(csr, planLayout(csr, ordering, context, scratch), precision, context);
  });
  return { matrix, border: new Border(rows, matrix.layout) };
}

/**
 * What a sweep adds to the diagonal of a row whose ghosts it holds still, so that it converges
 * however the rows are split (Baker, Falgout, Kolev and Yang, 2011). `norm` is that of its row of C.
 */
function shiftOf({ relaxation }: Smoother, diagonal: number, norm: number): number {
  if (relaxation?.kind === 'jacobi') return 0;
  // The smoothers that divide by a row's ℓ1 norm get that of the whole row.
  if (!relaxation) return Math.sign(diagonal) * norm;
  return 1.5 * norm > Math.abs(diagonal) ? (Math.sign(diagonal) * norm) / 2 : 0;
}

/** The ordinary smoother on the own block. Between ranks, it is Jacobi. */
export class Relaxer {
  readonly sweeper: Sweeper;
  private readonly shifts: Float64Array;
  private readonly team: Team;

  constructor(
    readonly block: RankBlock,
    smoother: Smoother,
    symmetric: boolean,
    context: SweepContext,
  ) {
    const { matrix, border } = block;
    const diagonal = context.arena.uninitialized(matrix.diagonal.type, matrix.diagonal.length);
    const values = diagonal.view();
    values.set(matrix.diagonal.view());
    const norms = border.norms(symmetric && smoother.relaxation ? diagonal : undefined);
    this.shifts = norms.map((norm, k) => shiftOf(smoother, values[border.slots[k]], norm));
    for (const [k, slot] of border.slots.entries()) values[slot] += this.shifts[k];
    this.sweeper = smoother.prepare({ ...matrix, diagonal }, context);
    this.team = context.team;
  }

  sweep(b: Vector, x: Vector, fromZero: boolean, adjoint: boolean): void {
    const sweep = () => this.sweeper.sweep(b, x, fromZero, adjoint);
    if (fromZero) sweep();
    else this.block.border.folded(x, b, sweep, this.shifts);
  }

  /** r ← b - A x. `afterOneSweep` says that x is what one sweep made from zero. */
  residual(b: Vector, x: Vector, r: Vector, afterOneSweep: boolean): void {
    const { matrix, border } = this.block;
    if (afterOneSweep && this.sweeper.residualAfterSweep) {
      this.sweeper.residualAfterSweep(x, r);
      border.subtract(x, r, this.shifts);
    } else {
      takeResidual(matrix, this.team, b, x, r);
      border.subtract(x, r);
    }
  }
}
