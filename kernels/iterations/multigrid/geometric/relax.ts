// Smoothing, and the cycle's residual.
import { at } from '../../../common/access';
import { Real } from '../../../common/real';
import {
  clearGhosts,
  Grid,
  isDeep,
  lastVector,
  layerAt,
  needsGhosts,
  setGhosts,
  tailMask,
} from '../../../operators/grid/uniform-layout/grid';
import {
  distanceTo,
  endOfRun,
  stencil,
  westOf,
} from '../../../operators/grid/uniform-layout/stencil';
import { BOTH_COLOURS, boostAtWall, hasColour, mendEnds, wallWeight } from './sides';

/** out ← wb·b + the stencil on x, for one SIMD vector. `toB` and `toOut` are distances from x. */
// biome-ignore format: a line for each kind of parameter
// @inline
function updateVector(
  centre: usize, shift: usize, deep: bool, toB: usize, toOut: usize,
  wb: v128, w0: v128, wx: v128, wy: v128, wz: v128,
  west: usize, south: usize, north: usize, below: usize, above: usize,
): void {
  const sum = stencil<Real, Real>(
    centre, shift, deep, w0, wx, wy, wz, west, south, north, below, above,
  );
  const given = v128.mul<Real>(wb, v128.load(centre + toB + shift));
  v128.store(centre + toOut + shift, v128.add<Real>(sum, given));
}

/** The same for the `bytes` from `p` on, four vectors at a time as far as they go. */
// biome-ignore format: a line for each kind of parameter, and for each vector
// @inline
function updateHalf(
  p: usize, bytes: usize, deep: bool, toB: usize, toOut: usize,
  wb: v128, w0: v128, wx: v128, wy: v128, wz: v128,
  west: usize, south: usize, north: usize, below: usize, above: usize,
): void {
  const end = p + bytes;
  const endOfFours = p + (bytes & ~63);
  if (p !== endOfFours) do {
    updateVector(p, 0, deep, toB, toOut, wb, w0, wx, wy, wz, west, south, north, below, above);
    updateVector(p, 16, deep, toB, toOut, wb, w0, wx, wy, wz, west, south, north, below, above);
    updateVector(p, 32, deep, toB, toOut, wb, w0, wx, wy, wz, west, south, north, below, above);
    updateVector(p, 48, deep, toB, toOut, wb, w0, wx, wy, wz, west, south, north, below, above);
    p += 64;
  } while (p !== endOfFours);
  if (p !== end) do {
    updateVector(p, 0, deep, toB, toOut, wb, w0, wx, wy, wz, west, south, north, below, above);
    p += 16;
  } while (p !== end);
}

// @inline
function updateRows(
  grid: Grid,
  deep: bool,
  j: i32,
  k: i32,
  rows: i32,
  colour: i32,
  keep: f64,
  gain: f64,
  boost: Real,
  b: usize,
  x: usize,
  toOut: usize,
): void {
  const y = grid.y;
  const z = grid.z;
  const wb = v128.splat<Real>(<Real>gain);
  const w0 = v128.splat<Real>(<Real>(keep - gain * grid.diagonal));
  const wx = v128.splat<Real>(<Real>(gain * grid.x.weight));
  const wy = v128.splat<Real>(<Real>(gain * y.weight));
  const wz = v128.splat<Real>(<Real>(gain * z.weight));
  const layer = layerAt<Real>(grid, x, k);
  let row = at<Real>(layer, j * grid.row);
  const south = distanceTo<Real>(grid, y, grid.row, row, j, -1);
  const north = distanceTo<Real>(grid, y, grid.row, row, j, 1);
  const below = distanceTo<Real>(grid, z, grid.layer, layer, k, -1);
  const above = distanceTo<Real>(grid, z, grid.layer, layer, k, 1);
  const bytes = at<Real>(16, lastVector<Real>(grid));
  const evenMask = tailMask<Real>(grid, 0);
  const oddMask = tailMask<Real>(grid, 1);
  const half = grid.half;
  const ghosts = needsGhosts(grid);
  let indexSum = j + k;
  do {
    if (ghosts) setGhosts<Real>(grid, row);
    let parity = colour === BOTH_COLOURS ? 0 : (colour + indexSum) & 1;
    do {
      const first = at<Real>(row, parity * half);
      const west = westOf<Real>(half, parity);
      // biome-ignore format: the arguments of updateHalf, in their groups
      updateHalf(
        first, bytes, deep, b - x, toOut, wb, w0, wx, wy, wz, west, south, north, below, above,
      );
      const tail = first + toOut + bytes - 16;
      v128.store(tail, v128.and(v128.load(tail), parity === 0 ? evenMask : oddMask));
    } while (colour === BOTH_COLOURS && ++parity < 2);
    if (ghosts) {
      if (keep !== 0) mendEnds(grid, colour, indexSum, boost, wx, row, row + toOut);
      clearGhosts<Real>(grid, row);
    }
    row = at<Real>(row, grid.row);
  } while (++indexSum < j + k + rows);
}

// Two functions, so that a solve waits for V8 to compile only the one that it runs.
// biome-ignore format: a line for each kind of parameter
function updateDeep(
  grid: Grid, j: i32, k: i32, rows: i32, colour: i32,
  keep: f64, gain: f64, boost: Real, b: usize, x: usize, toOut: usize,
): void {
  updateRows(grid, true, j, k, rows, colour, keep, gain, boost, b, x, toOut);
}

// biome-ignore format: a line for each kind of parameter
function updateFlat(
  grid: Grid, k: i32, rows: i32, colour: i32,
  keep: f64, gain: f64, boost: Real, b: usize, x: usize, toOut: usize,
): void {
  updateRows(grid, false, 0, k, rows, colour, keep, gain, boost, b, x, toOut);
}

/**
 * out ← keep·x + gain·(b - A x), on one colour of a run of rows that starts at row j of layer k.
 * `toOut` is the distance from x to out.
 */
// biome-ignore format: a line for each kind of parameter
// @inline
function update(
  grid: Grid, j: i32, k: i32, rows: i32, colour: i32,
  keep: f64, gain: f64, boost: Real,
  b: usize, x: usize, toOut: usize,
): void {
  if (isDeep(grid)) updateDeep(grid, j, k, rows, colour, keep, gain, boost, b, x, toOut);
  else updateFlat(grid, k, rows, colour, keep, gain, boost, b, x, toOut);
}

/** The first relaxation, from x = 0: gain·b on one colour, and 0 on the other. */
// biome-ignore format: a line for each kind of parameter
function start(
  grid: Grid, j: i32, k: i32, rows: i32, colour: i32,
  gain: f64, boost: Real,
  b: usize, out: usize,
): void {
  const bytes = at<Real>(16, lastVector<Real>(grid));
  const relaxed = v128.splat<Real>(<Real>gain);
  const toB = b - out;
  for (let index = 0; index < rows; index++) {
    const row = at<Real>(layerAt<Real>(grid, out, k), (j + index) * grid.row);
    const evenGain = hasColour(colour, j + k + index) ? relaxed : i32x4.splat(0);
    const oddGain = hasColour(colour, j + k + index + 1) ? relaxed : i32x4.splat(0);
    let even = row;
    let odd = at<Real>(row, grid.half);
    do {
      v128.store(even, v128.mul<Real>(evenGain, v128.load(even + toB)));
      v128.store(odd, v128.mul<Real>(oddGain, v128.load(odd + toB)));
      even += 16;
      odd += 16;
    } while (even !== row + bytes);
    if (boost === 1) continue;
    boostAtWall(grid, row, 0, 0, boost);
    boostAtWall(grid, row, grid.x.count - 1, 0, boost);
  }
}

/** Rows at a Neumann side have a diagonal of their own, and so have the ends of rows. */
// biome-ignore format: a line for each kind of parameter
// @inline
function relaxRun(
  grid: Grid, j: i32, k: i32, rows: i32, colour: i32, damping: f64,
  b: usize, x: usize, out: usize,
): void {
  const diagonal = grid.diagonal - wallWeight(grid.y, j) - wallWeight(grid.z, k);
  const gain = damping / diagonal;
  const boost = <Real>(needsGhosts(grid) ? diagonal / (diagonal - grid.x.weight) : 1);
  if (x === 0) start(grid, j, k, rows, colour, gain, boost, b, out);
  else update(grid, j, k, rows, colour, 1, gain, boost, b, x, out - x);
}

/** out ← x + damping·D⁻¹ (b - A x), on one colour of a range of layers. x may be out, or 0. */
export function relaxLayers(
  grid: Grid,
  from: i32,
  to: i32,
  colour: i32,
  damping: f64,
  b: usize,
  x: usize,
  out: usize,
): void {
  const y = grid.y;
  for (let k = from; k < to; ) {
    // Layers of one row each make runs of their own.
    const layers = isDeep(grid) ? 1 : min(to, endOfRun(grid.z, k)) - k;
    for (let j = 0; j < y.count; j = endOfRun(y, j)) {
      relaxRun(grid, j, k, layers * (endOfRun(y, j) - j), colour, damping, b, x, out);
    }
    k += layers;
  }
}

/** The layer `out` ← b - A x, on layer k. */
export function writeResidual(grid: Grid, k: i32, b: usize, x: usize, out: usize): void {
  const y = grid.y;
  const toOut = out - layerAt<Real>(grid, x, k);
  for (let j = 0; j < y.count; j = endOfRun(y, j)) {
    update(grid, j, k, endOfRun(y, j) - j, BOTH_COLOURS, 0, 1, 1, b, x, toOut);
  }
}
