import type { HeapArray, Vector } from '../../runtime/arena.js';
import { asBatch } from '../../runtime/batch.js';
import type { Context } from '../../runtime/context.js';
import type { Records } from '../../runtime/generated/kernels.js';
import { kernels } from '../../runtime/kernels.js';
import { profile } from '../../runtime/profile.js';
import { LocalSpace, type VectorSpace } from '../../runtime/vector-space.js';
import { type HeapCsr, rowGrain } from '../../sparse/csr.js';
import type { FloatingComponents, System } from '../system.js';
import { bytesOf, type SplitMatrix } from './sliced.js';
import type { Survey } from './survey.js';

/** What a system takes from the survey. */
type Traits = Pick<Survey, 'scale' | 'symmetric' | 'floating'>;

/** What all forms of a matrix share: the slots of their vectors. */
export abstract class MatrixSystem implements System {
  readonly space: VectorSpace;
  readonly scale: number;
  readonly symmetric: boolean;
  readonly floating?: FloatingComponents;

  constructor(
    protected readonly context: Context,
    readonly traits: Traits,
    /** The slot of each of the caller's rows, unless that is the row itself. */
    readonly slots: HeapArray<'i32'> | undefined,
    readonly rowWeights: Vector | undefined,
    length: number,
  ) {
    this.space = new LocalSpace(context, length);
    this.scale = traits.scale;
    this.symmetric = traits.symmetric;
    if (traits.floating) {
      const labels = context.arena.uninitialized('i32', length);
      this.scatter(traits.floating.labels, labels.view().fill(-1));
      this.floating = { count: traits.floating.count, labels };
    }
  }

  abstract multiply(x: Vector, out: Vector): number;

  abstract residual(b: Vector, x: Vector, r: Vector): number;

  write(values: Float64Array, target: Vector): void {
    this.scatter(values, target.view());
  }

  read(source: Vector, values: Float64Array): void {
    const slots = this.slots?.view();
    const slotted = source.view();
    if (!slots) values.set(slotted);
    else for (let row = 0; row < slots.length; row++) values[row] = slotted[slots[row]];
  }

  /** Kernels cannot see the caller's array, so this copy into the heap also permutes. */
  private scatter(
    values: Float64Array | Int32Array,
    slotted: Float64Array | Float32Array | Int32Array,
  ): void {
    const slots = this.slots?.view();
    if (!slots) slotted.set(values);
    else for (let row = 0; row < slots.length; row++) slotted[slots[row]] = values[row];
  }
}

/** A matrix in compressed rows, as it was uploaded, for vectors in f64. Slicing costs about ten products, and a few never repay it. */
export class RowSystem extends MatrixSystem {
  constructor(
    context: Context,
    readonly csr: HeapCsr,
    survey: Traits,
    rowWeights: Vector | undefined,
  ) {
    super(context, survey, undefined, rowWeights, csr.rows);
  }

  multiply(x: Vector, out: Vector): number {
    const { csr: A } = this;
    profile.moves(bytesOf(A.indptr, A.indices, A.data, x, out));
    const args = { A, x: x.as('f64'), out: out.as('f64') };
    return this.context.team.run(kernels('rows').multiplyRows, A.rows, rowGrain(A), args);
  }

  residual(b: Vector, x: Vector, r: Vector): number {
    const { csr: A } = this;
    profile.moves(bytesOf(A.indptr, A.indices, A.data, b, x, r));
    const args = { A, b: b.as('f64'), x: x.as('f64'), r: r.as('f64') };
    return this.context.team.run(kernels('rows').residualRows, A.rows, rowGrain(A), args);
  }

  subtractProducts(xs: readonly Vector[], rs: readonly Vector[]): void {
    const { csr: A, context } = this;
    const { interleave, subtractProducts } = kernels('rows');
    context.arena.scoped((scratch) => {
      const quads = scratch.uninitialized('f64', 4 * A.rows);
      for (let first = 0; first < xs.length; first += 4) {
        const args = { A, quads, xs: asBatch(xs, first), rs: asBatch(rs, first) };
        context.team.run(interleave, A.rows, rowGrain(A), args);
        context.team.run(subtractProducts, A.rows, rowGrain(A), args);
      }
    });
  }
}

/** A sparse matrix in the heap, sliced, and stored as f32 where that rounds nothing. */
export class SparseSystem extends MatrixSystem {
  private readonly record: Records['SystemMatrix'];

  constructor(
    context: Context,
    readonly matrix: SplitMatrix,
    survey: Traits,
    slots: HeapArray<'i32'> | undefined,
    rowWeights: Vector | undefined,
    length: number,
  ) {
    super(context, survey, slots, rowWeights, length);
    const { parts, diagonal } = matrix;
    const { count, table, columns, values } = parts;
    this.record = { count, table, columns, values, diagonal, single: diagonal.type === 'f32' };
  }

  multiply(x: Vector, out: Vector): number {
    const { parts, diagonal } = this.matrix;
    profile.moves(parts.bytes + bytesOf(diagonal, x, out));
    return this.context.team.run(kernels('product', x.type).multiply, parts.count, parts.grain, {
      A: this.record,
      x,
      out,
    });
  }

  residual(b: Vector, x: Vector, r: Vector): number {
    const { parts, diagonal } = this.matrix;
    profile.moves(parts.bytes + bytesOf(diagonal, b, x, r));
    return this.context.team.run(kernels('product', r.type).residual, parts.count, parts.grain, {
      A: this.record,
      b: b.as('f64'),
      x: x.as('f64'),
      r,
    });
  }
}
