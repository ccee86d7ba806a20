// What the fixed-point maps share.
import { seededRandom } from '../../src/random.js';

export type Vector = Float64Array;

export interface FixedPointMap {
  step(x: Vector, next: Vector): void;
  x0: Vector;
  /** For a map with several fixed points: lower is better. */
  objective?(x: Vector): number;
}

/** Draws the data and the start. */
export type MapRecipe = (draw: Draws) => FixedPointMap;

export interface Draws {
  uniform(low?: number, high?: number): number;
  normal(): number;
}

export function drawsFrom(seed: number): Draws {
  const random = seededRandom(seed);
  return {
    uniform: (low = 0, high = 1) => low + (high - low) * random(),
    normal: () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random()),
  };
}

export function fill(target: Vector, entry: (i: number) => number): Vector {
  for (let i = 0; i < target.length; i++) target[i] = entry(i);
  return target;
}

export function vector(length: number, entry: (i: number) => number): Vector {
  return fill(new Float64Array(length), entry);
}

export function matrix(rows: number, columns: number, entry: (i: number, j: number) => number) {
  return Array.from({ length: rows }, (_, i) => vector(columns, (j) => entry(i, j)));
}

export function sum(count: number, term: (i: number) => number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += term(i);
  return total;
}

export function dot(x: Vector, y: Vector): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

export function times(A: Vector[], x: Vector): Vector {
  return vector(A.length, (i) => dot(A[i], x));
}

export function transposed(A: Vector[]): Vector[] {
  return matrix(A[0].length, A.length, (i, j) => A[j][i]);
}

/** The inverse of a positive definite matrix, by Gauss-Jordan elimination. */
export function inverse(A: Vector[]): Vector[] {
  const rows = A.map((row) => row.slice());
  for (const [k, pivotRow] of rows.entries()) {
    const pivot = pivotRow[k];
    pivotRow[k] = 1;
    fill(pivotRow, (j) => pivotRow[j] / pivot);
    for (const row of rows.filter((other) => other !== pivotRow)) {
      const multiple = row[k];
      row[k] = 0;
      fill(row, (j) => row[j] - multiple * pivotRow[j]);
    }
  }
  return rows;
}

export function shrink(value: number, by: number): number {
  return Math.sign(value) * Math.max(0, Math.abs(value) - by);
}

/** The sum over the four neighbours of a point of a square grid, with zeros beyond it. */
export function neighbours(u: Vector, side: number, i: number): number {
  const column = i % side;
  const across = (column > 0 ? u[i - 1] : 0) + (column < side - 1 ? u[i + 1] : 0);
  return across + (i >= side ? u[i - side] : 0) + (i + side < u.length ? u[i + side] : 0);
}
