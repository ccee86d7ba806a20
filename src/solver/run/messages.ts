// What a failed solve tells its user.

import type { AcceleratorReport } from '../../accelerators/accelerator.js';
import { terms } from '../../terms.js';
import type { SolveRequest, SolverOptions } from '../options.js';
import type { Ending } from './driver.js';
import type { Method, Status } from './result.js';
import { GOOD_ERROR } from './verdict.js';

const STATUSES: Record<Ending['kind'], Status> = {
  converged: 'converged',
  'max-iterations': 'max-iterations',
  diverged: 'diverged',
  breakdown: 'breakdown',
  stalled: 'stagnated',
  slow: 'stagnated',
  rounding: 'stagnated',
  singular: 'stagnated',
  inconsistent: 'inconsistent',
};

const CAUSES = 'check for missing boundary conditions or repeated equations';
const NEARLY_SINGULAR = `A is singular, or too nearly so for double precision: ${CAUSES}.`;

export const TINY_ENTRIES = {
  factored: 'much of x lay below its own error, so A was factored to get those entries right',
  get left(): string {
    return `much of x lies below its own error; if those tiny entries matter, use ${terms.iteration('direct')}`;
  },
};

/** What the caller of a converged solve should know of its accuracy. */
export function accuracyNotes(
  { tolerance, namesTolerance }: SolveRequest,
  worst: number,
  error: number,
): string[] {
  const estimate = `the relative error of x is estimated at ${error.toExponential(0)}`;
  if (worst > tolerance) {
    return [
      `the residual stopped at ${worst.toExponential(0)}, the limit of rounding; ${estimate}`,
    ];
  }
  return error > GOOD_ERROR && !namesTolerance ? [`A is ill-conditioned: ${estimate}`] : [];
}

export function statusOf(ending: Ending): Status {
  return STATUSES[ending.kind];
}

/** Completes a sentence that starts with the method's name. */
export function describeEnding(ending: Ending): string {
  switch (ending.kind) {
    case 'breakdown':
      return `broke down (${ending.cause})`;
    case 'max-iterations':
      return 'reached the iteration limit';
    case 'slow':
      return 'converged too slowly';
    case 'rounding':
      return 'reached the limit of rounding';
    case 'singular':
      return 'found no x that rounding leaves any meaning in';
    default:
      return ending.kind;
  }
}

export function momentumNotes({ momentumDropped, corrections }: AcceleratorReport): string[] {
  if (momentumDropped) return ['the residual grew under momentum, so the momentum was dropped'];
  return corrections ? ['the residual grew, so the estimate of the spectrum was corrected'] : [];
}

export interface Failure {
  readonly label: string;
  readonly ending: Ending;
  readonly iterations: number;
  readonly residual: number;
  /** The larger of the residual and the row-scaled one. */
  readonly worst: number;
  readonly tolerance: number;
  /** From `mismatchOf`. It takes the place of other advice. */
  readonly mismatch?: string;
}

/** `otherwise` is the advice for a method that cannot solve the problem. */
export function explainFailure(failure: Failure, otherwise: string): string {
  const { label, ending, iterations, residual, worst, tolerance } = failure;
  const scaled =
    worst > residual ? ` (${worst.toExponential(1)} with the rows scaled to one size)` : '';
  const facts =
    `${label} ${describeEnding(ending)} after ${iterations} iteration${iterations === 1 ? '' : 's'}, with a best ` +
    `residual of ${residual.toExponential(1)}${scaled} against a tolerance of ${tolerance.toExponential()}`;
  if (ending.kind === 'singular') return `${facts}. ${NEARLY_SINGULAR}`;
  if (ending.kind === 'rounding') {
    return `${facts}. Double precision allows little more for this system: ${terms.nameTolerance} ${(2 * worst).toExponential(0)} or more.`;
  }
  const usual =
    ending.kind === 'max-iterations'
      ? `Raise ${terms.iterationLimit}, or use a stronger iteration.`
      : otherwise;
  return `${facts}. ${failure.mismatch ?? usual}`;
}

/** Why an iteration and its accelerator do not suit each other, where that is known. */
export function mismatchOf(
  { iteration, accelerator }: Method,
  misleadsCg: boolean,
): string | undefined {
  if (misleadsCg) {
    return (
      `${accelerator.name.toUpperCase()} relies on a symmetric iteration, and this one is not: use ${terms.accelerator('gmres')}, or a symmetric iteration ` +
      `such as ${terms.symmetricSweeps} or a cycle with equal sweeps before and after.`
    );
  }
  const isUndamped = iteration.name === 'jacobi' && Number(iteration.damping) > 2 / 3 + 1e-6;
  const isHeldBack = accelerator.momentumDropped || (accelerator.spectrum?.[0] ?? 0) < -0.5;
  return isUndamped && accelerator.name === 'nesterov' && !accelerator.applications && isHeldBack
    ? `Momentum gains little while Jacobi's eigenvalues reach below -1/3: lower the ${terms.option('damping')} to 2/3 or less.`
    : undefined;
}

export function adviceFor({ iteration, accelerator }: Method, options: SolverOptions): string {
  if (iteration.zeroPivots) return `A is singular, and b appears to have no solution: ${CAUSES}.`;
  if (iteration.name === 'direct') {
    return ['cg', 'minres'].includes(accelerator.name)
      ? `If A is indefinite, so are its factors: use ${terms.accelerator('gmres')}. Otherwise ${NEARLY_SINGULAR}`
      : NEARLY_SINGULAR;
  }
  if (options.iteration || options.accelerator) {
    return `Leave the iteration and the accelerator to the automatic choice, or use ${terms.accelerator('gmres')} with a stronger iteration.`;
  }
  if (iteration.name === 'richardson') {
    return 'Give it a preconditioner, as iteration: { apply(r, e) }, or build a SparseMatrix.';
  }
  return `If A is singular, b may have no solution: ${CAUSES}. If A is elastic, pass ${terms.option('coordinates')} or ${terms.option('nearNullSpace')}.`;
}

function noSolution(components: number): string {
  const where =
    components === 1 ? 'a connected set of unknowns' : `${components} connected sets of unknowns`;
  return `b has no solution: A is singular, since its rows sum to zero on ${where} with no fixed value`;
}

export function explainImbalance(constants: readonly number[]): string {
  const largest = constants.reduce((most, c) => (Math.abs(c) > Math.abs(most) ? c : most));
  const [verb, preposition] = largest > 0 ? ['subtract', 'from'] : ['add', 'to'];
  const amount = `${constants.length > 1 ? 'a constant of up to ' : ''}${Math.abs(largest).toPrecision(4)}`;
  return (
    `${noSolution(constants.length)}. A is not symmetric, so there b must sum to zero with weights, ` +
    `such as the cells' volumes. Fix one unknown in each set, or ${verb} ${amount} ${preposition} b on it.` +
    terms.aboutResult('The result holds the solution for that b.')
  );
}

export function explainInconsistency(share: number, components: number, solved: boolean): string {
  const rest = solved
    ? terms.aboutResult('The result holds the least-squares solution.')
    : ' The rest of b is unsolved too: the method gave up, or A has more null vectors, such as the rigid motions of an unsupported body.';
  return (
    `${noSolution(components)}, and there ` +
    `b must sum to zero too. A part of b of relative size ${share.toExponential(1)} does not. Subtract ` +
    `b's mean on each set, or fix one unknown in it.${rest}`
  );
}

/** What to do when `iteration` does not fit. MPI takes multigrid alone, which takes no zero on the diagonal. */
export function memoryAdvice(iteration: string | undefined, suitsMultigrid: boolean): string {
  if (iteration === 'direct' || iteration === 'ilu') {
    return `${terms.freeMemoryOr}${terms.nameNoIteration}, and an iterative method is chosen that needs far less`;
  }
  return suitsMultigrid
    ? `${terms.freeMemoryOr}split the problem over more processes with ${terms.mpi}`
    : `${terms.freeMemoryOr}solve a smaller problem`;
}

export function explainNullVector(share: number): string {
  return (
    `b has no solution: A is singular, and a part of b of relative size ${share.toExponential(1)} lies along ` +
    `a null vector, such as a rigid motion of an unsupported body. Balance the load, or ${CAUSES}.`
  );
}
