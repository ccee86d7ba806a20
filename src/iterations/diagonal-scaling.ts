// What the smoothers that scale a residual by a diagonal have in common.
import { bytesOf, type SplitMatrix } from '../operators/sparse/sliced.js';
import type { Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { profile } from '../runtime/profile.js';
import type { Team } from '../runtime/team.js';
import type { Sweeper } from './smoother.js';

/** The slices in a block of a pass over vectors alone. */
const GRAIN = 4096;

/** A vector for this matrix, with arbitrary contents. */
export function vectorFor({ diagonal }: SplitMatrix, { arena }: Context): Vector {
  return arena.uninitialized(diagonal.type, diagonal.length);
}

/** r ← b - A x, in the precision of the matrix. */
export function takeResidual(
  { parts, diagonal }: SplitMatrix,
  team: Team,
  b: Vector,
  x: Vector,
  r: Vector,
): void {
  profile.moves(parts.bytes + bytesOf(diagonal, b, x, r));
  team.run(kernels('smoothers', r.type).residual, parts.count, parts.grain, {
    matrix: parts,
    diagonal,
    b,
    x,
    r,
  });
}

/** weights ← numerator / divisors, or 0 where the divisor is. It may work in place. */
export function invert(numerator: number, divisors: Vector, weights: Vector, team: Team): Vector {
  team.run(kernels('smoothers', weights.type).invert, weights.length / 4, GRAIN, {
    numerator,
    divisors,
    weights,
  });
  return weights;
}

/** Each row's ℓ1 norm, with the sign of its diagonal, and Gershgorin's bound on D⁻¹A. */
export function rowNorms(matrix: SplitMatrix, context: Context): { norms: Vector; bound: number } {
  const { parts, diagonal } = matrix;
  const norms = vectorFor(matrix, context);
  const bound = context.team.max(
    kernels('smoothers', norms.type).rowNorms,
    parts.count,
    parts.grain,
    { matrix: parts, diagonal, norms },
  );
  return { norms, bound };
}

/** One step of a sweep: d ← gain · W (b - A x) + keep · d, then x ← x + d. */
export interface PolynomialStep {
  readonly gain: number;
  readonly keep: number;
}

/** A sweep that is a polynomial in W A, for the diagonal W that `weights` holds. */
export function polynomialSweeper(
  matrix: SplitMatrix,
  context: Context,
  weights: Vector,
  parameters: Sweeper['parameters'],
  steps: readonly PolynomialStep[] = [{ gain: 1, keep: 0 }],
): Sweeper {
  const { team } = context;
  const { weightedStep } = kernels('smoothers', weights.type);
  const r = vectorFor(matrix, context);
  const d = steps.length > 1 ? vectorFor(matrix, context) : undefined;
  return {
    symmetric: true,
    parameters,
    sweep(b, x, fromZero) {
      steps.forEach(({ gain, keep }, index) => {
        const first = fromZero && index === 0;
        if (!first) takeResidual(matrix, team, b, x, r);
        profile.moves(bytesOf(r) * ((first ? 3 : 4) + (d ? 1 : 0) + (keep ? 1 : 0)));
        team.run(weightedStep, matrix.parts.count, GRAIN, {
          gain,
          weights,
          r: first ? b : r,
          keep,
          d,
          fromZero: first,
          x,
        });
      });
    },
  };
}
