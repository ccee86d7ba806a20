// Tries ways to factor a matrix, cheapest first, until one is accurate.
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import type { Arena } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import type { HeapCsr } from '../sparse/csr.js';
import { eliminate } from './elimination.js';
import { Factors, type Solver } from './factors.js';
import { graphOf } from './graph.js';
import { regularise } from './regularised.js';
import { firstPivots, type Pivots, ScaledMatrix } from './scaling.js';
import { chooseOrdering, FrontTree, type Ordering, type Prediction } from './symbolic.js';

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
  /** The relative error of the entries. Without it they are exact, and the factors are tested. */
  readonly tolerance?: number;
}

/** All that a factorisation of another matrix with the same pattern can take over. */
export interface Plan {
  readonly strategy: Strategy;
  readonly ordering: Ordering;
  /** The matching, if the pivots come from one. */
  readonly partners?: Int32Array;
}

type Proposal = Partial<Plan> & Pick<Plan, 'strategy'>;

export interface Factorisation {
  readonly kind: 'ldlt' | 'lu' | 'regularised';
  readonly plan?: Plan;
  readonly factors: Solver;
}

function strategiesFor(arena: Arena, csr: HeapCsr, symmetric: boolean): readonly Strategy[] {
  const first = firstPivots(arena, csr, symmetric);
  return STRATEGIES.slice(STRATEGIES.findIndex(({ pivots }) => pivots === first));
}

function analyse(
  arena: Arena,
  scaled: ScaledMatrix,
  known: Ordering | undefined,
): { ordering: Ordering; tree: FrontTree } {
  return arena.scoped((scratch) => {
    const graph = graphOf(scratch, scaled);
    const ordering = known ?? chooseOrdering(scratch, scaled, graph);
    const tree = new FrontTree(arena, graph, ordering.order, scaled);
    heap().require(tree.bytes, `a factorisation with ${formatCount(tree.nonzeros)} nonzeros`);
    tree.listBorders(graph);
    return { ordering, tree };
  });
}

/** Returns undefined if the strategy fails. */
function attempt(
  { arena, team }: Context,
  csr: HeapCsr,
  { tolerance }: Requirements,
  { strategy, ordering: known, partners }: Proposal,
): Factorisation | undefined {
  const { pivots, threshold } = strategy;
  const scaled = new ScaledMatrix(arena, csr, pivots, partners);
  const { ordering, tree } = analyse(arena, scaled, known);
  const elimination = eliminate({ arena, team }, scaled, tree, threshold, pivots !== 'matched');
  if (!elimination) return undefined;
  const factors = new Factors(arena, scaled, tree, elimination, tolerance ?? Number.EPSILON / 2);
  const definite = pivots === 'symmetric' && elimination.negativePivots % csr.rows === 0;
  const trusted = definite || tolerance !== undefined;
  if (!trusted && !scaled.reaches(ACCURATE, REFINEMENTS, (b, x) => factors.solve(b, x)))
    return undefined;
  return {
    kind: pivots === 'symmetric' ? 'ldlt' : 'lu',
    plan: { strategy, ordering, partners: scaled.matching },
    factors,
  };
}

function firstThatWorks(
  { arena, team }: Context,
  csr: HeapCsr,
  requirements: Requirements,
  proposals: readonly Proposal[],
): Factorisation | undefined {
  for (const proposal of proposals) {
    const own = arena.child();
    const result = attempt({ arena: own, team }, csr, requirements, proposal);
    if (result) return result;
    own.dispose();
  }
  return undefined;
}

/** Factors into `context.arena`, by `plan` if there is one and it still serves. */
export function factorise(
  context: Context,
  csr: HeapCsr,
  requirements: Requirements,
  plan?: Plan,
): Factorisation {
  const { arena } = context;
  const { symmetric } = requirements;
  const fits = plan && (symmetric || plan.strategy.pivots !== 'symmetric');
  const planned = fits ? firstThatWorks(context, csr, requirements, [plan]) : undefined;
  if (planned) return planned;
  // A matching may have gone stale with the values. Other plans would only fail again.
  const proposals = strategiesFor(arena, csr, symmetric)
    .filter((strategy) => strategy !== plan?.strategy || plan.partners)
    .map((strategy) => ({ strategy }));
  const found = firstThatWorks(context, csr, requirements, proposals);
  if (found) return found;
  const factors = regularise(arena, csr, (matrix) => {
    const untested = { symmetric: false, tolerance: 0 };
    const result = firstThatWorks(context, matrix, untested, [{ strategy: STRICT }]);
    if (result) return result.factors;
    throw new InputError('the factorisation of A overflowed; scale its rows and columns');
  });
  return { kind: 'regularised', factors };
}

/** Plans the first strategy. Past `mostFlops`, it does not look hard for a better ordering. */
export function predict(
  arena: Arena,
  csr: HeapCsr,
  symmetric: boolean,
  mostFlops: number,
): { plan: Plan; prediction: Prediction } {
  return arena.scoped((scratch) => {
    const [strategy] = strategiesFor(scratch, csr, symmetric);
    const scaled = new ScaledMatrix(scratch, csr, strategy.pivots);
    const graph = graphOf(scratch, scaled);
    const ordering = chooseOrdering(scratch, scaled, graph, mostFlops);
    const { nonzeros, flops, bytes } = new FrontTree(scratch, graph, ordering.order, scaled);
    return {
      plan: { strategy, ordering, partners: scaled.matching },
      prediction: { nonzeros, flops, bytes },
    };
  });
}
