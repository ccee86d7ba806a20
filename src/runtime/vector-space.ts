import type { Arena, HeapArray, Precision, Vector } from './arena.js';
import type { Context } from './context.js';
import { MOST_BLOCKS, type RangeKernel } from './job.js';
import { kernels } from './kernels.js';
import { profile } from './profile.js';

/** One stationary step: v ← ve·e + vv·v, then x ← x + xe·e + xv·v. */
export interface Move {
  ve: number;
  vv: number;
  xe: number;
  xv: number;
}

/** Sets of slots: `labels` gives each slot's set, from 0, or -1 for none. */
export interface Components {
  readonly count: number;
  readonly labels: HeapArray<'i32'>;
}

/**
 * All that accelerators may do to vectors. Vectors in one call have one precision, except where a
 * method says otherwise; sums are always in f64.
 */
export interface VectorSpace {
  /** The slots in a vector. Slots that hold no unknown are padding, and stay zero. */
  readonly length: number;
  /** A zero vector. */
  create(precision: Precision): Vector;
  /** A vector whose unknowns may hold anything, for a caller that writes them before it reads them. */
  createUnwritten(precision: Precision): Vector;
  free(...vectors: Vector[]): void;
  /** The same space, with its new vectors owned by another arena. */
  within(arena: Arena): VectorSpace;
  clear(x: Vector): void;
  /** y ← a x, between any precisions, or in place. */
  copy(x: Vector, y: Vector, a?: number): void;
  /** y ← y + a x. y may be f64 when x is f32. */
  add(a: number, x: Vector, y: Vector): void;
  /** y ← a x + b y. */
  combine(a: number, x: Vector, b: number, y: Vector): void;
  dot(x: Vector, y: Vector): number;
  /** The products of x with several vectors, for the price of one global sum. */
  dots(x: Vector, others: readonly Vector[]): number[];
  /** y ← y + Σ weights[j] basis[j]. y may be f64 when the basis is f32. */
  addAll(weights: readonly number[], basis: readonly Vector[], y: Vector): void;
  /** The largest magnitude, or NaN if there is one. */
  largest(x: Vector): number;
  /** The norm of the entrywise product of x and the f64 `weights`. */
  weightedNorm(weights: Vector, x: Vector): number;
  /** Multiplies x entrywise by the f64 `weights`, or with `undo` divides it. */
  weigh(weights: Vector, x: Vector, undo: boolean): void;
  /** Gives x zero mean on each component, and returns the norm of the change. */
  removeMeans(components: Components, x: Vector): number;
  /** A fixed linear map of x onto a few hundred numbers, which roughly keeps inner products. */
  sketch(x: Vector): Float64Array;
  /** Takes a stationary step. x is f64. Without v, only x ← x + xe·e. */
  move(move: Move, e: Vector, v: Vector | undefined, x: Vector): void;
  /** x ← x + α p and r ← r - α q, where x is f64. Returns r·r. */
  descend(alpha: number, p: Vector, q: Vector, x: Vector, r: Vector): number;
  /** The least of a number over the processes that share the vectors, so that all decide alike. */
  least(value: number): number;
  /** Its sum over those processes. */
  total(value: number): number;
}

const GRAIN = 16384;
const SKETCH_WIDTH = 512;

/** Vectors in this process's heap. */
export class LocalSpace implements VectorSpace {
  /** Kernels run to a multiple of four, into the zeros that follow every array. */
  private readonly count: number;
  /** Fixed here, for the kernels that write a row of results per block. */
  private readonly grain: number;

  constructor(
    protected readonly context: Context,
    readonly length: number,
  ) {
    this.count = Math.ceil(length / 4) * 4;
    this.grain = GRAIN * Math.max(1, Math.ceil(length / (GRAIN * MOST_BLOCKS)));
  }

  create(precision: Precision): Vector {
    const vector = this.context.arena.uninitialized(precision, this.length);
    this.clear(vector);
    return vector;
  }

  createUnwritten(precision: Precision): Vector {
    return this.create(precision);
  }

  free(...vectors: Vector[]): void {
    this.context.arena.free(...vectors);
  }

  within(arena: Arena): LocalSpace {
    return new LocalSpace({ arena, team: this.context.team }, this.length);
  }

  clear(x: Vector): void {
    this.run(kernels('vector', x.type).clear, [x], { x });
  }

  copy(x: Vector, y: Vector, a = 1): void {
    const { copyToF32, copyToF64 } = kernels('vector', x.type);
    if (y.type === 'f32') this.run(copyToF32, [x, y], { a, x, y: y.as('f32') });
    else this.run(copyToF64, [x, y], { a, x, y: y.as('f64') });
  }

  add(a: number, x: Vector, y: Vector): void {
    if (y.type === 'f32') this.combine(a, x, 1, y);
    else this.run(kernels('vector', x.type).addWide, [x, y, y], { a, x, y: y.as('f64') });
  }

  combine(a: number, x: Vector, b: number, y: Vector): void {
    this.run(kernels('vector', x.type).combine, [x, y, y], { a, x, b, y });
  }

  dot(x: Vector, y: Vector): number {
    return this.run(kernels('vector', x.type).dot, x === y ? [x] : [x, y], { x, y });
  }

  dots(x: Vector, basis: readonly Vector[]): number[] {
    const { dots } = kernels('vector', x.type);
    const count = basis.length;
    const sums = this.sumByBlock(count, (partials) => {
      this.run(dots, [x, ...basis], { grain: this.grain, x, basis, count, partials });
    });
    return [...sums];
  }

  addAll(weights: readonly number[], basis: readonly Vector[], y: Vector): void {
    if (basis.length === 0) return;
    const { addAll, addAllWide } = kernels('vector', basis[0].type);
    const streams = [y, y, ...basis];
    this.context.arena.scoped((scratch) => {
      const sum = { weights: scratch.copyOf('f64', weights), basis, count: basis.length };
      if (y.type === 'f32') this.run(addAll, streams, { ...sum, y });
      else this.run(addAllWide, streams, { ...sum, y: y.as('f64') });
    });
  }

  largest(x: Vector): number {
    return this.context.team.max(kernels('vector', x.type).largest, this.count, this.grain, { x });
  }

  weightedNorm(weights: Vector, x: Vector): number {
    const { weightedSquares } = kernels('vector', x.type);
    return Math.sqrt(this.run(weightedSquares, [weights, x], { weights: weights.as('f64'), x }));
  }

  weigh(weights: Vector, x: Vector, undo: boolean): void {
    const { weigh } = kernels('vector', x.type);
    this.run(weigh, [weights, x, x], { weights: weights.as('f64'), x, undo });
  }

  removeMeans({ count, labels }: Components, x: Vector): number {
    const { arena, team } = this.context;
    const { sumComponents, subtractMeans } = kernels('vector', x.type);
    // Each block sums into a row of its own, so many components leave room for few blocks.
    const grain = this.grain * (1 + Math.floor((16 * count) / this.grain));
    const blocks = Math.max(1, Math.ceil(this.length / grain));
    return arena.scoped((scratch) => {
      const totals = scratch.zeros('f64', 2 * count * blocks);
      team.run(sumComponents, this.length, grain, { grain, count, labels, x, totals });
      kernels('vector', 'f64').sumRows({ partials: totals, rows: blocks, width: 2 * count });
      this.totalEach(totals.view().subarray(0, 2 * count));
      const removed = team.run(subtractMeans, this.length, GRAIN, { labels, totals, x });
      return Math.sqrt(this.total(removed));
    });
  }

  sketch(x: Vector): Float64Array {
    const { sketch } = kernels('vector', x.type);
    return this.sumByBlock(SKETCH_WIDTH, (partials) => {
      this.run(sketch, [x], { grain: this.grain, x, width: SKETCH_WIDTH, partials });
    });
  }

  move(step: Move, e: Vector, v: Vector | undefined, x: Vector): void {
    const streams = v ? [e, v, v, x, x] : [e, x, x];
    this.run(kernels('vector', e.type).move, streams, { step, e, v, x: x.as('f64') });
  }

  descend(alpha: number, p: Vector, q: Vector, x: Vector, r: Vector): number {
    const { descend } = kernels('vector', p.type);
    return this.run(descend, [p, q, x, x, r, r], { alpha, p, q, x: x.as('f64'), r });
  }

  least(value: number): number {
    return value;
  }

  total(value: number): number {
    return value;
  }

  /** `total` for each entry, in place. */
  protected totalEach(_values: Float64Array): void {}

  /** Sums the rows of `width` results that `fill` writes, one row per block. */
  private sumByBlock(width: number, fill: (partials: HeapArray<'f64'>) => void): Float64Array {
    return this.context.arena.scoped((scratch) => {
      const blocks = Math.max(1, Math.ceil(this.count / this.grain));
      const partials = scratch.zeros('f64', blocks * width);
      fill(partials);
      kernels('vector', 'f64').sumRows({ partials, rows: blocks, width });
      return partials.view().slice(0, width);
    });
  }

  private run<Args>(kernel: RangeKernel<Args>, streams: Vector[], args: NoInfer<Args>): number {
    profile.streams(streams);
    return this.context.team.run(kernel, this.count, this.grain, args);
  }
}
