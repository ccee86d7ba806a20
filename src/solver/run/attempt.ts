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
/** A mode that factors in f32 miss may hide below any usual tolerance. On the way to this one, it stalls the run. */
const SEARCHING_TOLERANCE = 1e-13;

export interface Attempt {
  readonly problem: LoadedProblem;
  readonly ending: Ending;
  /** Of the best x, which the workspace holds. */
  readonly residual: Residual;
  /** The estimate of its relative error. */
  readonly error: number;
  /** Set if b has no solution: what to tell the user. */
  readonly inconsistency?: string;
}

const NO_RESIDUAL: Residual = { norm: 0, relative: 0, worst: 0 };

/** The part of b that has no solution is orthogonal to the rest, and uses up some of the tolerance. */
function toleranceForRest(tolerance: number, inconsistency: number): number {
  const fits = inconsistency > 0 && inconsistency < tolerance;
  return fits ? 0.99 * Math.sqrt(tolerance ** 2 - inconsistency ** 2) : tolerance;
}

/** Runs to the tolerance and, if the caller named none, on until the error is small too. */
function* iterate(
  { prepared: { driver, estimator } }: Polyalgorithm,
  problem: LoadedProblem,
  start: Residual,
  first: Goal,
  goesOn: boolean,
): Steps<Omit<Attempt, 'problem'>> {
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

/** Runs the current method from `guess`. */
export function* attempt(
  methods: Polyalgorithm,
  request: SolveRequest,
  guess: Float64Array | undefined,
  history: number[],
): Steps<Attempt> {
  const { workspace, corrector, patience, hasSingleFactors } = methods.prepared;
  const { space } = workspace;
  const { tolerance, namesTolerance } = request;
  profile.stage = 'accelerator';
  const problem = new LoadedProblem(workspace, request.b, tolerance);
  const { inconsistency, norms } = problem;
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
      hasSingleFactors ? SEARCHING_TOLERANCE : Infinity,
    ),
    history,
    patience,
    prefersAnother: (taken, left) => methods.prefersAnother(taken, left),
    fullStart: corrector.start !== undefined && start.relative > 0.1,
  };
  let { ending, residual, error } = yield* iterate(methods, problem, start, goal, !namesTolerance);

  if (hasSingleFactors && (ending.kind === 'slow' || ending.kind === 'stalled')) error = 1;

  // The huge x of a singular system can have a computed residual of exactly zero.
  const isLucky =
    residual.worst <= tolerance &&
    space.total(request.b.length) <= MOST_LUCKY_SIZE &&
    norms.roundingFloor() > Math.max(MEANINGLESS_RESIDUAL, tolerance);
  if (ending.kind === 'rounding' && residual.worst > tolerance) {
    // Along a null vector x grows until its rounding hides what is left of b.
    if (!methods.prepared.isExact) error = Math.max(error, problem.errorAlongX());
    if (!(error < MEANINGFUL_ERROR)) ending = { kind: 'singular' };
  }
  if (isLucky || !(residual.worst <= start.worst)) {
    residual = problem.start(isLucky ? undefined : guess);
    error = 1;
    if (isLucky || ending.kind === 'rounding') ending = { kind: 'singular' };
  }
  residual = problem.finalResidual(residual);
  if (residual.worst <= tolerance) return { problem, ending, residual, error };

  if (ending.kind === 'inconsistent' && inconsistency <= tolerance) {
    return { problem, ending, residual, error, inconsistency: explainNullVector(ending.share) };
  }

  // A singular A may have null vectors that the survey does not know, such as rigid rotations.
  if (
    ending.kind !== 'converged' &&
    ending.kind !== 'rounding' &&
    ending.kind !== 'max-iterations' &&
    isWithinSingleRounding(request, residual.worst, space)
  ) {
    ending = { kind: 'rounding', attainable: !methods.prepared.isExact };
  }
  const isRestSolved = ending.kind === 'converged' || ending.kind === 'rounding';
  if (ending.kind === 'converged') ending = { kind: 'rounding', attainable: false };
  const isBalanced =
    inconsistency <= Math.max(0.99 * tolerance, 1e-14) ||
    isWithinSingleRounding(request, inconsistency, space);
  if (isBalanced) return { problem, ending, residual, error };
  const components = workspace.system.floating?.count ?? 0;
  return {
    problem,
    ending,
    residual,
    error,
    inconsistency: explainInconsistency(inconsistency, components, isRestSolved),
  };
}
