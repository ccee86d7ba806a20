import { MemoryError } from '../../errors.js';
import { predictFactorisation } from '../../iterations/direct.js';
import type { Operator } from '../../operators/operator.js';
import { asSparse } from '../../operators/sparse/matrix.js';
import type { Context } from '../../runtime/context.js';
import { heap } from '../../runtime/heap.js';

/** A multigrid step takes about as long as this many of a factorisation's flops, per entry of A. */
const FLOPS_PER_STEP = 40;
/** Ordering and analysis, in steps. */
const OVERHEAD = 25;
const CHEAP = 45;
/** Past this, multigrid is faster than any factorisation on a matrix that suits it. */
const MOST_FASTER_ENTRIES = 50_000;
/** For a matrix with more entries, the prediction itself takes long, so much must be at stake. */
const MOST_SMALL_ENTRIES = 400_000;
const WORTH_PREDICTING = 150;
/** The share of the heap that a factorisation may count on. The rest covers pivoting and vectors. */
const HEAP_SHARE = 0.8;

/**
 * The time that `direct` would take, in multigrid steps, predicted when it is first asked for. It
 * is counted and not timed, so that the same input always gets the same method.
 */
export class DirectCost {
  private known: number | undefined;

  constructor(
    private readonly operator: Operator,
    private readonly context: Context,
  ) {}

  /** Infinity if the factors would not fit. */
  get steps(): number {
    this.known ??= this.predict(Infinity);
    return this.known;
  }

  /** Whether it is about as fast as multigrid, and so the better first choice. */
  isCheap(suitsMultigrid: boolean): boolean {
    if (suitsMultigrid && this.operator.work > MOST_FASTER_ENTRIES) return false;
    return this.isSmall && this.predict(CHEAP) <= CHEAP;
  }

  beats(steps: number): boolean {
    return (this.isSmall || steps > WORTH_PREDICTING) && this.steps < steps;
  }

  private get isSmall(): boolean {
    return this.operator.work <= MOST_SMALL_ENTRIES;
  }

  private predict(mostSteps: number): number {
    const unit = FLOPS_PER_STEP * Math.max(1, this.operator.work);
    try {
      const matrix = asSparse(this.operator, 'direct');
      const { flops, bytes } = predictFactorisation(
        matrix,
        this.context,
        (mostSteps - OVERHEAD) * unit,
      );
      return bytes < HEAP_SHARE * heap().limit ? OVERHEAD + flops / unit : Infinity;
    } catch (error) {
      if (error instanceof MemoryError) return Infinity;
      throw error;
    }
  }
}
