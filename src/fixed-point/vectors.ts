// In plain JavaScript: the user's step needs arrays outside the heap, and on a few unknowns a
// kernel's call costs more than its work.
import { dot } from '../dense/vectors.js';

/** x's products with the vectors from `first` on. Four at a time are three times as fast. */
export function dots(x: Float64Array, vectors: readonly Float64Array[], first: number): number[] {
  const products: number[] = [];
  let j = first;
  for (; j + 4 <= vectors.length; j += 4) {
    const [a, b, c, d] = [vectors[j], vectors[j + 1], vectors[j + 2], vectors[j + 3]];
    let xa = 0;
    let xb = 0;
    let xc = 0;
    let xd = 0;
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      xa += value * a[i];
      xb += value * b[i];
      xc += value * c[i];
      xd += value * d[i];
    }
    products.push(xa, xb, xc, xd);
  }
  for (; j < vectors.length; j++) products.push(dot(x, vectors[j]));
  return products;
}

/** y ← y - Σ weights[j] vectors[j]. */
export function subtractAll(
  weights: readonly number[],
  vectors: readonly Float64Array[],
  y: Float64Array,
): void {
  let j = 0;
  for (; j + 4 <= vectors.length; j += 4) {
    const [a, b, c, d] = [vectors[j], vectors[j + 1], vectors[j + 2], vectors[j + 3]];
    const [wa, wb, wc, wd] = [weights[j], weights[j + 1], weights[j + 2], weights[j + 3]];
    for (let i = 0; i < y.length; i++) y[i] -= wa * a[i] + wb * b[i] + (wc * c[i] + wd * d[i]);
  }
  for (; j < vectors.length; j++) {
    const [weight, vector] = [weights[j], vectors[j]];
    for (let i = 0; i < y.length; i++) y[i] -= weight * vector[i];
  }
}
