// One method's try at one right-hand side.
import { profile } from '../../runtime/profile.js';
import type { Steps } from '../../steps.js';
import type { SolveRequest } from '../options.js';
import type { Polyalgorithm } from '../polyalgorithm.js';
import type { Ending, Goal } from './driver.js';
import { LoadedProblem } from './loading.js';
import { explainInconsistency, explainNullVector } from './messages.js';
import type { Residual } from './residual-norms.js';
import { GOOD_ERROR, isWithinSingleRounding, MEANINGFUL_ERROR } from './verdict.js';

/** With more unknowns than this, rounding errors never all cancel by luck. */
const MOST_LUCKY_SIZE = 64;
/** A residual of zero means nothing if rounding could move it by this much. */
const MEANINGLESS_RESIDUAL = 1e-5;
/** A run that goes on for the sake of x aims this far below `GOOD_ERROR`, as estimates are rough. */
const ERROR_MARGIN = 0.03;
/** A mode that a method misses may hide below any usual tolerance. On the way to this one, it stalls the run. */
const SEARCHING_TOLERANCE = 1e-13;

export interface Outcome {
  readonly ending: Ending;
  /** Of the best x, which the workspace holds. */
  readonly residual: Residual;
  /** The estimate of its relative error. */
  readonly error: number;
  /** Set if b has no solution: what to tell the user. */
  readonly inconsistency?: string;
}

export interface Attempt extends Outcome {
  readonly problem: LoadedProblem;
}

const NO_RESIDUAL: Residual = { norm: 0, relative: 0, worst: 0 };

/** The part of b that has no solution is orthogonal to the rest, and uses up some of the tolerance. */
function toleranceForRest(tolerance: number, inconsistency: number): number {
  const fits = inconsistency > 0 && inconsistency < tolerance;
  return fits ? 0.99 * Math.sqrt(tolerance ** 2 - inconsistency ** 2) : tolerance;
}

function hasFailed({ kind }: Ending): boolean {
  return kind !== 'converged' && kind !== 'rounding' && kind !== 'max-iterations';
}

/** Whether the run goes on to `SEARCHING_TOLERANCE`, and leaves x in doubt if it stalls on the way. */
function searches({ prepared }: Polyalgorithm, { namesTolerance }: SolveRequest): boolean {
  return prepared.hasSingleFactors || (prepared.traits.isShortSighted === true && !namesTolerance);
}

/** Runs to the tolerance and, if the caller named none, on until the error is small too. */
function* iterate(
  { prepared: { driver, estimator } }: Polyalgorithm,
  problem: LoadedProblem,
  start: Residual,
  first: Goal,
  goesOn: boolean,
): Steps<Outcome> {
  for (let goal = first, from = start; ; ) {
    const { ending, residual, monitor } = yield* driver.run(problem.norms, from, goal);
    const error = estimator.estimate(residual, monitor, ending.kind !== 'converged');
    if (!goesOn || ending.kind !== 'converged' || error <= GOOD_ERROR)
      return { ending, residual, error };
    const tolerance = (residual.worst * ERROR_MARGIN * GOOD_ERROR) / error;
    goal = { ...goal, tolerance, fullStart: false, savesStart: true };
    from = residual;
  }
}

/** Doubts a small residual that may be rounding's, and goes back to the start from an x that is no better. */
function scrutinise(
  methods: Polyalgorithm,
  request: SolveRequest,
  problem: LoadedProblem,
  start: { guess: Float64Array | undefined; worst: number },
  { ending, residual, error }: Outcome,
): Outcome {
  const { prepared } = methods;
  const { b, tolerance } = request;
  if (searches(methods, request) && hasFailed(ending)) error = 1;
  // The huge x of a singular system can have a computed residual of exactly zero.
  const isLucky =
    residual.worst <= tolerance &&
    prepared.workspace.space.total(b.length) <= MOST_LUCKY_SIZE &&
    problem.norms.roundingFloor() > Math.max(MEANINGLESS_RESIDUAL, tolerance);
  if (isLucky) return { ending: { kind: 'singular' }, residual: problem.start(), error: 1 };
  if (ending.kind === 'rounding' && residual.worst > tolerance) {
    // Along a null vector x grows until its rounding hides what is left of b.
    if (!prepared.isExact) error = Math.max(error, problem.errorAlongX());
    if (!(error < MEANINGFUL_ERROR)) ending = { kind: 'singular' };
  }
  if (residual.worst <= start.worst) return { ending, residual, error };
  if (ending.kind === 'rounding') ending = { kind: 'singular' };
  return { ending, residual: problem.start(start.guess), error: 1 };
}

/** Says whether a residual above the tolerance is due to the rounding of b, or to a b with no solution. */
function explainShortfall(
  { prepared }: Polyalgorithm,
  request: SolveRequest,
  inconsistency: number,
  outcome: Outcome,
): Outcome {
  const { space, system } = prepared.workspace;
  let { ending } = outcome;
  if (ending.kind === 'inconsistent' && inconsistency <= request.tolerance)
    return { ...outcome, inconsistency: explainNullVector(ending.share) };
  // A singular A may have null vectors that the survey does not know, such as rigid rotations.
  if (hasFailed(ending) && isWithinSingleRounding(request, outcome.residual.worst, space))
    ending = { kind: 'rounding', attainable: !prepared.isExact };
  if (ending.kind === 'converged') ending = { kind: 'rounding', attainable: false };
  const isBalanced =
    inconsistency <= Math.max(0.99 * request.tolerance, 1e-14) ||
    isWithinSingleRounding(request, inconsistency, space);
  if (isBalanced) return { ...outcome, ending };
  const components = system.floating?.count ?? 0;
  return {
    ...outcome,
    ending,
    inconsistency: explainInconsistency(inconsistency, components, ending.kind === 'rounding'),
  };
}

/** Runs the current method from `guess`. */
export function* attempt(
  methods: Polyalgorithm,
  request: SolveRequest,
  guess: Float64Array | undefined,
  history: number[],
): Steps<Attempt> {
  const { workspace, corrector, patience } = methods.prepared;
  const { space } = workspace;
  const { tolerance, namesTolerance } = request;
  profile.stage = 'accelerator';
  const problem = new LoadedProblem(workspace, request.b, tolerance);
  const { inconsistency } = problem;
  if (problem.isZero) {
    space.clear(workspace.x);
    history.push(0);
    return { problem, ending: { kind: 'converged' }, residual: NO_RESIDUAL, error: 0 };
  }
  const start = problem.start(guess);
  if (history.length === 0) history.push(start.relative);
  const goal: Goal = {
    ...request,
    tolerance: Math.min(
      toleranceForRest(tolerance, inconsistency),
      searches(methods, request) ? SEARCHING_TOLERANCE : Infinity,
    ),
    history,
    patience,
    prefersAnother: (taken, left) => methods.prefersAnother(taken, left),
    fullStart: corrector.start !== undefined && start.relative > 0.1,
  };
  const reached = yield* iterate(methods, problem, start, goal, !namesTolerance);
  const kept = scrutinise(methods, request, problem, { guess, worst: start.worst }, reached);
  const outcome = { ...kept, residual: problem.finalResidual(kept.residual) };
  if (outcome.residual.worst <= tolerance) return { problem, ...outcome };
  return { problem, ...explainShortfall(methods, request, inconsistency, outcome) };
}
