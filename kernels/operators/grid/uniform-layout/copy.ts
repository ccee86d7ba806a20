// Between the caller's order and the grid's layout, in f64. `buffer` holds the caller's rows from
// `first` up to `last`. They run along the grid's axis `fast`, and follow each other along
// its axis `middle`.

import { at, sumPair } from '../../../common/access';
import { Doubles, Ints, Optional, Span } from '../../../common/span';
import { axisOf, countInHalf, Grid, slotOf } from './grid';

// @inline
function slotAlong(grid: Grid, axis: i32, index: i32): i32 {
  if (axis === 0) return slotOf(grid, index);
  return index * (axis === 1 ? grid.row : grid.layer);
}

// @inline
function rowStart(grid: Grid, fast: i32, middle: i32, row: i32): i32 {
  const count = axisOf(grid, middle).count;
  return slotAlong(grid, middle, row % count) + slotAlong(grid, 3 - fast - middle, row / count);
}

/** `rounded` gets the same values as `vector`. Returns the sum of the values' squares. */
export function scatter(
  first: i32,
  last: i32,
  grid: Grid,
  fast: i32,
  middle: i32,
  buffer: Doubles,
  vector: Doubles,
  rounded: Optional<Span<f32>>,
): f64 {
  const count = axisOf(grid, fast).count;
  const half = grid.half;
  let squares = f64x2.splat(0);
  let rest = 0.0;
  for (let row = first; row < last; row++) {
    const values = buffer.from((row - first) * count);
    const start = rowStart(grid, fast, middle, row);
    const even = vector.from(start);
    const odd = even.from(half);
    let i = 0;
    for (; fast === 0 && i + 4 <= count; i += 4) {
      const low = values.vector(i);
      const high = v128.load(values.address(i), 16);
      const evens = v128.shuffle<f64>(low, high, 0, 2);
      const odds = v128.shuffle<f64>(low, high, 1, 3);
      even.setVector(i >> 1, evens);
      odd.setVector(i >> 1, odds);
      if (rounded.exists) {
        rounded.setPair(start + (i >> 1), evens);
        rounded.setPair(start + half + (i >> 1), odds);
      }
      squares = f64x2.add(squares, f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high)));
    }
    for (; i < count; i++) {
      even[slotAlong(grid, fast, i)] = values[i];
      if (rounded.exists) rounded[start + slotAlong(grid, fast, i)] = <f32>values[i];
      rest += values[i] * values[i];
    }
  }
  return sumPair(squares) + rest;
}

export function gather(
  first: i32,
  last: i32,
  grid: Grid,
  fast: i32,
  middle: i32,
  vector: Doubles,
  buffer: Doubles,
): void {
  const count = axisOf(grid, fast).count;
  for (let row = first; row < last; row++) {
    const values = buffer.from((row - first) * count);
    const even = vector.from(rowStart(grid, fast, middle, row));
    const odd = even.from(grid.half);
    let i = 0;
    for (; fast === 0 && i + 4 <= count; i += 4) {
      const evens = even.vector(i >> 1);
      const odds = odd.vector(i >> 1);
      values.setVector(i, v128.shuffle<f64>(evens, odds, 0, 2));
      v128.store(values.address(i), v128.shuffle<f64>(evens, odds, 1, 3), 16);
    }
    for (; i < count; i++) values[i] = even[slotAlong(grid, fast, i)];
  }
}

/** Labels each unknown 0 and each slot of padding -1. The range counts the grid's rows. */
export function labelUnknowns(begin: i32, end: i32, grid: Grid, labels: Ints): void {
  for (let row = begin; row < end; row++) {
    const own = labels.from(row * grid.row);
    memory.fill(own.start, 255, at<i32>(0, grid.row));
    own.clear(countInHalf(grid, 0));
    own.from(grid.half).clear(countInHalf(grid, 1));
  }
}
