import { unwrap, wrap } from '../../../operators/grid/stored/faces.js';
import type { GridLayout } from '../../../operators/grid/stored/layout.js';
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
import { type Context, childContext } from '../../../runtime/context.js';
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
  readonly stencil: StoredStencil;
  /** Zero for padding and for empty rows, which the smoothers so leave at zero. */
  readonly inverseDiagonal: GridArray;
  /** Minus the diagonal during the setup, and then the residual and the coarse correction. */
  readonly work: GridArray;
  /** The axes along which point relaxation smooths the error. There are none if A is diagonal. */
  readonly strongAxes: Axes;

  /** `load` gives the stencil, and may leave steps that write it in the program. */
  constructor(
    context: Context,
    readonly layout: GridLayout,
    readonly precision: Precision,
    load: (program: Program, scratch: Context) => StoredStencil,
    readonly part?: GridPart,
  ) {
    this.inverseDiagonal = GridArray.create(context, layout, precision);
    this.work = GridArray.create(context, layout, precision);
    const scratch = childContext(context);
    const program = new Program(scratch, layout, precision);
    this.stencil = load(program, scratch);
    this.addDiagonals(program);
    const totals = this.measureAxes(scratch, program);
    this.strongAxes = part ? part.strongAxes(totals) : strongAxesOf(layout, totals);
    scratch.arena.dispose();
  }

  /** The finest level. It shares the system's stencil where it can. */
  static finest(
    context: Context,
    system: StoredSystem,
    precision: Precision,
    part?: GridPart,
  ): LevelStencil {
    const { layout } = system;
    const exact = system.assembly.stencil;
    const load = (program: Program, scratch: Context) => {
      if (exact.symmetric) return precision === 'f64' ? exact : system.rounded(program);
      const copy = new StoredStencil(context, layout, precision, exact.offsets, false, 'unwritten');
      detachKnownValues(scratch, copy.addCopying(program, exact), copy);
      return copy;
    };
    return new LevelStencil(context, layout, precision, load, part);
  }

  summarize(bytes: number, { shape, periodicAxes, unknowns } = this.layout): LevelSummary {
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
    for (const array of [...arrays, this.work]) wrap(array);
    const result = work();
    arrays.forEach(unwrap);
    return result;
  }

  private addDiagonals(program: Program): void {
    const { stencil, work, inverseDiagonal } = this;
    for (const color of this.layout.colors) {
      program.sum(work.at(color), { constant: -1, addends: stencil.diagonalTerms(color) });
      program.step(Operation.Invert, [inverseDiagonal.at(color), work.at(color)], -1);
    }
  }

  /** Runs the program, and sums each axis's share of the diagonal over two opposite colours. */
  private measureAxes(context: Context, program: Program): number[] {
    const { stencil, layout, precision } = this;
    const shares = createPlanes(context, layout, precision, 3).map(whole);
    const inverseOf = this.countedInverse(context, program);
    for (const axis of AXES) {
      const along = stencil.offsets.filter((offset) => stepAlong(offset, axis) !== 0);
      for (const color of along.length > 0 ? [0, layout.axes] : []) {
        program.sum(shares[axis], {
          base: color === 0 ? undefined : shares[axis],
          factor: inverseOf(color),
          addends: along.map((offset) => stencil.coupling(color, offset)),
        });
      }
    }
    program.run();
    return AXES.map((axis) => {
      const count = layout.shape[axis];
      if (count === 1 || stencil.offsets.every((offset) => stepAlong(offset, axis) === 0)) return 0;
      return new Program(context, layout, precision).step(Operation.Total, [shares[axis]]).run();
    });
  }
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
