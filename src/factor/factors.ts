import type { Arena, HeapArray, Vector } from '../runtime/arena.js';
import { kernels } from '../runtime/kernels.js';
import { profile } from '../runtime/profile.js';
import { Team } from '../runtime/team.js';
import type { Elimination } from './elimination.js';
import type { ScaledMatrix } from './scaling.js';
import type { FrontTree } from './symbolic.js';

const FRONTS_A_CALL = 512;
/** However long its null vector, a pivot is kept if it is this far above the entries' error. */
const NOISE_RANGE = 1e6;
const LARGEST_NULL_PIVOT = 0.01;

export interface Solver {
  /** The entries of the factors. */
  readonly nonzeros: number;
  /** The pivots that count as zero: the dimension of the null space, as far as it showed. */
  readonly nullPivots: number;
  /** x ← A⁻¹ b. They may be one vector. */
  solve(b: Vector, x: Vector): void;
}

/** L, D and U, ready for substitution. */
export class Factors implements Solver {
  readonly nonzeros: number;
  readonly nullPivots: number;
  /** Substitution goes front after front, so it never takes more threads. */
  private readonly serial = new Team();
  private readonly table: number;
  private readonly y: HeapArray<'f64'>;
  private readonly z: HeapArray<'f64'>;
  private readonly dense: HeapArray<'f64'>;

  /** `tolerance` is the relative error of the matrix's entries. */
  constructor(
    arena: Arena,
    private readonly scaled: ScaledMatrix,
    private readonly tree: FrontTree,
    elimination: Elimination,
    tolerance: number,
  ) {
    this.table = elimination.table;
    this.nonzeros = elimination.nonzeros;
    this.y = arena.uninitialized('f64', scaled.csr.rows);
    this.z = arena.uninitialized('f64', scaled.csr.rows);
    this.dense = arena.zeros('f64', elimination.largestFront + 1);
    this.nullPivots = arena.scoped((scratch) => {
      const { fillRandom, dropNullPivots } = kernels('numeric');
      const probes = scratch.uninitialized('f32', 4 * scaled.csr.rows);
      fillRandom(probes.length, probes.pointer);
      const ceiling = Math.min(LARGEST_NULL_PIVOT, NOISE_RANGE * tolerance);
      const args = [this.table, probes.pointer, tolerance, ceiling] as const;
      return this.serial.run(dropNullPivots, tree.count, FRONTS_A_CALL, ...args);
    });
  }

  /** The unknown of a zero pivot is set to zero. */
  solve(b: Vector, x: Vector): void {
    const { forward, backward } = kernels('numeric');
    const { serial, table, y, z, dense } = this;
    const { count, places } = this.tree;
    const bytes = (this.scaled.pivots === 'symmetric' ? 8 : 4) * this.nonzeros;
    this.scaled.loadRightSide(b, places, y);
    profile.moves(bytes);
    serial.run(forward, count, FRONTS_A_CALL, table, y.pointer, z.pointer, dense.pointer);
    profile.moves(bytes);
    serial.run(backward, count, FRONTS_A_CALL, count, table, z.pointer, dense.pointer);
    this.scaled.storeSolution(z, places, x);
  }
}
