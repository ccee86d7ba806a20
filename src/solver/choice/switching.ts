// When to leave a method, and for which.
import type { Abandoned, Candidate, Pace } from './facts.js';

/** Fewer steps than this are never worth a new setup. */
const FEW_STEPS = 60;
/** An early forecast is unsure, so a method first gets this share of what its successor costs. */
const TRIAL_SHARE = 0.15;
/** What an entry of GMRES's basis adds to a step, over what an entry of A costs in multigrid. */
const BASIS_COST = 0.5;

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

/** Whether one of the `later` methods would be done before the running one is. */
export function prefersAnother(later: readonly Candidate[], pace: Pace): boolean {
  const { accelerator, stepsTaken, stepsLeft, basisPerEntry } = pace;
  if (stepsLeft <= FEW_STEPS) return false;
  const budget = (1 + BASIS_COST * basisPerEntry) * Math.min(stepsLeft, stepsTaken / TRIAL_SHARE);
  return later.some(({ beats }) => beats?.(budget, accelerator));
}

/** Slowness belongs to the method, and so does a breakdown if another can follow. The rest may be f32's fault. */
export function deservesDouble({ cause }: Abandoned, hasSuccessor: boolean): boolean {
  return cause === 'failure' || (cause === 'breakdown' && !hasSuccessor);
}

export function isSameMethod(a: Candidate | undefined, b: Candidate): boolean {
  return a?.iteration === b.iteration && a.accelerator === b.accelerator;
}
