// Elimination in a symmetric band, for the last level of a grid. As in a stencil, a row is its
// couplings and its sum, so the last pivot of a floating component is exactly zero.
import { sumPair } from '../../../common/access';
import { Real } from '../../../common/real';
import { Csr, Doubles, Span } from '../../../common/span';

/** Shares of a row's diagonal: what rounding leaves of a zero sum, of a zero pivot, and of its couplings. */
const ZERO_SUM = 2e-15;
const ZERO_PIVOT = 1e-13;
const ZERO_COUPLING = 1e-6;

/** All arrays start as zero. `couplings` and `work` go on for `pitch` more rows. */
@unmanaged
class Band {
  rows: i32;
  /** An even number above the most by which a column follows its row. */
  pitch: i32;
  /** For each row, those to the `pitch` rows after it. */
  couplings: Doubles;
  inversePivots: Doubles;
  /** The row sums while it is factored, and then the vector of a solve. */
  work: Doubles;
}

/** y ← y + factor·x, on to a whole pair. */
// @inline
function addScaled(factor: f64, x: Doubles, y: Doubles, count: i32): void {
  const factors = f64x2.splat(factor);
  for (let k = 0; k < count; k += 2)
    y.setPair(k, f64x2.add(y.pair(k), f64x2.mul(factors, x.pair(k))));
}

/** Puts each diagonal entry where its inverse pivot will be. */
export function loadBand(A: Csr, band: Band): void {
  const { indptr, indices, data } = A;
  const { pitch, couplings, inversePivots, work } = band;
  for (let row = 0; row < band.rows; row++) {
    let sum = 0.0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      const distance = indices[k] - row;
      sum += data[k];
      if (distance === 0) inversePivots[row] = data[k];
      if (distance > 0) couplings[row * pitch + distance - 1] = -data[k];
    }
    work[row] = abs(sum) > ZERO_SUM * inversePivots[row] ? sum : 0;
  }
}

/** Eliminates a range of rows, in order. Returns how many show that A is not semidefinite. */
export function factorBand(begin: i32, end: i32, band: Band): f64 {
  const { pitch, couplings, inversePivots, work } = band;
  let failures = 0;
  for (let row = begin; row < end; row++) {
    const own = couplings.from(row * pitch);
    const diagonal = inversePivots[row];
    let pivot = work[row];
    let size = 0.0;
    for (let k = 0; k < pitch; k++) {
      pivot += own[k];
      size += abs(own[k]);
    }
    const isRegular = diagonal > 0 && pivot > ZERO_PIVOT * diagonal;
    if (!isRegular && !(pivot >= -ZERO_PIVOT * diagonal && size <= ZERO_COUPLING * diagonal))
      failures++;
    const inverse = isRegular ? 1 / pivot : 0;
    inversePivots[row] = inverse;
    addScaled(inverse * work[row], own, work.from(row + 1), pitch);
    for (let k = 0; k < pitch - 2; k++) {
      const later = couplings.from((row + 1 + k) * pitch);
      if (own[k] !== 0) addScaled(inverse * own[k], own.from(k + 1), later, pitch - 2 - k);
    }
  }
  return failures;
}

/** x ← A⁻¹ b, with zero at each null pivot. */
export function solveBand(band: Band, b: Span<Real>, x: Span<Real>): void {
  const { rows, pitch, couplings, inversePivots, work } = band;
  for (let row = 0; row < rows; row++) work[row] = b[row];
  work.from(rows).clear(pitch);
  for (let row = 0; row < rows; row++) {
    addScaled(
      work[row] * inversePivots[row],
      couplings.from(row * pitch),
      work.from(row + 1),
      pitch,
    );
  }
  for (let row = rows - 1; row >= 0; row--) {
    const own = couplings.from(row * pitch);
    let sum = f64x2.splat(0);
    for (let k = 0; k < pitch; k += 2)
      sum = f64x2.add(sum, f64x2.mul(own.pair(k), work.pair(row + 1 + k)));
    work[row] = (work[row] + sumPair(sum)) * inversePivots[row];
    x[row] = <Real>work[row];
  }
}
