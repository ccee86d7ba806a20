import { colorAt } from '../../../operators/grid/stored/layout.js';
import type { Axes } from '../../../operators/grid/stored/offsets.js';
import type { GridArray } from '../../../operators/grid/stored/planes.js';
import type { Program } from '../../../operators/grid/stored/program.js';
import { createWalk } from '../../../operators/grid/stored/walk.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { gridKernels } from '../../../runtime/kernels.js';
import type { LevelStencil } from './level-stencil.js';
import type { LineSolver } from './lines.js';
import type { LevelRule } from './rule.js';

/** The steps that relax A x = b on one level. Ghosts of x are up to date before and after each. */
export class StencilSmoothing {
  /** The colours of a forward sweep. Each comes after those that it is interpolated from. */
  private readonly colors: readonly Axes[];
  /**
   * Whether a sweep solves each colour exactly from the others as they stand. A ghost on a periodic
   * axis may not have the colour of its unknown.
   */
  private readonly exact: boolean;

  constructor(
    private readonly context: Context,
    private readonly level: LevelStencil,
    private readonly rule: LevelRule,
    private readonly b: GridArray,
    private readonly x: GridArray,
    private readonly work: GridArray,
    private readonly lines: readonly LineSolver[],
  ) {
    const { colors, periodicAxes } = level.layout;
    const between = (color: Axes) => (level.strongAxes | (rule.cutAxis ?? 0)) & ~color;
    this.colors = [...colors].sort((a, b) => between(a) - between(b) || a - b);
    this.exact =
      rule.order === 'red-black' && rule.damping === 1 && periodicAxes === 0 && lines.length === 0;
  }

  addClearing(program: Program): void {
    for (const color of this.colors) program.sum(this.x.at(color), {});
  }

  /**
   * Sweeps forward and leaves the residual in `work`. Returns the colours whose
   * residual is zero, and is not written.
   */
  addDescent(program: Program, sweeps: number, fromZero: boolean): Axes[] {
    const { work } = this;
    const { stencil } = this.level;
    const vanishing = sweeps > 0 ? this.relaxedLast() : [];
    const remaining = this.colors.filter((color) => !vanishing.includes(color));
    if (this.exact && fromZero && sweeps > 0) {
      const change = this.addSweepsOfChanges(program, sweeps);
      // Only what its neighbours changed after a colour was relaxed upsets its equation.
      for (const color of remaining) {
        const products = stencil.links(color, change, (other) => this.precedes(color, other));
        program.sum(work.at(color), { products });
      }
      return vanishing;
    }
    const jacobiStart = fromZero && sweeps > 0 && this.rule.order === 'jacobi';
    if (jacobiStart) for (const color of this.colors) this.addSolve(program, color, () => false);
    else if (fromZero) this.addClearing(program);
    if (jacobiStart || !fromZero) program.wrap(this.x);
    this.addSweeps(program, jacobiStart ? sweeps - 1 : sweeps, false);
    for (const color of remaining) {
      program.step(Operation.Apply, stencil.application(color, work, this.b, this.x));
    }
    return vanishing;
  }

  /** The colours that a sweep overwrites before anything reads them. */
  overwritten(backward: boolean): Axes[] {
    return backward
      ? this.relaxedLast()
      : this.unless((color, other) => this.precedes(other, color));
  }

  addSweeps(program: Program, sweeps: number, backward: boolean): void {
    const { order } = this.rule;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      if (this.lines.length > 0) this.addLineSweep(program, backward);
      else if (order === 'jacobi') this.addDamped(program, this.colors);
      else if (order === 'red-black') this.addColorSweep(program, backward);
      else
        for (const way of order === 'symmetric' ? [false, true] : [backward])
          this.addOrderedSweep(program, way);
    }
  }

  /**
   * Forward sweeps from x = 0, whatever x holds. Each after the first solves for its own change,
   * from which the residual follows at half the cost. Returns the array with the last change.
   */
  private addSweepsOfChanges(program: Program, sweeps: number): GridArray {
    const { x, work, colors } = this;
    const { stencil, inverseDiagonal } = this.level;
    for (const color of colors)
      this.addSolve(program, color, (other) => this.precedes(other, color));
    let change = x;
    for (let sweep = 1; sweep < sweeps; sweep++, change = work) {
      for (const color of colors) {
        const products = [
          ...stencil.links(color, work, (other) => this.precedes(other, color)),
          ...stencil.links(color, change, (other) => this.precedes(color, other)),
        ];
        program.sum(work.at(color), { factor: inverseDiagonal.at(color), products });
        program.sum(x.at(color), { base: x.at(color), addends: [work.at(color)] });
      }
    }
    return change;
  }

  /** Zebra relaxation: every second line along an axis, then the others, and then the next axis. */
  private addLineSweep(program: Program, backward: boolean): void {
    const stages = this.lines.flatMap((lines) => {
      const starts = this.x.layout.colors.filter((color) => (color & lines.along) === 0);
      return starts.reverse().map((color) => ({ lines, color }));
    });
    for (const { lines, color } of backward ? stages.reverse() : stages) {
      lines.addRelaxation(program, color, this.b, this.x);
      program.wrap(this.x);
    }
  }

  private addColorSweep(program: Program, backward: boolean): void {
    for (const color of backward ? [...this.colors].reverse() : this.colors) {
      if (this.rule.damping !== 1) this.addDamped(program, [color]);
      else this.addSolve(program, color).wrap(this.x);
    }
  }

  /** x ← ω (b + Σ coupling · neighbour) / diagonal, over the wanted neighbours. */
  private addSolve(program: Program, color: Axes, wanted?: (neighbour: Axes) => boolean): Program {
    return program.sum(this.x.at(color), {
      constant: this.rule.damping,
      factor: this.level.inverseDiagonal.at(color),
      addends: [this.b.at(color)],
      products: this.level.stencil.links(color, this.x, wanted),
    });
  }

  /** x ← x + ω (b - A x) / diagonal, on some colours at once. */
  private addDamped(program: Program, colors: readonly Axes[]): void {
    const { b, x, work } = this;
    const { stencil, inverseDiagonal } = this.level;
    for (const color of colors)
      program.step(Operation.Apply, stencil.application(color, work, b, x));
    for (const color of colors) {
      program.sum(x.at(color), {
        base: x.at(color),
        constant: this.rule.damping,
        products: [inverseDiagonal.at(color), work.at(color)],
      });
    }
    program.wrap(x);
  }

  private addOrderedSweep(program: Program, backward: boolean): void {
    const { stencil, layout, precision, inverseDiagonal } = this.level;
    const { sweepInOrder } = gridKernels('stencil', precision);
    const walk = createWalk(this.context.arena, stencil);
    const rows = layout.shape[1] * layout.shape[2];
    program.call(() => {
      const arrays = {
        inverseDiagonal: inverseDiagonal.vector,
        b: this.b.vector,
        x: this.x.vector,
      };
      const { damping } = this.rule;
      this.context.team.run(sweepInOrder, 1, 1, { walk, rows, backward, damping, ...arrays });
    });
    program.wrap(this.x);
  }

  private precedes(color: Axes, other: Axes): boolean {
    return this.colors.indexOf(color) < this.colors.indexOf(other);
  }

  /** The colours that a forward sweep relaxes after all their neighbours. */
  private relaxedLast(): Axes[] {
    return this.unless((color, other) => this.precedes(color, other));
  }

  /** The colours that have no neighbour in the given relation, if sweeps are exact. */
  private unless(related: (color: Axes, neighbour: Axes) => boolean): Axes[] {
    const { offsets } = this.level.stencil;
    return this.colors.filter(
      (color) => this.exact && !offsets.some((offset) => related(color, colorAt(color, offset))),
    );
  }
}
