import type { Arena, Vector } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread } from '../runtime/team.js';
import { LocalSpace } from '../runtime/vector-space.js';
import type { HeapCsr } from '../sparse/csr.js';
import { graphOf } from './graph.js';
import { emptyQueue, type Ints, identity, intArrays } from './record.js';

/**
 * Where pivots are looked for first: on the diagonal, with symmetry kept or not, or on the entries
 * of a maximum-weight matching.
 */
export type Pivots = 'symmetric' | 'diagonal' | 'matched';

const MATCHING_ROWS = 1024;
/** With more of its entries mirrored than this, a row permutation would add more fill than it saves. */
const MIRRORED_SHARE = 0.8;

/** The pivots that suit a matrix best, as far as its pattern tells. */
export function firstPivots(arena: Arena, csr: HeapCsr, symmetric: boolean): Pivots {
  if (symmetric) return 'symmetric';
  return arena.scoped((scratch) => {
    const graph = graphOf(scratch, { csr, partners: identity(scratch, csr.rows) });
    const offDiagonal = kernels('scaling').countOffDiagonal({ matrix: csr });
    return 2 * offDiagonal - graph.listed >= MIRRORED_SHARE * offDiagonal ? 'diagonal' : 'matched';
  });
}

/** A matrix with the scales and the row permutation under which it is factored. */
export class ScaledMatrix {
  readonly record: HeapRecord<'ScaledMatrix'>;
  /** By row: the column whose entry is on the diagonal. */
  readonly partners: Ints;

  /** A `matching` is used as given. */
  constructor(
    private readonly arena: Arena,
    readonly csr: HeapCsr,
    readonly pivots: Pivots,
    matching?: Int32Array,
  ) {
    const rowScales = arena.uninitialized('f64', csr.rows);
    const columnScales = pivots === 'symmetric' ? rowScales : arena.uninitialized('f64', csr.rows);

    this.partners = identity(arena, csr.rows);
    const { partners } = this;
    this.record = new HeapRecord(arena, 'ScaledMatrix', {
      matrix: csr,
      rowScales,
      columnScales,
      partners,
    });
    columnScales.view().fill(pivots === 'symmetric' ? 0 : 1);
    if (pivots === 'symmetric') kernels('scaling').scaleSymmetric({ scaled: this.record });
    else this.equilibrate();
    if (pivots === 'matched') this.match();
    if (matching) partners.view().set(matching);
  }

  /** A copy of the row permutation, if there is one. */
  get matching(): Int32Array | undefined {
    return this.pivots === 'matched' ? this.partners.view().slice() : undefined;
  }

  /** Changes an order so that no pivot comes up while it is still zero. */
  postponeWeakPivots(order: Ints): void {
    if (this.pivots === 'matched') return;
    this.arena.scoped((scratch) => {
      const work = scratch.uninitialized('i32', 2 * order.length);
      kernels('scaling').postponeWeakPivots({ scaled: this.record, order, scratch: work });
    });
  }

  /** y ← b, scaled, with each row at its partner's place. y is f64. */
  loadRightSide(b: Vector, places: Ints, y: Vector): void {
    const wide = b.type === 'f64';
    kernels('scaling').loadRightSide({ scaled: this.record, places, b, wide, y: y.as('f64') });
  }

  /** x ← z, the solution of the scaled system, which is f64 and by place. */
  storeSolution(z: Vector, places: Ints, x: Vector): void {
    const wide = x.type === 'f64';
    kernels('scaling').storeSolution({ scaled: this.record, places, z: z.as('f64'), wide, x });
  }

  /** r ← b - A x, all in f64. Returns its relative size, as the solver would judge it. */
  misfit(b: Vector, x: Vector, r: Vector, balanced = false): number {
    return kernels('scaling').testResidual({
      scaled: this.record,
      balanced,
      b: b.as('f64'),
      x: x.as('f64'),
      r: r.as('f64'),
    });
  }

  /**
   * Whether `steps` of refinement with `solve` take the relative residual for b = A · random to
   * `goal`: in the caller's units, or if `balanced` in the scaled ones. `csr` must still be there.
   */
  reaches(
    goal: number,
    steps: number,
    solve: (b: Vector, x: Vector) => void,
    balanced = false,
  ): boolean {
    const { testRightSide } = kernels('scaling');
    return this.arena.scoped((arena) => {
      const space = new LocalSpace({ arena, team: oneThread }, this.csr.rows);
      const [b, x, r] = [space.create('f64'), space.create('f64'), space.create('f64')];
      testRightSide({ scaled: this.record, balanced, b: b.as('f64') });
      for (let step = 0; step < steps; step++) {
        solve(step === 0 ? b : r, r);
        space.add(1, r, x);
        if (this.misfit(b, x, r, balanced) <= goal) return true;
      }
      return false;
    });
  }

  private equilibrate(): void {
    this.arena.scoped((scratch) => {
      const sizes = scratch.uninitialized('f64', this.csr.rows);
      kernels('scaling').equilibrate({ scaled: this.record, columnSizes: sizes });
    });
  }

  private match(): void {
    const { matchGreedily, augment, finishMatching } = kernels('scaling');
    const n = this.csr.rows;
    this.arena.scoped((scratch) => {
      const m = new HeapRecord(scratch, 'Matching', {
        scaled: this.record,
        queue: emptyQueue(scratch, n),
        ...intArrays(scratch, n, 'rowDuals', 'columnDuals', 'owners'),
        ...intArrays(scratch, n, 'distances', 'reachedFrom', 'reached'),
      });
      matchGreedily({ m });
      oneThread.run(augment, n, MATCHING_ROWS, { m });
      finishMatching({ m });
    });
    this.equilibrate();
  }
}
