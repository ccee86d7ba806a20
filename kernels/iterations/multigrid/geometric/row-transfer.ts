// Transfers along x, where the two halves of a fine row line up with a coarse row in natural order.
import { at, get, lanes, set } from '../../../common/access';
import { Real } from '../../../common/real';
import {
  clearGhosts,
  clearTails,
  Grid,
  isPeriodic,
  lastVector,
  setGhosts,
  slotOf,
} from '../../../operators/grid/uniform-layout/grid';
import { tapTable } from './taps';

/** One tap's weights for the coarse unknowns from `coarse` on, times the vector at `values`. */
// @inline
function weigh(table: usize, coarse: i32, values: usize): v128 {
  return v128.mul<Real>(v128.load(at<Real>(table, coarse)), v128.load(at<Real>(values, coarse)));
}

// @inline
function sum3(a: v128, b: v128, c: v128): v128 {
  return v128.add<Real>(v128.add<Real>(a, b), c);
}

// @inline
function evenLanes(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 4) return v128.shuffle<f32>(a, b, 0, 2, 4, 6);
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
function oddLanes(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 4) return v128.shuffle<f32>(a, b, 1, 3, 5, 7);
  return v128.shuffle<f64>(a, b, 1, 3);
}

// @inline
function zipLow(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 4) return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
function zipHigh(a: v128, b: v128): v128 {
  if (sizeof<Real>() === 4) return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  return v128.shuffle<f64>(a, b, 1, 3);
}

// @inline
function meanOfPair(values: usize, first: i32): v128 {
  const address = at<Real>(values, first);
  const sum = v128.add<Real>(v128.load(address), v128.load(address, sizeof<Real>()));
  return v128.mul<Real>(v128.splat<Real>(0.5), sum);
}

/** One SIMD vector of coarse unknowns, from `i` on, out of the halves of a fine row. */
// @inline
function restrictVector(
  nested: bool,
  t0: usize,
  stride: usize,
  even: usize,
  odd: usize,
  i: i32,
): v128 {
  if (nested) return v128.add<Real>(meanOfPair(even, i), v128.load(at<Real>(odd, i)));
  const inner = sum3(
    weigh(t0 + stride, i, even),
    weigh(t0 + 2 * stride, i, odd),
    weigh(t0 + 3 * stride, i, at<Real>(even, 1)),
  );
  return sum3(inner, weigh(t0, i, at<Real>(odd, -1)), weigh(t0 + 4 * stride, i, at<Real>(odd, 1)));
}

// @inline
function restrictVectors(grid: Grid, next: Grid, nested: bool, row: usize, out: usize): void {
  const t0 = tapTable(grid.x, 0);
  const stride = tapTable(grid.x, 1) - t0;
  const odd = at<Real>(row, grid.half);
  const outOdd = at<Real>(out, next.half);
  const last = lastVector<Real>(next);
  let i = 0;
  do {
    const low = restrictVector(nested, t0, stride, row, odd, 2 * i);
    const high = restrictVector(nested, t0, stride, row, odd, 2 * i + lanes<Real>());
    v128.store(at<Real>(out, i), evenLanes(low, high));
    v128.store(at<Real>(outOdd, i), oddLanes(low, high));
    i += lanes<Real>();
  } while (i <= last);
}

/** Restricts a row along x. */
export function restrictRow(grid: Grid, next: Grid, row: usize, out: usize): void {
  const x = grid.x;
  if (isPeriodic(x)) setGhosts<Real>(grid, row);
  if (x.nested) restrictVectors(grid, next, true, row, out);
  else restrictVectors(grid, next, false, row, out);
  if (isPeriodic(x)) clearGhosts<Real>(grid, row);
  clearTails<Real>(next, out);
}

/** Writes a row in its natural order, with a value on each side: the far end's if it `wraps`. */
// @inline
function zipRow(grid: Grid, row: usize, wraps: bool, line: usize): void {
  const count = grid.x.count;
  const odd = at<Real>(row, grid.half);
  const last = lastVector<Real>(grid);
  let i = 0;
  do {
    const evens = v128.load(at<Real>(row, i));
    const odds = v128.load(at<Real>(odd, i));
    v128.store(at<Real>(line, 2 * i), zipLow(evens, odds));
    v128.store(at<Real>(line, 2 * i), zipHigh(evens, odds), 16);
    i += lanes<Real>();
  } while (i <= last);
  set<Real>(line, -1, wraps ? get<Real>(row, slotOf(grid, count - 1)) : 0);
  set<Real>(line, count, wraps ? get<Real>(row, 0) : 0);
}

// @inline
function interpolateVectors(grid: Grid, nested: bool, line: usize, out: usize): void {
  const t0 = tapTable(grid.x, 0);
  const stride = tapTable(grid.x, 1) - t0;
  const outOdd = at<Real>(out, grid.half);
  const last = lastVector<Real>(grid);
  let i = 0;
  do {
    const evens = nested
      ? meanOfPair(line, i - 1)
      : v128.add<Real>(weigh(t0 + 3 * stride, i - 1, line), weigh(t0 + stride, i, line));
    const odds = nested
      ? v128.load(at<Real>(line, i))
      : sum3(
          weigh(t0 + 4 * stride, i - 1, line),
          weigh(t0 + 2 * stride, i, line),
          weigh(t0, i + 1, line),
        );
    v128.store(at<Real>(out, i), evens);
    v128.store(at<Real>(outOdd, i), odds);
    i += lanes<Real>();
  } while (i <= last);
}

/** Interpolates a coarse row along x. `line` is scratch, with room for one slot before it. */
export function interpolateRow(grid: Grid, next: Grid, row: usize, line: usize, out: usize): void {
  const x = grid.x;
  zipRow(next, row, isPeriodic(x), line);
  if (x.nested) interpolateVectors(grid, true, line, out);
  else interpolateVectors(grid, false, line, out);
  clearTails<Real>(grid, out);
}
