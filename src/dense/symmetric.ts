// Householder reduction to tridiagonal form, then the implicit QR iteration with Wilkinson's shift.
import { combine, dot, norm } from './vectors.js';

export interface SymmetricEigen {
  /** Ascending. */
  readonly values: number[];
  /** Orthonormal, one for each value. */
  readonly vectors: Float64Array[];
}

/** Two or three steps for each eigenvalue are usual. Only a NaN could need more than this. */
const MOST_STEPS = 60;

/** All eigenpairs of a small symmetric matrix, given by its entries on and below the diagonal. */
export function symmetricEigen(
  size: number,
  entry: (i: number, j: number) => number,
): SymmetricEigen {
  const rowOf = (fill: (j: number) => number) => new Float64Array(size).map((_, j) => fill(j));
  const a = Array.from({ length: size }, (_, i) =>
    rowOf((j) => entry(Math.max(i, j), Math.min(i, j))),
  );
  const vectors = a.map((_, i) => rowOf((j) => Number(i === j)));
  const off = tridiagonalise(a, vectors);
  const diagonal = rowOf((i) => a[i][i]);
  const isCoupled = (i: number) =>
    Math.abs(off[i]) > (Number.EPSILON / 2) * (Math.abs(diagonal[i]) + Math.abs(diagonal[i + 1]));
  for (let last = size - 1; last > 0; last--) {
    for (let steps = 0; isCoupled(last - 1) && steps < MOST_STEPS; steps++) {
      let first = last - 1;
      while (first > 0 && isCoupled(first - 1)) first--;
      qrStep(diagonal, off, vectors, first, last);
    }
  }
  const order = [...diagonal.keys()].sort((i, j) => diagonal[i] - diagonal[j]);
  return { values: order.map((i) => diagonal[i]), vectors: order.map((i) => vectors[i]) };
}

/** Returns the entries beside the diagonal. The rows of `vectors` undergo the same reflections. */
function tridiagonalise(a: Float64Array[], vectors: Float64Array[]): Float64Array {
  const size = a.length;
  const off = new Float64Array(size);
  for (let k = 0; k + 1 < size; k++) {
    const v = a[k].slice(k + 1);
    off[k] = v[0];
    if (!(norm(v.subarray(1)) > 1e-150)) continue;
    off[k] = v[0] > 0 ? -norm(v) : norm(v);
    v[0] -= off[k];
    // With v·v = 2, the reflection is I - v vᵀ.
    combine(0, v, Math.SQRT2 / norm(v), v);
    const rest = a.slice(k + 1).map((row) => row.subarray(k + 1));
    const w = v.map((_, i) => dot(rest[i], v));
    combine(-dot(v, w) / 2, v, 1, w);
    const mixed = new Float64Array(size);
    rest.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j] -= v[i] * w[j] + w[i] * v[j];
      combine(v[i], vectors[k + 1 + i], 1, mixed);
    });
    for (let i = 0; i < v.length; i++) combine(-v[i], mixed, 1, vectors[k + 1 + i]);
  }
  return off;
}

function qrStep(
  d: Float64Array,
  e: Float64Array,
  vectors: Float64Array[],
  first: number,
  last: number,
): void {
  const half = (d[last - 1] - d[last]) / 2;
  const root = Math.hypot(half, e[last - 1]);
  const shift = d[last] - e[last - 1] * (e[last - 1] / (half < 0 ? half - root : half + root));
  let [x, bulge] = [d[first] - shift, e[first]];
  for (let k = first; k < last; k++) {
    const r = Math.hypot(x, bulge);
    const [c, s] = r === 0 ? [1, 0] : [x / r, bulge / r];
    if (k > first) e[k - 1] = r;
    const t = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * t;
    d[k + 1] -= s * t;
    e[k] = c * t - e[k];
    x = e[k];
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    const [p, q] = [vectors[k], vectors[k + 1]];
    for (let j = 0; j < p.length; j++) {
      const kept = p[j];
      p[j] = c * kept + s * q[j];
      q[j] = c * q[j] - s * kept;
    }
  }
}
