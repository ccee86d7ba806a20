// The pivots of LU: threshold partial pivoting among the candidates' rows.
import { NONE } from '../../common/span';
import { ROUND_OFF } from './lanes';
import { accept, swapColumns, swapRows, updateTrial } from './trial';
import { Workspace } from './workspace';

/** A diagonal pivot may be this much weaker than the threshold, as it adds no fill. */
const DIAGONAL_FAVOUR: f64 = 0.1;

/** The row for a pivot of at least `least` in the trial, or `NONE`. */
function chooseRow(w: Workspace, least: f64): i32 {
  const { pivots: p, trial, rows } = w;
  const diagonal = w.columns[p];
  let best = p;
  for (let i = p, end = w.candidates; i < end; i++) {
    if (rows[i] === diagonal && <f64>abs(trial[i]) >= DIAGONAL_FAVOUR * least) return i;
    if (abs(trial[i]) > abs(trial[best])) best = i;
  }
  return <f64>abs(trial[best]) >= least ? best : NONE;
}

export function tryPivot(w: Workspace, threshold: f64): bool {
  const { pivots: p, panelStart, trial } = w;
  const column = w.column(p);
  for (let i = panelStart; i < p; i++) trial[i] = column[i];
  for (let j = panelStart; j < p; j++) {
    const l = w.column(j);
    const weight = trial[j];
    for (let i = j + 1; i < p; i++) trial[i] -= l[i] * weight;
  }
  const largest = updateTrial(w, p, trial, p);
  if (largest <= ROUND_OFF) return false;
  const row = chooseRow(w, threshold * largest);
  if (row === NONE) return false;
  swapRows(w, p, row, w.size);
  trial.swap(p, row);
  for (let i = panelStart; i < p; i++) column[i] = trial[i];
  accept(w, trial[p]);
  return true;
}

function isEmptyColumn(w: Workspace, j: i32): bool {
  for (let i = w.pivots; i < w.size; i++) if (!(abs(w.column(j)[i]) <= ROUND_OFF)) return false;
  return true;
}

function isEmptyRow(w: Workspace, i: i32): bool {
  for (let j = w.pivots; j < w.size; j++) if (!(abs(w.top(j)[i]) <= ROUND_OFF)) return false;
  return true;
}

/**
 * After the last panel, eliminates each empty column with an empty row, on the pivot zero. Any
 * other row would be an equation lost.
 */
export function pairNullPivots(w: Workspace): void {
  for (let row = w.pivots, column = w.pivots; ; row++, column++) {
    while (column < w.candidates && !isEmptyColumn(w, column)) column++;
    if (column === w.candidates) return;
    while (row < w.candidates && !isEmptyRow(w, row)) row++;
    if (row === w.candidates) return;
    const p = w.pivots++;
    swapColumns(w, p, column, 0);
    swapRows(w, p, row, w.size);
    w.column(p)
      .from(p)
      .fill(0, w.size - p);
    w.negated[p] = 0;
    w.couplings[p] = 0;
  }
}
