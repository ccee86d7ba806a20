// Turns the matrices that algebraic setup makes into a cycle, a level at a time.

import { planLayout } from '../../operators/sparse/layout.js';
import {
  type LoadedMatrix,
  loadSparse,
  loadTransposed,
  type MatrixSource,
} from '../../operators/sparse/load.js';
import { type Nodes, SINGLE_ROWS } from '../../operators/sparse/nodes.js';
import {
  roundedToSingle,
  type SplitMatrix,
  splitMatrix,
  transposeSplit,
} from '../../operators/sparse/sliced.js';
import type { Survey } from '../../operators/sparse/survey.js';
import type { SparseSystem } from '../../operators/sparse/system.js';
import type { HeapArray, Precision } from '../../runtime/arena.js';
import { type Context, childContext } from '../../runtime/context.js';
import type { HeapCsr } from '../../sparse/csr.js';
import { gaussSeidel } from '../gauss-seidel.js';
import type { Corrector, SetupContext } from '../iteration.js';
import type { Smoother } from '../smoother.js';
import { type CoarsestLevel, Cycle } from './cycle.js';
import { Hierarchy, type LevelSummary } from './hierarchy.js';
import type { CycleOptions, CycleShape } from './options.js';
import {
  Renumbering,
  type Smoothing,
  SparseLevel,
  sliceTransfers,
  smoothedOnly,
  type Transfers,
} from './sparse-level.js';

export interface SparseLevelsOptions extends Pick<CycleOptions, 'smoother' | 'sweeps'> {
  /** A reordering brings the unknowns of each together. */
  nodes?: Nodes;
}

export interface MatrixCycle extends Corrector {
  readonly system: SparseSystem;
}

/** What a level is made of. The finest needs no renumbering. */
interface Parts {
  readonly smoothing: Smoothing;
  readonly renumbering?: Renumbering;
}

interface UpperParts extends Parts {
  readonly transfers: Transfers;
}

export class SparseLevels {
  /**
   * The matrix to coarsen: scale·A, reordered if its numbering is scattered, with zeros in the
   * columns of fixed rows. Columns may be in any order.
   */
  readonly finest: HeapCsr;
  /** The caller's number for each row of `finest`, if they differ. */
  readonly order: HeapArray<'i32'> | undefined;
  readonly survey: Survey;
  readonly precision: Precision;
  private readonly loaded: LoadedMatrix;
  private readonly smoother: Smoother;
  private readonly sweeps: readonly [number, number];
  private readonly upper: UpperParts[] = [];
  /** The last level, if that is only smoothed. */
  private relaxed?: Parts;
  /** The finest level's arena holds the system too, since the two share the matrix. */
  private readonly top: Context;

  constructor(
    matrix: MatrixSource,
    private readonly context: SetupContext,
    {
      smoother = gaussSeidel({ order: 'red-black' }),
      sweeps = [1, 1],
      nodes = SINGLE_ROWS,
    }: SparseLevelsOptions,
  ) {
    this.smoother = smoother;
    this.sweeps = sweeps;
    this.top = childContext(this.context);
    this.loaded = loadSparse(matrix, this.top, {
      ordering: smoother.ordering('level'),
      precision: context.precision,
      nodes,
    });
    this.finest = this.loaded.csr;
    this.order = this.loaded.order;
    this.survey = this.loaded.survey;
    this.precision = this.survey.needsDouble ? 'f64' : context.precision;
  }

  /** Frees `finest` and `order`. */
  releaseFinest(): void {
    this.loaded.release();
  }

  /** Adds the next level, starting with `finest`. It keeps none of the three matrices. */
  add(A: HeapCsr, P: HeapCsr, R: HeapCsr): void {
    const context = childContext(this.context);
    const parts = this.prepare(A, context);
    this.upper.push({ ...parts, transfers: sliceTransfers(parts.smoothing, { A, P, R }, context) });
  }

  /** Smoothing alone, for a last level that is large and does not coarsen. */
  relaxOnly(A: HeapCsr): CoarsestLevel {
    const context = childContext(this.context);
    this.relaxed = this.prepare(A, context);
    return relax(this.relaxed, { rows: A.rows, nonzeros: A.nonzeros, bytes: context.arena.bytes });
  }

  /** `coarsest` works in `precision`, on vectors in the order of its matrix. */
  finish(coarsest: CoarsestLevel, shape: CycleShape): MatrixCycle {
    const { precision, sweeps, upper, relaxed } = this;
    const { system } = this.loaded;
    this.releaseFinest();
    const first = upper.at(0) ?? relaxed;
    const renumbering = first
      ? undefined
      : Renumbering.between('slots', system.matrix.layout, precision, this.top);
    const cycleOf = (above: readonly UpperParts[], last: CoarsestLevel): Cycle => {
      const levels = above.map(({ smoothing, transfers, renumbering }) => {
        const level = new SparseLevel(smoothing, transfers, this.context.team);
        return renumbering?.level(level) ?? level;
      });
      return new Cycle(levels, renumbering?.coarsest(last) ?? last, shape);
    };
    const cycle = cycleOf(upper, coarsest);
    const [finest, ...coarser] = cycle.hierarchy.levels;
    const forward: MatrixCycle = {
      system,
      precision,
      symmetric: sweeps[0] === sweeps[1] && shape !== 'f',
      parameters: {
        smoother: this.smoother.name,
        ...first?.smoothing.sweeper.parameters,
        sweeps,
        cycle: shape,
      },
      hierarchy: new Hierarchy([
        { ...finest, bytes: finest.bytes + this.top.arena.bytes },
        ...coarser,
      ]),
      apply: (r, e) => cycle.apply(r, e),
    };
    // Pᵀ Aᵀ P is the transpose of Pᵀ A P, so each level needs only its matrix transposed.
    const transposed: Corrector['transposed'] = (matrix, context) => {
      const own = loadTransposed(system, matrix, context);
      const turn = <Kind extends Parts>(parts: Kind): Kind => {
        const isFinest = parts === first;
        const split = isFinest ? own.matrix : transposeSplit(parts.smoothing.matrix, context);
        return { ...parts, smoothing: this.smoothingFor(split, context) };
      };
      const { summary, solveTransposed = coarsest.solve } = coarsest;
      const last = relaxed ? relax(turn(relaxed), summary) : { summary, solve: solveTransposed };
      const turned = cycleOf(upper.map(turn), last);
      return { ...forward, system: own, apply: (r, e) => turned.apply(r, e) };
    };
    return { ...forward, transposed };
  }

  private prepare(A: HeapCsr, context: Context): Parts {
    const { precision, smoother } = this;
    if (this.upper.length === 0) {
      return { smoothing: this.smoothingFor(this.loaded.system.matrix, context) };
    }
    const matrix = context.arena.scoped((scratch) => {
      const plan = planLayout(A, smoother.ordering('level'), context, scratch);
      return splitMatrix(A, plan, precision, context);
    });
    return {
      smoothing: this.smoothingFor(matrix, context),
      renumbering: Renumbering.between('rows', matrix.layout, precision, context),
    };
  }

  private smoothingFor(split: SplitMatrix, context: Context): Smoothing {
    const { scale, symmetric } = this.loaded.system;
    const matrix = this.precision === 'f32' ? roundedToSingle(split, context) : split;
    const sweeper = this.smoother.prepare(matrix, { ...context, role: 'level', scale });
    return { matrix, sweeper, sweeps: this.sweeps, symmetric };
  }
}

function relax({ smoothing, renumbering }: Parts, summary: LevelSummary): CoarsestLevel {
  const level = smoothedOnly(smoothing, summary);
  return renumbering?.coarsest(level) ?? level;
}
