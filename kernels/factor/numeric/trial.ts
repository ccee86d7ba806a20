// Within a panel, only a copy of the candidate column is brought up to date, so a refused candidate
// is still like all the columns to its right.
import { Real } from '../../common/real';
import { LANES, Reals, STRIP } from '../front';
import { flushed, larger, largestLane, minusProduct, splat, times } from './lanes';
import { Workspace } from './workspace';

/**
 * From row `first` down, trial ← column j, less the panel's columns times the trial's entries in
 * the panel's rows. Returns the largest size there.
 */
export function updateTrial(w: Workspace, j: i32, trial: Reals, first: i32): Real {
  const column = w.column(j);
  const panel = w.column(w.panelStart);
  const step = <usize>w.stride * sizeof<Real>();
  const firstWeight = trial.address(w.panelStart);
  const lastWeight = trial.address(w.pivots);
  let largest = splat(0);
  let i = first;
  for (const end = w.size; i < end; i += 2 * STRIP) {
    const source = column.address(i);
    let a = v128.load(source);
    let b = v128.load(source, 16);
    let c = v128.load(source, 32);
    let d = v128.load(source, 48);
    let l = panel.address(i);
    for (let at = firstWeight; at < lastWeight; at += sizeof<Real>(), l += step) {
      const weight = v128.load_splat<Real>(at);
      a = minusProduct(a, v128.load(l), weight);
      b = minusProduct(b, v128.load(l, 16), weight);
      c = minusProduct(c, v128.load(l, 32), weight);
      d = minusProduct(d, v128.load(l, 48), weight);
    }
    const target = trial.address(i);
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
    largest = larger(larger(larger(larger(largest, a), b), c), d);
  }
  trial[i] = 0;
  return largestLane(largest);
}

/** Writes the next column of L from the trial, under its pivot. */
export function accept(w: Workspace, pivot: Real): void {
  const { pivots: p, trial } = w;
  const column = w.column(p);
  const inverse = splat(1 / pivot);
  column[p] = pivot;
  for (let i = p + 1, end = w.size; i < end; i += STRIP) {
    column.setVector(i, flushed(times(trial.vector(i), inverse)));
    column.setVector(i + LANES, flushed(times(trial.vector(i + LANES), inverse)));
  }
  w.negated[p] = -pivot;
  w.couplings[p] = 0;
  w.pivots = p + 1;
}

/** Exchanges the rows p and q in the first columns. */
export function swapRows(w: Workspace, p: i32, q: i32, columns: i32): void {
  if (p === q) return;
  for (let j = 0; j < columns; j++) w.top(j).swap(p, q);
  w.rows.swap(p, q);
}

/** Exchanges the columns p and q, from a row down. */
export function swapColumns(w: Workspace, p: i32, q: i32, firstRow: i32): void {
  const { values, stride } = w;
  for (let i = firstRow, end = w.size; i < end; i++) values.swap(p * stride + i, q * stride + i);
  w.columns.swap(p, q);
}
