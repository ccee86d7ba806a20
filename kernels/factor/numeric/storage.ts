// Moves a front's factors out of the workspace, in the layout of ../front.ts.
import { Real } from '../../common/real';
import { Span } from '../../common/span';
import { frontAt, LANES, padded, Reals, STRIP, triangleColumn } from '../front';
import { frontFlops, trapezoid } from '../front-tree';
import { splat, times } from './lanes';
import { columnsToStrip, packStrip } from './strips';
import { Elimination, Workspace } from './workspace';

/** What the fronts of one task came to. */
@unmanaged
export class Tally {
  pivots: i32 = 0;
  negativePivots: i32 = 0;
  largestFront: i32 = 0;
  nonzeros: f64 = 0;
  flops: f64 = 0;
  /** The largest 1/|d| among the 1×1 pivots. */
  largestInverse: f64 = 0;
}

/** Rounds a count of numbers up to whole vectors. */
// @inline
function aligned(count: i32): i32 {
  return (count + LANES - 1) & -LANES;
}

// @inline
function factorLength(pivots: i32, rest: i32): i32 {
  return padded(rest) * pivots + aligned((pivots * (pivots + 1)) >>> 1);
}

// @inline
function listBytes(candidates: i32, symmetric: bool): i32 {
  return ((symmetric ? 4 : 8) * candidates + 15) & -16;
}

export function storedBytes(candidates: i32, pivots: i32, rest: i32, symmetric: bool): f64 {
  const numbers = <f64>factorLength(pivots, rest) * (symmetric ? 1 : 2) + aligned(2 * pivots);
  return numbers * sizeof<Real>() + listBytes(candidates, symmetric);
}

function invertPivots(w: Workspace, inverses: Reals, tally: Tally): void {
  const { pivots, couplings } = w;
  for (let j = 0; j < pivots; j++) {
    const a = <f64>w.column(j)[j];
    const b = <f64>couplings[j];
    inverses[pivots + j] = 0;
    if (b === 0) {
      inverses[j] = a === 0 ? 0 : <Real>(1 / a);
      tally.negativePivots += <i32>(a < 0);
      if (abs(1 / a) > tally.largestInverse) tally.largestInverse = abs(1 / a);
      continue;
    }
    const c = <f64>w.column(j + 1)[j + 1];
    const determinant = a * c - b * b;
    inverses[j] = <Real>(c / determinant);
    inverses[pivots + j] = <Real>(-b / determinant);
    j++;
    inverses[j] = <Real>(a / determinant);
    inverses[pivots + j] = 0;
    tally.negativePivots += determinant < 0 ? 1 : a < 0 ? 2 : 0;
  }
}

/**
 * After the last panel, gives the open front `storedBytes` and `blockBytes`, and writes its D⁻¹.
 */
export function closeFront(
  e: Elimination,
  w: Workspace,
  store: Span<u8>,
  block: Span<u8>,
  tally: Tally,
): void {
  const { symmetric } = e;
  const { candidates, pivots, size } = w;
  const rest = size - pivots;
  const front = frontAt(e.fronts, w.front);
  const rows = store.as<i32>();
  const columns = rows.from(symmetric ? 0 : candidates);
  for (let k = 0; k < candidates; k++) {
    columns[k] = w.columns[k];
    rows[k] = w.rows[k];
  }
  front.candidates = candidates;
  front.rows = rows;
  front.columns = columns;
  front.pivots = pivots;
  front.rest = rest;
  front.inverses = store.from(listBytes(candidates, symmetric)).as<Real>();
  front.lower = front.inverses.from(aligned(2 * pivots) + factorLength(pivots, 0));
  front.upper = front.lower.from(symmetric ? 0 : factorLength(pivots, rest));
  front.block = block.as<Real>();
  invertPivots(w, front.inverses, tally);
  const triangles = symmetric ? 1.0 : 2.0;
  tally.pivots += pivots;
  tally.largestFront = max(tally.largestFront, size);
  tally.nonzeros += triangles * trapezoid(pivots, rest);
  // A refused candidate costs about a pass over the front.
  tally.flops += triangles * (frontFlops(pivots, rest) + <f64>(candidates - pivots) * size);
}

/** Writes the strip of Uᵀ for the columns from `first` on, which hold D U. */
function packRows(w: Workspace, first: i32, inverses: Reals, strip: Reals): void {
  const { pivots, size } = w;
  const stride = first < w.candidates ? w.stride : w.rightStride;
  const isEven = first + STRIP <= (first < w.candidates ? w.candidates : size);
  const whole = isEven ? pivots & -LANES : 0;
  columnsToStrip(w.top(first), stride, whole, strip);
  for (let c = 0; c < STRIP && whole < pivots; c++) {
    const source = w.top(min(first + c, size - 1));
    for (let k = whole; k < pivots; k++) strip[STRIP * k + c] = first + c < size ? source[k] : 0;
  }
  for (let k = 0; k < pivots; k++) {
    const inverse = splat(inverses[k]);
    strip.setVector(STRIP * k, times(inverse, strip.vector(STRIP * k)));
    strip.setVector(STRIP * k + LANES, times(inverse, strip.vector(STRIP * k + LANES)));
  }
}

/**
 * Copies the closed front's rows of L and columns of U, by strips, counted from its first pivot.
 */
export function storeFactors(begin: i32, end: i32, e: Elimination, w: Workspace): void {
  const front = frontAt(e.fronts, w.front);
  const { pivots, inverses, lower, upper } = front;
  const pivotStrips = padded(pivots) / STRIP;
  for (let j = STRIP * begin, last = min(pivots, STRIP * end); j < last; j++) {
    const source = w.column(j);
    const column = triangleColumn(front.triangleOf(lower), pivots, j);
    column[j] = 0;
    for (let i = j + 1; i < pivots; i++) column[i] = source[i];
    if (e.symmetric) continue;
    const row = triangleColumn(front.triangleOf(upper), pivots, j);
    row[j] = 0;
    for (let i = j + 1; i < pivots; i++) row[i] = inverses[j] * w.column(i)[j];
  }
  for (let strip = max(begin, pivotStrips); strip < end; strip++) {
    const first = STRIP * (strip - pivotStrips);
    packStrip(w, pivots + first, 0, pivots, lower.from(first * pivots));
    if (!e.symmetric) packRows(w, pivots + first, inverses, upper.from(first * pivots));
  }
}
