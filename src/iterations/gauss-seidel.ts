import { InputError } from '../errors.js';
import type { Ordering, SweepStage } from '../operators/sparse/layout.js';
import { bytesOf, type SplitMatrix } from '../operators/sparse/sliced.js';
import type { Vector } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import { profile } from '../runtime/profile.js';
import type { Team } from '../runtime/team.js';
import { setting } from '../terms.js';
import { checkChoice, checkOptions, checkPositive } from '../validation.js';
import { invert, vectorFor } from './diagonal-scaling.js';
import {
  type Relaxation,
  type Role,
  Smoother,
  type SweepContext,
  type Sweeper,
  type SweepOrder,
} from './smoother.js';

/** The options of `gaussSeidel`. */
export interface GaussSeidelOptions {
  /**
   * 'lexicographic' (the default) sweeps the rows in order, and 'symmetric' forward and then back.
   * 'red-black' sweeps by colour, with as many colours as the matrix needs, and runs on threads.
   */
  order?: SweepOrder;
  /** ω of successive over-relaxation, between 0 and 2. The default is 1. */
  damping?: number;
}

const NAMES = {
  lexicographic: 'gauss-seidel',
  symmetric: 'symmetric-gauss-seidel',
  'red-black': 'red-black',
};

/** Gauss-Seidel, `e = ω (D + ω L)⁻¹ r`. With a damping other than 1 it is SOR, or SSOR. */
export function gaussSeidel(options: GaussSeidelOptions = {}): Smoother {
  checkOptions('gaussSeidel', options, ['order', 'damping']);
  const { order = 'lexicographic', damping } = options;
  checkChoice('gaussSeidel: order', order, Object.keys(NAMES));
  if (damping !== undefined && checkPositive(setting('gaussSeidel', 'damping'), damping) >= 2) {
    throw new InputError(
      `${setting('gaussSeidel', 'damping')} must be below 2, or no sweep converges; got ${damping}`,
    );
  }
  return new GaussSeidel(order, damping);
}

class GaussSeidel extends Smoother {
  readonly name: string;
  readonly relaxation: Relaxation;

  constructor(
    private readonly order: SweepOrder,
    private readonly damping: number | undefined,
  ) {
    super();
    this.name = NAMES[order];
    this.relaxation = { kind: 'gauss-seidel', order, damping };
  }

  override ordering(role: Role): Ordering {
    if (this.order !== 'red-black') return 'wavefront';
    return role === 'alone' ? 'multicolour' : 'blocked';
  }

  prepare(matrix: SplitMatrix, context: SweepContext): Sweeper {
    const { damping = 1, order } = this;
    const weights = invert(damping, matrix.diagonal, vectorFor(matrix, context), context.team);
    return new GaussSeidelSweeper(matrix, context.team, weights, order === 'symmetric', damping);
  }
}

/** @internal */
export class GaussSeidelSweeper implements Sweeper {
  readonly parameters: Sweeper['parameters'];
  readonly solvesRows: boolean;
  readonly residualAfterSweep?: Sweeper['residualAfterSweep'];
  private readonly forward: readonly SweepStage[];
  private readonly backward: readonly SweepStage[];

  constructor(
    private readonly matrix: SplitMatrix,
    private readonly team: Team,
    /** ω / D. */
    private readonly weights: Vector,
    readonly symmetric: boolean,
    private readonly damping: number,
  ) {
    this.parameters = { damping };
    this.forward = matrix.layout.stages;
    this.backward = [...this.forward].reverse();
    this.solvesRows = damping === 1 && !symmetric;
    if (this.solvesRows) this.residualAfterSweep = this.upperResidual;
  }

  sweep(b: Vector, x: Vector, fromZero: boolean, adjoint: boolean): void {
    const backward = adjoint && !this.symmetric;
    if (fromZero && !backward) {
      this.sweepFromZero(b, x);
      if (this.symmetric) this.sweepBack(x);
      return;
    }
    if (fromZero) x.view().fill(0);
    this.sweepFully(b, x, backward);
    if (this.symmetric) this.sweepFully(b, x, true);
  }

  private sweepFromZero(b: Vector, x: Vector): void {
    const { parts } = this.matrix;
    const { sweepFromZero } = kernels('smoothers', x.type);
    profile.moves(parts.bytes / 2 + 3 * bytesOf(x));
    for (const spans of this.forward) {
      this.team.run(sweepFromZero, spans.length / 2, 1, {
        spans,
        matrix: parts,
        weights: this.weights,
        b,
        x,
      });
    }
  }

  private sweepBack(x: Vector): void {
    const { parts } = this.matrix;
    const { weights, damping } = this;
    const { sweepBack } = kernels('smoothers', x.type);
    profile.moves(parts.bytes / 2 + 3 * bytesOf(x));
    for (const spans of this.backward) {
      this.team.run(sweepBack, spans.length / 2, 1, { spans, matrix: parts, weights, damping, x });
    }
  }

  private sweepFully(b: Vector, x: Vector, backward: boolean): void {
    const { parts } = this.matrix;
    const { weights, damping } = this;
    const { sweep } = kernels('smoothers', x.type);
    profile.moves(parts.bytes + 4 * bytesOf(x));
    for (const spans of backward ? this.backward : this.forward) {
      this.team.run(sweep, spans.length / 2, 1, {
        spans,
        matrix: parts,
        weights,
        damping,
        backward,
        b,
        x,
      });
    }
  }

  /** The sweep solved (D + L) x = b, which leaves b - A x = -U x. */
  private upperResidual(x: Vector, r: Vector): void {
    const { parts } = this.matrix;
    profile.moves(parts.bytes / 2 + bytesOf(x, r));
    this.team.run(kernels('smoothers', x.type).residualAfterSweep, parts.count, parts.grain, {
      matrix: parts,
      x,
      r,
    });
  }
}
