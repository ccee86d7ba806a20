// The sturdy way: R from the QR factorisation of [T; δI], so that RᵀR = TᵀT + δ²I with no digit lost to
// squaring. Singular values well below δ count as zero. δ²(RᵀR)⁻¹ keeps their vectors and all but
// removes the others, so taking it away leaves what lies in the row space.
import { combine, norm } from '../dense/vectors.js';
import { MemoryError } from '../errors.js';
import { predict } from '../factor/factorisation.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import { Arena } from '../runtime/arena.js';
import { oneThread } from '../runtime/team.js';
import { uploadCsr } from '../sparse/csr.js';
import type { Gram } from './gram.js';
import type { LeastSquaresProblem, Solution } from './problem.js';
import { refine } from './refinement.js';
import { SparseQr } from './sparse-qr.js';

/** δ over ‖A‖: a thousand times below the least singular value at a condition number of 1e9. */
const CUTOFF = 1e-12;
/** A null vector leaves about 1 of the probe, and a singular value of 1e-9 leaves 1e-6. */
const LEAST_NULL_PART = 1e-4;
const MOST_FILTERS = 10;
/** The Cholesky factor of the Gram matrix has R's pattern. Past these, QR would take many minutes. */
const MOST_FLOPS = 1e11;
const MOST_NONZEROS = 100_000_000;
/** A Cholesky flop stands for about this many of QR. */
const QR_FLOPS = 4;

export interface QrPlan {
  readonly order: Int32Array;
  readonly flops: number;
}

/** Undefined if R would be too large. */
export function planQr(gram: Gram): QrPlan | undefined {
  const N = gram.shifted(1);
  if (!N) return undefined;
  // Only the pattern matters, and these values ask for no pivoting.
  const data = N.data.fill(1);
  try {
    return new Arena().scoped((arena) => {
      const csr = uploadCsr(arena, { ...N, data });
      const { plan, prediction } = predict(
        { arena, team: oneThread },
        csr,
        { symmetric: true },
        MOST_FLOPS,
      );
      if (!plan || prediction.nonzeros > MOST_NONZEROS) return undefined;
      const order = new Int32Array(N.size);
      for (const [column, place] of plan.tree.places.entries()) order[place] = column;
      return { order, flops: QR_FLOPS * prediction.flops + 2 * gram.work };
    });
  } catch (error) {
    if (error instanceof MemoryError) return undefined;
    throw error;
  }
}

class RegularisedInverse {
  private readonly qr: SparseQr;
  readonly hasNullSpace: boolean;

  /** `ordered` is T with its columns in `order`. `deltas` has a δ for each column of T. */
  constructor(
    gram: Gram,
    ordered: SparseMatrix,
    private readonly order: Int32Array,
    private readonly deltas: Float64Array,
    damping: number,
  ) {
    this.qr = new SparseQr(
      ordered,
      Float64Array.from(order, (j) => Math.hypot(deltas[j], damping)),
    );
    this.hasNullSpace = gram.weightedNorm(this.nullPart(gram.probe())) > LEAST_NULL_PART;
  }

  apply(g: Float64Array): Float64Array {
    // The inverse multiplies the null space by 1 / δ², so that is cleared before it and after.
    return this.hasNullSpace ? this.filter(this.solve(this.filter(g))) : this.solve(g);
  }

  private solve(g: Float64Array): Float64Array {
    const { order } = this;
    const z = new Float64Array(g.length);
    for (let k = 0; k < z.length; k++) z[k] = g[order[k]];
    this.qr.solve(z);
    for (let k = 0; k < z.length; k++) g[order[k]] = z[k];
    return g;
  }

  private nullPart(z: Float64Array): Float64Array {
    return this.solve(z.map((value, j) => value * this.deltas[j] ** 2));
  }

  /** Each pass gains about four digits, until only rounding is left to remove. */
  private filter(z: Float64Array): Float64Array {
    for (let pass = 0, last = Infinity; pass < MOST_FILTERS; pass++) {
      const part = this.nullPart(z);
      const [removed, left] = [norm(part), combine(-1, part, 1, z)];
      if (!(removed < last / 10 && removed > Number.EPSILON * left)) break;
      last = removed;
    }
    return z;
  }
}

export function byQr(
  problem: LeastSquaresProblem,
  gram: Gram,
  { order }: QrPlan,
): Solution & { hasNullSpace: boolean } {
  const { tall, columnNorms, isEvenlyScaled } = gram;
  const rows = new Int32Array(tall.shape[0]).map((_, row) => row);
  const ordered = tall.submatrix(rows, order);
  const inverseFor = (sizeOf: (norm: number) => number) =>
    new RegularisedInverse(
      gram,
      ordered,
      order,
      columnNorms.map((size) => CUTOFF * (sizeOf(size) || problem.norm)),
      problem.damping,
    );
  // With a δ for each column their units do not matter, but the least norm would be a weighted one.
  const weighted = isEvenlyScaled ? undefined : inverseFor((size) => size);
  const inverse = weighted && !weighted.hasNullSpace ? weighted : inverseFor(() => problem.norm);
  return { ...refine(problem, (g) => inverse.apply(g)), hasNullSpace: inverse.hasNullSpace };
}
