// Turns the matrices that algebraic setup makes into a cycle, a level at a time.

import { planLayout } from '../../operators/sparse/layout.js';
import { type LoadedMatrix, loadSparse, type MatrixSource } from '../../operators/sparse/load.js';
import { type Nodes, SINGLE_ROWS } from '../../operators/sparse/nodes.js';
import { roundedToSingle, splitMatrix } from '../../operators/sparse/sliced.js';
import type { Survey } from '../../operators/sparse/survey.js';
import type { SparseSystem } from '../../operators/sparse/system.js';
import type { HeapArray, Precision } from '../../runtime/arena.js';
import { type Context, childContext } from '../../runtime/context.js';
import type { HeapCsr } from '../../sparse/csr.js';
import { gaussSeidel } from '../gauss-seidel.js';
import type { Corrector, SetupContext } from '../iteration.js';
import type { Smoother } from '../smoother.js';
import { type CoarsestLevel, Cycle, type Level } from './cycle.js';
import { Hierarchy } from './hierarchy.js';
import type { CycleOptions, CycleShape } from './options.js';
import { Renumbering, type Smoothing, SparseLevel, smoothedOnly } from './sparse-level.js';

export interface SparseLevelsOptions extends Pick<CycleOptions, 'smoother' | 'sweeps'> {
  /** A reordering brings the unknowns of each together. */
  nodes?: Nodes;
}

export interface MatrixCycle extends Corrector {
  readonly system: SparseSystem;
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
  private readonly levels: Level[] = [];
  /** The finest level's arena holds the system too, since the two share the matrix. */
  private readonly top: Context;
  private finestSmoothing?: Smoothing;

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
    const { smoothing, renumbering } = this.prepare(A, context);
    const level = new SparseLevel(smoothing, { A, P, R }, context);
    this.levels.push(renumbering?.level(level) ?? level);
  }

  /** Smoothing alone, for a last level that is large and does not coarsen. */
  relaxOnly(A: HeapCsr): CoarsestLevel {
    const context = childContext(this.context);
    const { smoothing, renumbering } = this.prepare(A, context);
    const level = smoothedOnly(smoothing, {
      rows: A.rows,
      nonzeros: A.nonzeros,
      bytes: context.arena.bytes,
    });
    return renumbering?.coarsest(level) ?? level;
  }

  /** `coarsest` works in `precision`, on vectors in the order of its matrix. */
  finish(coarsest: CoarsestLevel, shape: CycleShape): MatrixCycle {
    const { precision, sweeps, finestSmoothing } = this;
    const { system } = this.loaded;
    this.releaseFinest();
    const renumbering = finestSmoothing
      ? undefined
      : Renumbering.between('slots', system.matrix.layout, precision, this.top);
    const cycle = new Cycle(this.levels, renumbering?.coarsest(coarsest) ?? coarsest, shape);
    const [finest, ...coarser] = cycle.hierarchy.levels;
    return {
      system,
      precision,
      symmetric: sweeps[0] === sweeps[1] && shape !== 'f',
      parameters: {
        smoother: this.smoother.name,
        ...finestSmoothing?.sweeper.parameters,
        sweeps,
        cycle: shape,
      },
      hierarchy: new Hierarchy([
        { ...finest, bytes: finest.bytes + this.top.arena.bytes },
        ...coarser,
      ]),
      apply: (r, e) => cycle.apply(r, e),
    };
  }

  private prepare(
    A: HeapCsr,
    context: Context,
  ): { smoothing: Smoothing; renumbering?: Renumbering } {
    const { precision, smoother, sweeps } = this;
    const { system } = this.loaded;
    const isFinest = !this.finestSmoothing;
    let { matrix } = system;
    if (!isFinest) {
      matrix = context.arena.scoped((scratch) =>
        splitMatrix(
          A,
          planLayout(A, smoother.ordering('level'), context, scratch),
          precision,
          context,
        ),
      );
    } else if (precision === 'f32') {
      matrix = roundedToSingle(matrix, context);
    }
    const sweeper = smoother.prepare(matrix, { ...context, role: 'level', scale: system.scale });
    const smoothing = { matrix, sweeper, sweeps, symmetric: system.symmetric };
    this.finestSmoothing ??= smoothing;
    return {
      smoothing,
      renumbering: isFinest
        ? undefined
        : Renumbering.between('rows', matrix.layout, precision, context),
    };
  }
}
