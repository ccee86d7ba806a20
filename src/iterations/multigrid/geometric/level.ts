import type { HeapGrid } from '../../../operators/grid/uniform/heap-grid.js';
import { UniformSpace } from '../../../operators/grid/uniform/space.js';
import {
  diagonalOf,
  nonzerosOf,
  sizeOf,
  type UniformStencil,
} from '../../../operators/grid/uniform/stencil.js';
import type { Arena, Precision, Vector } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import {
  BOTH_COLOURS,
  StageKind,
  StageVector,
  TAPS,
} from '../../../runtime/generated/constants.js';
import { gridKernels } from '../../../runtime/kernels.js';
import type { CoarsestLevel, Level } from '../cycle.js';
import type { LevelSummary } from '../hierarchy.js';
import { isNested, placeCoarse } from './coarsening.js';
import { isShared, Pass, type PassSetting, type Stage } from './pass.js';
import type { UniformSmoothing } from './smoothing.js';

const { Zero, Solution, Spare } = StageVector;

/** Room before and after each tap's weights, for whole SIMD vectors. */
const TAP_PADDING = 16;

type Passes = readonly [down: Pass, up: Pass];

function lazily(create: () => Passes): () => Passes {
  let passes: Passes | undefined;
  return () => (passes ??= create());
}

/** A level with a constant stencil. Each of its steps is one fused pass. */
export class UniformLevel implements Level {
  readonly summary: LevelSummary;
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  /** The way down and the way up: from zero, from a given x, and with no smoothing. */
  private readonly fromZero: Passes;
  private readonly fromX: () => Passes;
  private readonly transfers: () => Passes;

  constructor(
    context: Context,
    precision: Precision,
    grid: HeapGrid,
    next: HeapGrid,
    smoothing: UniformSmoothing,
  ) {
    const { team } = context;
    const arena = context.arena.child();
    const space = (of: HeapGrid) => new UniformSpace({ arena, team }, of);
    this.coarseB = space(next).createUnwritten(precision);
    this.coarseX = space(next).createUnwritten(precision);
    const scale = describeTransfers(arena, precision, grid, next);
    const radius = restrictionRadius(grid.stencil, next.stencil);
    const capacity = 2 * radius + 1;
    const workspace = gridKernels('geometric', precision).workspaceLength({
      grid: grid.record,
      capacity,
    });
    const threads = isShared(grid, team.threads) ? team.threads : 1;
    const scratch = arena.zeros(precision, threads * workspace);
    const spare = smoothing.kind === 'jacobi' ? space(grid).create(precision) : undefined;
    const setting: PassSetting = { arena, team, precision, grid, next, spare, scratch, capacity };

    const passes = (before: Stage[], after: Stage[], smoothed: number): Passes => [
      new Pass(setting, [
        ...before,
        { kind: StageKind.Restrict, reach: 1 + radius, factor: scale, source: smoothed },
      ]),
      new Pass(setting, [
        {
          kind: StageKind.Interpolate,
          reach: 1,
          factor: 1,
          source: smoothed,
          target: after[0]?.source ?? Solution,
        },
        ...after,
      ]),
    ];
    const cycle = (start: number) => {
      const [before, after] = relaxations(smoothing, grid, start);
      return passes(before, after, before.at(-1)?.target ?? start);
    };
    this.fromZero = cycle(Zero);
    this.fromX = lazily(() => cycle(Solution));
    this.transfers = lazily(() => passes([], [], Zero));
    this.summary = summarize(grid, arena.bytes);
  }

  descend(b: Vector, x: Vector, fromZero: boolean): void {
    (fromZero ? this.fromZero : this.fromX())[0].run(b, x, this.coarseB);
  }

  ascend(b: Vector, x: Vector, fromZero: boolean): void {
    (fromZero ? this.fromZero : this.fromX())[1].run(b, x, this.coarseX);
  }

  restrict(b: Vector): void {
    this.transfers()[0].run(b, b, this.coarseB);
  }

  interpolate(x: Vector): void {
    this.transfers()[1].run(x, x, this.coarseX);
  }
}

/** The level of one unknown. Where constants are in the null space, its equation is 0 = 0. */
export class SingleUnknown implements CoarsestLevel {
  readonly summary: LevelSummary;

  constructor(private readonly grid: HeapGrid) {
    this.summary = summarize(grid, 0);
  }

  solve(b: Vector, x: Vector): void {
    const diagonal = diagonalOf(this.grid.stencil);
    x.view()[0] = diagonal === 0 ? 0 : b.view()[0] / diagonal;
  }
}

function summarize({ stencil }: HeapGrid, bytes: number): LevelSummary {
  return { rows: sizeOf(stencil), nonzeros: nonzerosOf(stencil), bytes };
}

/** How far restriction reaches along z. */
export function restrictionRadius({ axes }: UniformStencil, next: UniformStencil): number {
  if (next.axes[2].count === axes[2].count) return 0;
  return isNested(placeCoarse(axes[2])) ? 1 : 2;
}

/** Tabulates the interpolation. Returns restriction's factor. */
function describeTransfers(arena: Arena, precision: Precision, grid: HeapGrid, next: HeapGrid) {
  const { describeTaps } = gridKernels('geometric', precision);
  let scale = 1;
  grid.stencil.axes.forEach((axis, index) => {
    const { count } = next.stencil.axes[index];
    if (count === axis.count) return;
    const { origin, ratio } = placeCoarse(axis);
    const stride = Math.ceil(count / 4) * 4 + TAP_PADDING;
    const taps = arena.zeros(precision, TAPS * stride);
    describeTaps({ axis: grid.axes[index], taps, tapStride: stride, origin, ratio });
    scale /= ratio;
  });
  return scale;
}

/** The stages before and after the coarse correction, from x = Zero or from x = Solution. */
function relaxations(smoothing: UniformSmoothing, grid: HeapGrid, start: number): Stage[][] {
  const { kind, damping, sweeps, symmetric } = smoothing;
  const stage = (colour: number, source: number, target: number): Stage => ({
    kind: StageKind.Relax,
    reach: 1,
    colour,
    factor: damping,
    source,
    target,
  });
  if (kind === 'jacobi') {
    // Sweeps alternate between two vectors. Each side starts so that it ends in the solution,
    // except that a given x fixes where the first side starts.
    const alternate = (count: number, first: number, from: number) =>
      Array.from({ length: count }, (_, sweep) => {
        const [source, target] = (first + sweep) % 2 === 0 ? [Solution, Spare] : [Spare, Solution];
        return stage(BOTH_COLOURS, sweep === 0 && from === Zero ? Zero : source, target);
      });
    const first = start === Zero ? sweeps[0] + sweeps[1] : 0;
    return [alternate(sweeps[0], first, start), alternate(sweeps[1], sweeps[1], Solution)];
  }
  // Red is the colour of the coarse unknowns, whose indices are all odd.
  const red = grid.stencil.axes.filter((axis) => axis.count > 1).length;
  const halfSweeps = (count: number, first: number, from: number) =>
    Array.from({ length: 2 * count }, (_, half) =>
      stage((first + half) % 2, half === 0 ? from : Solution, Solution),
    );
  return [
    halfSweeps(sweeps[0], red, start),
    halfSweeps(sweeps[1], red + Number(symmetric), Solution),
  ];
}
