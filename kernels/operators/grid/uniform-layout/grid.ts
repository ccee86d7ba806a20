// A grid with one constant stencil, and how its vectors are laid out.
//
// A vector is a run of layers along z, a layer a run of rows along y. A 2D grid has one row a
// layer. A row keeps its even and its odd unknowns apart, so that one colour of a red-black sweep
// fills whole SIMD vectors:
//
//     u0 u2 u4 ... padding | gap | u1 u3 u5 ... padding
//
// Padding and gap are zero, which is the Dirichlet condition. For other sides, the slots of u[-1]
// and u[n] hold ghost values while a kernel works on the row.

import { at, get, lanes, set } from '../../../common/access';
import { Doubles } from '../../../common/span';

/** What `Axis.before` and `Axis.after` hold at a Dirichlet side. */
// @shared
export const OUTSIDE = -1;

@unmanaged
export class Axis {
  /** The coupling to each neighbour. */
  weight: f64;
  count: i32;
  /** The indices that stand for -1 and `count`: the nearest if Neumann, the farthest if periodic. */
  before: i32;
  after: i32;
  /** The weights of the transfer to the next level, or 0 if that keeps this axis. */
  taps: usize = 0;
  tapStride: i32 = 0;
  /** Whether the coarse unknowns are the odd ones, so that the weights are ½, 1 and ½. */
  nested: bool = false;
}

@unmanaged
export class Grid {
  diagonal: f64;
  /** Slots from the start of a row to its odd half, to the next row, and to the next layer. */
  half: i32;
  row: i32;
  layer: i32;
  /** A layer of zeros, which lies beyond each Dirichlet side. */
  zeros: Doubles;
  x: Axis;
  y: Axis;
  z: Axis;
}

// @inline
export function axisOf(grid: Grid, axis: i32): Axis {
  return axis === 0 ? grid.x : axis === 1 ? grid.y : grid.z;
}

/** Whether a layer has more than one row. */
// @inline
export function isDeep(grid: Grid): bool {
  return grid.y.count > 1;
}

// @inline
export function isPeriodic(axis: Axis): bool {
  return axis.before > 0;
}

/** The index itself, or for -1 and `count`, the one that stands for it. */
// @inline
export function resolve(axis: Axis, index: i32): i32 {
  if (index < 0) return axis.before;
  return index < axis.count ? index : axis.after;
}

// @inline
export function layerAt<T>(grid: Grid, vector: usize, k: i32): usize {
  return at<T>(vector, k * grid.layer);
}

/** The slot of an unknown in its row, for -1 and `count` too. */
// @inline
export function slotOf(grid: Grid, i: i32): i32 {
  return (i >> 1) + (i & 1) * grid.half;
}

/** The unknowns in the even (0) or odd (1) half of a row. */
// @inline
export function countInHalf(grid: Grid, parity: i32): i32 {
  return (grid.x.count + 1 - parity) >> 1;
}

/** The slot, in either half of a row, at which the last SIMD vector of `T` starts. */
// @inline
export function lastVector<T>(grid: Grid): i32 {
  return (countInHalf(grid, 0) - 1) & -lanes<T>();
}

/** Keeps the lanes of that last vector that hold unknowns. */
// @inline
export function tailMask<T>(grid: Grid, parity: i32): v128 {
  const laneNumbers = sizeof<T>() === 4 ? i32x4(0, 1, 2, 3) : i32x4(0, 0, 1, 1);
  return i32x4.lt_s(laneNumbers, i32x4.splat(countInHalf(grid, parity) - lastVector<T>(grid)));
}

/** Zeroes what a loop over whole SIMD vectors wrote into the padding of a row. */
// @inline
export function clearTails<T>(grid: Grid, row: usize): void {
  for (let parity = 0; parity < 2; parity++) {
    const last = at<T>(row, parity * grid.half + lastVector<T>(grid));
    v128.store(last, v128.and(v128.load(last), tailMask<T>(grid, parity)));
  }
}

// @inline
export function needsGhosts(grid: Grid): bool {
  return grid.x.before !== OUTSIDE || grid.x.after !== OUTSIDE;
}

/** Other threads may read a ghost, but only into lanes that they mask. */
// @inline
export function setGhosts<T>(grid: Grid, row: usize): void {
  const x = grid.x;
  if (x.before !== OUTSIDE) set<T>(row, slotOf(grid, -1), get<T>(row, slotOf(grid, x.before)));
  if (x.after !== OUTSIDE) set<T>(row, slotOf(grid, x.count), get<T>(row, slotOf(grid, x.after)));
}

// @inline
export function clearGhosts<T>(grid: Grid, row: usize): void {
  set<T>(row, slotOf(grid, -1), <T>0);
  set<T>(row, slotOf(grid, grid.x.count), <T>0);
}
