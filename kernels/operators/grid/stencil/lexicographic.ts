import { Real } from '../../../common/real';
import { Span } from '../../../common/span';
import {
  columnColor,
  columnSlot,
  couplingOf,
  firstLink,
  neighbourOf,
  nextLink,
  rowColor,
  rowSlot,
  Walk,
} from './walk';

/** One Gauss-Seidel sweep over `rows` rows in the caller's order, or against it. */
export function sweepInOrder(
  _begin: i32,
  _end: i32,
  walk: Walk,
  rows: i32,
  backward: bool,
  damping: f64,
  inverseDiagonal: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
): void {
  for (let row = 0; row < rows; row++) {
    sweepRow(walk, backward ? rows - 1 - row : row, backward, <Real>damping, inverseDiagonal, b, x);
  }
}

function sweepRow(
  walk: Walk,
  row: i32,
  backward: bool,
  damping: Real,
  inverseDiagonal: Span<Real>,
  b: Span<Real>,
  x: Span<Real>,
): void {
  const width = walk.width;
  const slots = rowSlot(walk, row);
  const colors = rowColor(walk, row);
  for (let i = 0; i < width; i++) {
    const column = backward ? width - 1 - i : i;
    const slot = slots + columnSlot(walk, column);
    const color = colors + columnColor(walk, column);
    const last = firstLink(walk, color + 1);
    let sum = b[slot];
    for (let link = firstLink(walk, color); link < last; link = nextLink(link)) {
      sum += couplingOf(link, slot) * x[neighbourOf(link, slot)];
    }
    const relaxed = sum * inverseDiagonal[slot];
    x[slot] = damping === 1 ? relaxed : damping * relaxed + (1 - damping) * x[slot];
  }
}
