// Geometric multigrid by slabs. A rank runs the ordinary fused passes on its window, whose halo is
// so deep that the error from the cut never reaches the slab. So a cycle computes what one process
// would, and a level needs two exchanges however many sweeps it has.
import type { Corrector, SetupContext } from '../../iterations/iteration.js';
import { type CoarsestLevel, Cycle } from '../../iterations/multigrid/cycle.js';
import { coarsenFully } from '../../iterations/multigrid/geometric/coarsening.js';
import { Designed } from '../../iterations/multigrid/geometric/corrector.js';
import type { Design } from '../../iterations/multigrid/geometric/design.js';
import { SingleUnknown, UniformLevel } from '../../iterations/multigrid/geometric/level.js';
import type { UniformSmoothing } from '../../iterations/multigrid/geometric/smoothing.js';
import type { Hierarchy, LevelSummary } from '../../iterations/multigrid/hierarchy.js';
import { HeapGrid } from '../../operators/grid/uniform/heap-grid.js';
import { nonzerosOf, sizeOf, type UniformStencil } from '../../operators/grid/uniform/stencil.js';
import type { Precision, Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { Communicator } from '../communicator.js';
import { LayerTransfer } from '../layers.js';
import type { Partition, Range } from '../partition.js';
import { gatherIfSmall, haloDepth } from './overlap.js';
import { SlabSystem } from './slab-system.js';
import { cutStencil, Window } from './window.js';
import { WindowLevel } from './window-level.js';

/** From a level's layers to the next one's. Coarse layer k belongs with fine layer 2k + 1. */
function coarseIndex(fine: UniformStencil, coarse: UniformStencil): (layer: number) => number {
  return fine.axes[2].count === coarse.axes[2].count ? (layer) => layer : (layer) => layer >> 1;
}

function summarize(mpi: Communicator, { stencil }: Window, bytes: number): LevelSummary {
  return { rows: sizeOf(stencil), nonzeros: nonzerosOf(stencil), bytes: mpi.sum(bytes) };
}

class SlabLevel extends WindowLevel {
  readonly summary: LevelSummary;
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  protected readonly inner: UniformLevel | undefined;
  private readonly innerFirst: number;
  private readonly down: LayerTransfer;
  private readonly up: LayerTransfer;
  protected readonly fillHalo: (vector: Vector) => void;

  constructor(
    mpi: Communicator,
    { arena: parent, team }: Context,
    precision: Precision,
    window: Window,
    private readonly next: Window,
    smoothing: UniformSmoothing,
  ) {
    super();
    const arena = parent.child();
    const toCoarse = coarseIndex(window.stencil, next.stencil);
    const below = (rank: number): Range => {
      const [first, end] = window.rangeOf(rank);
      return [toCoarse(first), toCoarse(end)];
    };
    const grid = new HeapGrid(arena, cutStencil(next.stencil, below(mpi.rank)));
    if (!window.isEmpty) {
      this.inner = new UniformLevel({ arena, team }, precision, window.grid, grid, smoothing);
    }
    [this.innerFirst] = below(mpi.rank);
    this.coarseB = arena.zeros(precision, next.grid.length);
    this.coarseX = arena.zeros(precision, next.grid.length);
    const restricted = window.partition.map(toCoarse);
    this.down = new LayerTransfer(mpi, restricted, (_, rank) => next.rangeOf(rank), grid.layer);
    this.up = new LayerTransfer(mpi, next.partition, (_, rank) => below(rank), grid.layer);
    this.fillHalo = window.haloFiller();
    this.summary = summarize(mpi, window, arena.bytes);
  }

  protected sendDown(): void {
    const values = (this.inner ?? this).coarseB.view();
    this.down.run({ values, first: this.innerFirst }, this.next.layersOf(this.coarseB));
  }

  protected fetchUp(): void {
    const values = (this.inner ?? this).coarseX.view();
    this.up.run(this.next.layersOf(this.coarseX), { values, first: this.innerFirst });
  }
}

function lastLevel(mpi: Communicator, window: Window): CoarsestLevel {
  const inner = window.isEmpty ? undefined : new SingleUnknown(window.grid);
  return { summary: summarize(mpi, window, 0), solve: (b, x) => inner?.solve(b, x) };
}

export class SlabMultigrid extends Designed implements Corrector {
  readonly system: SlabSystem;
  readonly start?: (r: Vector, e: Vector) => void;
  private readonly cycle: Cycle;
  private readonly fillHalo: (vector: Vector) => void;

  constructor(
    mpi: Communicator,
    context: SetupContext,
    slabs: Partition,
    design: Design,
    fullMultigrid = false,
  ) {
    super(design);
    const { stencil: finest, smoothing, shape, precision } = design;
    const windows: Window[] = [];
    const smoothings: UniformSmoothing[] = [];
    for (const stencil of coarsenFully(finest)) {
      const above = windows.at(-1);
      const inherited = above?.partition.map(coarseIndex(above.stencil, stencil));
      const partition = inherited ? gatherIfSmall(inherited, sizeOf(stencil)) : slabs;
      const ownSmoothing = smoothing.forLevel(stencil);
      const halo = haloDepth(
        ownSmoothing.kind,
        ownSmoothing.sweeps,
        shape === 'v' && !fullMultigrid,
      );
      smoothings.push(ownSmoothing);
      windows.push(new Window(mpi, context.arena, stencil, partition, halo));
    }
    const levels = windows
      .slice(1)
      .map(
        (next, depth) =>
          new SlabLevel(mpi, context, precision, windows[depth], next, smoothings[depth]),
      );
    this.system = new SlabSystem(mpi, context, finest, windows[0]);
    this.cycle = new Cycle(levels, lastLevel(mpi, windows[levels.length]), shape);
    this.fillHalo = windows[0].haloFiller();
    if (fullMultigrid) this.start = (r, e) => this.cycle.start(...this.windowsOf(r, e));
  }

  get hierarchy(): Hierarchy {
    return this.cycle.hierarchy;
  }

  apply(r: Vector, e: Vector): void {
    this.cycle.apply(...this.windowsOf(r, e));
  }

  private windowsOf(r: Vector, e: Vector): [Vector, Vector] {
    const { space } = this.system;
    this.fillHalo(space.widen(r));
    return [space.widen(r), space.widen(e)];
  }
}
