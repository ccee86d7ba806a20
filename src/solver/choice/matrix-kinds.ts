// What the properties of a matrix say of the methods that suit it.
import type { MatrixFacts } from './facts.js';

/** Multigrid is at its best where few couplings have the diagonal's sign. */
const MOST_POSITIVE_SHARE = 0.1;
/** Quadratic elements and poor meshes stay below this, and the square of a Laplacian is above it. */
const SECOND_ORDER_SHARE = 0.22;
/** Up to this dominance, a diagonal of both signs only means equations of either sign. */
const MOST_DOMINANCE = 1.01;
/** Taylor-Hood elements in 3D have the fewest pressures, at 4% of their unknowns. */
const FEW_CONSTRAINTS = 0.035;
/** Row sums further below zero than this come from waves, or from unknowns in mixed units. */
const LEAST_ROW_SUM = -5e-4;
/** Rows that sum to this share of their magnitudes leave Jacobi and CG about 90 steps. */
const DOMINANT_ROW_SUM = 0.01;
/** Entries of random signs leave sums that differ widely: the lower quartile is half the median, or less. */
const LEAST_EVENNESS = 0.7;
/** A mesh of any order in 3D stays below 2, and a random graph of degree 3 reaches it. */
const NETWORK_EXPANSION = 2.2;
/** A tree has 3 entries a row, and a random graph that fills in badly 4. */
const MOST_TREE_LENGTH = 3.5;
/** Edge and face elements have 0.1 to 0.3, and nodal elements only rounding. */
const LEAST_IMBALANCE = 0.05;

/** Whether some rows are constraints, which no smoother can relax. */
export function hasConstraints({ diagonal, dominance }: MatrixFacts): boolean {
  return diagonal === 'zero' || (diagonal === 'mixed' && dominance > MOST_DOMINANCE);
}

/** Whether they are too few to be a pressure, and so hold or tie a body that multigrid may suit. */
export function hasFewConstraints({ symmetric, constraintShare }: MatrixFacts): boolean {
  return symmetric && constraintShare < FEW_CONSTRAINTS;
}

export function isPositivelyCoupled({ positiveShare }: MatrixFacts): boolean {
  return positiveShare >= MOST_POSITIVE_SHARE;
}

export function isLikeDiffusion(matrix: MatrixFacts): boolean {
  return (
    !hasConstraints(matrix) && !isPositivelyCoupled(matrix) && matrix.rowSums.low > LEAST_ROW_SUM
  );
}

/** Whether it is symmetric and of second order, so that piecewise constants make a fair coarse level. */
export function isSecondOrder({ symmetric, positiveShare, rowSums }: MatrixFacts): boolean {
  return symmetric && positiveShare < SECOND_ORDER_SHARE && rowSums.low > LEAST_ROW_SUM;
}

/** The share of a typical row that a constant keeps, as a mass term gives it, or 0. */
export function massOf({ rowSums, positiveShare }: MatrixFacts): number {
  const isByChance =
    positiveShare > MOST_POSITIVE_SHARE && rowSums.low < LEAST_EVENNESS * rowSums.imbalance;
  return isByChance ? 0 : Math.max(0, rowSums.low);
}

/** Whether even a constant is far from null, as after a short time step. */
export function isDominant(matrix: MatrixFacts): boolean {
  return massOf(matrix) > DOMINANT_ROW_SUM;
}

/** Whether every row is a few steps from every other. Jacobi is quick there, and coarse levels fill in. */
export function isNetwork(matrix: MatrixFacts): boolean {
  return matrix.expansion() > NETWORK_EXPANSION;
}

/** Whether the unknowns have signs of their own, as on edges, so that a constant is no smooth error. */
export function isOriented(matrix: MatrixFacts): boolean {
  const { symmetric, positiveShare, rowSums } = matrix;
  const isMixed = positiveShare > 2 * MOST_POSITIVE_SHARE;
  return symmetric && isMixed && rowSums.imbalance > LEAST_IMBALANCE && matrix.blockSize() === 1;
}

/** Whether each node has three shifts, which together cost no energy. */
export function isSolid(matrix: MatrixFacts): boolean {
  return (
    matrix.symmetric && matrix.rowSums.imbalance < DOMINANT_ROW_SUM && matrix.blockSize() === 3
  );
}

/** Whether the graph has so few loops that a factor hardly fills in, however wide its level sets are. */
export function isTreeLike({ meanLength }: MatrixFacts): boolean {
  return meanLength < MOST_TREE_LENGTH;
}
