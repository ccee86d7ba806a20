// The fast way: the automatic solver on the Gram matrix, which for gradients is multigrid. It squares
// the condition number and knows few null vectors, so it must first recover a known random vector.
import { combine, norm } from '../dense/vectors.js';
import { MemoryError } from '../errors.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import { withSurvey } from '../operators/sparse/snapshot.js';
import { Arena } from '../runtime/arena.js';
import { oneThread } from '../runtime/team.js';
import type { SolverOptions } from '../solver/options.js';
import type { Method } from '../solver/run/result.js';
import { createSolverSync } from '../solver/solve.js';
import type { Solver } from '../solver/solver.js';
import { multiplyTransposed } from '../sparse/algebra.js';
import type { Gram } from './gram.js';
import type { LeastSquaresProblem, Solution } from './problem.js';
import { type GramInverse, refine } from './refinement.js';

const INNER = { tolerance: 1e-10, maxIterations: 1000, onFailure: 'return' } as const;
/** A null vector leaves an error of about 1 in the probe, and less than this once in 100,000 times. */
const RECOVERED = 1e-5;
const PROBE_STEPS = 3;
/** A vector that T shrinks by this much is a null vector. */
const NULL = 1e-14;

/** Gives each row the mean of its connected set, if the rows of that sum to zero, and otherwise 0. */
function averagerFor(N: SparseMatrix): (x: Float64Array) => Float64Array {
  const floating = new Arena().scoped((arena) =>
    withSurvey(N, { arena, team: oneThread }, (survey) => survey.floating),
  );
  if (!floating) return (x) => new Float64Array(x.length);
  const { count, labels } = floating;
  // The rows that belong to no set share the first slot.
  const sizes = new Float64Array(count + 1);
  for (const label of labels) sizes[label + 1]++;
  sizes[0] = Infinity;
  return (x) => {
    const sums = new Float64Array(count + 1);
    for (let i = 0; i < x.length; i++) sums[labels[i] + 1] += x[i];
    return x.map((_, i) => sums[labels[i] + 1] / sizes[labels[i] + 1]);
  };
}

function recovers(
  problem: LeastSquaresProblem,
  gram: Gram,
  error: Float64Array,
  invert: GramInverse,
): boolean {
  const { tall } = gram;
  for (let step = 0, last = gram.weightedNorm(error); step < PROBE_STEPS; step++) {
    const g = multiplyTransposed(tall, tall.multiply(error), new Float64Array(error.length));
    combine(problem.damping ** 2, error, 1, g);
    combine(-1, invert(g), 1, error);
    const size = gram.weightedNorm(error);
    if (size <= RECOVERED) return true;
    if (!(size < last / 100)) break;
    last = size;
  }
  return false;
}

/** Undefined if the normal equations cannot be trusted, or do not fit. */
export function byNormalEquations(
  problem: LeastSquaresProblem,
  gram: Gram,
  options: SolverOptions,
): (Solution & { inner: Method }) | undefined {
  const N = gram.shifted(problem.damping ** 2);
  if (!N) return undefined;
  let solver: Solver | undefined;
  try {
    const meansOf = averagerFor(N);
    const removeMeans = (x: Float64Array): Float64Array => {
      combine(-1, meansOf(x), 1, x);
      return x;
    };
    // Squaring makes a singular value of 1e-8 look like zero, so T itself has the last word.
    const means = meansOf(gram.probe());
    if (norm(gram.tall.multiply(means)) > NULL * problem.norm * norm(means)) return undefined;
    const ready = createSolverSync(N, options);
    solver = ready;
    const invert: GramInverse = (g) =>
      removeMeans(ready.solve(removeMeans(g), { ...INNER, out: g }).x);
    if (!recovers(problem, gram, removeMeans(gram.probe()), invert)) return undefined;
    return { ...refine(problem, invert), inner: ready.method };
  } catch (error) {
    if (error instanceof MemoryError) return undefined;
    throw error;
  } finally {
    solver?.dispose();
  }
}
