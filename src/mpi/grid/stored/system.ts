import type { SetupContext } from '../../../iterations/iteration.js';
import { product } from '../../../operators/grid/problem.js';
import { DiffusionSource } from '../../../operators/grid/stored/diffusion-source.js';
import { StoredSystem } from '../../../operators/grid/stored/system.js';
import type { FloatingComponents } from '../../../operators/system.js';
import type { Vector } from '../../../runtime/arena.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import type { Communicator } from '../../communicator.js';
import { lengthOf } from '../../partition.js';
import { DistributedSpace } from '../../space.js';
import { DistributedSystem } from '../../system.js';
import type { Slab, SlabFields } from '../slab.js';
import { joinFloating } from './floating.js';
import { StoredWindow } from './window.js';

/** The largest value on any rank, and the smallest that is not zero. */
function extremesOf(mpi: Communicator, field: number | Float64Array) {
  const values = typeof field === 'number' ? Float64Array.of(field) : field;
  let [largest, smallest] = [0, Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] > largest) largest = values[k];
    if (values[k] > 0 && values[k] < smallest) smallest = values[k];
  }
  return { largest: mpi.max(largest), smallest: mpi.min(smallest) };
}

/** A stored stencil, by slabs. A vector fills the window, and between calls its halo is zero. */
export class StoredSlabSystem extends DistributedSystem {
  readonly space: DistributedSpace;
  readonly scale: number;
  readonly symmetric = true;
  readonly floating?: FloatingComponents;
  readonly window: StoredWindow;
  /** The ordinary system on the window, which a rank with no layers lacks. */
  readonly inner: StoredSystem | undefined;
  private readonly local: LocalSpace;
  private readonly fillHalo: (vector: Vector) => void;
  /** Holds a residual until its norm is taken, which must not see the rounding to f32. */
  private unrounded: Vector | undefined;

  constructor(
    mpi: Communicator,
    context: SetupContext,
    slab: Slab,
    fields: SlabFields,
    halo: number,
  ) {
    super(mpi);
    const { geometry, axis, layers } = slab;
    const { layout } = new DiffusionSource({ ...fields, ...geometry });
    const window = new StoredWindow(mpi, layout, axis, layers, halo);
    const problem = slab.deepen(fields, (rank) => window.layersOf(rank));
    const whole = {
      geometry,
      ...extremesOf(mpi, fields.coefficient),
      reaction: extremesOf(mpi, fields.reaction).largest,
    };
    if (!window.isEmpty)
      this.inner = new StoredSystem(
        new DiffusionSource(problem, whole),
        context,
        context.precision,
      );
    this.window = window;
    this.scale = mpi.max(this.inner?.scale ?? 0);
    this.space = new DistributedSpace(mpi, context, window.length);
    this.local = new LocalSpace(context, window.length);
    this.fillHalo = window.haloFiller(1);
    this.floating = joinFloating(context.arena, window, this.inner?.floating);
  }

  write(values: Float64Array, target: Vector): void {
    const { all, own } = this.inCallersOrder();
    own.set(values);
    this.inner?.write(all, target);
  }

  read(source: Vector, values: Float64Array): void {
    const { all, own } = this.inCallersOrder();
    this.inner?.read(source, all);
    values.set(own);
  }

  protected multiplyPart(x: Vector, out: Vector): number {
    this.onSlab(x, out, () => this.inner?.multiply(x, out));
    return this.local.dot(x, out);
  }

  protected residualPart(b: Vector, x: Vector, r: Vector): number {
    const { local } = this;
    if (r.type === 'f32') this.unrounded ??= local.create('f64');
    const exact = r.type === 'f32' ? (this.unrounded as Vector) : r;
    this.onSlab(x, exact, () => this.inner?.residual(b, x, exact));
    if (exact !== r) local.copy(exact, r);
    return local.dot(exact, exact);
  }

  private onSlab(x: Vector, out: Vector, apply: () => void): void {
    this.fillHalo(x);
    apply();
    this.window.clearHalo(x, 1);
    this.window.clearHalo(out);
  }

  /** Zeros for the window's unknowns, and the slab's part of them. */
  private inCallersOrder() {
    const { whole, axis, layers, owned } = this.window;
    const layerLength = product(whole.shape.slice(0, axis));
    const all = new Float64Array(lengthOf(layers) * layerLength);
    const [start, end] = owned.map((layer) => (layer - layers[0]) * layerLength);
    return { all, own: all.subarray(start, end) };
  }
}
