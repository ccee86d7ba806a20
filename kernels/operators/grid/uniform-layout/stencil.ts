// The one definition of the stencil, for the residual in f64 and for the cycle in `Real`.
//
// Neighbours are distances in bytes from the centre, which stay the same along a run of rows: the
// first row of an axis, its last, or those between. Inner loops are `do` loops, since V8 hoists
// nothing out of a loop whose body may not run.
import { at } from '../../../common/access';
import { Axis, Grid, OUTSIDE, resolve } from './grid';

/** A SIMD vector of `Sum` from an array of `Stored`. */
// @inline
export function loadAs<Stored, Sum>(address: usize): v128 {
  if (sizeof<Stored>() === sizeof<Sum>()) return v128.load(address);
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

// @inline
function weighPair<Stored, Sum>(weight: v128, one: usize, other: usize): v128 {
  return v128.mul<Sum>(weight, v128.add<Sum>(loadAs<Stored, Sum>(one), loadAs<Stored, Sum>(other)));
}

/**
 * The stencil with the weights w0, wx, wy and wz, a constant `shift` after `centre`. `west` leads
 * to the other half of the row, where the eastern neighbour is next. Only a `deep` grid has a y axis.
 */
// biome-ignore format: a line for each kind of parameter
// @inline
export function stencil<Stored, Sum>(
  centre: usize, shift: usize, deep: bool,
  w0: v128, wx: v128, wy: v128, wz: v128,
  west: usize, south: usize, north: usize, below: usize, above: usize,
): v128 {
  const own = v128.mul<Sum>(w0, loadAs<Stored, Sum>(centre + shift));
  const eastShift = shift + sizeof<Stored>();
  const alongX = weighPair<Stored, Sum>(wx, centre + west + shift, centre + west + eastShift);
  const alongZ = weighPair<Stored, Sum>(wz, centre + below + shift, centre + above + shift);
  const flat = v128.add<Sum>(v128.add<Sum>(own, alongX), alongZ);
  if (!deep) return flat;
  const alongY = weighPair<Stored, Sum>(wy, centre + south + shift, centre + north + shift);
  return v128.add<Sum>(flat, alongY);
}

/** The distance to the western neighbours of the even (0) or odd (1) half of a row. */
// @inline
export function westOf<T>(half: i32, parity: i32): usize {
  return at<T>(0, parity === 0 ? half - 1 : -half);
}

/** The distance from the row or layer `index`, which starts at `start`, to the one a step away. */
// @inline
export function distanceTo<T>(
  grid: Grid,
  axis: Axis,
  stride: i32,
  start: usize,
  index: i32,
  step: i32,
): usize {
  const neighbour = resolve(axis, index + step);
  return neighbour === OUTSIDE ? grid.zeros.start - start : at<T>(0, (neighbour - index) * stride);
}

/** Where the run of rows that starts at an index ends. */
// @inline
export function endOfRun(axis: Axis, index: i32): i32 {
  return index === 0 || index === axis.count - 1 ? index + 1 : axis.count - 1;
}
