import type { Complex } from '../dense/complex.js';
import { eigenvalues } from '../dense/eigenvalues.js';

/** An approximate eigenvalue of T, and its vector's residual relative to the value. */
export interface RitzValue {
  readonly value: Complex;
  readonly error: number;
}

/** A direction d and its image T d. */
export interface Pair {
  readonly direction: Float64Array;
  readonly image: Float64Array;
}

function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

function combine(a: number, x: Float64Array, b: number, y: Float64Array): void {
  for (let i = 0; i < x.length; i++) y[i] = a * x[i] + b * y[i];
}

/** Makes the images orthonormal in place, and leaves out pairs that add less than `noise`. */
function orthonormalize(pairs: readonly Pair[], noise: number): Pair[] {
  const kept: Pair[] = [];
  for (const { direction, image } of pairs) {
    const before = dot(image, image);
    for (const other of kept) {
      const share = dot(image, other.image);
      combine(-share, other.image, 1, image);
      combine(-share, other.direction, 1, direction);
    }
    const after = dot(image, image);
    if (!(after > noise * noise * before)) continue;
    combine(0, image, 1 / Math.sqrt(after), image);
    combine(0, direction, 1 / Math.sqrt(after), direction);
    kept.push({ direction, image });
  }
  return kept;
}

function solveDense(matrix: number[][], right: number[]): number[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  const size = rows.length;
  for (let j = 0; j < size; j++) {
    let pivot = j;
    for (let i = j + 1; i < size; i++)
      if (Math.abs(rows[i][j]) > Math.abs(rows[pivot][j])) pivot = i;
    [rows[j], rows[pivot]] = [rows[pivot], rows[j]];
    rows[j][j] ||= 1e-30;
    for (let i = 0; i < size; i++) {
      const multiple = i === j ? 0 : rows[i][j] / rows[j][j];
      for (let k = j; k <= size && multiple !== 0; k++) rows[i][k] -= multiple * rows[j][k];
    }
  }
  return rows.map((row, i) => row[size] / row[i]);
}

/** The real part, and any imaginary part, of the eigenvector for μ: one inverse iteration. */
function eigenvector(matrix: number[][], mu: Complex): number[][] {
  const size = matrix.length;
  const shifted = matrix.map((row, i) => row.map((entry, j) => (i === j ? entry - mu.re : entry)));
  const start = matrix.map((_, i) => 1 / (i + 1.5));
  if (mu.im === 0) return [solveDense(shifted, start)];
  const diagonal = (i: number, entry: number): number[] =>
    start.map((_, j) => (i === j ? entry : 0));
  const stacked = solveDense(
    [
      ...shifted.map((row, i) => [...row, ...diagonal(i, mu.im)]),
      ...shifted.map((row, i) => [...diagonal(i, -mu.im), ...row]),
    ],
    [...start, ...start],
  );
  return [stacked.slice(0, size), stacked.slice(size)];
}

function quadraticForm(matrix: number[][], u: number[]): number {
  return matrix.reduce(
    (sum, row, i) => sum + u[i] * row.reduce((part, entry, j) => part + entry * u[j], 0),
    0,
  );
}

/**
 * Harmonic Ritz values of T on the span of the directions, one of each conjugate pair. They are the
 * reciprocals of Ritz values of T⁻¹, so none lies spuriously near 0. The pairs are overwritten.
 */
export function harmonicRitzValues(pairs: readonly Pair[], noise: number): RitzValue[] {
  const basis = orthonormalize(pairs, noise);
  const inverse = basis.map(({ image }) => basis.map(({ direction }) => dot(image, direction)));
  const gram = basis.map((left) => basis.map((right) => dot(left.direction, right.direction)));
  return eigenvalues(inverse)
    .filter((mu) => mu.im >= 0 && (mu.re !== 0 || mu.im !== 0))
    .map((mu) => {
      const parts = eigenvector(inverse, mu);
      const length = parts.flat().reduce((sum, entry) => sum + entry * entry, 0);
      const stretched = parts.reduce((sum, part) => sum + quadraticForm(gram, part), 0);
      const square = mu.re ** 2 + mu.im ** 2;
      const error = Math.sqrt(Math.max(0, stretched / (length * square) - 1));
      return { value: { re: mu.re / square, im: mu.im / square }, error };
    });
}
