// Whether an x counts as an answer, and whether a better one is worth looking for.
import type { VectorSpace } from '../../runtime/vector-space.js';
import type { SolveRequest } from '../options.js';
import type { Ending } from './driver.js';
import type { Residual } from './residual-norms.js';

/** With no tolerance named, a solve goes on until the estimated error is below this. */
export const GOOD_ERROR = 1e-4;
/** An x at the limit of rounding counts as an answer if its estimated error is below this. */
export const MEANINGFUL_ERROR = 1e-2;
/** A few roundings of f32, as when a mean is subtracted in a Float32Array. */
const SINGLE_ROUNDING = 2 ** -22;

interface Evidence {
  readonly ending: Ending;
  readonly residual: Residual;
  readonly error: number;
  readonly inconsistency?: unknown;
}

/** Whether this share of b is no more than the rounding that it may have come with, as f32 holds all of it. */
export function isWithinSingleRounding(
  { namesTolerance, b, unfolded = b }: SolveRequest,
  share: number,
  space: VectorSpace,
): boolean {
  if (namesTolerance || !(share <= SINGLE_ROUNDING)) return false;
  return space.least(Number(unfolded.every((value) => Math.fround(value) === value))) === 1;
}

export function isAnswer(
  request: SolveRequest,
  { ending, residual, error, inconsistency }: Evidence,
): boolean {
  if (residual.worst <= request.tolerance) return true;
  const isAtLimit = ending.kind === 'rounding' && !inconsistency;
  return isAtLimit && !request.namesTolerance && error < MEANINGFUL_ERROR;
}

/** Whether no other method could do much better. */
export function isFinal(request: SolveRequest, found: Evidence): boolean {
  const { ending, residual, error, inconsistency } = found;
  if (inconsistency || ending.kind === 'max-iterations') return true;
  const isAccurate = request.namesTolerance || error <= GOOD_ERROR;
  if (residual.worst <= request.tolerance) return isAccurate;
  return ending.kind === 'rounding' && !ending.attainable && isAccurate;
}
