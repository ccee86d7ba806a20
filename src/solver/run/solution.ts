// One solve from start to end: it tries the methods in turn, and keeps the best result.
import { SparseMatrix } from '../../operators/sparse/matrix.js';
import type { Steps } from '../../steps.js';
import type { SolveRequest } from '../options.js';
import type { Polyalgorithm } from '../polyalgorithm.js';
import { attempt, type Outcome } from './attempt.js';
import { findImbalance } from './imbalance.js';
import {
  accuracyNotes,
  adviceFor,
  explainFailure,
  explainImbalance,
  mismatchOf,
  statusOf,
  TINY_ENTRIES,
} from './messages.js';
import { ConvergenceError, type Method, type Result } from './result.js';
import { hasTinyEntries, mayHaveTinyEntries } from './tiny-entries.js';
import { GOOD_ERROR, isAnswer, isFinal, isWithinSingleRounding } from './verdict.js';

/** Entries this far below the rest are near the end of f32's range. */
const SINGLE_RANGE = 1e-30;

/** An attempt whose x has left the heap. */
interface Finding extends Outcome {
  readonly x: Float64Array;
  readonly method: Method;
}

/** Replaces a failure by the finding that b has no solution, if that is its cause. */
function diagnose(methods: Polyalgorithm, request: SolveRequest, failed: Finding): Finding {
  const found = findImbalance(methods, request.b, request.tolerance);
  if (!found) return failed;
  const residual = { ...failed.residual, relative: found.residual, worst: found.residual };
  const solved = { ...failed, x: found.x, residual, error: found.error };
  return isWithinSingleRounding(request, found.residual, methods.prepared.workspace.space)
    ? { ...solved, ending: { kind: 'rounding', attainable: false } }
    : { ...solved, inconsistency: explainImbalance(found.constants) };
}

function failureMessage(
  methods: Polyalgorithm,
  request: SolveRequest,
  last: Finding,
  iterations: number,
): string {
  const { label, misleadsCg } = methods.prepared;
  const { ending, residual, method } = last;
  const failure = {
    residual: residual.relative,
    worst: residual.worst,
    label,
    mismatch: mismatchOf(method, misleadsCg),
    ending,
    iterations,
    tolerance: request.tolerance,
  };
  const message = last.inconsistency ?? explainFailure(failure, adviceFor(method, methods.options));
  return methods.notes.length > 0 ? `${message} (Also: ${methods.notes.join('; ')}.)` : message;
}

/** The size below which entries of this answer may be noise, relative to a typical one, or 0 if none seems to be. */
function suspectedNoise(
  methods: Polyalgorithm,
  request: SolveRequest,
  outcome: Outcome,
  isFromZero: boolean,
): number {
  const { operator, options, prepared } = methods;
  const choosesAll = !request.namesTolerance && !options.iteration && !options.accelerator;
  if (!choosesAll || !(operator instanceof SparseMatrix) || !isAnswer(request, outcome)) return 0;
  const { workspace, isFactored, hasSingleFactors, traits } = prepared;
  // The next method gets its turn first.
  if (traits.isShortSighted && outcome.error > GOOD_ERROR) return 0;
  // From zero, factors get each entry right on its own scale, as far as their range goes.
  const ofFactors = hasSingleFactors ? SINGLE_RANGE : 0;
  const noise = isFactored && isFromZero ? ofFactors : outcome.error;
  return noise > 0 && mayHaveTinyEntries(workspace.x, workspace.norm(workspace.x), noise)
    ? noise
    : 0;
}

/** After an x that is not final, sets up a method that may do better. Returns whether there is one. */
function* improveOn(methods: Polyalgorithm, request: SolveRequest, found: Finding): Steps<boolean> {
  const { isExact, isFactored, hasSingleFactors, label, traits } = methods.prepared;
  const { ending, error, method } = found;
  const isAtLimit =
    ending.kind === 'singular' || (ending.kind === 'rounding' && !ending.attainable);
  if (isExact && (isAtLimit || method.iteration.zeroPivots)) return false;
  const wantsAccuracy = isAnswer(request, found) && error > GOOD_ERROR;
  if (!wantsAccuracy || traits.isShortSighted) return yield* methods.fallBack(ending);
  if (isFactored && !hasSingleFactors) return false;
  const doubt = error < 1 ? `an estimated error of ${error.toExponential(0)}` : 'x in doubt';
  return yield* methods.factor(`${label} left ${doubt}`);
}

/** Tries methods until one gives a final answer or none is left. `request.out` may be b, and so is written last. */
function* search(methods: Polyalgorithm, request: SolveRequest, history: number[]): Steps<Finding> {
  let answer: Finding | undefined;
  // Each method starts from the best x so far, and returns none worse.
  for (let guess = request.x0, isFirst = true; ; isFirst = false) {
    const { problem, ...outcome } = yield* attempt(methods, request, guess, history);
    const { isExact } = methods.prepared;
    const noise = suspectedNoise(methods, request, outcome, guess === undefined);
    const isLast = isFinal(request, outcome) && noise === 0 && !answer;
    const x = (isLast ? request.out : undefined) ?? new Float64Array(request.b.length);
    problem.read(x);
    let found: Finding = { ...outcome, x, method: methods.method };
    if (isFirst && !isFinal(request, found) && !isAnswer(request, found))
      found = diagnose(methods, request, found);
    if (isAnswer(request, found) && !(answer && answer.error < found.error && !isExact))
      answer = found;

    const hasStepsLeft = history.length <= request.maxIterations;
    if (noise > 0 && hasTinyEntries(methods.operator as SparseMatrix, x, noise)) {
      // From any start but zero, cancellation would leave the start's rounding in those entries.
      guess = undefined;
      if (hasStepsLeft && (isExact || (yield* methods.factor(TINY_ENTRIES.factored)))) continue;
      found.method.notes.push(TINY_ENTRIES.left);
      return found;
    }
    guess = found.x;
    if (isFinal(request, found) || !hasStepsLeft || !(yield* improveOn(methods, request, found)))
      return answer ?? found;
  }
}

/** Solves for one right-hand side, already folded. */
export function* solveOnce(methods: Polyalgorithm, request: SolveRequest): Steps<Result> {
  const started = performance.now();
  const setupBefore = methods.setupSeconds;
  const history: number[] = [];
  const goBack = yield* methods.begin();
  const found = yield* search(methods, request, history);

  const x = request.out ?? found.x;
  if (x !== found.x) x.set(found.x);
  methods.operator.restoreFixed?.(x);
  const { method, ending, error } = found;
  const residual = found.residual.relative;
  const converged = isAnswer(request, found);
  const iterations = history.length - 1;
  const { usage } = methods.prepared;
  methods.prepared.usage = { solves: usage.solves + 1, steps: usage.steps + iterations };
  if (converged) history[iterations] = residual;
  const accuracy = converged ? accuracyNotes(request, found.residual.worst, error) : [];
  method.notes = [...new Set([...method.notes, ...methods.notes, ...accuracy])];
  const setup = methods.setupSeconds;
  const result: Result = {
    x,
    converged,
    status: converged ? 'converged' : found.inconsistency ? 'inconsistent' : statusOf(ending),
    iterations,
    residual,
    errorEstimate: error,
    history,
    method,
    seconds: { setup, solve: (performance.now() - started) / 1000 - (setup - setupBefore) },
  };
  if (converged) return result;
  result.message = failureMessage(methods, request, found, iterations);
  // If no method got anywhere, b is to blame, and the next one deserves the first choice again.
  if (ending.kind !== 'rounding' && ending.kind !== 'max-iterations') methods.beforeNext = goBack;
  if (request.onFailure === 'return') return result;
  throw new ConvergenceError(result.message, result);
}
