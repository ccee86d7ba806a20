import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import type { Triple } from '../problem.js';
import { type Box, naturalBox, scatter } from './boxes.js';
import type { GridLayout } from './layout.js';
import type { GridArray } from './planes.js';
import type { StoredStencil } from './stored-stencil.js';

/** An operator's exact stencil in the heap, and what was learnt while it was built. */
export interface Assembly {
  /** `scale · A`, in f64. */
  readonly stencil: StoredStencil;
  readonly scale: number;
  /** About the size of its largest entry. */
  readonly largest: number;
  /** The largest coefficient over the smallest that is not zero. */
  readonly contrast: number;
  /** About the condition number that the box would have with an even coefficient and no mask. */
  readonly condition: number;
  /** Positive at the free unknowns, if a mask makes padding of the others. */
  readonly states?: GridArray;
  /** False if no component can float, which saves the search. */
  readonly mayFloat: boolean;
}

/** An operator that can be stored as a compact stencil. */
export interface StencilSource {
  readonly layout: GridLayout;
  /** About how many arrays of one value an unknown its stencil takes. */
  readonly arrays: number;
  assemble(context: Context): Assembly;
}

const GRAIN = 32768;

/** One value for all points of a box, or one for each, in the heap. */
export class BoxValues {
  private readonly vector: HeapArray<'f64'>;

  constructor(
    private readonly context: Context,
    private readonly values: number | Float64Array,
    private readonly counts: Triple<number>,
  ) {
    if (typeof values === 'number') {
      this.vector = context.arena.uninitialized('f64', counts[0]);
      this.vector.view().fill(values);
    } else {
      this.vector = context.arena.copyOf('f64', values);
    }
  }

  /** The largest magnitude. */
  get largest(): number {
    return this.context.team.max(kernels('vector', 'f64').largest, this.count, GRAIN, {
      x: this.vector,
    });
  }

  /** The smallest magnitude that is not zero, or Infinity. */
  get smallest(): number {
    const { inverseOfSmallest } = kernels('stencil', 'f64');
    return 1 / this.context.team.max(inverseOfSmallest, this.count, GRAIN, { values: this.vector });
  }

  get hasZero(): boolean {
    const values = this.vector;
    return (
      this.context.team.max(kernels('stencil', 'f64').hasZero, values.length, GRAIN, { values }) > 0
    );
  }

  /** Writes the values times `factor` into an array, from the position `origin` on, and frees them. */
  moveTo(array: GridArray, factor: number, origin = array.layout.origin): void {
    const natural = naturalBox(this.vector, this.counts, origin);
    const box: Box = typeof this.values === 'number' ? { ...natural, strides: [0, 0] } : natural;
    scatter(this.context.team, box, array, factor);
    this.context.arena.free(this.vector);
  }

  /** The length in whole SIMD vectors. */
  private get count(): number {
    return Math.ceil(this.vector.length / 4) * 4;
  }
}
