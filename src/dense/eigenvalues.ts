// Householder reduction to Hessenberg form, then Francis's implicit double-shift QR iteration.
import type { Complex } from './complex.js';

/** The QR steps allowed for one eigenvalue or pair. Two or three are usual. */
const MOST_STEPS = 300;
/** After this many steps with no deflation, the shifts are in a cycle and need a push. */
const STALL = 10;

/**
 * The eigenvalues of a small dense real matrix, in no order. Real ones have `im` exactly 0, and
 * complex ones come as exact conjugates. All are NaN if an entry is not finite.
 */
export function eigenvalues(matrix: readonly (readonly number[])[]): Complex[] {
  let scale = 0;
  for (const row of matrix) for (const entry of row) scale = Math.max(scale, Math.abs(entry));
  if (!Number.isFinite(scale)) return matrix.map(() => ({ re: NaN, im: NaN }));
  const h = matrix.map((row) => row.map((entry) => entry / (scale || 1)));
  const size = h.length;
  for (let column = 0; column < size - 2; column++) {
    annihilate(h, column, size - 1, 0, size - 1);
  }

  const found: Complex[] = [];
  for (let last = size - 1, steps = 0; last >= 0; ) {
    const first = blockStart(h, last, steps);
    if (last - first >= 2) {
      francisStep(h, first, last, ++steps);
      continue;
    }
    if (first === last) found.push({ re: h[last][last], im: 0 });
    else
      found.push(...eigenvalues2x2(h[first][first], h[first][last], h[last][first], h[last][last]));
    last = first - 1;
    steps = 0;
  }
  return found.map(({ re, im }) => ({ re: re * scale, im: im * scale }));
}

/** Where the unreduced block that ends at `last` starts. */
function blockStart(h: number[][], last: number, steps: number): number {
  // Entries began at most 1 in size. Past MOST_STEPS the threshold doubles with each step, so the
  // iteration always ends, with the smallest perturbation that splits the block.
  const negligible = Number.EPSILON * 2 ** Math.max(0, steps - MOST_STEPS);
  let first = last;
  while (first > 0 && Math.abs(h[first][first - 1]) > negligible) first--;
  if (first > 0) h[first][first - 1] = 0;
  return first;
}

/** The eigenvalues of [[a, b], [c, d]]. */
export function eigenvalues2x2(a: number, b: number, c: number, d: number): Complex[] {
  const mean = (a + d) / 2;
  const discriminant = ((a - d) / 2) ** 2 + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  return [root, -root].map((offset) =>
    discriminant >= 0 ? { re: mean + offset, im: 0 } : { re: mean, im: offset },
  );
}

/** One QR step on the block, shifted by both eigenvalues of its last two rows. */
function francisStep(h: number[][], first: number, last: number, step: number): void {
  let [a, d] = [h[last - 1][last - 1], h[last][last]];
  let bc = h[last - 1][last] * h[last][last - 1];
  if (step % STALL === 0) {
    const push = Math.abs(h[last][last - 1]) + Math.abs(h[last - 1][last - 2]);
    d += 0.75 * push;
    a = d;
    bc = -0.4375 * push * push;
  }
  // The first column of (H - s₁)(H - s₂), from differences, which stay accurate in a cluster.
  const [top, below] = [h[first][first], h[first + 1][first]];
  const shifted = [
    (top - a) * (top - d) - bc + h[first][first + 1] * below,
    below * (top - a + (h[first + 1][first + 1] - d)),
    below * h[first + 2][first + 1],
  ];
  reflect(h, shifted, first, first, last);
  for (let column = first; column < last - 1; column++) {
    annihilate(h, column, Math.min(column + 3, last), first, last);
  }
}

/** Clears `column` below its subdiagonal, down to the row `bottom`, by a similarity. */
function annihilate(h: number[][], column: number, bottom: number, first: number, last: number) {
  const x: number[] = [];
  for (let row = column + 1; row <= bottom; row++) x.push(h[row][column]);
  reflect(h, x, column + 1, first, last);
  for (let row = column + 2; row <= bottom; row++) h[row][column] = 0;
}

/**
 * Applies to both sides of the block the reflection that maps `v`, which starts at the row `top`,
 * onto its first axis. It overwrites `v`.
 */
function reflect(h: number[][], v: number[], top: number, first: number, last: number): void {
  const length = Math.hypot(...v);
  if (length === 0) return;
  const count = v.length;
  for (let k = 0; k < count; k++) v[k] /= length;
  v[0] += v[0] < 0 ? -1 : 1;
  const weight = 1 / Math.abs(v[0]);
  for (let column = Math.max(first, top - 1); column <= last; column++) {
    let sum = 0;
    for (let k = 0; k < count; k++) sum += v[k] * h[top + k][column];
    for (let k = 0; k < count; k++) h[top + k][column] -= weight * sum * v[k];
  }
  for (let row = first; row <= Math.min(last, top + count); row++) {
    const entries = h[row];
    let sum = 0;
    for (let k = 0; k < count; k++) sum += v[k] * entries[top + k];
    for (let k = 0; k < count; k++) entries[top + k] -= weight * sum * v[k];
  }
}
