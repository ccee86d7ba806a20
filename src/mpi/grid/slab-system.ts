import { diagonalErrorOf, type OrientedStencil } from '../../operators/grid/uniform/stencil.js';
import { UniformSystem } from '../../operators/grid/uniform/system.js';
import type { Advance, DiagonalError, FloatingComponents } from '../../operators/system.js';
import type { Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { RangeKernel } from '../../runtime/job.js';
import { gridKernels } from '../../runtime/kernels.js';
import type { Communicator } from '../communicator.js';
import { lengthOf } from '../partition.js';
import { DistributedSpace } from '../space.js';
import { DistributedSystem } from '../system.js';
import type { Window } from './window.js';

/** A constant stencil, by slabs. A vector is the slab, and its margins are the window's halo. */
export class SlabSystem extends DistributedSystem {
  readonly space: DistributedSpace;
  readonly scale: number;
  readonly symmetric = true;
  readonly floating?: FloatingComponents;
  readonly diagonalError?: DiagonalError;
  /** The slab on its own, which has the vectors' layout. */
  private readonly slab: UniformSystem;
  private readonly fillHalo: (vector: Vector) => void;

  constructor(
    mpi: Communicator,
    private readonly context: Context,
    stencil: OrientedStencil,
    private readonly window: Window,
  ) {
    super(mpi);
    const { owned, layers, grid } = window;
    const margins = [
      (owned[0] - layers[0]) * grid.layer,
      (layers[1] - owned[1]) * grid.layer,
    ] as const;
    this.space = new DistributedSpace(mpi, context, lengthOf(owned) * grid.layer, margins);
    this.scale = stencil.scale;
    this.diagonalError = diagonalErrorOf(stencil);
    this.fillHalo = window.haloFiller(1);
    // With the whole grid's sides, the slab floats if the grid does.
    const [x, y, z] = stencil.axes;
    this.slab = new UniformSystem(context, {
      ...stencil,
      axes: [x, y, { ...z, count: lengthOf(owned) }],
    });
    this.floating = this.slab.floating;
  }

  write(values: Float64Array, target: Vector): void {
    if (values.length > 0) this.slab.write(values, target);
  }

  read(source: Vector, values: Float64Array): void {
    if (values.length > 0) this.slab.read(source, values);
  }

  override advanceBlindly(...[move, e, v, x, b, r]: Advance): number {
    const { advance, finishAdvance } = gridKernels('uniform-system', e.type);
    const args = this.residualArguments(b, x, r);
    const { space } = this;
    const inner = this.run(advance, { ...args, move, e: space.widen(e), v: v && space.widen(v) });
    this.fillHalo(this.space.widen(x));
    return inner + this.run(finishAdvance, args);
  }

  protected multiplyPart(x: Vector, out: Vector): number {
    this.fillHalo(this.space.widen(x));
    const args = { ...this.owned, x: this.space.widen(x), out: this.space.widen(out) };
    return this.run(gridKernels('uniform-system', x.type).multiply, args);
  }

  protected residualPart(b: Vector, x: Vector, r: Vector): number {
    const { residual } = gridKernels('uniform-system', r.type);
    this.fillHalo(this.space.widen(x));
    return this.run(residual, this.residualArguments(b, x, r));
  }

  private residualArguments(...vectors: [b: Vector, x: Vector, r: Vector]) {
    const [b, x, r] = vectors.map((vector) => this.space.widen(vector));
    return { ...this.owned, b: b.as('f64'), x: x.as('f64'), r };
  }

  /** The arguments that make a kernel's range count the slab's layers of the window. */
  private get owned() {
    const { owned, layers, grid } = this.window;
    return { first: owned[0] - layers[0], grid: grid.record };
  }

  private run<Args>(kernel: RangeKernel<Args>, args: NoInfer<Args>): number {
    return this.context.team.run(kernel, lengthOf(this.window.owned), this.slab.grain, args);
  }
}
