import { InputError } from '../errors.js';
import type { Arena, HeapArray, Vector } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import { ROWS_FACTORED } from '../runtime/generated/constants.js';
import { heap } from '../runtime/heap.js';
import { kernels } from '../runtime/kernels.js';
import { profile } from '../runtime/profile.js';
import { oneThread } from '../runtime/team.js';
import type { HeapCsr } from '../sparse/csr.js';
import { terms } from '../terms.js';
import { emptyQueue, type Ints, identity, intArrays } from './arrays.js';
import { GroupedGraph } from './graph.js';
import { firstPivots, ScaledMatrix } from './scaling.js';

/** Without it, the factors keep the matrix's pattern and order. */
export interface Dropping {
  readonly dropTolerance: number;
  readonly fill: number;
}

const ROWS_A_CALL = 4096;

/** Tried in turn, until the factors are stable. */
const SHIFTS = [0, 0.01, 0.04, 0.16, 0.64, 4, 100];
/** Factors that multiply a residual by more than this are unstable. */
const MOST_AMPLIFICATION = 30;

class Triangle {
  readonly starts: Ints;
  readonly columns: Ints;
  readonly values: HeapArray<'f64'>;

  constructor(arena: Arena, rows: number, room: number) {
    this.starts = arena.zeros('i32', rows + 1);
    this.columns = arena.uninitialized('i32', room);
    this.values = arena.uninitialized('f64', room);
  }

  get nonzeros(): number {
    return this.starts.view()[this.starts.length - 1];
  }
}

/** Breadth first, which keeps neighbours close and so drops less than a fill-reducing order does. */
function bandOrder(arena: Arena, scaled: ScaledMatrix): Ints {
  const order = arena.uninitialized('i32', scaled.csr.rows);
  arena.scoped((scratch) => {
    const graph = new GroupedGraph(
      { arena: scratch, team: oneThread },
      scaled.csr,
      scaled.permutation,
    );
    const lists = intArrays(scratch, graph.size, 'order', 'visits');
    kernels('ordering').reverseBreadthFirst({ graph, dense: graph.denseDegree, ...lists });
    graph.expand(lists.order, order);
  });
  scaled.postponeWeakPivots(order);
  return order;
}

/** Incomplete factors L U, of the matrix with its diagonal enlarged as far as stability needs. */
export class IncompleteFactors {
  shift = 0;
  /** The zero pivots that were replaced. */
  repairedPivots = 0;
  readonly nonzeros: number;

  private readonly scaled: ScaledMatrix;
  private readonly places: Ints;
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  private readonly inverses: HeapArray<'f64'>;
  private readonly y: HeapArray<'f64'>;

  /** With `keepSigns`, each pivot must have its diagonal's sign, so that M is definite if A is. */
  constructor(
    arena: Arena,
    csr: HeapCsr,
    private readonly dropping: Dropping | undefined,
    { symmetric, keepSigns }: { symmetric: boolean; keepSigns: boolean },
  ) {
    const n = csr.rows;
    const room = dropping
      ? Math.ceil(Math.min(dropping.fill * csr.nonzeros, n * n) / 2)
      : csr.nonzeros;
    heap().require(24 * room + 80 * n, 'an incomplete factorisation with this fill');
    const context = { arena, team: oneThread };
    const pivots = dropping || symmetric ? firstPivots(context, csr, symmetric) : 'diagonal';
    this.scaled = new ScaledMatrix(context, csr, pivots);
    const order = dropping ? bandOrder(arena, this.scaled) : identity(arena, n);
    this.places = arena.uninitialized('i32', n);
    this.lower = new Triangle(arena, n, room);
    this.upper = new Triangle(arena, n, room);
    this.inverses = arena.uninitialized('f64', n);
    this.y = arena.uninitialized('f64', n);
    const stable = SHIFTS.some((shift) => {
      this.shift = shift;
      return arena.scoped((scratch) => this.factor(scratch, order, keepSigns));
    });
    if (!stable) {
      throw new InputError(
        'the incomplete factors of A are unstable, even with a larger diagonal; ' +
          `lower ${terms.option('dropTolerance')} and raise ${terms.option('fill')}, or use ${terms.iteration('direct')}`,
      );
    }
    arena.free(order);
    this.nonzeros = this.lower.nonzeros + this.upper.nonzeros + n;
  }

  solve(b: Vector, x: Vector, transposed = false): void {
    const { substituteDown, substituteUp, spreadDown, spreadUp } = kernels('incomplete');
    const { lower, upper, inverses, y } = this;
    const n = y.length;
    const placed = { places: this.places, placed: y, width: 1 };
    const args = { n, lower, upper, inverses, y };
    this.scaled.loadRightSides([b], placed, transposed);
    profile.moves(12 * lower.nonzeros + 20 * n);
    oneThread.run<typeof args>(transposed ? spreadDown : substituteDown, n, ROWS_A_CALL, args);
    profile.moves(12 * upper.nonzeros + 28 * n);
    oneThread.run<typeof args>(transposed ? spreadUp : substituteUp, n, ROWS_A_CALL, args);
    this.scaled.storeSolutions(placed, [x], transposed);
  }

  /** Returns whether the factors are stable. */
  private factor(scratch: Arena, order: Ints, keepSigns: boolean): boolean {
    const { numberRows, factorRows } = kernels('incomplete');
    const { dropTolerance = 0, fill = 0 } = this.dropping ?? {};
    const n = order.length;
    const f = new HeapRecord(scratch, 'Incomplete', {
      scaled: this.scaled.record,
      places: this.places,
      rows: scratch.uninitialized('i32', n),
      lower: this.lower,
      upper: this.upper,
      inverses: this.inverses,
      work: this.y,
      usedBy: scratch.uninitialized('i32', n),
      pending: emptyQueue(scratch, n),
      ...intArrays(scratch, n, 'left', 'right'),
    });
    numberRows({ f, order });
    for (let first = 0; first < n; first += ROWS_A_CALL) {
      const last = Math.min(n, first + ROWS_A_CALL);
      const outcome = factorRows({ first, last, f, dropTolerance, fill, shift: this.shift });
      if (outcome >= 0) {
        throw new InputError(
          `ilu has no pivot in ${terms.row(outcome)}, where the diagonal is zero; ` +
            `use ${terms.iteration('ilu', { dropTolerance: '1e-3' })}, which reorders the rows, or ${terms.iteration('direct')}`,
        );
      }
      if (outcome !== ROWS_FACTORED || (keepSigns && f.get('flips') > 0)) return false;
    }
    this.repairedPivots = f.get('repairs');
    // Stability must not depend on the units of the unknowns.
    return this.scaled.reaches(MOST_AMPLIFICATION, 1, (b, x) => this.solve(b, x), true);
  }
}
