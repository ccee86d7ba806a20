import type { Steps } from '../steps.js';
import type { SolveRequest } from './options.js';
import type { Polyalgorithm } from './polyalgorithm.js';
import type { Result } from './run/result.js';

export function* solveTogether(
  _methods: Polyalgorithm,
  _requests: readonly SolveRequest[],
  _first: Result,
): Steps<(Result | undefined)[]> {
  yield;
  return [];
}
