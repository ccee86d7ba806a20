import { unwrap, wrap } from '../../../operators/grid/stored/faces.js';
import type { Cells, GridLayout } from '../../../operators/grid/stored/layout.js';
import {
  AXES,
  type Axes,
  axesWhere,
  includes,
  stepAlong,
} from '../../../operators/grid/stored/offsets.js';
import {
  createPlanes,
  GridArray,
  type Operand,
  whole,
} from '../../../operators/grid/stored/planes.js';
import { Program } from '../../../operators/grid/stored/program.js';
import { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import type { StoredSystem } from '../../../operators/grid/stored/system.js';
import type { Precision } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import type { LevelSummary } from '../hierarchy.js';

/**
 * An axis is coarsened if its couplings are at least this share of the strongest axis's. Coarsening
 * the others alone multiplies that share by four.
 */
const STRONG = 0.4;

/** Makes a level one window of a larger one, whose other unknowns its setup must not count. */
export interface GridPart {
  /** 1 at the unknowns that count, and 0 elsewhere. Only the setup reads it. */
  readonly own: GridArray;
  /** `strongAxesOf` for the whole level, from this part's totals. */
  strongAxes(totals: readonly number[]): Axes;
}

/** `totals` has each axis's share of the diagonal, summed over some of the unknowns. */
export function strongAxesOf({ shape, periodicAxes }: GridLayout, totals: ArrayLike<number>): Axes {
  const strengths = AXES.map((axis) => {
    const count = shape[axis];
    if (count === 1) return 0;
    return (Math.abs(totals[axis]) * count) / (includes(periodicAxes, axis) ? count : count - 1);
  });
  const strongest = Math.max(...strengths);
  return axesWhere((axis) => strengths[axis] > 0 && strengths[axis] >= STRONG * strongest);
}

/** The operator of one level, in the precision of the cycle. */
export class LevelStencil {
  readonly layout: GridLayout;
  readonly precision: Precision;
  /** Zero for padding and for empty rows, which the smoothers so leave at zero. */
  readonly inverseDiagonal: GridArray;
  /** The axes along which point relaxation smooths the error. There are none if A is diagonal. */
  strongAxes: Axes;
  private readonly diagonals: Program;
  /** For each axis with couplings, what sums its share of the diagonal. */
  private readonly shares: (Program | undefined)[];

  /** `context` holds the level, and `scratch` what only its setup and `update` need. */
  constructor(
    readonly context: Context,
    scratch: Context,
    readonly stencil: StoredStencil,
    readonly part?: GridPart,
  ) {
    const { layout, precision } = stencil;
    [this.layout, this.precision] = [layout, precision];
    this.inverseDiagonal = GridArray.create(context, layout, precision);
    this.diagonals = new Program(scratch, layout, precision);
    for (const color of layout.colors) {
      const inverse = this.inverseDiagonal.at(color);
      this.diagonals
        .sum(inverse, { addends: stencil.diagonalTerms(color) })
        .step(Operation.Invert, [inverse, inverse]);
    }
    this.shares = this.addShares(scratch, this.diagonals);
    this.diagonals.run();
    this.strongAxes = this.findStrongAxes();
  }

  /** Follows a change of the stencil, and returns the cells that it reaches. */
  update(changed: Cells): Cells {
    const cells = this.diagonals.rerun(changed);
    this.strongAxes = this.findStrongAxes();
    return cells;
  }

  summarize(
    bytes = this.context.arena.bytes,
    { shape, periodicAxes, unknowns } = this.layout,
  ): LevelSummary {
    let nonzeros = unknowns;
    for (const offset of this.stencil.offsets) {
      const lost = (axis: number) =>
        includes(periodicAxes, axis) ? 0 : Math.abs(stepAlong(offset, axis));
      nonzeros += (shape[0] - lost(0)) * (shape[1] - lost(1)) * (shape[2] - lost(2));
    }
    return { rows: unknowns, nonzeros, bytes };
  }

  /** Returns what gives a colour's inverse diagonal to the next step, as zero where it does not count. */
  countedInverse(scratch: Context, program: Program): (color: Axes) => Operand {
    const { inverseDiagonal, part } = this;
    if (!part) return (color) => inverseDiagonal.at(color);
    const counted = whole(createPlanes(scratch, this.layout, this.precision, 1)[0]);
    return (color) => {
      program.sum(counted, { products: [inverseDiagonal.at(color), part.own.at(color)] });
      return counted;
    };
  }

  /** Runs setup work that reads the rows of ghosts. */
  withGhostRows<Result>(work: () => Result): Result {
    const { arrays } = this.stencil;
    arrays.forEach(wrap);
    const result = work();
    arrays.forEach(unwrap);
    return result;
  }

  private findStrongAxes(): Axes {
    const totals = this.shares.map((share) => share?.run() ?? 0);
    return this.part ? this.part.strongAxes(totals) : strongAxesOf(this.layout, totals);
  }

  /** Each share is taken over two opposite colours. */
  private addShares(scratch: Context, program: Program): (Program | undefined)[] {
    const { stencil, layout, precision } = this;
    const inverseOf = this.countedInverse(scratch, program);
    return AXES.map((axis) => {
      const along = stencil.offsets.filter((offset) => stepAlong(offset, axis) !== 0);
      if (along.length === 0 || layout.shape[axis] === 1) return undefined;
      const share = whole(createPlanes(scratch, layout, precision, 1)[0]);
      for (const color of [0, layout.axes]) {
        program.sum(share, {
          base: color === 0 ? undefined : share,
          factor: inverseOf(color),
          addends: along.map((offset) => stencil.coupling(color, offset)),
        });
      }
      return new Program(scratch, layout, precision).step(Operation.Total, [share]);
    });
  }
}

/** The stencil of the finest level. It is the system's own where it can be. */
export function finestStencil(
  context: Context,
  system: StoredSystem,
  precision: Precision,
): StoredStencil {
  if (system.symmetric) return system.stencilIn(precision);
  const { layout } = system;
  const exact = system.stencilIn('f64');
  const copy = new StoredStencil(context, layout, precision, exact.offsets, false, 'unwritten');
  context.arena.scoped((arena) => {
    const scratch = { arena, team: context.team };
    const program = exact.addFilling(new Program(scratch, layout, precision), copy);
    detachKnownValues(scratch, program, copy);
    program.run();
  });
  return copy;
}

/**
 * Moves the couplings to rows that have only a diagonal into the row sums. Such a row fixes a
 * value, which one sweep finds, and the coarse levels must see it as a Dirichlet side.
 */
function detachKnownValues(context: Context, program: Program, stencil: StoredStencil): void {
  const { layout, rowSum, offsets } = stencil;
  const coupled = GridArray.create(context, layout, stencil.precision);
  for (const color of layout.colors) {
    const couplings = offsets.map((offset) => stencil.coupling(color, offset));
    program.sum(coupled.at(color), { products: couplings.flatMap((value) => [value, value]) });
  }
  program.wrap(coupled);
  for (const color of layout.colors) {
    for (const offset of offsets) {
      const states = [coupled.at(color), coupled.at(color, offset)];
      program.step(Operation.Link, [stencil.coupling(color, offset), rowSum.at(color), ...states]);
    }
  }
}
