// Solves with one real, square operator, and with its transpose.
import type { Operator } from '../operators/operator.js';
import { SparseMatrix } from '../operators/sparse/matrix.js';
import type { Steps } from '../steps.js';
import { isDistributed } from './distributed.js';
import { canSolveTogether, solveTogether } from './many.js';
import type { SolveRequest } from './options.js';
import type { Polyalgorithm } from './polyalgorithm.js';
import type { Result } from './run/result.js';
import { solveOnce } from './run/solution.js';
import { isOwnTranspose, Transpose } from './transpose.js';

export class RealSolver {
  private folded: Float64Array | undefined;
  private guess: Float64Array | undefined;
  /** The operator of the last solve, if it is of a kind that adapts guesses. */
  private earlier: Operator | undefined;
  private transpose: Transpose | undefined;

  constructor(readonly methods: Polyalgorithm) {}

  *update(operator: Operator): Steps<void> {
    this.transpose?.dispose();
    this.transpose = undefined;
    yield* this.methods.update(operator);
  }

  /** Values that were written to a matrix's `data` count as an update. */
  *followData(): Steps<void> {
    const { plan, operator } = this.methods;
    if (plan.snapshot?.isCurrent() === false)
      yield* this.update(SparseMatrix.adopt(operator as SparseMatrix));
  }

  /** A result for each request, failed or not. With `stops`, it ends at the first failure. */
  *solve(requests: readonly SolveRequest[], transposed: boolean, stops: boolean): Steps<Result[]> {
    const results: Result[] = [];
    const run = (methods: Polyalgorithm, request: SolveRequest) => this.run(methods, request);
    const isForward = !transposed || isOwnTranspose(this.methods);
    let together: (Result | undefined)[] | undefined;
    for (const [k, given] of requests.entries()) {
      const request = { ...given, onFailure: 'return' as const };
      const methods = isForward ? this.methods : k > 0 ? this.transpose?.methods : undefined;
      if (!together && k + 1 < requests.length && methods && canSolveTogether(methods, request)) {
        together = [...results, ...(yield* solveTogether(methods, requests.slice(k)))];
      }
      let result = together?.[k];
      if (!result && !isForward) {
        this.transpose ??= new Transpose(this.methods);
        result = yield* this.transpose.solve(request, run);
      }
      result ??= yield* run(this.methods, request);
      results.push(result);
      if (stops && !result.converged) break;
    }
    return results;
  }

  private *run(methods: Polyalgorithm, given: SolveRequest): Steps<Result> {
    const { operator, plan } = methods;
    let request = given;
    if (operator.foldBoundary) {
      this.folded ??= new Float64Array(operator.size);
      operator.foldBoundary(request.b, this.folded);
      request = { ...request, b: this.folded, unfolded: request.b };
    }
    if (plan.presolve || (operator.clearFixed && request.x0)) {
      this.guess ??= new Float64Array(operator.size);
      if (request.x0) this.guess.set(request.x0);
      else this.guess.fill(0);
      operator.clearFixed?.(this.guess);
      if (this.earlier && this.earlier !== operator)
        operator.adaptGuess?.(this.guess, this.earlier);
      plan.presolve?.(request.b, this.guess);
      request = { ...request, x0: this.guess };
    }
    this.earlier = operator.adaptGuess && operator;
    const steps = solveOnce(methods, request);
    return yield* isDistributed(operator) ? operator.inLockstep(steps) : steps;
  }
}
