// ILU(0) as a smoother. Its factors have the matrix's own layout, so they are applied on SIMD and threads.

import { Slices, type SplitMatrix } from '../operators/sparse/sliced.js';
import { randomVector } from '../random.js';
import type { Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread } from '../runtime/team.js';
import { LocalSpace } from '../runtime/vector-space.js';
import { invert, takeResidual, vectorFor } from './diagonal-scaling.js';
import { GaussSeidelSweeper } from './gauss-seidel.js';
import type { Role, Sweeper } from './smoother.js';

/** The diagonal is enlarged by each of these shares in turn, until the pivots are sound (Manteuffel, 1980). */
const SHIFTS = [0, 0.02, 0.08, 0.3, 1];
/** A longer row is a hub's. Eliminating with it would cost its length squared. */
const LONGEST_ROW = 1000;
/** Safely below 2, past which a sweep magnifies an error. */
const TOP_EIGENVALUE = 1.6;
const POWER_STEPS = 6;

/** Returns the shift that it took. If none will do, the factors are A's own parts, as in Gauss-Seidel. */
function factor(
  A: SplitMatrix,
  factors: Slices,
  weights: Vector,
  context: Context,
): number | undefined {
  const { layout, parts, diagonal } = A;
  return context.arena.scoped((arena) => {
    const ranks = arena.uninitialized('i32', layout.slices);
    const sums = arena.zeros('f64', diagonal.length);
    const [columns, entries] = [0, 1].map(() => arena.uninitialized('i32', diagonal.length + 1));
    const rankOf = ranks.view();
    let rank = 0;
    for (const spans of layout.stages.map((stage) => stage.view())) {
      for (let k = 0; k < spans.length; k += 2) {
        for (let slice = spans[k]; slice < spans[k + 1]; slice++) rankOf[slice] = rank++;
      }
    }
    const { factorSlices } = kernels('smoothers', weights.type);
    const args = {
      matrix: factors,
      diagonal,
      longest: LONGEST_ROW,
      ranks,
      scratch: { sums, columns, entries },
      weights,
    };
    const reset = (): void => factors.values.view().set(parts.values.view());
    const shift = SHIFTS.find((share) => {
      reset();
      return layout.stages.every(
        (spans) =>
          oneThread.run(factorSlices, spans.length / 2, 1, { ...args, spans, boost: 1 + share }) ===
          0,
      );
    });
    if (shift === undefined) {
      reset();
      invert(1, diagonal, weights, context.team);
    }
    return shift;
  });
}

/** The largest eigenvalue of M A, from below, by the power method. */
function largestEigenvalue(matrix: SplitMatrix, sweeps: Sweeper, { arena, team }: Context): number {
  return arena.scoped((scratch) => {
    const { type, length } = matrix.diagonal;
    const space = new LocalSpace({ arena: scratch, team }, length);
    const [zero, product] = [space.create(type), space.create(type)];
    const v = scratch.copyOf(type, randomVector(length, 1));
    let norm = 1;
    for (let step = 0; step < POWER_STEPS && norm > 0; step++) {
      takeResidual(matrix, team, zero, v, product);
      sweeps.sweep(product, v, true, false);
      norm = Math.sqrt(space.dot(v, v));
      if (norm > 0) space.copy(v, v, 1 / norm);
    }
    return norm;
  });
}

/** As a multigrid level's smoother it is damped, if it would otherwise magnify some errors. */
export function incompleteSweeper(matrix: SplitMatrix, context: Context, role: Role): Sweeper {
  const { arena, team } = context;
  const { count, grain, table, columns, values } = matrix.parts;
  const parts = new Slices(
    count,
    grain,
    table,
    columns,
    arena.uninitialized(values.type, values.length),
  );
  const weights = vectorFor(matrix, context);
  const shift = factor(matrix, parts, weights, context);
  const sweeps = new GaussSeidelSweeper({ ...matrix, parts }, team, weights, true, 1);
  const damping =
    role === 'level'
      ? TOP_EIGENVALUE / Math.max(TOP_EIGENVALUE, largestEigenvalue(matrix, sweeps, context) || 0)
      : 1;
  const r = vectorFor(matrix, context);
  const space = new LocalSpace(context, r.length);
  return {
    symmetric: true,
    parameters: { ...(shift && { shift }), ...(damping < 1 && { damping }) },
    sweep(b, x, fromZero) {
      if (fromZero) {
        sweeps.sweep(b, x, true, false);
        if (damping < 1) space.copy(x, x, damping);
        return;
      }
      takeResidual(matrix, team, b, x, r);
      sweeps.sweep(r, r, true, false);
      space.add(damping, r, x);
    },
  };
}
