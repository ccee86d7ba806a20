import type { Precision } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { colorAt, type GridLayout } from './layout.js';
import type { Axes, Offset } from './offsets.js';
import { GridArray, type InitialContents, type Operand } from './planes.js';
import type { Program } from './program.js';

/** An operator in f64, in some form that a stencil can be made from. */
export interface ExactOperator {
  readonly offsets: readonly Offset[];
  readonly symmetric: boolean;
  /** Adds the steps that fill a stencil with the same offsets. */
  addFilling(program: Program, target: StoredStencil): Program;
  /** Adds the steps for out ← b - A x, whose result is out·out; without b, for out ← A x and x·out. */
  addProduct(program: Program, out: GridArray, b: GridArray | undefined, x: GridArray): Program;
}

/**
 * A compact stencil with its own coefficients at each unknown:
 * (A x)ᵢ = rowSumᵢ xᵢ + Σ couplingᵢⱼ (xᵢ - xⱼ). A coupling is minus an off-diagonal entry. With the
 * row sum stored in place of the diagonal, rounding to f32 cannot lose it.
 */
export class StoredStencil implements ExactOperator {
  readonly rowSum: GridArray;
  /** By offset. A halved stencil keeps only the couplings to earlier unknowns. */
  readonly couplings = new Map<Offset, GridArray>();
  readonly halved: boolean;

  /** `offsets` come in opposite pairs and leave out 0. */
  constructor(
    context: Context,
    readonly layout: GridLayout,
    readonly precision: Precision,
    readonly offsets: readonly Offset[],
    readonly symmetric: boolean,
    contents: InitialContents,
  ) {
    // Half of the couplings across a periodic side would be in ghosts, which must stay zero.
    this.halved = symmetric && layout.periodicAxes === 0;
    this.rowSum = GridArray.create(context, layout, precision, contents);
    for (const offset of offsets) {
      if (this.halved && offset > 0) continue;
      this.couplings.set(offset, GridArray.create(context, layout, precision, contents));
    }
  }

  get arrays(): GridArray[] {
    return [this.rowSum, ...this.couplings.values()];
  }

  addFilling(program: Program, target: StoredStencil): Program {
    for (const color of this.layout.colors) {
      program.step(Operation.Narrow, [target.rowSum.at(color), this.rowSum.at(color)]);
      target.couplings.forEach((array, offset) => {
        program.step(Operation.Narrow, [array.at(color), this.coupling(color, offset)]);
      });
    }
    return program;
  }

  addProduct(program: Program, out: GridArray, b: GridArray | undefined, x: GridArray): Program {
    const operation = this.precision === out.precision ? Operation.Apply : Operation.ExactResidual;
    for (const color of this.layout.colors)
      program.step(operation, this.application(color, out, b, x));
    return program;
  }

  /** The coupling along `offset` of the unknowns that lie at `from` from those of a colour. */
  coupling(color: Axes, offset: Offset, from: Offset = 0): Operand {
    const own = this.couplings.get(offset);
    if (own) return own.at(color, from);
    return (this.couplings.get(-offset) as GridArray).at(color, from + offset);
  }

  /** What adds up to the diagonal of a colour. */
  diagonalTerms(color: Axes): Operand[] {
    return [this.rowSum.at(color), ...this.offsets.map((offset) => this.coupling(color, offset))];
  }

  /** The couplings of a colour, each followed by the neighbour in x that it multiplies. */
  links(color: Axes, x: GridArray, wanted: (neighbour: Axes) => boolean = () => true): Operand[] {
    const links: Operand[] = [];
    for (const offset of this.offsets) {
      if (wanted(colorAt(color, offset)))
        links.push(this.coupling(color, offset), x.at(color, offset));
    }
    return links;
  }

  /** The operands of the steps that apply the stencil to one colour: out ← b - A x, or A x. */
  application(
    color: Axes,
    out: GridArray,
    b: GridArray | undefined,
    x: GridArray,
  ): (Operand | undefined)[] {
    return [
      out.at(color),
      b?.at(color),
      x.at(color),
      this.rowSum.at(color),
      ...this.links(color, x),
    ];
  }
}
