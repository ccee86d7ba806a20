// Shift-and-invert Lanczos: when to stop, when to look for more copies of an eigenvalue, and when to
// move the shift.
import type { FactorPlan } from '../factor/factorisation.js';
import { KrylovBasis, type RitzPair } from './krylov-basis.js';
import { type Found, type Pencil, ZERO_MODE } from './pencil.js';
import { NUDGE, ShiftInvert } from './shift-invert.js';

/** A block of this many vectors finds as many copies of an eigenvalue, and shares one pass over the factors. */
const BLOCK = 4;
/** The basis grows this far past the wanted vectors before it is restarted. */
const SPARE_VECTORS = 32;
const TOLERANCE = 1e-9;
/** Enough to tell that the next eigenvalue is not one of the wanted. */
const LOOSE_TOLERANCE = 1e-4;
/** Values of θ this close may be copies of one. */
const CLUSTER = 1e-6;
/** Past this ratio of the largest θ to a wanted one, rounding spoils the latter. */
const MOST_RANGE = 1e6;
/** A shift this many times farther from the wanted eigenvalues than they are from the next is moved. */
const MOST_REMOTENESS = 10;
/** The factor by which a shift's distance changes where nothing says by how much. */
const RETREAT = 100;
const MOST_MOVES = 16;
/** The final vectors are refined this many at a time. */
const BATCH = 16;

export interface LanczosTask {
  readonly count: number;
  readonly near: number | undefined;
  readonly maxIterations: number;
  readonly tolerance: number | undefined;
}

/** Whether `copies` values or more agree, with a wanted one left behind them that a further copy would displace. */
function mayLackCopies(wanted: readonly RitzPair[], copies: number): boolean {
  const agree = (one: RitzPair, other: RitzPair) =>
    Math.abs(one.theta - other.theta) <= CLUSTER * Math.abs(one.theta);
  const last = wanted[wanted.length - 1];
  return wanted.some(
    (pair) => !agree(pair, last) && wanted.filter((other) => agree(pair, other)).length >= copies,
  );
}

class LanczosSearch {
  steps = 0;
  private moves = 0;

  constructor(
    private readonly pencil: Pencil,
    private readonly operator: ShiftInvert,
    private readonly task: LanczosTask,
  ) {}

  /** Undefined if the shift has moved, so that the search must start again. */
  run(): Found | undefined {
    const { pencil, operator } = this;
    const { count, near, maxIterations } = this.task;
    const tolerance = Math.min(TOLERANCE, this.task.tolerance ?? 1);
    const target = near ?? operator.shift;
    const basis = new KrylovBasis(pencil, operator);
    basis.addRandom(BLOCK);
    // While it looks for more copies: the size of that block, and one pair more that must converge.
    let [copies, extra] = [BLOCK, 0];
    for (let checked = 0; ; ) {
      basis.step();
      const isOver = ++this.steps >= maxIterations || basis.isComplete;
      const isFull = basis.length >= count + Math.max(count, SPARE_VECTORS, 3 * copies);
      // The small eigenproblem must not cost more than the steps between two of them do.
      const nextCheck = Math.max(count + extra, checked + (2 * checked ** 2) / pencil.size);
      if (!isOver && !isFull && basis.length < nextCheck) continue;
      const pairs = basis
        .ritzPairs()
        .sort((one, other) => Math.abs(one.value - target) - Math.abs(other.value - target));
      const wanted = pairs.slice(0, count);
      const hasConverged =
        wanted.every((pair) => pair.error <= tolerance || this.isZeroMode(pair)) &&
        pairs.slice(count, count + extra).every(({ error }) => error <= LOOSE_TOLERANCE);
      const mayMove = (hasConverged || isFull || isOver) && this.steps < maxIterations;
      if (mayMove && this.moveTo(this.betterShift(pairs, hasConverged))) {
        basis.extract([]);
        return undefined;
      }
      const isDone = basis.isComplete || (hasConverged && !mayLackCopies(wanted, copies));
      if (isDone || isOver) return this.finish(basis, wanted, isDone);
      if (hasConverged) {
        basis.restart(wanted, true);
        basis.addRandom(copies);
        [copies, extra] = [2 * copies, 1];
        if (basis.isComplete) return this.finish(basis, basis.ritzPairs(), true);
      } else if (isFull) {
        basis.restart(pairs.slice(0, count + Math.ceil((basis.length - count) / 3)));
      }
      checked = basis.length;
    }
  }

  /** Rounding splits zero modes into a cluster, which there is no point in resolving. */
  private isZeroMode({ value, error, theta }: RitzPair): boolean {
    return Math.abs(value) + error / Math.abs(theta) <= ZERO_MODE * this.pencil.typicalValue;
  }

  /** A shift so near an eigenvalue that the solves were mostly rounding leaves poor vectors. */
  movesAway(found: Found): boolean {
    const { pencil, operator, task } = this;
    if (!found.isDone || pencil.check(found, task.near).isAccurate) return false;
    const gap = Math.min(...found.values.map((value) => Math.abs(value - operator.shift)));
    const away = RETREAT * Math.max(gap, ZERO_MODE * pencil.typicalValue);
    return gap < NUDGE * pencil.typicalValue && this.moveTo(operator.shift - away);
  }

  /** Undefined if the shift is good. `pairs` are sorted by their distance from the target. */
  private betterShift(pairs: readonly RitzPair[], hasConverged: boolean): number | undefined {
    const { count, near } = this.task;
    if (pairs.length === 0) return undefined;
    const gapOf = (k: number) => 1 / Math.abs(pairs[Math.min(k, pairs.length - 1)].theta);
    const least = 1 / Math.max(...pairs.map(({ theta }) => Math.abs(theta)));
    if (gapOf(count - 1) > MOST_RANGE * least) {
      return (
        this.operator.shift -
        Math.min(gapOf(count - 1), MOST_RANGE ** 2 * least) / Math.sqrt(MOST_RANGE)
      );
    }
    const [lowest] = pairs;
    if (hasConverged) {
      // That is relative to the distance from the shift, which may dwarf the eigenvalues themselves.
      const sizes = pairs.slice(0, count + 1).map(({ value }) => Math.abs(value));
      const isRemote = least > RETREAT * Math.max(...sizes, NUDGE * this.pencil.typicalValue);
      return isRemote ? lowest.value - (Math.sign(lowest.theta) * least) / RETREAT : undefined;
    }
    if (near !== undefined) return undefined;
    const spread = gapOf(count + BLOCK) - least;
    const doubt = Math.min(0.5, 2 * lowest.error) * least;
    return least > MOST_REMOTENESS * spread ? lowest.value - Math.max(spread, doubt) : undefined;
  }

  private moveTo(shift: number | undefined): boolean {
    if (shift === undefined || this.moves === MOST_MOVES) return false;
    this.moves++;
    if (this.task.near === undefined) this.operator.moveBelow(shift);
    else this.operator.moveNear(shift);
    return true;
  }

  /** One more product with the operator damps the stiff components, which A would magnify. */
  private finish(basis: KrylovBasis, wanted: readonly RitzPair[], isDone: boolean): Found {
    const { pencil } = this;
    const vectors = basis.extract(wanted);
    const refined = [];
    while (vectors.length > 0) {
      const batch = vectors.splice(0, BATCH);
      refined.push(...this.operator.apply(batch));
      pencil.giveBack(batch);
    }
    return { ...pencil.rayleighRitz(refined, this.steps), isDone };
  }
}

export function lanczos(pencil: Pencil, task: LanczosTask, plan?: FactorPlan): Found {
  const operator = new ShiftInvert(pencil, plan);
  if (task.near === undefined) operator.moveBelowSpectrum();
  else operator.moveNear(task.near);
  const search = new LanczosSearch(pencil, operator, task);
  for (;;) {
    const found = search.run();
    if (found && !search.movesAway(found)) return found;
    pencil.giveBack(found?.vectors ?? []);
  }
}
