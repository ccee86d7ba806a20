import { HeapGrid } from '../../operators/grid/uniform/heap-grid.js';
import type { UniformStencil } from '../../operators/grid/uniform/stencil.js';
import type { Arena, Vector } from '../../runtime/arena.js';
import type { Communicator } from '../communicator.js';
import { type Layers, LayerTransfer } from '../layers.js';
import { lengthOf, type Partition, type Range } from '../partition.js';
import { withHalo } from './overlap.js';

/** The stencil on some of its layers. A cut acts as a Dirichlet side, which is wrong near it. */
export function cutStencil<Stencil extends UniformStencil>(whole: Stencil, layers: Range): Stencil {
  const [x, y, z] = whole.axes;
  const [first, end] = layers;
  const low = first === 0 ? z.sides[0] : 'dirichlet';
  const high = end === z.count ? z.sides[1] : 'dirichlet';
  const part = { ...z, count: end - first, sides: [low, high], window: { whole: z, first } };
  return { ...whole, axes: [x, y, part] };
}

/**
 * A rank's slab of one level, and a halo round it, as a grid that the ordinary kernels run on. It
 * begins and ends on even layers, so its colours and coarse unknowns are those of the whole level.
 */
export class Window {
  readonly owned: Range;
  readonly layers: Range;
  readonly grid: HeapGrid;

  constructor(
    private readonly mpi: Communicator,
    arena: Arena,
    readonly stencil: UniformStencil,
    readonly partition: Partition,
    private readonly halo: number,
  ) {
    this.owned = partition.of(mpi.rank);
    this.layers = this.rangeOf(mpi.rank);
    this.grid = new HeapGrid(arena, cutStencil(stencil, this.layers));
  }

  get isEmpty(): boolean {
    return lengthOf(this.owned) === 0;
  }

  rangeOf(rank: number, halo = this.halo, step = 2): Range {
    return withHalo(this.partition, rank, halo, step);
  }

  layersOf(vector: Vector): Layers {
    return { values: vector.view(), first: this.layers[0] };
  }

  /** Returns what copies the neighbours' values into a vector's halo, to this depth. */
  haloFiller(depth = this.halo): (vector: Vector) => void {
    const wanted = (_: Range, rank: number) => this.rangeOf(rank, depth, 1);
    const transfer = new LayerTransfer(this.mpi, this.partition, wanted, this.grid.layer);
    return (vector) => transfer.run(this.layersOf(vector));
  }
}
