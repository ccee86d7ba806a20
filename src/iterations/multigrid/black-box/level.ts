import { unwrap } from '../../../operators/grid/stored/faces.js';
import { GridArray } from '../../../operators/grid/stored/planes.js';
import { Program } from '../../../operators/grid/stored/program.js';
import type { Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import type { Level } from '../cycle.js';
import type { LevelSummary } from '../hierarchy.js';
import type { CoarseGrid } from './coarse-grid.js';
import type { GridCoarsening } from './coarsening.js';
import type { LevelStencil } from './level-stencil.js';
import type { Tail } from './matrix-levels.js';
import type { LevelRule } from './rule.js';
import { StencilSmoothing } from './smoothing.js';
import { Transfers } from './transfers.js';

/** A grid level. Its way down and its way up are each one program. */
export class GridLevel implements Level {
  readonly summary: LevelSummary;
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  private readonly grid: CoarseGrid;
  private readonly transfers: Transfers;
  /** The residual, and then the coarse correction. */
  private readonly work: GridArray;
  private readonly b: GridArray;
  private readonly x: GridArray;
  private readonly smoothing: StencilSmoothing;
  private readonly programs = new Map<string, Program>();

  constructor(
    private readonly context: Context,
    private readonly level: LevelStencil,
    { grid, interpolation }: GridCoarsening,
    private readonly rule: LevelRule,
  ) {
    const { layout, precision } = level;
    this.grid = grid;
    this.work = GridArray.create(context, layout, precision);
    this.transfers = new Transfers(interpolation, grid, this.work);
    this.summary = level.summarize(level.context.arena.bytes + context.arena.bytes);
    this.coarseB = context.arena.zeros(precision, grid.layout.length);
    this.coarseX = context.arena.zeros(precision, grid.layout.length);
    this.b = new GridArray(layout, precision);
    this.x = new GridArray(layout, precision);
    this.smoothing = new StencilSmoothing(
      context,
      level,
      rule,
      this.b,
      this.x,
      this.work,
      interpolation.lines,
    );
  }

  descend(b: Vector, x: Vector, fromZero: boolean): void {
    this.b.bind(b);
    this.x.bind(x);
    this.run(fromZero ? 'descend from zero' : 'descend', (program) => {
      const vanishing = this.smoothing.addDescent(program, this.rule.sweeps[0], fromZero);
      this.transfers.addRestriction(program, this.coarse(this.coarseB), vanishing);
    });
  }

  ascend(b: Vector, x: Vector): void {
    this.b.bind(b);
    this.x.bind(x);
    this.run('ascend', (program) => {
      const { sweeps, mirrored } = this.rule;
      const unread = sweeps[1] > 0 ? this.smoothing.overwritten(mirrored) : [];
      this.transfers.addCorrection(program, this.coarse(this.coarseX), this.x, unread);
      this.smoothing.addSweeps(program, sweeps[1], mirrored);
    });
    unwrap(this.x);
  }

  restrict(b: Vector): void {
    this.b.bind(b);
    this.run('restrict', (program) => {
      const { work } = this;
      for (const color of work.layout.colors)
        program.sum(work.at(color), { base: this.b.at(color) });
      this.transfers.addRestriction(program, this.coarse(this.coarseB));
    });
  }

  interpolate(x: Vector): void {
    this.x.bind(x);
    this.run('interpolate', (program) => {
      this.smoothing.addClearing(program);
      this.transfers.addCorrection(program, this.coarse(this.coarseX), this.x);
    });
  }

  private coarse(vector: Vector): GridArray {
    return new GridArray(this.grid.layout, vector.type).bind(vector);
  }

  /** Runs a program, which is written when it is first needed. */
  private run(name: string, write: (program: Program) => void): void {
    let program = this.programs.get(name);
    if (!program) {
      program = new Program(this.context, this.level.layout, this.level.precision);
      write(program);
      this.programs.set(name, program);
    }
    program.run();
  }
}

/** The last level, if no unknown on it is coupled to another. */
export function diagonalTail(context: Context, level: LevelStencil): Tail {
  const { layout, precision, inverseDiagonal } = level;
  const [input, output] = [new GridArray(layout, precision), new GridArray(layout, precision)];
  const program = new Program(context, layout, precision);
  for (const color of layout.colors) {
    program.sum(output.at(color), { products: [inverseDiagonal.at(color), input.at(color)] });
  }
  return {
    summaries: [level.summarize()],
    solve(b, x) {
      input.bind(b);
      output.bind(x);
      program.run();
    },
  };
}
