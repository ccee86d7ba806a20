// Products and residuals in f64 arithmetic, for an x that holds `Stored`.

import { at, lanes, setWide, sumPair } from '../../../common/access';
import { addToWide } from '../../../common/momentum';
import { Real } from '../../../common/real';
import { Doubles } from '../../../common/span';
import {
  clearGhosts,
  Grid,
  lastVector,
  layerAt,
  needsGhosts,
  setGhosts,
  tailMask,
} from '../uniform-layout/grid';
import { distanceTo, loadAs, stencil, westOf } from '../uniform-layout/stencil';

/** Stores four results, and returns two sums of their products with themselves or with x. */
// @inline
function finish<Stored>(isResidual: bool, low: v128, high: v128, x: usize, out: usize): v128 {
  setWide<Real>(out, 0, low);
  setWide<Real>(out, 2, high);
  const lowFactor = isResidual ? low : loadAs<Stored, f64>(x);
  const highFactor = isResidual ? high : loadAs<Stored, f64>(at<Stored>(x, 2));
  return f64x2.add(f64x2.mul(low, lowFactor), f64x2.mul(high, highFactor));
}

/** A x, or b - A x, for two unknowns. `toB` is the distance from x to b. */
// biome-ignore format: a line for each kind of parameter
// @inline
function pairAt<Stored>(
  centre: usize, shift: usize, deep: bool, isResidual: bool, toB: usize,
  w0: v128, wx: v128, wy: v128, wz: v128,
  west: usize, south: usize, north: usize, below: usize, above: usize,
): v128 {
  const product = stencil<Stored, f64>(
    centre, shift, deep, w0, wx, wy, wz, west, south, north, below, above,
  );
  return isResidual ? f64x2.sub(v128.load(centre + toB + shift), product) : product;
}

/** One SIMD vector of `moveRange`, whose factors come as vectors. v is 0 if there is none. */
// biome-ignore format: a line for each kind of parameter
// @inline
function moveVector(
  offset: usize, x: usize,
  e: usize, v: usize, ve: v128, vv: v128, xe: v128, xv: v128,
): void {
  const correction = v128.load(e + offset);
  let change = v128.mul<Real>(xe, correction);
  if (v !== 0) {
    const kept = v128.mul<Real>(vv, v128.load(v + offset));
    const velocity = v128.add<Real>(v128.mul<Real>(ve, correction), kept);
    v128.store(v + offset, velocity);
    change = v128.add<Real>(change, v128.mul<Real>(xv, velocity));
  }
  addToWide(changetype<Doubles>(x), 0, change);
}

/**
 * On layer k, out ← b - A x and returns out·out if `isResidual`; otherwise out ← A x and returns
 * x·out. If it `moves`, each unknown of layer k + 1 takes its step just before it is needed, so
 * that the step's memory traffic overlaps the stencil's arithmetic.
 */
// biome-ignore format: a line for each kind of parameter
// @inline
export function applyToLayer<Stored>(
  grid: Grid, k: i32, deep: bool, isResidual: bool, b: usize, x: usize, out: usize,
  moves: bool = false, e: usize = 0, v: usize = 0,
  ve: v128 = f64x2(0, 0), vv: v128 = f64x2(0, 0), xe: v128 = f64x2(0, 0), xv: v128 = f64x2(0, 0),
): f64 {
  const y = grid.y;
  const z = grid.z;
  const w0 = f64x2.splat(grid.diagonal);
  const wx = f64x2.splat(-grid.x.weight);
  const wy = f64x2.splat(-y.weight);
  const wz = f64x2.splat(-z.weight);
  const layer = layerAt<Stored>(grid, x, k);
  const below = distanceTo<Stored>(grid, z, grid.layer, layer, k, -1);
  const above = distanceTo<Stored>(grid, z, grid.layer, layer, k, 1);
  const toB = b - x;
  const toMoved = layerAt<Real>(grid, 0, 1) - out;
  const next = 2 * sizeof<Stored>();
  const lastFour = lastVector<f32>(grid);
  const ghosts = needsGhosts(grid);
  let sum = f64x2.splat(0);
  for (let j = 0; j < y.count; j++) {
    const row = at<Stored>(layer, j * grid.row);
    const south = distanceTo<Stored>(grid, y, grid.row, row, j, -1);
    const north = distanceTo<Stored>(grid, y, grid.row, row, j, 1);
    if (ghosts) setGhosts<Stored>(grid, row);
    for (let parity = 0; parity < 2; parity++) {
      const west = westOf<Stored>(grid.half, parity);
      let centre = at<Stored>(row, parity * grid.half);
      let target = at<Real>(layerAt<Real>(grid, out, k), j * grid.row + parity * grid.half);
      const last = at<Real>(target, lastFour);
      // Four unknowns at a time. The last four may reach into the padding.
      for (;;) {
        if (moves) moveVector(target + toMoved, centre + above, e, v, ve, vv, xe, xv);
        if (moves && lanes<Real>() === 2) {
          moveVector(target + toMoved + 16, centre + above + 16, e, v, ve, vv, xe, xv);
        }
        // biome-ignore format: the arguments of pairAt, in their groups
        const low = pairAt<Stored>(
          centre, 0, deep, isResidual, toB, w0, wx, wy, wz, west, south, north, below, above,
        );
        // biome-ignore format: the arguments of pairAt, in their groups
        const high = pairAt<Stored>(
          centre, next, deep, isResidual, toB, w0, wx, wy, wz, west, south, north, below, above,
        );
        if (target === last) {
          const mask = tailMask<f32>(grid, parity);
          const keptLow = v128.and(low, i64x2.extend_low_i32x4_s(mask));
          const keptHigh = v128.and(high, i64x2.extend_high_i32x4_s(mask));
          sum = f64x2.add(sum, finish<Stored>(isResidual, keptLow, keptHigh, centre, target));
          break;
        }
        sum = f64x2.add(sum, finish<Stored>(isResidual, low, high, centre, target));
        centre = at<Stored>(centre, 4);
        target = at<Real>(target, 4);
      }
    }
    if (ghosts) clearGhosts<Stored>(grid, row);
  }
  return sumPair(sum);
}
