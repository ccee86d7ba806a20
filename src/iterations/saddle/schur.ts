// Three stand-ins for the inverse of the Schur complement S = -C - B K⁻¹ Bᵀ. Each starts from
// Ŝ = -C - B D⁻¹ Bᵀ, where D is K's diagonal.

import { InputError } from '../../errors.js';
import { sampleRowSums } from '../../operators/sparse/row-sums.js';
import type { HeapCopy } from '../../operators/sparse/snapshot.js';
import type { Context } from '../../runtime/context.js';
import { kernels } from '../../runtime/kernels.js';
import { LocalSpace } from '../../runtime/vector-space.js';
import { BLOCK_ENTRIES, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import type { Steps } from '../../steps.js';
import { terms } from '../../terms.js';
import type { SetupContext } from '../iteration.js';
import { setUpBlock } from '../multigrid/algebraic/setup.js';
import { skewnessOf } from '../multigrid/algebraic/units.js';
import type { BlockCycle } from '../multigrid/block-cycle.js';
import {
  type Blocks,
  blockOf,
  condense,
  type Doubles,
  putBlock,
  subtractProduct,
  takeBlock,
} from './blocks.js';

/** A λ below this adds nothing on any mesh that fits. */
const LEAST_MASS = 1e-5;
/** D⁻¹ takes no account of neighbours, so Ŝ's diagonal is about this share of the true one. */
const DIAGONAL_SHARE = 0.5;
/** Constraints that touch a smaller share of the unknowns lie on surfaces. A pressure touches them all. */
const MOST_SURFACE_SHARE = 0.4;
/** A penalty of this many times the diagonal holds a constraint well, and multigrid hardly feels it. */
const PENALTY = 4;
/** K's skewness times the cells along a side is like a Reynolds number. Past this, convection rules S. */
const LEAST_CONVECTION = 5;
/** Above this λ, the time step rules it instead. */
const MOST_STEADY_MASS = 0.05;

/** A constant's energy in Ŝ, over its diagonal's trace, is worth a term of its own between rounding and this. */
const CONSTANT_ENERGY = { least: 1e-12, most: 0.01 };

export interface SaddleMatrix {
  readonly symmetric: boolean | undefined;
  readonly A: HeapCsr;
  readonly blocks: Blocks;
  /** Bᵀ, by which the dual correction enters the primal residual. A stand-in may scale it. */
  readonly coupling: HeapCsr;
  /** Whether the stand-in must be symmetric and positive definite. */
  readonly isDefinite: boolean;
}

export interface SchurInverse {
  readonly name: 'diagonal' | 'augmented' | 'commutator';
  /** For the primal block that goes with it. */
  readonly primalCycle: BlockCycle;
  readonly dualCycle?: BlockCycle;
  /** p ← S⁻¹ r, roughly. It uses up r. */
  apply(r: Doubles, p: Doubles): void;
}

/**
 * Writes `share` over Ŝ's diagonal. A multiplier that constrains only other multipliers, as one for
 * the mean pressure does, has none, and gets that of its own Schur complement.
 */
function invertDiagonal({ arena, team }: Context, S: HeapCsr, share: number, positive: boolean) {
  const weights = arena.uninitialized('f64', S.rows);
  team.run(kernels('rows').invertRowDiagonal, S.rows, rowGrain(S), { A: S, weights });
  const [indptr, indices, data, inverses] = [
    S.indptr.view(),
    S.indices.view(),
    S.data.view(),
    weights.view(),
  ];
  let isComplete = true;
  const completed = inverses.map((inverse, row) => {
    if (inverse !== 0) return inverse;
    isComplete &&= indptr[row] === indptr[row + 1];
    let sum = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) sum -= data[k] ** 2 * inverses[indices[k]];
    return sum === 0 ? 0 : 1 / sum;
  });
  inverses.set(completed.map((inverse) => share * (positive ? Math.abs(inverse) : inverse)));
  return { weights, isComplete };
}

function weigh({ team }: Context, weights: Doubles, x: Doubles, out: Doubles): void {
  team.run(kernels('rows').scaleRows, out.length, BLOCK_ENTRIES, { weights, x, out });
}

/** Whether C is zero, so that the constraints hold exactly. */
function isUnstabilised({ dual, inverses }: Blocks): boolean {
  const inverseOf = inverses.view();
  return dual.rows.view().every((row) => inverseOf[row] === 0);
}

function touchedShare({ rows, indptr }: HeapCsr): number {
  const starts = indptr.view();
  let touched = 0;
  for (let row = 0; row < rows; row++) if (starts[row + 1] > starts[row]) touched++;
  return touched / rows;
}

/**
 * For supports, ties and contact, without which K is often singular. K + Bᵀ W B is not, and for a
 * large penalty W the inverse of its Schur complement is near -W (Golub and Greif, 2003).
 */
function* augmented(
  context: SetupContext,
  matrix: SaddleMatrix,
  S: HeapCopy,
): Steps<SchurInverse | undefined> {
  const { A, blocks } = matrix;
  const { weights } = invertDiagonal(context, S.csr, PENALTY, false);
  const K = context.arena.scoped((scratch) => {
    const penalties = scratch.zeros('f64', A.rows);
    putBlock(context, blocks.dual, weights, penalties);
    return condense(context, A, blocks.primal, penalties);
  });
  if (!K) return undefined;
  S.arena.dispose();
  if (matrix.isDefinite) new LocalSpace(context, weights.length).copy(weights, weights, -1);
  // The penalty adds Bᵀ W times the constraints' residual to K's, and that is -Bᵀ p again.
  const { data, nonzeros } = matrix.coupling;
  new LocalSpace(context, nonzeros).copy(data, data, 2);
  const primalCycle = yield* setUpBlock(K, context);
  return { name: 'augmented', primalCycle, apply: (r, p) => weigh(context, weights, r, p) };
}

/**
 * For flow with convection: -Ŝ⁻¹ (B D⁻¹ K D⁻¹ Bᵀ) Ŝ⁻¹, the least-squares commutator (Elman, Howle,
 * Shadid, Shuttleworth and Tuminaro, 2006).
 */
function* commutator(
  context: SetupContext,
  { A, blocks, coupling }: SaddleMatrix,
  K: HeapCopy,
  S: HeapCopy,
): Steps<SchurInverse> {
  const { primal, dual } = blocks;
  const B = blockOf(context, A, dual, primal).csr;
  const [inverses, u, zero] = [0, 1, 2].map(() => context.arena.zeros('f64', primal.rows.length));
  takeBlock(context, primal, blocks.inverses, inverses);
  const dualCycle = yield* setUpBlock(S, context);
  const primalCycle = yield* setUpBlock(K, context);
  return {
    name: 'commutator',
    primalCycle,
    dualCycle,
    apply(r, p) {
      dualCycle.apply(r, r);
      subtractProduct(context, zero, coupling, r, u);
      weigh(context, inverses, u, u);
      primalCycle.multiply(u, u);
      weigh(context, inverses, u, u);
      subtractProduct(context, zero, B, u, r);
      dualCycle.apply(r, p, -1);
    },
  };
}

/**
 * Fixing one pressure leaves a constant pressure all but null, and GMRES stalls until it has found that.
 * So this solves for the constant apart, if there is such a need.
 */
function constantTerm(
  context: Context,
  S: HeapCsr,
  weights: Doubles,
  isDefinite: boolean,
): SchurInverse['apply'] | undefined {
  const space = new LocalSpace(context, S.rows);
  const ones = space.create('f64').as('f64');
  ones.view().fill(1);
  const energy = context.arena.scoped((scratch) => {
    const out = scratch.uninitialized('f64', S.rows);
    return context.team.run(kernels('rows').multiplyRows, S.rows, rowGrain(S), {
      A: S,
      x: ones,
      out,
    });
  });
  const trace = weights
    .view()
    .reduce((sum, weight) => sum + (weight && DIAGONAL_SHARE / Math.abs(weight)), 0);
  const share = Math.abs(energy) / trace;
  if (!(share > CONSTANT_ENERGY.least && share < CONSTANT_ENERGY.most)) return undefined;
  const inverse = DIAGONAL_SHARE / (isDefinite ? Math.abs(energy) : energy);
  return (r, p) => space.add(inverse * space.dot(ones, r), ones, p);
}

/**
 * S is near Ŝ's diagonal where K is like a Laplacian, as in Stokes flow, and near Ŝ / λ where D⁻¹K has
 * no eigenvalue below λ, its `mass`, as in Darcy flow or a short time step. The sum of the two
 * inverses serves both (Cahouet and Chabard, 1988).
 */
function* diagonal(
  context: SetupContext,
  { isDefinite }: SaddleMatrix,
  K: HeapCopy,
  S: HeapCopy,
  mass: number,
): Steps<SchurInverse> {
  const share = DIAGONAL_SHARE * (1 - 0.9 * mass);
  const { weights, isComplete } = invertDiagonal(context, S.csr, share, isDefinite);
  const dualCycle = mass > LEAST_MASS && isComplete ? yield* setUpBlock(S, context) : undefined;
  const addConstant =
    isComplete && !dualCycle ? constantTerm(context, S.csr, weights, isDefinite) : undefined;
  S.arena.dispose();
  const sign = isDefinite ? Math.sign(dualCycle?.cycle.system.scale ?? 1) : 1;
  const space = new LocalSpace(context, weights.length);
  return {
    name: 'diagonal',
    primalCycle: yield* setUpBlock(K, context),
    dualCycle,
    apply(r, p) {
      weigh(context, weights, r, p);
      addConstant?.(r, p);
      if (!dualCycle) return;
      dualCycle.apply(r, r, sign * mass);
      space.add(1, r, p);
    },
  };
}

function isConvective(context: Context, K: HeapCsr, S: HeapCsr): boolean {
  if (skewnessOf(context, K) * Math.cbrt(K.rows) < LEAST_CONVECTION) return false;
  // Multigrid cannot take an Ŝ with a zero on its diagonal.
  return context.arena.scoped(
    (arena) => invertDiagonal({ ...context, arena }, S, 1, false).isComplete,
  );
}

export function* setUpSchurInverse(
  context: SetupContext,
  matrix: SaddleMatrix,
): Steps<SchurInverse> {
  const { A, blocks, coupling, symmetric, isDefinite } = matrix;
  const S = condense(context, A, blocks.dual, blocks.inverses);
  if (!S) {
    throw new InputError(
      `${terms.method('saddlePoint')}: a dense column makes the Schur complement dense; use ${terms.iteration('direct')}`,
    );
  }
  yield;
  const isExact = isUnstabilised(blocks);
  if (isExact && touchedShare(coupling) < MOST_SURFACE_SHARE) {
    const penalised = yield* augmented(context, matrix, S);
    if (penalised) return penalised;
  }
  const K = blockOf(context, A, blocks.primal, blocks.primal);
  const mass = Math.min(1, 2 * sampleRowSums(K.csr).imbalance);
  const isSteadyFlow = isExact && !symmetric && !isDefinite && mass < MOST_STEADY_MASS;
  return isSteadyFlow && isConvective(context, K.csr, S.csr)
    ? yield* commutator(context, matrix, K, S)
    : yield* diagonal(context, matrix, K, S, mass);
}
