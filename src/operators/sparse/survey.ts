// What kind of matrix this is, from two passes over its entries.
import type { Arena, HeapArray } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { FIXED_ROW, Tally } from '../../runtime/generated/constants.js';
import { kernels } from '../../runtime/kernels.js';
import { oneThread } from '../../runtime/team.js';
import { BLOCK_ENTRIES, denseLength, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import { checkAllFinite } from '../../validation.js';
import { balancingScale } from '../system.js';

/** Facts about a square matrix. Rows are in the caller's numbering. */
export interface Survey {
  /** To rounding, on the scale of each entry's row and column, and leaving `fixedRows` aside. */
  readonly symmetric: boolean;
  /**
   * Rows with only a diagonal whose columns other rows still use, as when Dirichlet rows are
   * replaced by identity rows. Once x is exact there, the rest of the matrix is all that acts.
   */
  readonly fixedRows: Int32Array;
  /** Their diagonal entries. */
  readonly fixedDiagonal: Float64Array;
  /** Its signs, leaving empty rows aside: 'zero' if it has any zero. */
  readonly diagonal: 'positive' | 'negative' | 'mixed' | 'zero';
  /** The first row that has a zero diagonal and is not empty, or -1. */
  readonly firstZeroDiagonal: number;
  /** The share of the rows whose diagonal is zero, or has the less common sign. */
  readonly constraintShare: number;
  readonly emptyRows: number;
  readonly denseRows: number;
  /** What the matrix is multiplied by when it is loaded: negative if most of its diagonal is. */
  readonly scale: number;
  /** The largest magnitude of a row over the smallest, where a row's is its largest entry's. */
  readonly rowRange: number;
  /** Whether the rows differ too much in size for a hierarchy in f32. */
  readonly needsDouble: boolean;
  /** Whether f32 holds every loaded entry with no rounding. */
  readonly exactInSingle: boolean;
  /** The largest Σ|off-diagonal| / |diagonal| of a row. Up to 1, the diagonal dominates. */
  readonly dominance: number;
  /** How much of a row's off-diagonal magnitude has the diagonal's sign, on average. 0 for an M-matrix. */
  readonly positiveShare: number;
  /** Connected sets of rows that all sum to zero. `labels` has each row's, from 0, or -1. */
  readonly floating: { readonly count: number; readonly labels: Int32Array } | undefined;
}

/** The root-mean-square difference between A and Aᵀ, with rows scaled to 1, that is rounding. */
export const SKEW_TOLERANCE = 1e-12;
/** Rows further apart in size than this come too near the ends of f32's range. */
export const MOST_SINGLE_RANGE = 1e15;

export function surveyMatrix(csr: HeapCsr, context: Context): Survey {
  const { arena, team } = context;
  const { rows } = csr;
  const { skewness, flagFixedRows, roundsInSingle } = kernels('survey');
  const flags = arena.uninitialized('u8', rows);
  const probes = arena.uninitialized('f64', 2 * rows);
  const tally = tallyRows(csr, flags, probes, context);

  // For random u and v, uᵀ(A - Aᵀ)v is about as large as the Frobenius norm of A - Aᵀ. That takes
  // one product, where finding each entry's mirror image would take a search.
  const skew = team.run(skewness, rows, rowGrain(csr), { A: csr, probes });
  if (!Number.isFinite(skew)) checkAllFinite('A.data', csr.data.view());
  const symmetric = Math.abs(skew) <= SKEW_TOLERANCE * Math.sqrt(csr.nonzeros);
  arena.free(probes);
  const anyFixed =
    tally[Tally.Lone] > 0 && team.run(flagFixedRows, rows, rowGrain(csr), { A: csr, flags }) > 0;
  const fixedRows = anyFixed ? rowsFlaggedFixed(flags) : new Int32Array(0);

  const filled = rows - tally[Tally.Empty];
  const coupled = filled - tally[Tally.Lone];
  const largest = Math.max(tally[Tally.Largest], tally[Tally.LargestLone]);
  const inverseSmallest = Math.max(tally[Tally.InverseSmallest], tally[Tally.InverseSmallestLone]);
  const typical = coupled > 0 ? 2 ** Math.round(tally[Tally.Exponents] / coupled) : largest;
  const scale = balancingScale(
    2 * tally[Tally.Negative] > filled - tally[Tally.Zero] ? -typical : typical,
  );
  const rowRange = largest * inverseSmallest || 1;
  const contrast = tally[Tally.Largest] * tally[Tally.InverseSmallest];
  // Scaling must not push the extreme rows out of range, where it would round them.
  const scalable = Math.abs(scale) * largest < 1e300 && inverseSmallest / Math.abs(scale) < 1e280;
  return {
    symmetric,
    fixedRows,
    fixedDiagonal: diagonalOfLoneRows(csr, fixedRows),
    diagonal: diagonalKind(tally, filled),
    firstZeroDiagonal: tally[Tally.Zero] > 0 ? rows - tally[Tally.ZeroFromEnd] : -1,
    constraintShare:
      1 -
      Math.max(tally[Tally.Negative], filled - tally[Tally.Zero] - tally[Tally.Negative]) / filled,
    emptyRows: tally[Tally.Empty],
    denseRows: tally[Tally.Dense],
    scale: scalable ? scale : Math.sign(scale),
    rowRange,
    needsDouble: losesRowSums(contrast, rows) || rowRange > MOST_SINGLE_RANGE || !scalable,
    exactInSingle:
      Math.abs(scale) === 1 &&
      team.run(roundsInSingle, csr.nonzeros, BLOCK_ENTRIES, { data: csr.data }) === 0,
    dominance: tally[Tally.Zero] > 0 ? Infinity : tally[Tally.Dominance],
    positiveShare: (1 + tally[Tally.SignedShares] / (coupled - tally[Tally.Zero])) / 2 || 0,
    floating: findFloating(csr, tally, symmetric && !anyFixed, flags, arena),
  };
}

/**
 * Rounding the entries of a stiff inclusion to f32 gives its rows random sums, which add up like the
 * root of their number. They must stay below the soft couplings that hold the inclusion in place.
 * `contrast` is between coupled rows: a diagonal-only row has no sum to lose.
 */
export function losesRowSums(contrast: number, rows: number): boolean {
  return contrast * Math.sqrt(rows) * 2 ** -24 > 0.5;
}

function tallyRows(
  csr: HeapCsr,
  flags: HeapArray<'u8'>,
  probes: HeapArray<'f64'>,
  { arena, team }: Context,
): Float64Array {
  const grain = rowGrain(csr);
  const tallies = arena.zeros('f64', Tally.Count * Math.ceil(csr.rows / grain));
  const args = { grain, dense: denseLength(csr), A: csr, flags, probes, tallies };
  team.run(kernels('survey').surveyRows, csr.rows, grain, args);
  const total = new Float64Array(Tally.Count);
  tallies.view().forEach((value, index) => {
    const field = index % Tally.Count;
    total[field] = field < Tally.Largest ? total[field] + value : Math.max(total[field], value);
  });
  return total;
}

function diagonalKind(tally: Float64Array, filled: number): Survey['diagonal'] {
  const negative = tally[Tally.Negative];
  if (tally[Tally.Zero] > 0) return 'zero';
  if (negative === 0) return 'positive';
  return negative === filled ? 'negative' : 'mixed';
}

function rowsFlaggedFixed(flags: HeapArray<'u8'>): Int32Array {
  const bits = flags.view();
  const rows: number[] = [];
  for (let row = 0; row < bits.length; row++) if (bits[row] & FIXED_ROW) rows.push(row);
  return new Int32Array(rows);
}

function diagonalOfLoneRows(csr: HeapCsr, rows: Int32Array): Float64Array {
  const indptr = csr.indptr.view();
  const data = csr.data.view();
  return Float64Array.from(rows, (row) => {
    let k = indptr[row];
    while (data[k] === 0) k++;
    return data[k];
  });
}

function findFloating(
  csr: HeapCsr,
  tally: Float64Array,
  symmetric: boolean,
  flags: HeapArray<'u8'>,
  arena: Arena,
): Survey['floating'] {
  if (tally[Tally.Roots] === 0) return undefined;
  // If every other row leads back to the first, they are all one component.
  if (tally[Tally.Followers] === csr.rows - 1)
    return { count: 1, labels: new Int32Array(csr.rows) };
  const { plantRoots, joinRows, settleRoots, labelFloating } = kernels('survey');
  const { rows } = csr;
  const grain = rowGrain(csr);
  const labels = arena.uninitialized('i32', rows);
  const counter = arena.zeros('i32', 1);
  oneThread.run(plantRoots, rows, grain, { parents: labels });
  oneThread.run(joinRows, rows, grain, { A: csr, symmetric, parents: labels });
  oneThread.run(settleRoots, rows, grain, { parents: labels, flags });
  oneThread.run(labelFloating, rows, grain, { parents: labels, flags, count: counter });
  const [count] = counter.view();
  return count > 0 ? { count, labels: labels.view().slice() } : undefined;
}
