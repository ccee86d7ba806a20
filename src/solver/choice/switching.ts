// When to leave a method, and for which.
import { SETUP_SHARE } from './costs.js';
import type { Abandoned, Candidate, Pace, Usage } from './facts.js';

/** Fewer steps than this are never worth a new setup. */
const FEW_STEPS = 60;
/** An early forecast is unsure, so a method first gets this share of what its successor costs. */
const TRIAL_SHARE = 0.15;
/** What an entry of GMRES's basis adds to a step, over what an entry of A costs in multigrid. */
const BASIS_COST = 0.5;
/** A factorisation takes about as long as this many substitutions. */
const MOST_REFINEMENTS = 15;
const PATIENCE = { brief: 25, briefCg: 75, misled: 100, multigrid: 150, ilu: 500, simple: 20_000 };

/** The first candidate from index `from` on that is worth trying. */
export function nextCandidate(
  candidates: readonly Candidate[],
  from: number,
  before?: Abandoned,
): number | undefined {
  const next = candidates.findIndex(
    ({ follows }, index) => index >= from && (follows?.(before) ?? true),
  );
  return next < 0 ? undefined : next;
}

/** Whether a later method would be done before the one at `index` is. */
export function prefersAnother(
  candidates: readonly Candidate[],
  index: number,
  pace: Pace,
): boolean {
  const { accelerator, stepsTaken, stepsLeft, basisPerEntry } = pace;
  const { stepCost = 1 } = candidates[index];
  if (stepCost * stepsLeft <= FEW_STEPS) return false;
  const budget =
    (stepCost + BASIS_COST * basisPerEntry) * Math.min(stepsLeft, stepsTaken / TRIAL_SHARE);
  return candidates.slice(index + 1).some(({ beats }) => beats?.(budget, accelerator));
}

/**
 * Whether the next method's setup would have paid for itself by now, in a solver that a light method has
 * served for several right-hand sides. Waiting until then costs at most twice the better choice.
 */
export function hasOutgrown(
  candidates: readonly Candidate[],
  index: number,
  { solves, steps }: Usage,
): boolean {
  const { stepCost } = candidates[index];
  if (stepCost === undefined) return false;
  const perSolve = (stepCost * steps) / solves;
  // It must beat these solves with its own, and have paid for its setup with their sum.
  const whole = Math.min(perSolve / (1 - SETUP_SHARE), (stepCost * steps) / SETUP_SHARE);
  return candidates[index + 1]?.beats?.(whole, 'cg') ?? false;
}

/** Whether factors in f32 leave so many steps that factoring again in f64 is quicker. */
export function prefersDouble(stepsLeft: number): boolean {
  return stepsLeft > MOST_REFINEMENTS;
}

/** Slowness belongs to the method, and so does a breakdown if another can follow. The rest may be f32's fault. */
export function deservesDouble({ cause }: Abandoned, hasSuccessor: boolean): boolean {
  return cause === 'failure' || (cause === 'breakdown' && !hasSuccessor);
}

export function isSameMethod(a: Candidate | undefined, b: Candidate): boolean {
  return a?.iteration === b.iteration && a.accelerator === b.accelerator;
}

/**
 * After a hard matrix, an update goes back to the first choice. While that keeps failing, it waits
 * for 1, 3 and then 7 updates, so that a run of hard matrices wastes little.
 */
export function retriesFirstChoice(hardUpdates: number): boolean {
  return hardUpdates < 8 ? [1, 2, 4].includes(hardUpdates) : hardUpdates % 8 === 0;
}

/** The steps without progress that end a run. Multigrid or a factorisation that is any good needs few. */
export function patienceFor(
  iteration: string,
  isDoubtful: boolean,
  misleadsCg: boolean,
  isCg: boolean,
): number {
  if (iteration === 'direct') return PATIENCE.brief;
  if (iteration === 'ilu') return PATIENCE.ilu;
  // Under a smooth load, CG's residual may rise for dozens of steps while its error falls.
  const brief = isCg && !misleadsCg ? PATIENCE.briefCg : PATIENCE.brief;
  if (iteration === 'multigrid') return isDoubtful ? brief : PATIENCE.multigrid;
  return misleadsCg ? PATIENCE.misled : PATIENCE.simple;
}
