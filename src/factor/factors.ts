import type { Arena, HeapArray, Precision, Vector } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import { asBatch, LEAST_BATCH } from '../runtime/batch.js';
import type { Context } from '../runtime/context.js';
import { BATCH } from '../runtime/generated/constants.js';
import { kernels } from '../runtime/kernels.js';
import { profile } from '../runtime/profile.js';
import { oneThread } from '../runtime/team.js';
import { BLOCK_ENTRIES } from '../sparse/csr.js';
import { byThread, type Ints } from './arrays.js';
import type { Eliminated } from './elimination.js';
import type { FrontTree } from './front-tree.js';
import type { ScaledMatrix } from './scaling.js';
import type { Schedule } from './schedule.js';

const FRONTS_A_CALL = 512;
/** However long its null vector, a pivot is kept if it is this far above the entries' error. */
const NOISE_RANGE = 1e6;
const LARGEST_NULL_PIVOT = 0.01;

export interface Inverse {
  /** The entries of the factors, and the arithmetic that made them. */
  readonly nonzeros: number;
  readonly flops: number;
  /** The pivots that count as zero: the dimension of the null space, as far as it showed. */
  readonly nullPivots: number;
  /** For LDLᵀ, the negative eigenvalues of D, and so of A. */
  readonly negativePivots?: number;
  /** x ← A⁻¹ b, or A⁻ᵀ b. They may be one vector. */
  solve(b: Vector, x: Vector, transposed?: boolean): void;
  /** The same for several in f64, with one pass over the factors for every eight. */
  solveMany(bs: readonly Vector[], xs: readonly Vector[], transposed?: boolean): void;
}

/** The vectors of a substitution with `width` right-hand sides. */
interface Sweep {
  readonly s: HeapRecord<'Substitution'>;
  readonly width: number;
  readonly y: HeapArray<'f64'>;
  readonly z: HeapArray<'f64'>;
}

/** L, D and U, ready for substitution. The unknown of a zero pivot is set to zero. */
export class Factors implements Inverse {
  readonly nonzeros: number;
  readonly flops: number;
  readonly negativePivots?: number;
  nullPivots = 0;
  private readonly taskStarts: Ints;
  /** The tasks of each wave. */
  private readonly waves: Ints[];
  private readonly carried: number;
  private readonly single: Sweep;
  private batch?: Sweep;

  constructor(
    private readonly context: Context,
    private readonly scaled: ScaledMatrix,
    private readonly tree: FrontTree,
    { taskStarts, waves }: Schedule,
    private readonly eliminated: Eliminated,
    readonly precision: Precision,
  ) {
    const { fronts } = eliminated;
    this.nonzeros = eliminated.nonzeros;
    this.flops = eliminated.flops;
    if (scaled.pivots === 'symmetric') this.negativePivots = eliminated.negativePivots;
    this.taskStarts = taskStarts;
    const indices = context.arena.copyOf(
      'i32',
      waves.flat().map(({ index }) => index),
    );
    let listed = 0;
    this.waves = waves.map(({ length }) => {
      listed += length;
      return indices.subarray(listed - length, listed);
    });
    this.carried = kernels('substitution', precision).placeCarries({ tree, fronts, taskStarts });
    this.single = this.prepare(context.arena, 1);
  }

  /** Sets to zero the pivots that a relative error of `tolerance` in the entries explains. */
  dropNullPivots(tolerance: number): void {
    const { fillRandom, dropNullPivots } = kernels('substitution', this.precision);
    const { tree, eliminated } = this;
    const ceiling = Math.min(LARGEST_NULL_PIVOT, NOISE_RANGE * tolerance);
    if (eliminated.largestInverse * ceiling < 1) return;
    this.nullPivots = this.context.arena.scoped((scratch) => {
      const probes = scratch.uninitialized('f32', 4 * this.scaled.csr.rows);
      const dense = scratch.uninitialized('f32', 4 * eliminated.largestFront);
      this.context.team.run(fillRandom, probes.length, BLOCK_ENTRIES, { target: probes });
      const args = { tree, fronts: eliminated.fronts, probes, dense, tolerance, ceiling };
      return oneThread.run(dropNullPivots, tree.count, FRONTS_A_CALL, args);
    });
  }

  solve(b: Vector, x: Vector, transposed = false): void {
    this.substitute(this.single, [b], [x], transposed);
  }

  solveMany(bs: readonly Vector[], xs: readonly Vector[], transposed = false): void {
    let first = 0;
    for (; bs.length - first >= LEAST_BATCH; first += BATCH) {
      this.batch ??= this.prepare(this.context.arena, BATCH);
      this.substitute(this.batch, asBatch(bs, first), asBatch(xs, first), transposed);
    }
    for (; first < bs.length; first++) this.solve(bs[first], xs[first], transposed);
  }

  private prepare(arena: Arena, width: number): Sweep {
    const { tree, taskStarts, eliminated, scaled } = this;
    const length = width * scaled.csr.rows;
    const y = arena.uninitialized('f64', length);
    const z = scaled.pivots === 'symmetric' ? y : arena.uninitialized('f64', length);
    const team = this.waves.some(({ length }) => length > 1) ? this.context.team : oneThread;
    const s = new HeapRecord(arena, 'Substitution', {
      tree,
      fronts: eliminated.fronts,
      taskStarts,
      width,
      y,
      z,
      carries: arena.uninitialized('f64', width * this.carried),
      sums: byThread(team, () => arena.uninitialized('f64', length)),
      dense: byThread(team, () => arena.zeros('f64', (width + 2) * (eliminated.largestFront + 8))),
      lists: byThread(team, () => arena.uninitialized('i32', eliminated.largestFront)),
    });
    return { s, width, y, z };
  }

  private substitute(
    { s, width, y, z }: Sweep,
    bs: readonly Vector[],
    xs: readonly Vector[],
    transposed: boolean,
  ): void {
    const { forward, backward } = kernels('substitution', this.precision);
    const { scaled, waves } = this;
    const { team } = this.context;
    const { places } = this.tree;
    const bytes = ((this.precision === 'f64' ? 8 : 4) * this.nonzeros) / (y === z ? 1 : 2);
    scaled.loadRightSides(bs, { places, placed: y, width }, transposed);
    s.set({ transposed });
    profile.moves(bytes);
    for (const tasks of waves) team.run(forward, tasks.length, 1, { s, tasks });
    profile.moves(bytes);
    for (const tasks of waves.toReversed()) team.run(backward, tasks.length, 1, { s, tasks });
    scaled.storeSolutions({ places, placed: z, width }, xs, transposed);
  }
}
