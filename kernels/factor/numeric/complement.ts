// Forms a closed front's Schur complement: -L D U, and then what its children add.
import { thread } from '../../common/env';
import { Front, frontAt, padded, STRIP } from '../front';
import { addChildren } from './children';
import { addProduct, weighStrip } from './product';
import { blockColumn, DEPTH, Elimination, PASS_STRIPS, Workspace } from './workspace';

/** So many columns of strips of L stay in the second cache while a pass goes by: 128 KiB. */
const CACHED = 4096;

function multiply(e: Elimination, w: Workspace, front: Front, begin: i32, end: i32): void {
  const { symmetric } = e;
  const { pivots, rest, lower, upper, block } = front;
  const packed = e.workspaces[thread].packed;
  const height = padded(rest);
  for (let k = 0; k < pivots; k += DEPTH) {
    const depth = min(DEPTH, pivots - k);
    const chunk = STRIP * (CACHED / depth);
    for (let j = begin; j < end; j += STRIP) {
      weighStrip(w, upper.from(j * pivots), k, k + depth, packed.from((j - begin) * depth));
    }
    for (let top = symmetric ? begin : 0; top < height; top += chunk) {
      for (let j = begin; j < end; j += 4) {
        const corner = j & -STRIP;
        const first = symmetric ? max(top, corner) : top;
        addProduct(
          blockColumn(block, height, j, symmetric).from(first),
          symmetric ? height - corner : height,
          k === 0,
          (min(height, top + chunk) - first) / STRIP,
          lower.from(first * pivots + STRIP * k),
          STRIP * pivots,
          packed.from((corner - begin) * depth + j - corner),
          depth,
        );
      }
    }
  }
}

/** The rows and columns of delayed candidates are already up to date in the workspace. */
function copyDelayed(e: Elimination, w: Workspace, front: Front, begin: i32, end: i32): void {
  const { pivots, rest } = front;
  const delayed = front.candidates - pivots;
  for (let j = begin; j < end; j++) {
    const target = blockColumn(front.block, padded(rest), j, e.symmetric);
    for (let i = e.symmetric ? j : 0; i < rest; i++) {
      if (min(i, j) < delayed) target[i] = w.top(pivots + j)[pivots + i];
      else if (pivots === 0) target[i] = 0;
      else break;
    }
  }
}

/** Takes a range of the strips of columns that follow the `done` ones, after `storeFactors`. */
export function formComplement(
  begin: i32,
  end: i32,
  e: Elimination,
  w: Workspace,
  done: i32,
): void {
  const front = frontAt(e.fronts, w.front);
  const { pivots } = front;
  const first = STRIP * (done + begin);
  const last = min(front.rest, STRIP * (done + end));
  for (let j = first; j < last; j += STRIP * PASS_STRIPS) {
    multiply(e, w, front, j, min(last, j + STRIP * PASS_STRIPS));
  }
  if (pivots < front.candidates) copyDelayed(e, w, front, first, last);
  addChildren(e, w, pivots + first, pivots + last, front);
}
