import type { Arena, HeapArray, Vector } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread, type Team } from '../runtime/team.js';
import { LocalSpace } from '../runtime/vector-space.js';
import { BLOCK_ENTRIES, type HeapCsr, rowGrain } from '../sparse/csr.js';
import { emptyQueue, type Ints, identity, intArrays } from './arrays.js';
import { fingerprintsOf, mirrored } from './graph.js';

/**
 * Where pivots are looked for first: on the diagonal, with symmetry kept or not, or on the entries
 * of a maximum-weight matching.
 */
export type Pivots = 'symmetric' | 'diagonal' | 'matched';

const MATCHING_ROWS = 1024;
/** A batch's lines for this many rows stay in the second cache. */
const TRANSFERRED_ROWS = 2048;
/**
 * With more of its entries mirrored than this, a row permutation would add more fill than it saves.
 */
const MIRRORED_SHARE = 0.8;

/**
 * Rows with a strong diagonal are scaled first, so that a saddle point's definite block gets a unit
 * one.
 */
const DIAGONAL_STRENGTHS = [1e-2, 1e-6, 1e-10, 1e-14, 1e-18, 0];
/**
 * With a column this much smaller than its rows, scaling by rows and then columns may hide pivots.
 */
const UNEVEN_COLUMNS = 1e4;

/** The pivots that suit a matrix best, as far as its pattern tells. */
export function firstPivots({ arena, team }: Context, csr: HeapCsr, symmetric: boolean): Pivots {
  if (symmetric) return 'symmetric';
  return arena.scoped((scratch) => {
    if (fingerprintsOf({ arena: scratch, team }, csr).isSymmetric) return 'diagonal';
    const { nonzeros } = mirrored(scratch, csr, identity(scratch, csr.rows));
    const offDiagonal = kernels('scaling').countOffDiagonal({ matrix: csr });
    return 2 * offDiagonal - nonzeros >= MIRRORED_SHARE * offDiagonal ? 'diagonal' : 'matched';
  });
}

/** `width` vectors in the factors' order, with the entries for each unknown together. */
export interface Placed {
  readonly places: Ints;
  readonly placed: HeapArray<'f64'>;
  readonly width: number;
}

/** What scaling found, outside the heap. */
export interface SavedScales {
  readonly rows: Float64Array;
  readonly columns?: Float64Array;
  readonly isUneven: boolean;
  readonly hasStrongDiagonal: boolean;
}

/** A matrix with the scales and the row permutation under which it is factored. */
export class ScaledMatrix {
  readonly record: HeapRecord<'ScaledMatrix'>;
  /** By row: the column whose entry is on the diagonal. */
  readonly partners: Ints;

  /** Whether the scales may be poor, so that a pivot which looks zero need not be. */
  isUneven = false;
  /** Whether it is known that the diagonal has no weak entry. */
  hasStrongDiagonal: boolean;
  private readonly rowScales: HeapArray<'f64'>;
  private readonly columnScales: HeapArray<'f64'>;
  private readonly arena: Arena;
  private readonly team: Team;

  /** What is `known` is used as given. */
  constructor(
    { arena, team }: Context,
    readonly csr: HeapCsr,
    readonly pivots: Pivots,
    known: { partners?: Int32Array; scales?: SavedScales } = {},
  ) {
    this.arena = arena;
    this.team = team;
    this.hasStrongDiagonal = pivots === 'matched';
    const rowScales = arena.zeros('f64', csr.rows);
    const columnScales = pivots === 'symmetric' ? rowScales : arena.uninitialized('f64', csr.rows);
    this.rowScales = rowScales;
    this.columnScales = columnScales;
    this.partners = identity(arena, csr.rows);
    const { partners } = this;
    this.record = new HeapRecord(arena, 'ScaledMatrix', {
      matrix: csr,
      rowScales,
      columnScales,
      partners,
    });
    if (known.scales) this.restore(known.scales);
    else if (pivots === 'symmetric') this.scaleSymmetric();
    else {
      this.isUneven = this.equilibrate() > UNEVEN_COLUMNS && pivots !== 'matched';
      if (pivots === 'matched') this.match();
    }
    if (known.partners) partners.view().set(known.partners);
  }

  save(): SavedScales {
    const { rowScales, columnScales, isUneven, hasStrongDiagonal } = this;
    const columns = columnScales === rowScales ? undefined : columnScales.view().slice();
    return { rows: rowScales.view().slice(), columns, isUneven, hasStrongDiagonal };
  }

  private restore({ rows, columns, isUneven, hasStrongDiagonal }: SavedScales): void {
    this.rowScales.view().set(rows);
    if (columns) this.columnScales.view().set(columns);
    this.isUneven = isUneven;
    this.hasStrongDiagonal = hasStrongDiagonal;
  }

  /** `partners`, unless it is sure to be the identity. */
  get permutation(): Ints | undefined {
    return this.pivots === 'matched' ? this.partners : undefined;
  }

  /** Changes an order so that no pivot comes up while it is still zero. */
  postponeWeakPivots(order: Ints): void {
    if (this.hasStrongDiagonal) return;
    const { findWeakPivots, pairWeakPivots, postponeWeakPivots } = kernels('scaling');
    const { csr, record: scaled } = this;
    this.arena.scoped((scratch) => {
      const { states, places } = intArrays(scratch, csr.rows, 'states', 'places');
      const weak = this.team.run(findWeakPivots, csr.rows, rowGrain(csr), { scaled, states });
      if (weak === 0) return;
      oneThread.run(pairWeakPivots, csr.rows, rowGrain(csr), { scaled, order, states, places });
      postponeWeakPivots({ n: csr.rows, order, states });
    });
  }

  /** Scales right-hand sides of one precision, and moves them to their places. */
  loadRightSides(bs: readonly Vector[], target: Placed, transposed = false): void {
    // Threads that scatter single numbers would write to each other's cache lines.
    const team = target.width > 1 ? this.team : oneThread;
    const transfer = this.transfer(bs, target, !transposed);
    team.run(kernels('scaling').loadRightSides, this.csr.rows, TRANSFERRED_ROWS, { transfer });
  }

  /** The way back, for solutions of the scaled system. */
  storeSolutions(source: Placed, xs: readonly Vector[], transposed = false): void {
    const transfer = this.transfer(xs, source, transposed);
    this.team.run(kernels('scaling').storeSolutions, this.csr.rows, TRANSFERRED_ROWS, { transfer });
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

  private transfer(vectors: readonly Vector[], placed: Placed, byRow: boolean) {
    const wide = vectors[0].type === 'f64';
    return { ...placed, scaled: this.record, byRow, wide, vectors };
  }

  private scaleSymmetric(): void {
    const { scaleSymmetric } = kernels('scaling');
    const { csr, record: scaled } = this;
    for (const strength of DIAGONAL_STRENGTHS) {
      if (oneThread.run(scaleSymmetric, csr.rows, rowGrain(csr), { scaled, strength }) === 0) break;
    }
    this.hasStrongDiagonal = scaled.get('weakRows') === 0;
  }

  /** Returns the largest column scale. */
  private equilibrate(columnScales?: HeapArray<'f64'>): number {
    const { scaleRows, scaleColumns } = kernels('scaling');
    const { csr } = this;
    return this.arena.scoped((scratch) => {
      const args = { scaled: this.record, columnSizes: scratch.zeros('f64', csr.rows) };
      oneThread.run(scaleRows, csr.rows, rowGrain(csr), { ...args, columnScales });
      return this.team.max(scaleColumns, csr.rows, BLOCK_ENTRIES, args);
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
    this.equilibrate(this.columnScales);
  }
}
