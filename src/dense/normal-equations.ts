/** Solves the normal equations by Cholesky, and gives nearly dependent columns the weight zero. */
export function solveNormalEquations(
  gram: number[][],
  products: number[],
  cutoff: number,
): number[] {
  const size = products.length;
  const lower = gram.map((row) => [...row]);
  const weights = [...products];
  for (let j = 0; j < size; j++) {
    const root = lower[j][j] > cutoff * gram[j][j] ? Math.sqrt(lower[j][j]) : Infinity;
    lower[j][j] = root;
    weights[j] /= root;
    for (let i = j + 1; i < size; i++) {
      lower[i][j] /= root;
      weights[i] -= lower[i][j] * weights[j];
      for (let k = j + 1; k <= i; k++) lower[i][k] -= lower[i][j] * lower[k][j];
    }
  }
  for (let j = size - 1; j >= 0; j--) {
    for (let i = j + 1; i < size; i++) weights[j] -= lower[i][j] * weights[i];
    weights[j] /= lower[j][j];
  }
  return weights;
}
