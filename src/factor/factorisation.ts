// Tries ways to factor a matrix, cheapest first, until one is accurate.
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import type { Precision } from '../runtime/arena.js';
import { type Context, childContext } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import type { HeapCsr } from '../sparse/csr.js';
import { complete, type Steps } from '../steps.js';
import { eliminate } from './elimination.js';
import { Factors, type Inverse } from './factors.js';
import {
  type FrontTree,
  type Outline,
  type Prediction,
  predictCost,
  restoreTree,
  saveTree,
} from './front-tree.js';
import { hashPattern } from './graph.js';
import { chooseOrdering, type OrderingName } from './ordering.js';
import { regularise } from './regularised.js';
import { firstPivots, type Pivots, type SavedScales, ScaledMatrix } from './scaling.js';
import { scheduleFronts } from './schedule.js';

interface Strategy {
  readonly pivots: Pivots;
  /** The least pivot, over the largest entry in its column. */
  readonly threshold: number;
}

const STRICT: Strategy = { pivots: 'matched', threshold: 0.5 };
const STRATEGIES: readonly Strategy[] = [
  { pivots: 'symmetric', threshold: 0.1 },
  { pivots: 'diagonal', threshold: 0.01 },
  { pivots: 'matched', threshold: 0.01 },
  STRICT,
];
/** Factors must reach this residual in so many steps. */
const ACCURATE = 1e-9;
const REFINEMENTS = 4;

export interface Requirements {
  readonly symmetric: boolean;
  /** The relative error of the entries. Without it they are exact. */
  readonly tolerance?: number;
  /**
   * Of the factors; f64 by default, and where f32 soon shows too coarse. Only f64 finds zero
   * pivots.
   */
  readonly precision?: Precision;
  /**
   * Whether to try the factors on a test problem: by default, if they are f64 and the entries
   * exact.
   */
  readonly tested?: boolean;
  /** Stands for the matrix with these very values. A plan that is made with it serves no other. */
  readonly source?: object;
}

/**
 * All that a factorisation of another matrix with the same pattern can take over. It is outside the
 * heap.
 */
export interface FactorPlan {
  /** A hash of the pattern, or the one `source` that it serves. */
  readonly pattern: string | object;
  readonly strategy: Strategy;
  readonly ordering: OrderingName;
  readonly tree: FrontTree<Int32Array>;
  /** The matching, if the pivots come from one. */
  readonly partners?: Int32Array;
  /** Those of its `source`. */
  readonly scales?: SavedScales;
}

export interface Factorisation {
  readonly kind: 'ldlt' | 'lu' | 'regularised';
  readonly factors: Inverse;
  readonly precision: Precision;
  /** Whether factoring again, in f64 and with the test, could do no better. */
  readonly isFinal: boolean;
  readonly ordering?: OrderingName;
  /** Copies the plan out, while the factors and the matrix's pattern are still there. */
  plan?(source?: object): FactorPlan;
}

function strategiesFor(context: Context, csr: HeapCsr, symmetric: boolean): readonly Strategy[] {
  const first = firstPivots(context, csr, symmetric);
  return STRATEGIES.slice(STRATEGIES.findIndex(({ pivots }) => pivots === first));
}

function planOf(
  tree: FrontTree,
  scaled: ScaledMatrix,
  rest: Omit<FactorPlan, 'tree' | 'partners'>,
): FactorPlan {
  return { ...rest, tree: saveTree(tree), partners: scaled.permutation?.view().slice() };
}

/** Refuses factors that do not fit, before any of them is allocated. */
function requireRoom(
  tree: Pick<Outline, 'count' | 'totals'>,
  { csr, pivots }: ScaledMatrix,
  precision: Precision,
): void {
  const { bytes, nonzeros } = predictCost(tree, csr, pivots === 'symmetric', precision);
  heap().require(bytes, `a factorisation with ${formatCount(nonzeros)} nonzeros`);
}

function* analyse(
  { arena, team }: Context,
  scaled: ScaledMatrix,
  precision: Precision,
  plan: FactorPlan | undefined,
) {
  if (plan) {
    requireRoom(plan.tree, scaled, precision);
    return { ordering: plan.ordering, tree: restoreTree(arena, plan.tree) };
  }
  return yield* arena.scopedSteps(function* (scratch) {
    const outline = yield* chooseOrdering({ arena: scratch, team }, scaled);
    requireRoom(outline, scaled, precision);
    return { ordering: outline.name, tree: outline.complete(arena) };
  });
}

/** Returns undefined if the strategy fails. */
function* attempt(
  context: Context,
  csr: HeapCsr,
  {
    tolerance,
    precision: asked = 'f64',
    tested = asked === 'f64' && tolerance === undefined,
  }: Requirements,
  strategy: Strategy,
  plan: FactorPlan | undefined,
): Steps<Factorisation | undefined> {
  const { pivots, threshold } = strategy;
  const scaled = new ScaledMatrix(context, csr, pivots, plan);
  const { ordering, tree } = yield* analyse(context, scaled, asked, plan);
  yield;
  const schedule = scheduleFronts(context, tree);

  function* factorIn(precision: Precision): Steps<Factors | undefined> {
    const own = childContext(context);
    const pivoting = { precision, threshold, mayGiveUp: pivots !== 'matched' };
    const eliminated = yield* eliminate(own, scaled, tree, schedule, pivoting);
    if (eliminated) return new Factors(own, scaled, tree, schedule, eliminated, precision);
    own.arena.dispose();
    if (precision === 'f64') return undefined;
    requireRoom(tree, scaled, 'f64');
    return yield* factorIn('f64');
  }

  const factors = yield* factorIn(asked);
  if (!factors) return undefined;
  const { precision, negativePivots } = factors;
  if (precision === 'f64') factors.dropNullPivots(tolerance ?? Number.EPSILON / 2);
  if (factors.nullPivots > 0 && scaled.isUneven && tolerance === undefined) return undefined;
  yield;
  const definite = negativePivots === 0 || negativePivots === csr.rows;
  const isAccurate = () => scaled.reaches(ACCURATE, REFINEMENTS, (b, x) => factors.solve(b, x));
  if (tested && !definite && !isAccurate()) return undefined;
  return {
    kind: pivots === 'symmetric' ? 'ldlt' : 'lu',
    factors,
    precision,
    isFinal: precision === 'f64' && (tested || definite),
    ordering,
    plan(source) {
      if (source && plan?.pattern === source) return plan;
      const pattern = source ?? hashPattern(context.team, csr);
      return planOf(tree, scaled, { pattern, strategy, ordering });
    },
  };
}

function* firstThatWorks(
  context: Context,
  csr: HeapCsr,
  requirements: Requirements,
  strategies: readonly Strategy[],
  plan?: FactorPlan,
): Steps<Factorisation | undefined> {
  for (const strategy of strategies) {
    const own = childContext(context);
    const result = yield* attempt(own, csr, requirements, strategy, plan);
    if (result) return result;
    own.arena.dispose();
  }
  return undefined;
}

/**
 * Factors into `context.arena`, by a plan if it still serves. The factors keep nothing of `csr`.
 */
export function* factoriseInSteps(
  context: Context,
  csr: HeapCsr,
  requirements: Requirements,
  known?: FactorPlan,
): Steps<Factorisation> {
  const { symmetric, source } = requirements;
  const pattern = typeof known?.pattern === 'string' ? hashPattern(context.team, csr) : source;
  const plan = known?.pattern === pattern ? known : undefined;
  if (plan && (symmetric || plan.strategy.pivots !== 'symmetric')) {
    const planned = yield* firstThatWorks(context, csr, requirements, [plan.strategy], plan);
    if (planned) return planned;
  }
  // A matching may have gone stale with the values. Other plans would only fail again.
  const strategies = strategiesFor(context, csr, symmetric).filter(
    (strategy) => strategy !== plan?.strategy || plan.partners,
  );
  const found = yield* firstThatWorks(context, csr, requirements, strategies);
  if (found) return found;
  const factors = yield* regularise(context, csr, function* (matrix) {
    const result = yield* firstThatWorks(context, matrix, { symmetric: false, tolerance: 0 }, [
      STRICT,
    ]);
    if (result) return result.factors;
    throw new InputError('the factorisation of A overflowed; scale its rows and columns');
  });
  return { kind: 'regularised', factors, precision: 'f64', isFinal: true };
}

export function factorise(
  context: Context,
  csr: HeapCsr,
  requirements: Requirements,
  plan?: FactorPlan,
): Factorisation {
  return complete(factoriseInSteps(context, csr, requirements, plan));
}

/**
 * The cost of the first strategy, and its plan if that is within `mostFlops` and could fit. Far
 * past `mostFlops`, it does not look hard for a better ordering.
 */
export function predict(
  { arena, team }: Context,
  csr: HeapCsr,
  { symmetric, precision = 'f64', source }: Requirements,
  mostFlops = Infinity,
): { plan?: FactorPlan; prediction: Prediction } {
  return arena.scoped((scratch) => {
    const context = { arena: scratch, team };
    const [strategy] = strategiesFor(context, csr, symmetric);
    const scaled = new ScaledMatrix(context, csr, strategy.pivots);
    const outline = complete(chooseOrdering(context, scaled, mostFlops));
    const prediction = predictCost(outline, csr, symmetric, precision);
    if (prediction.flops > mostFlops || prediction.bytes > heap().limit) return { prediction };
    const known = source
      ? { pattern: source, scales: scaled.save() }
      : { pattern: hashPattern(team, csr) };
    const rest = { ...known, strategy, ordering: outline.name };
    return { plan: planOf(outline.complete(scratch), scaled, rest), prediction };
  });
}
