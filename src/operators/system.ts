import type { Vector } from '../runtime/arena.js';
import type { Components, Move, VectorSpace } from '../runtime/vector-space.js';

export type FloatingComponents = Components;

/** The arguments of `space.move`, and then the b and r of `residual`. */
export type Advance = [
  move: Move,
  e: Vector,
  v: Vector | undefined,
  x: Vector,
  b: Vector,
  r: Vector,
];

/** The rounding of a diagonal that is a sum. It hides up to `size · x` from a residual. */
export interface DiagonalError {
  readonly size: number;
  /** About the most that this can be, relative to b. */
  readonly mostResidual: number;
}

/**
 * An operator loaded into the heap, in the layout that its iteration wants. It holds `scale · A`
 * with no rounding and does its arithmetic in f64, whatever the precision of the vectors, so the
 * residual that it computes is the caller's own.
 */
export interface System {
  readonly space: VectorSpace;
  /** Plus or minus a power of two: see `balancingScale`. */
  readonly scale: number;
  /** Whether A is symmetric, at least to rounding. Undefined if that is not known. */
  readonly symmetric: boolean | undefined;
  /** Connected sets of unknowns whose rows sum to zero, so that a constant on one is a null vector. */
  readonly floating?: FloatingComponents;
  /**
   * 1 / the largest magnitude in each row, in f64, where rows differ so much in size that a small
   * residual norm says little about the small rows. Convergence then needs the weighted norm too.
   */
  readonly rowWeights?: Vector;
  readonly diagonalError?: DiagonalError;
  /** Copies values in the caller's order into an f64 vector. */
  write(values: Float64Array, target: Vector): void;
  /** `write` to b, a copy of that to r, and b·b as the result, where one pass can do all three. */
  writeLoad?(values: Float64Array, b: Vector, r: Vector): number;
  /** Copies an f64 vector out, in the caller's order. */
  read(source: Vector, values: Float64Array): void;
  /** out ← A x, for two vectors of one precision. Returns x·out. */
  multiply(x: Vector, out: Vector): number;
  /** r ← b - A x, where b and x are f64. Returns r·r, from before r is rounded to its precision. */
  residual(b: Vector, x: Vector, r: Vector): number;
  /** r ← r - A x, for up to a batch of f64 vectors, in one pass over A. */
  subtractProducts?(xs: readonly Vector[], rs: readonly Vector[]): void;
  /** `space.move` and then `residual`, in one pass. */
  advance?(...step: Advance): number;
  /** `advance` without its norm, where that costs a sum over many processes. */
  advanceBlindly?(...step: Advance): void;
}

/**
 * The factor that makes a typical entry, such as the largest on the diagonal, positive and safe
 * for f32. It is ±1 unless the entry is far from 1, which saves a pass over the solution.
 */
export function balancingScale(entry: number): number {
  const exponent = entry === 0 ? 0 : Math.round(Math.log2(Math.abs(entry)));
  const shift = Math.abs(exponent) <= 24 ? 0 : Math.max(-1022, Math.min(1022, -exponent));
  return (entry < 0 ? -1 : 1) * 2 ** shift;
}
