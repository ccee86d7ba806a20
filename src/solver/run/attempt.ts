// One method's try at one right-hand side.

import { profile } from '../../runtime/profile.js';
import type { Steps } from '../../steps.js';
import type { SolveRequest } from '../options.js';
import type { Polyalgorithm } from '../polyalgorithm.js';
import type { PreparedMethod } from '../prepared-method.js';
import type { RunOutcome } from './driver.js';
import { LoadedProblem } from './loading.js';
import { explainInconsistency } from './messages.js';

/** Steps without progress that end a run. Multigrid that is any good needs few. */
const PATIENCE = { brief: 25, misled: 100, multigrid: 150, ilu: 500, simple: 20_000 };
/** With more unknowns than this, rounding errors never all cancel by luck. */
const MOST_LUCKY_SIZE = 64;
/** A residual means nothing if rounding could move it by this much. */
const MEANINGLESS = 1e-5;

export interface Attempt extends RunOutcome {
  readonly problem: LoadedProblem;
  /** Set if b has no solution: what to tell the user. */
  readonly inconsistency?: string;
}

function patienceOf(prepared: PreparedMethod): number {
  const { corrector, name } = prepared;
  if (name === 'direct') return PATIENCE.brief;
  if (name === 'ilu') return PATIENCE.ilu;
  if (!corrector.hierarchy) return prepared.misleadsCg ? PATIENCE.misled : PATIENCE.simple;
  return corrector.precision === 'f32' ? PATIENCE.brief : PATIENCE.multigrid;
}

/** The part of b that has no solution is orthogonal to the rest, and uses up some of the tolerance. */
function toleranceForRest(tolerance: number, inconsistency: number): number {
  const fits = inconsistency > 0 && inconsistency < tolerance;
  return fits ? 0.99 * Math.sqrt(tolerance ** 2 - inconsistency ** 2) : tolerance;
}

/** Runs the current method from `guess`. The best x stays in the heap. */
export function* attempt(
  methods: Polyalgorithm,
  request: SolveRequest,
  guess: Float64Array | undefined,
  history: number[],
): Steps<Attempt> {
  const { prepared } = methods;
  const { workspace, corrector, driver } = prepared;
  const { tolerance } = request;
  profile.stage = 'accelerator';
  const problem = new LoadedProblem(workspace, request.b, tolerance);
  const { inconsistency, norms } = problem;
  if (problem.isZero) {
    workspace.space.clear(workspace.x);
    history.push(0);
    return { problem, ending: { kind: 'converged' }, residual: { norm: 0, relative: 0, worst: 0 } };
  }
  const start = problem.start(guess);
  if (history.length === 0) history.push(start.relative);
  const outcome = yield* driver.run(norms, start, {
    ...request,
    tolerance: toleranceForRest(tolerance, inconsistency),
    history,
    patience: patienceOf(prepared),
    prefersAnother: (taken, left) => methods.prefersAnother(taken, left),
    fullStart: corrector.start !== undefined && start.relative > 0.1,
  });

  // The huge x of a singular system can have a computed residual of exactly zero.
  const lucky =
    outcome.ending.kind === 'converged' &&
    workspace.space.total(request.b.length) <= MOST_LUCKY_SIZE &&
    norms.roundingFloor() > Math.max(MEANINGLESS, tolerance);
  if (lucky)
    return {
      problem,
      ending: { kind: 'stalled' },
      residual: problem.finalResidual(problem.start()),
    };
  const improved = outcome.ending.kind === 'converged' || outcome.residual.worst <= start.worst;
  const residual = problem.finalResidual(improved ? outcome.residual : problem.start(guess));
  if (residual.worst <= tolerance) return { problem, ending: { kind: 'converged' }, residual };
  const ending =
    outcome.ending.kind === 'converged'
      ? ({ kind: 'rounding', attainable: false } as const)
      : outcome.ending;
  if (inconsistency <= Math.max(0.99 * tolerance, 1e-14)) return { problem, ending, residual };
  const components = workspace.system.floating?.count ?? 0;
  return {
    problem,
    ending,
    residual,
    inconsistency: explainInconsistency(inconsistency, components, ending.kind === 'rounding'),
  };
}
