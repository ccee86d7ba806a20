// What relaxation does differently next to Neumann and periodic sides. Ghosts make the residual
// exact there, but with the interior's diagonal a Neumann side would be smoothed far too little.
import { get, set } from '../../../common/access';
import { Real } from '../../../common/real';
import { Axis, Grid, isPeriodic, slotOf } from '../../../operators/grid/uniform-layout/grid';

/** A colour is the parity of i + j + k, or this. */
// @shared
export const BOTH_COLOURS = 2;

// @inline
export function hasColour(colour: i32, indexSum: i32): bool {
  return colour === BOTH_COLOURS || colour === (indexSum & 1);
}

/** Whether an index is next to a Neumann side. */
// @inline
function isAtWall(axis: Axis, index: i32): bool {
  return (index === 0 && axis.before === 0) || (index === axis.count - 1 && axis.after === index);
}

/** What a Neumann side next to an index takes off the diagonal. */
// @inline
export function wallWeight(axis: Axis, index: i32): f64 {
  return isAtWall(axis, index) ? axis.weight : 0;
}

/** Multiplies by `boost` what a relaxation added to an unknown at a Neumann end of its row. */
// @inline
export function boostAtWall(grid: Grid, row: usize, i: i32, old: Real, boost: Real): void {
  if (!isAtWall(grid.x, i)) return;
  set<Real>(row, slotOf(grid, i), old + boost * (get<Real>(row, slotOf(grid, i)) - old));
}

/** Completes a relaxation at the ends of a row, whose ghosts still hold the old values. */
// @inline
export function mendEnds(
  grid: Grid,
  colour: i32,
  indexSum: i32,
  boost: Real,
  wx: v128,
  row: usize,
  out: usize,
): void {
  const end = grid.x.count - 1;
  const before = get<Real>(row, slotOf(grid, -1));
  const after = get<Real>(row, slotOf(grid, end + 1));
  if (hasColour(colour, indexSum)) boostAtWall(grid, out, 0, before, boost);
  if (!hasColour(colour, indexSum + end)) return;
  boostAtWall(grid, out, end, after, boost);
  // A periodic row of odd length joins two ends of one colour: the last must see the new first.
  if (isPeriodic(grid.x) && colour === (indexSum & 1)) {
    const missed = v128.extract_lane<Real>(wx, 0) * (get<Real>(out, 0) - after);
    set<Real>(out, slotOf(grid, end), get<Real>(out, slotOf(grid, end)) + missed);
  }
}
