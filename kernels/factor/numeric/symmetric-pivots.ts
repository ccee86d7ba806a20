// The pivots of LDLᵀ: one diagonal entry, or failing that a 2×2 block (Duff and Reid, 1983).
import { Real } from '../../common/real';
import { Reals } from '../front';
import { ROUND_OFF } from './lanes';
import { accept, swapColumns, swapRows, updateTrial } from './trial';
import { Workspace } from './workspace';

/** What one pivot may add to an entry. A definite matrix stays below 4. */
const MOST_GROWTH: f64 = 1000;

/** Exchanges the candidates p ≤ q. */
export function swapSymmetric(w: Workspace, p: i32, q: i32): void {
  const { values, stride } = w;
  swapRows(w, p, q, p);
  values.swap(p * stride + p, q * stride + q);
  for (let i = p + 1; i < q; i++) values.swap(p * stride + i, i * stride + q);
  swapColumns(w, p, q, q + 1);
}

/** Puts the panel's part of D Lᵀ for candidate j in the trial, and returns j's updated diagonal. */
function weighPanel(w: Workspace, j: i32, trial: Reals): Real {
  const { couplings, stride } = w;
  let diagonal = w.column(j)[j];
  let carried: Real = 0;
  let column = w.column(w.panelStart);
  for (let k = w.panelStart, end = w.pivots; k < end; k++, column = column.from(stride)) {
    const l = column[j];
    const coupling = couplings[k];
    let weight = column[k] * l + carried;
    if (coupling !== 0) weight += coupling * column[stride + j];
    carried = coupling * l;
    trial[k] = weight;
    diagonal -= weight * l;
  }
  return diagonal;
}

/** Whether a pivot of this size keeps L, or else the growth of the entries, within bounds. */
// @inline
function isStable(size: f64, largest: f64, threshold: f64): bool {
  return size >= largest * threshold || size * MOST_GROWTH >= largest * largest;
}

/** Pairs the refused candidate, whose column is in the trial, with the one it is most tied to. */
function tryPair(w: Workspace, a: f64, threshold: f64): bool {
  const { pivots: p, size, trial: first } = w;
  const q = p + 1;
  if (q === w.candidates) return false;
  let partner = q;
  for (let i = q, end = w.candidates; i < end; i++) {
    if (abs(first[i]) > abs(first[partner])) partner = i;
  }
  const b = <f64>first[partner];
  if (!(abs(b) > <f64>ROUND_OFF)) return false;
  swapSymmetric(w, q, partner);
  first.swap(q, partner);
  const second = first.from(w.stride);
  const c = <f64>weighPanel(w, q, second);
  const secondLargest = <f64>updateTrial(w, q, second, q + 1);
  let firstLargest: f64 = 0;
  for (let i = q + 1; i < size; i++) firstLargest = max(firstLargest, <f64>abs(first[i]));
  const determinant = a * c - b * b;
  const bound = max(
    abs(c) * firstLargest + abs(b) * secondLargest,
    abs(b) * firstLargest + abs(a) * secondLargest,
  );
  // A block that is singular, or nearly, is left to 1×1 pivots, which can show a null space.
  if (!(abs(determinant) >= max(threshold * bound, 0.25 * b * b))) return false;
  const left = w.column(p);
  const right = w.column(q);
  const inverse = 1 / determinant;
  for (let i = q + 1; i < size; i++) {
    left[i] = <Real>((c * first[i] - b * second[i]) * inverse);
    right[i] = <Real>((a * second[i] - b * first[i]) * inverse);
  }
  left[p] = <Real>a;
  left[q] = 0;
  right[q] = <Real>c;
  w.couplings[p] = <Real>b;
  w.couplings[q] = 0;
  w.negated[p] = <Real>-a;
  w.negated[q] = <Real>-c;
  w.hasPairs = true;
  w.pivots = p + 2;
  return true;
}

export function trySymmetricPivot(w: Workspace, threshold: f64): bool {
  const { pivots: p, trial } = w;
  const diagonal = weighPanel(w, p, trial);
  const largest = updateTrial(w, p, trial, p + 1);
  // A zero pivot over a zero column passes as round-off, for `dropNullPivots` to find.
  const pivot = abs(diagonal) < ROUND_OFF ? ROUND_OFF : diagonal;
  if (!isStable(abs(pivot), largest, threshold)) return tryPair(w, diagonal, threshold);
  accept(w, pivot);
  return true;
}
