// One solve from start to end: it tries the methods in turn, and keeps the best result.

import type { Steps } from '../../steps.js';
import type { SolveRequest } from '../options.js';
import type { Polyalgorithm } from '../polyalgorithm.js';
import { type Attempt, attempt } from './attempt.js';
import { findImbalance } from './imbalance.js';
import { adviceFor, explainFailure, explainImbalance, mismatchOf, statusOf } from './messages.js';
import { ConvergenceError, type Method, type Result } from './result.js';

function anotherMayHelp({ ending, inconsistency }: Attempt): boolean {
  return !inconsistency && (ending.kind !== 'rounding' || ending.attainable);
}

/** Replaces a failure, and its `x`, by the finding that b has no solution, if that is its cause. */
function diagnose(
  methods: Polyalgorithm,
  request: SolveRequest,
  failed: Attempt,
  x: Float64Array,
): Attempt {
  if (failed.ending.kind === 'max-iterations' || !anotherMayHelp(failed)) return failed;
  const found = findImbalance(methods, request.b, request.tolerance);
  if (!found) return failed;
  x.set(found.x);
  const residual = { ...failed.residual, relative: found.residual };
  return { ...failed, residual, inconsistency: explainImbalance(found.constants) };
}

/** Solves for one right-hand side, already folded. Yields after every step. */
export function* solveOnce(methods: Polyalgorithm, request: SolveRequest): Steps<Result> {
  const started = performance.now();
  const setupBefore = methods.setupSeconds;
  const history: number[] = [];
  const goBack = methods.begin();

  const finish = (x: Float64Array, method: Method, last: Attempt): Result => {
    methods.operator.restoreFixed?.(x);
    const residual = last.residual.relative;
    const status = last.inconsistency ? 'inconsistent' : statusOf(last.ending);
    const converged = status === 'converged';
    const iterations = history.length - 1;
    if (converged) history[iterations] = residual;
    const setup = methods.setupSeconds;
    const seconds = { setup, solve: (performance.now() - started) / 1000 - (setup - setupBefore) };
    return { x, converged, status, iterations, residual, history, method, seconds };
  };

  // Each method starts from the best x so far, and returns none worse. `out` is written last, since
  // it may be b.
  let best: Float64Array | undefined;
  for (let first = true; ; first = false) {
    let last = yield* attempt(methods, request, best ?? request.x0, history);
    const { method } = methods;
    if (last.ending.kind === 'converged') {
      const x = request.out ?? best ?? new Float64Array(request.b.length);
      last.problem.read(x);
      return finish(x, method, last);
    }
    best ??= new Float64Array(request.b.length);
    last.problem.read(best);
    if (first) last = diagnose(methods, request, last, best);
    const { label, misleadsCg } = methods.prepared;
    const { ending, residual } = last;
    if (history.length <= request.maxIterations && anotherMayHelp(last) && methods.fallBack(ending))
      continue;

    request.out?.set(best);
    method.notes = [...new Set([...method.notes, ...methods.notes])];
    const result = finish(request.out ?? best, method, last);
    const failure = {
      residual: residual.relative,
      worst: residual.worst,
      label,
      mismatch: mismatchOf(method, misleadsCg),
      ending,
      iterations: result.iterations,
      tolerance: request.tolerance,
    };
    result.message =
      last.inconsistency ?? explainFailure(failure, adviceFor(method, methods.options));
    if (methods.notes.length > 0) result.message += ` (Also: ${methods.notes.join('; ')}.)`;
    // If no method got anywhere, b is to blame, and the next one deserves the first choice again.
    if (ending.kind !== 'rounding' && ending.kind !== 'max-iterations') methods.beforeNext = goBack;
    if (request.onFailure === 'return') return result;
    throw new ConvergenceError(result.message, result);
  }
}
