import { factorise } from '../../build/factor/factorisation.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { naiveMultiply, randomVector, withContext } from '../support/helpers.js';

/** A consistent right-hand side. */
export function rightSide(A, seed = 1) {
  return naiveMultiply(A, randomVector(A.size, seed));
}

/** Calls `solve(b, x)` on heap copies, and returns x. */
export function applied(arena, solve, b, precision = 'f64') {
  const input = arena.copyOf(precision, b);
  const output = arena.copyOf(precision, new Float64Array(b.length).fill(Number.NaN));
  solve(input, output);
  return Float64Array.from(output.view());
}

/** One substitution with the factors of A, with no refinement to hide their faults. */
export function solveOnce(A, b, { symmetric = false, threads = 1, precision, transposed } = {}) {
  return withContext(threads, (context) => {
    const result = factorise(context, uploadCsr(context.arena, A), { symmetric, precision });
    const { kind, factors } = result;
    const x = applied(
      context.arena,
      (input, output) => factors.solve(input, output, transposed),
      b,
    );
    return { x, factors, kind, precision: result.precision, ...result.plan?.().strategy };
  });
}
