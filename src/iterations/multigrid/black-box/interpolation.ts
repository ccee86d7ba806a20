import { markUnknowns } from '../../../operators/grid/stored/boxes.js';
import { copyFace, wrap, wrapAxis } from '../../../operators/grid/stored/faces.js';
import { colorAt } from '../../../operators/grid/stored/layout.js';
import {
  AXES,
  type Axes,
  axesOf,
  countAxes,
  diagonalOf,
  includes,
  neighboursAlong,
  type Offset,
  projectOnto,
  stepAlong,
} from '../../../operators/grid/stored/offsets.js';
import {
  createPlanes,
  GridArray,
  type Operand,
  type Plane,
  whole,
} from '../../../operators/grid/stored/planes.js';
import { Program } from '../../../operators/grid/stored/program.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import type { LevelStencil } from './level-stencil.js';
import { addLineWeights } from './line-weights.js';
import type { LineSolver } from './lines.js';
import type { LevelRule } from './rule.js';

/**
 * A collapsed coupling is cut to this many times the strength of the short paths to its target, so
 * that nothing is interpolated through a wall. Bilinear and trilinear elements need 3.
 */
const DETOUR_ALLOWANCE = 4;
/** An unknown is stranded if less than this share of its diagonal ties it to the coarse grid. */
const STRANDED = 0.02;

/** By the offset from a fine unknown to a coarse one, and then by the fine unknown's colour. */
type PlanesByTarget = ReadonlyMap<Offset, Plane[]>;

/** Which cells are unknowns, and which fine unknowns have taken over which coarse ones. */
interface Adoption {
  readonly unknowns: GridArray;
  /** Of the coarse colours. */
  readonly diagonal: GridArray;
  readonly claims: PlanesByTarget;
}

/** A run that found the weights. */
export interface Weighing {
  readonly adopting: boolean;
  readonly program: Program;
  /** Before the adoptions, or after them. */
  countStranded(adopted: boolean): number;
}

/**
 * Dendy's operator-dependent interpolation. A fine unknown lies between coarse ones along some
 * axes. Its stencil is summed along the other axes, and the equation that is left gives its value
 * from its neighbours: first for unknowns between two coarse ones, then four, then eight.
 */
export class Interpolation {
  /** The colours of the coarse unknowns: one, unless some axes are not coarsened. */
  readonly coarseColors: readonly Axes[];
  /** The other colours, in the order in which they are interpolated. */
  readonly fineColors: readonly Axes[];
  private readonly weights: PlanesByTarget;

  constructor(
    context: Context,
    private readonly level: LevelStencil,
    readonly axes: Axes,
    private readonly kind: LevelRule['interpolation'],
    readonly lines: readonly LineSolver[],
  ) {
    const { layout } = level;
    this.coarseColors = layout.colors.filter((color) => this.between(color) === 0);
    this.fineColors = layout.colors
      .filter((color) => this.between(color) !== 0)
      .sort((a, b) => countAxes(this.between(a)) - countAxes(this.between(b)));
    this.weights = this.planesByTarget(context);
  }

  /** The offsets from an unknown to the coarse ones that it takes values from. */
  targetsOf(color: Axes): Offset[] {
    const between = this.between(color);
    return neighboursAlong(between).filter((offset) => axesOf(offset) === between);
  }

  /**
   * The weight that the unknown at `from` gives to the coarse one at `to`, both seen from a colour.
   * It is undefined if they are too far apart, or the same.
   */
  weight(color: Axes, from: Offset, to: Offset): Operand | undefined {
    return this.entry(this.weights, color, from, to);
  }

  /**
   * Finds the weights, and writes 1 - P·1 to `loss`, which starts as zero. With `adopting`, a stranded
   * unknown in a narrow channel takes over a coarse unknown in the wall beside it, which has no
   * equation of its own.
   */
  compute(scratch: Context, loss: GridArray, adopting: boolean): Weighing {
    const { layout, precision, stencil } = this.level;
    const adoption = adopting && {
      unknowns: markUnknowns(scratch, layout, precision),
      diagonal: GridArray.create(scratch, layout, precision),
      claims: this.planesByTarget(scratch),
    };
    if (adoption) wrap(adoption.unknowns);
    const program = new Program(scratch, layout, precision);
    const planes = createPlanes(scratch, layout, precision, countAxes(layout.axes) < 3 ? 4 : 10);
    const temporaries = planes.map(whole);
    const [tally, spare] = temporaries;
    program.sum(tally, {});
    for (const color of this.coarseColors) {
      if (adoption)
        program.sum(adoption.diagonal.at(color), { addends: stencil.diagonalTerms(color) });
    }
    const counted = this.level.countedInverse(scratch, program);
    const byLines = this.lines.length > 0;
    for (const lines of this.lines) {
      const colors = this.fineColors.filter(
        (color) => this.between(color) === (layout.axes & ~lines.along),
      );
      const unknowns = colors.map((color) => ({
        color,
        targets: this.targetsOf(color).map((offset) => ({
          offset,
          weight: this.weight(color, 0, offset) as Operand,
        })),
      }));
      addLineWeights(scratch, program, this.level, lines, { unknowns, loss, tally });
    }
    for (let count = 1; count <= countAxes(this.axes); count++) {
      for (const color of this.fineColors) {
        if (countAxes(this.between(color)) !== count) continue;
        if (count === 1 && byLines) continue;
        this.addColor(program, color, loss, temporaries, counted(color));
        if (adoption) this.addAdoption(program, color, loss, adoption);
        if (this.kind === 'operator') continue;
        const weights = this.targetsOf(color).map((target) => this.weight(color, 0, target));
        program.step(
          Operation.Equalize,
          [loss.at(color), ...weights],
          1 / weights.length,
          1 + weights.length,
        );
      }
      if (layout.periodicAxes !== 0) program.wrap(loss).call(() => this.wrapWeights());
    }
    program.run();
    const stranded = new Program(scratch, layout, precision).step(Operation.Total, [tally]);
    const remedies = new Program(scratch, layout, precision);
    if (adoption) this.addRemedies(remedies, adoption, spare);
    return {
      adopting,
      program,
      countStranded: (adopted) => stranded.run() + (adopted ? remedies.run() : 0),
    };
  }

  private planesByTarget(context: Context): PlanesByTarget {
    const { layout, precision } = this.level;
    const targets = neighboursAlong(this.axes);
    const count = targets.length * this.coarseColors.length;
    const planes = createPlanes(context, layout, precision, count);
    return new Map(
      targets.map((target) => {
        const byColor: Plane[] = [];
        for (const color of this.coarseColors)
          byColor[colorAt(color, target)] = planes.pop() as Plane;
        return [target, byColor];
      }),
    );
  }

  private entry(
    planes: PlanesByTarget,
    color: Axes,
    from: Offset,
    to: Offset,
  ): Operand | undefined {
    const plane = planes.get(to - from)?.[colorAt(color, from)];
    return plane && { plane, shift: this.level.layout.shiftTo(color, from) };
  }

  /** The axes along which a colour lies between coarse unknowns. */
  private between(color: Axes): Axes {
    return this.axes & ~color;
  }

  private addColor(
    program: Program,
    color: Axes,
    loss: GridArray,
    temporaries: Operand[],
    inverseDiagonal: Operand,
  ): void {
    const { stencil } = this.level;
    const [tally, inverse, ...spare] = temporaries;
    const collapsed = new Map<Offset, Operand>();
    for (const offset of neighboursAlong(this.between(color))) {
      const coupling = this.collapse(program, color, offset, spare);
      if (coupling) collapsed.set(offset, coupling);
    }
    program.sum(inverse, { addends: [...collapsed.values()] });
    const own = [stencil.rowSum.at(color), inverseDiagonal];
    program.step(Operation.Normalize, [inverse, loss.at(color), tally, ...own], STRANDED);

    for (const target of this.targetsOf(color)) {
      const direct = collapsed.get(target);
      const products: Operand[] = [];
      collapsed.forEach((coupling, offset) => {
        const onward = this.weight(color, offset, target);
        if (onward) products.push(coupling, onward);
      });
      const weight = this.weight(color, 0, target) as Operand;
      program.sum(weight, { factor: inverse, addends: direct ? [direct] : [], products });
    }

    const products = [...collapsed]
      .filter(([offset]) => this.between(colorAt(color, offset)) !== 0)
      .flatMap(([offset, coupling]) => [coupling, loss.at(color, offset)]);
    if (products.length === 0) return;
    program.sum(loss.at(color), { base: loss.at(color), factor: inverse, products });
  }

  private addAdoption(
    program: Program,
    color: Axes,
    loss: GridArray,
    { unknowns, diagonal, claims }: Adoption,
  ): void {
    const { stencil, inverseDiagonal } = this.level;
    const own = [stencil.rowSum.at(color), inverseDiagonal.at(color)];
    for (const target of this.targetsOf(color).reverse()) {
      const theirs = [diagonal.at(color, target), unknowns.at(color, target)];
      const results = [this.weight(color, 0, target), this.entry(claims, color, 0, target)];
      program.step(Operation.Adopt, [loss.at(color), ...results, ...own, ...theirs], STRANDED);
    }
  }

  /**
   * Counts -1 for each adoption. A coarse unknown that is taken over twice counts as stranded, since
   * it would join the two sides of the wall on all coarser levels.
   */
  private addRemedies(program: Program, { claims }: Adoption, total: Operand): void {
    const own = this.level.part?.own;
    for (const color of this.coarseColors) {
      const addends = neighboursAlong(this.axes).map(
        (from) => this.entry(claims, color, from, 0) as Operand,
      );
      program
        .sum(total, { factor: own?.at(color), addends })
        .step(Operation.CountAbove, [total], 1);
    }
    for (const color of this.fineColors) {
      const addends = this.targetsOf(color).map(
        (to) => this.entry(claims, color, 0, to) as Operand,
      );
      program
        .sum(total, { constant: -1, factor: own?.at(color), addends })
        .step(Operation.Total, [total]);
    }
  }

  /** The sum of the couplings that differ from `target` only along the colour's other axes. */
  private collapse(
    program: Program,
    color: Axes,
    target: Offset,
    spare: Operand[],
  ): Operand | undefined {
    const { stencil } = this.level;
    const { offsets } = stencil;
    const direct = offsets.includes(target) ? stencil.coupling(color, target) : undefined;
    const detours: (Operand | undefined)[] = [];
    for (const offset of offsets) {
      if (offset === target || projectOnto(offset, this.between(color)) !== target) continue;
      const back = target - offset;
      const onward = offsets.includes(back) ? stencil.coupling(color, back, offset) : undefined;
      detours.push(stencil.coupling(color, offset), onward);
    }
    if (detours.length === 0) return direct;
    const sum = spare.pop();
    program.step(Operation.Collapse, [sum, direct, ...detours], DETOUR_ALLOWANCE);
    return sum;
  }

  private wrapWeights(): void {
    const { layout, precision } = this.level;
    for (const axis of AXES) {
      if (!includes(layout.periodicAxes, axis)) continue;
      if (includes(this.axes, axis) && layout.shape[axis] % 2 === 1) this.bridgeOddPeriod(axis);
      else for (const planes of this.weights.values()) wrapAxis(layout, precision, axis, planes);
    }
  }

  /**
   * On a periodic axis of odd length, a ghost has a fine unknown's position but stands for a coarse
   * one. So it takes all of its value from the far side, and gives nothing to the near side.
   */
  private bridgeOddPeriod(axis: number): void {
    const { layout, precision } = this.level;
    const count = layout.shape[axis];
    for (const [target, planes] of this.weights) {
      const step = stepAlong(target, axis);
      if (step === 0) continue;
      const [far, near, image] = step < 0 ? [0, count + 1, count] : [count + 1, 0, 1];
      const across = this.weights.get(target - step * diagonalOf(1 << axis));
      const source = across ? { planes: across, position: image } : 1;
      copyFace(layout, precision, axis, source, { planes, position: far });
      copyFace(layout, precision, axis, 0, { planes, position: near });
    }
  }
}
