// One solve from start to end: it tries the ladder's methods in turn, and keeps the best result.

import type { Ladder } from '../ladder.js';
import type { Request } from '../options.js';
import { type Attempt, attempt } from './attempt.js';
import { findImbalance } from './imbalance.js';
import { adviceFor, explainFailure, explainImbalance, mismatchOf, statusOf } from './messages.js';
import { ConvergenceError, type Method, type Result } from './result.js';

function anotherMayHelp({ ending, inconsistency }: Attempt): boolean {
  return !inconsistency && (ending.kind !== 'rounding' || ending.attainable);
}

/** Replaces a failure, and its `x`, by the finding that b has no solution, if that is its cause. */
function diagnose(ladder: Ladder, request: Request, failed: Attempt, x: Float64Array): Attempt {
  if (failed.ending.kind === 'max-iterations' || !anotherMayHelp(failed)) return failed;
  const found = findImbalance(ladder, request.b, request.tolerance);
  if (!found) return failed;
  x.set(found.x);
  const reading = { ...failed.reading, residual: found.residual };
  return { ...failed, reading, inconsistency: explainImbalance(found.constants) };
}

/** Solves for one right-hand side, already folded. Yields after every step. */
export function* solveOnce(ladder: Ladder, request: Request): Generator<void, Result> {
  const started = performance.now();
  const setupBefore = ladder.setupSeconds;
  const history: number[] = [];
  const goBack = ladder.begin();

  const finish = (x: Float64Array, method: Method, last: Attempt): Result => {
    ladder.operator.restoreFixed?.(x);
    const { residual } = last.reading;
    const status = last.inconsistency ? 'inconsistent' : statusOf(last.ending);
    const converged = status === 'converged';
    const iterations = history.length - 1;
    if (converged) history[iterations] = residual;
    const setup = ladder.setupSeconds;
    const seconds = { setup, solve: (performance.now() - started) / 1000 - (setup - setupBefore) };
    return { x, converged, status, iterations, residual, history, method, seconds };
  };

  // Each method starts from the best x so far, and returns none worse. `out` is written last, since
  // it may be b.
  let best: Float64Array | undefined;
  for (let first = true; ; first = false) {
    let last = yield* attempt(ladder, request, best ?? request.x0, history);
    const { method } = ladder;
    if (last.ending.kind === 'converged') {
      const x = request.out ?? best ?? new Float64Array(request.b.length);
      last.problem.read(x);
      return finish(x, method, last);
    }
    best ??= new Float64Array(request.b.length);
    last.problem.read(best);
    if (first) last = diagnose(ladder, request, last, best);
    const { label, misleadsCg } = ladder.engine;
    const { ending, reading } = last;
    if (history.length <= request.maxIterations && anotherMayHelp(last) && ladder.climb(ending))
      continue;

    request.out?.set(best);
    method.notes = [...new Set([...method.notes, ...ladder.notes])];
    const result = finish(request.out ?? best, method, last);
    const failure = {
      ...reading,
      label,
      mismatch: mismatchOf(method, misleadsCg),
      ending,
      iterations: result.iterations,
      tolerance: request.tolerance,
    };
    result.message =
      last.inconsistency ?? explainFailure(failure, adviceFor(method, ladder.options));
    if (ladder.notes.length > 0) result.message += ` (Also: ${ladder.notes.join('; ')}.)`;
    // If no method got anywhere, b is to blame, and the next one deserves the first choice again.
    if (ending.kind !== 'rounding' && ending.kind !== 'max-iterations') ladder.beforeNext = goBack;
    if (request.onFailure === 'return') return result;
    throw new ConvergenceError(result.message, result);
  }
}
