// One method's try at one right-hand side.
import { profile } from '../../runtime/profile.js';
import type { Engine } from '../engine.js';
import type { Ladder } from '../ladder.js';
import type { Request } from '../options.js';
import type { Outcome } from './driver.js';
import { LoadedProblem } from './loading.js';
import { explainInconsistency } from './messages.js';

/** Steps without progress that end a run. Multigrid that is any good needs few. */
const PATIENCE = { brief: 25, misled: 100, multigrid: 150, ilu: 500, simple: 20_000 };
/** With more unknowns than this, rounding errors never all cancel by luck. */
const MOST_LUCKY_SIZE = 64;
/** A residual means nothing if rounding could move it by this much. */
const MEANINGLESS = 1e-5;

export interface Attempt extends Outcome {
  readonly problem: LoadedProblem;
  /** Set if b has no solution: what to tell the user. */
  readonly inconsistency?: string;
}

function patienceOf(engine: Engine): number {
  const { corrector, candidate } = engine;
  if (candidate.iteration.name === 'direct') return PATIENCE.brief;
  if (candidate.iteration.name === 'ilu') return PATIENCE.ilu;
  if (!corrector.hierarchy) return engine.misleadsCg ? PATIENCE.misled : PATIENCE.simple;
  return corrector.precision === 'f32' ? PATIENCE.brief : PATIENCE.multigrid;
}

/** The part of b that has no solution is orthogonal to the rest, and uses up some of the tolerance. */
function toleranceForRest(tolerance: number, inconsistency: number): number {
  const fits = inconsistency > 0 && inconsistency < tolerance;
  return fits ? 0.99 * Math.sqrt(tolerance ** 2 - inconsistency ** 2) : tolerance;
}

/** Runs the ladder's current method from `guess`. The best x stays in the heap. */
export function* attempt(
  ladder: Ladder,
  request: Request,
  guess: Float64Array | undefined,
  history: number[],
): Generator<void, Attempt> {
  const { engine } = ladder;
  const { workspace, corrector, driver } = engine;
  const { tolerance } = request;
  profile.stage = 'accelerator';
  const problem = new LoadedProblem(workspace, request.b, tolerance);
  const { inconsistency, gauge } = problem;
  if (problem.isZero) {
    workspace.space.clear(workspace.x);
    history.push(0);
    return { problem, ending: { kind: 'converged' }, reading: { norm: 0, residual: 0, level: 0 } };
  }
  const start = problem.start(guess);
  if (history.length === 0) history.push(start.residual);
  const outcome = yield* driver.run(gauge, start, {
    ...request,
    tolerance: toleranceForRest(tolerance, inconsistency),
    history,
    patience: patienceOf(engine),
    prefersAnother: (taken, left) => ladder.prefersAnother(taken, left),
    fullStart: corrector.start !== undefined && start.residual > 0.1,
  });

  // The huge x of a singular system can have a computed residual of exactly zero.
  const lucky =
    outcome.ending.kind === 'converged' &&
    workspace.space.total(request.b.length) <= MOST_LUCKY_SIZE &&
    gauge.roundingLevel() > Math.max(MEANINGLESS, tolerance);
  if (lucky)
    return { problem, ending: { kind: 'stalled' }, reading: problem.finalReading(problem.start()) };
  const improved = outcome.ending.kind === 'converged' || outcome.reading.level <= start.level;
  const reading = problem.finalReading(improved ? outcome.reading : problem.start(guess));
  if (reading.level <= tolerance) return { problem, ending: { kind: 'converged' }, reading };
  const ending =
    outcome.ending.kind === 'converged'
      ? ({ kind: 'rounding', attainable: false } as const)
      : outcome.ending;
  if (inconsistency <= Math.max(0.99 * tolerance, 1e-14)) return { problem, ending, reading };
  const components = workspace.system.floating?.count ?? 0;
  return {
    problem,
    ending,
    reading,
    inconsistency: explainInconsistency(inconsistency, components, ending.kind === 'rounding'),
  };
}
