import type { Level } from '../../../iterations/multigrid/cycle.js';
import type { LevelSummary } from '../../../iterations/multigrid/hierarchy.js';
import type { GridLayout } from '../../../operators/grid/stored/layout.js';
import type { StoredStencil } from '../../../operators/grid/stored/stored-stencil.js';
import type { Arena, Precision, Vector } from '../../../runtime/arena.js';
import { LayerTransfer } from '../../layers.js';
import type { Range } from '../../partition.js';
import { gatherIfSmall } from '../overlap.js';
import { WindowLevel } from '../window-level.js';
import { Frame, StoredWindow, vectorOf } from './window.js';

/** Carries values between the coarse grid of a rank's window and the next level's windows. */
export class Passage {
  readonly next: StoredWindow;
  private readonly below: Frame;
  private readonly down: LayerTransfer;
  private readonly up: LayerTransfer;

  /** `coarse` is the whole next level. Its layer k belongs with fine layer 2k + 1. */
  constructor(
    readonly window: StoredWindow,
    coarse: GridLayout,
  ) {
    const { mpi, whole, axis, halo } = window;
    const shift = Number(coarse.shape[axis] < whole.shape[axis]);
    const below = (rank: number): Range => {
      const [first, end] = window.layersOf(rank);
      return [first >> shift, end >> shift];
    };
    const restricted = window.partition.map((layer) => layer >> shift);
    const owners = gatherIfSmall(restricted, coarse.unknowns);
    this.next = new StoredWindow(mpi, coarse, axis, owners, halo);
    this.below = new Frame(coarse, axis, below(mpi.rank));
    this.down = new LayerTransfer(mpi, restricted, (_, rank) => this.next.layersOf(rank));
    this.up = new LayerTransfer(mpi, owners, (_, rank) => below(rank));
  }

  sendDown(from: Vector[], to: Vector[]): void {
    this.down.runPieces(this.below.piecesOf(...from), this.next.piecesOf(...to));
  }

  fetchUp(from: Vector, to: Vector): void {
    this.up.runPieces(this.next.piecesOf(from), this.below.piecesOf(to));
  }

  /** A rank lacks a stencil on a level where it has no layers. */
  sendStencil(from: StoredStencil | undefined, to: StoredStencil | undefined): void {
    this.sendDown(from?.arrays.map(vectorOf) ?? [], to?.arrays.map(vectorOf) ?? []);
  }
}

export class StoredSlabLevel extends WindowLevel {
  readonly coarseB: Vector;
  readonly coarseX: Vector;
  protected readonly fillHalo: (vector: Vector) => void;

  constructor(
    arena: Arena,
    precision: Precision,
    protected readonly inner: Required<Level> | undefined,
    private readonly passage: Passage,
    readonly summary: LevelSummary,
  ) {
    super();
    this.coarseB = arena.zeros(precision, passage.next.length);
    this.coarseX = arena.zeros(precision, passage.next.length);
    this.fillHalo = passage.window.haloFiller();
  }

  protected sendDown(): void {
    this.passage.sendDown([(this.inner ?? this).coarseB], [this.coarseB]);
  }

  protected fetchUp(): void {
    this.passage.fetchUp(this.coarseX, (this.inner ?? this).coarseX);
  }
}
