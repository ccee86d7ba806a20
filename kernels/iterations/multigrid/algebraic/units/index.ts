// Diagonal scalings that undo a matrix's units. A scaling that is left out stands for all ones.
import { Csr, Doubles, Ints, Optional } from '../../../../common/span';
import { diagonalOf, entryOf } from '../../../../sparse/algebra/rows';

/** How far a weighted entry may be from its mirror image, relative to the diagonal. */
const SKEW: f64 = 1e-8;
const DAMPING: f64 = 0.7;

// @inline
function factorAt(factors: Optional<Doubles>, i: i32): f64 {
  return factors.exists ? factors[i] : 1;
}

/** out ← the entries of diag(left) A diag(right). */
export function scaleEntries(
  begin: i32,
  end: i32,
  A: Csr,
  left: Optional<Doubles>,
  right: Optional<Doubles>,
  out: Doubles,
): void {
  const { indptr, indices, data } = A;
  for (let i = begin; i < end; i++) {
    const factor = factorAt(left, i);
    for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
      out[k] = factor * data[k] * factorAt(right, indices[k]);
    }
  }
}

/** Writes 1 / a_ii, or with `root` the square root of its magnitude. A zero diagonal gives 1. */
export function invertDiagonal(begin: i32, end: i32, A: Csr, root: bool, out: Doubles): void {
  for (let i = begin; i < end; i++) {
    const diagonal = diagonalOf(i, A);
    out[i] = diagonal === 0 ? 1 : 1 / (root ? sqrt(abs(diagonal)) : diagonal);
  }
}

/**
 * Looks for weights that make diag(weights) A symmetric with a positive diagonal, breadth first.
 * `weights` starts at zero. Gives up at the first contradiction, or when a component's weights
 * spread wider than `widest`. Rows longer than `longest` are searched once.
 */
export function symmetrize(A: Csr, longest: i32, widest: f64, queue: Ints, weights: Doubles): i32 {
  const { indptr, indices, data } = A;
  for (let start = 0; start < A.rows; start++) {
    if (weights[start] !== 0) continue;
    const diagonal = diagonalOf(start, A);
    const first = diagonal === 0 ? 1 : 1 / diagonal;
    weights[start] = first;
    queue[0] = start;
    for (let head = 0, tail = 1; head < tail; head++) {
      const i = queue[head];
      const weight = weights[i];
      const noise = SKEW * weight * diagonalOf(i, A);
      if (noise < 0) return 0;
      for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
        const j = indices[k];
        const value = weight * data[k];
        const known = weights[j];
        const isHub = indptr[j + 1] - indptr[j] > longest;
        if (abs(value) <= noise || (known !== 0 && isHub)) continue;
        const mirror = entryOf(j, i, A);
        if (known !== 0) {
          if (abs(value - known * mirror) > noise) return 0;
          continue;
        }
        const found = value / mirror;
        const spread = abs(found / first);
        if (!(spread < widest && spread > 1 / widest)) return 0;
        weights[j] = found;
        queue[tail++] = j;
      }
    }
  }
  return 1;
}

/** Sums the relative differences of diag(weights) A from its transpose, over every `step`-th row. */
export function sampleSkewness(
  begin: i32,
  end: i32,
  step: i32,
  A: Csr,
  longest: i32,
  weights: Optional<Doubles>,
): f64 {
  const { indptr, indices, data } = A;
  let sum: f64 = 0;
  for (let i = begin * step; i < end * step; i += step) {
    for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
      const j = indices[k];
      if (indptr[j + 1] - indptr[j] > longest) continue;
      const value = abs(factorAt(weights, i) * data[k]);
      const mirror = abs(factorAt(weights, j) * entryOf(j, i, A));
      if (value > 0) sum += abs(value - mirror) / (value + mirror);
    }
  }
  return sum;
}

/** (A v)_i / (a_ii v_i), or 0 where the diagonal is. */
// @inline
function defectOf(i: i32, A: Csr, v: Optional<Doubles>): f64 {
  const { indptr, indices, data } = A;
  let sum: f64 = 0;
  let own: f64 = 0;
  for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
    const j = indices[k];
    const term = data[k] * factorAt(v, j);
    sum += term;
    if (j === i) own = term;
  }
  return own === 0 ? 0 : sum / own;
}

/** Sums the negative defects beyond `floor` of every `step`-th row, each capped at 1. */
export function sampleDeficit(
  begin: i32,
  end: i32,
  step: i32,
  A: Csr,
  v: Optional<Doubles>,
  floor: f64,
): f64 {
  let sum: f64 = 0;
  for (let i = begin * step; i < end * step; i += step) {
    sum += min(1, max(0, -defectOf(i, A, v) - floor));
  }
  return sum;
}

/** A Jacobi sweep on A v = 0, in which no entry more than halves or doubles, so v stays positive. */
export function relaxVector(
  begin: i32,
  end: i32,
  A: Csr,
  v: Optional<Doubles>,
  out: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    const change = 1 - DAMPING * defectOf(i, A, v);
    out[i] = factorAt(v, i) * min(2, max(0.5, change));
  }
}
