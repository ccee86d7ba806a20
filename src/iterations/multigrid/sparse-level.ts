// One level of an algebraic hierarchy, in the form that the solve phase reads.

import type { Layout } from '../../operators/sparse/layout.js';
import {
  bytesOf,
  rowsWithUpper,
  type Slices,
  type SlotMap,
  type SplitMatrix,
  sliceMatrix,
} from '../../operators/sparse/sliced.js';
import type { HeapArray, Precision, Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { profile } from '../../runtime/profile.js';
import type { Team } from '../../runtime/team.js';
import { BLOCK_ENTRIES, type HeapCsr } from '../../sparse/csr.js';
import { takeResidual, vectorFor } from '../diagonal-scaling.js';
import type { Sweeper } from '../smoother.js';
import type { CoarsestLevel, Level } from './cycle.js';
import type { LevelSummary } from './hierarchy.js';

/** A level's matrix with its smoother. */
export interface Smoothing {
  readonly matrix: SplitMatrix;
  readonly sweeper: Sweeper;
  /** The sweeps before and after the coarse correction. */
  readonly sweeps: readonly [number, number];
  /** Whether the matrix is symmetric. */
  readonly symmetric: boolean;
}

/** What a level has beside its matrix. As R is Pᵀ, the level of Aᵀ has the same. */
export interface Transfers extends Pick<Level, 'summary' | 'coarseB' | 'coarseX'> {
  readonly interpolation: Slices;
  readonly restriction: Slices;
  readonly r: Vector;
}

/** The level's own vectors follow the matrix's layout; the coarse ones are in the natural order. */
export function sliceTransfers(
  smoothing: Smoothing,
  { A, P, R }: Record<'A' | 'P' | 'R', HeapCsr>,
  context: Context,
): Transfers {
  const { type } = smoothing.matrix.diagonal;
  const slices = context.arena.scoped((arena) => {
    const rows = rowsToTransfer(smoothing, { arena, team: context.team });
    return {
      interpolation: sliceMatrix(P, { rows }, type, context),
      restriction: sliceMatrix(R, { columns: rows }, type, context),
    };
  });
  return {
    ...slices,
    r: vectorFor(smoothing.matrix, context),
    coarseB: context.arena.zeros(type, P.columns),
    coarseX: context.arena.zeros(type, P.columns),
    summary: { rows: A.rows, nonzeros: A.nonzeros, bytes: context.arena.bytes },
  };
}

export class SparseLevel implements Level {
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  readonly summary: LevelSummary;

  constructor(
    private readonly smoothing: Smoothing,
    private readonly transfers: Transfers,
    private readonly team: Team,
  ) {
    ({ coarseB: this.coarseB, coarseX: this.coarseX, summary: this.summary } = transfers);
  }

  descend(b: Vector, x: Vector, fromZero: boolean): void {
    const { matrix, sweeper, sweeps } = this.smoothing;
    const { restriction, r } = this.transfers;
    for (let sweep = 0; sweep < sweeps[0]; sweep++)
      sweeper.sweep(b, x, fromZero && sweep === 0, false);
    const stillZero = fromZero && sweeps[0] === 0;
    if (fromZero && sweeps[0] === 1 && sweeper.residualAfterSweep) sweeper.residualAfterSweep(x, r);
    else if (!stillZero) takeResidual(matrix, this.team, b, x, r);
    restriction.multiply(this.team, stillZero ? b : r, this.coarseB, false);
  }

  ascend(b: Vector, x: Vector, fromZero: boolean): void {
    const { sweeper, sweeps } = this.smoothing;
    this.transfers.interpolation.multiply(this.team, this.coarseX, x, !fromZero || sweeps[0] > 0);
    for (let sweep = 0; sweep < sweeps[1]; sweep++) sweeper.sweep(b, x, false, true);
  }
}

/**
 * Gauss-Seidel leaves nothing to restrict from the rows that it visits last, and on its way back
 * overwrites them before any other row reads them. With two colours, they are half of P and R.
 */
function rowsToTransfer(
  { matrix, sweeper, sweeps, symmetric }: Smoothing,
  context: Context,
): SlotMap {
  const skippable = sweeper.solvesRows && symmetric && sweeps[0] > 0 && sweeps[1] > 0;
  return skippable ? rowsWithUpper(matrix, context) : matrix.layout;
}

/** A last level that is only smoothed. */
export function smoothedOnly(
  { sweeper, sweeps }: { sweeper: Pick<Sweeper, 'sweep'>; sweeps: Smoothing['sweeps'] },
  summary: LevelSummary,
): CoarsestLevel {
  return {
    summary,
    solve(b, x) {
      for (let sweep = 0; sweep < sweeps[0] + sweeps[1]; sweep++) {
        sweeper.sweep(b, x, sweep === 0, sweep >= sweeps[0]);
      }
    },
  };
}

/** Hands b to something that numbers its unknowns otherwise, and brings x back. */
export class Renumbering {
  private readonly b: Vector;
  private readonly x: Vector;
  private readonly team: Team;

  private constructor(
    /** For each inner unknown the outer one, and for each outer one the inner; -1 for none. */
    private readonly inward: HeapArray<'i32'>,
    private readonly outward: HeapArray<'i32'>,
    precision: Precision,
    { arena, team }: Context,
  ) {
    this.b = arena.zeros(precision, inward.length);
    this.x = arena.zeros(precision, inward.length);
    this.team = team;
  }

  /** Undefined for the natural layout, which needs none. */
  static between(
    outside: 'rows' | 'slots',
    { rows, slots }: Layout,
    precision: Precision,
    context: Context,
  ): Renumbering | undefined {
    if (!rows || !slots) return undefined;
    const [inward, outward] = outside === 'rows' ? [rows, slots] : [slots, rows];
    return new Renumbering(inward, outward, precision, context);
  }

  /** Between its visits, the level's x stays here, and nothing else changes the outer one. */
  level(inner: Level): Level {
    return {
      summary: inner.summary,
      coarseB: inner.coarseB,
      coarseX: inner.coarseX,
      descend: (b, _, fromZero) => {
        if (fromZero) this.gather(this.inward, b, this.b);
        inner.descend(this.b, this.x, fromZero);
      },
      ascend: (_, x, fromZero) => {
        inner.ascend(this.b, this.x, fromZero);
        this.gather(this.outward, this.x, x);
      },
    };
  }

  coarsest(inner: CoarsestLevel): CoarsestLevel {
    return {
      summary: inner.summary,
      solve: (b, x) => {
        this.gather(this.inward, b, this.b);
        inner.solve(this.b, this.x);
        this.gather(this.outward, this.x, x);
      },
    };
  }

  private gather(from: HeapArray<'i32'>, source: Vector, target: Vector): void {
    profile.moves(bytesOf(from, source, target));
    this.team.run(kernels('product', source.type).gather, from.length, BLOCK_ENTRIES, {
      from,
      source,
      target,
    });
  }
}
