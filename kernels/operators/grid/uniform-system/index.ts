// Products and residuals for a constant stencil. Ranges count layers, from the layer `first`.

import { Move, moveRange } from '../../../common/momentum';
import { Real } from '../../../common/real';
import { Doubles, Optional, Span } from '../../../common/span';
import { countInHalf, Grid, isDeep } from '../uniform-layout/grid';
import { applyToLayer } from './rows';

function residualOfLayer(grid: Grid, k: i32, b: Doubles, x: Doubles, r: Span<Real>): f64 {
  if (isDeep(grid)) return applyToLayer<f64>(grid, k, true, true, b.start, x.start, r.start);
  return applyToLayer<f64>(grid, k, false, true, b.start, x.start, r.start);
}

/** out ← A x. Returns x·out. */
export function multiply(
  begin: i32,
  end: i32,
  first: i32,
  grid: Grid,
  x: Span<Real>,
  out: Span<Real>,
): f64 {
  let sum = 0.0;
  for (let k = first + begin; k < first + end; k++) {
    if (isDeep(grid)) sum += applyToLayer<Real>(grid, k, true, false, 0, x.start, out.start);
    else sum += applyToLayer<Real>(grid, k, false, false, 0, x.start, out.start);
  }
  return sum;
}

/** r ← b - A x, where b and x are f64. Returns r·r. */
export function residual(
  begin: i32,
  end: i32,
  first: i32,
  grid: Grid,
  b: Doubles,
  x: Doubles,
  r: Span<Real>,
): f64 {
  let sum = 0.0;
  for (let k = first + begin; k < first + end; k++) sum += residualOfLayer(grid, k, b, x, r);
  return sum;
}

// @inline
function splat(factor: f64): v128 {
  return v128.splat<Real>(<Real>factor);
}

/** Moves layer k + 1, and takes the residual on layer k. */
// biome-ignore format: a line for each kind of parameter
function advanceLayer(
  grid: Grid, k: i32, b: usize, x: usize, r: usize,
  e: usize, v: usize, ve: v128, vv: v128, xe: v128, xv: v128,
): f64 {
  if (isDeep(grid)) {
    return applyToLayer<f64>(grid, k, true, true, b, x, r, true, e, v, ve, vv, xe, xv);
  }
  return applyToLayer<f64>(grid, k, false, true, b, x, r, true, e, v, ve, vv, xe, xv);
}

/** Takes a step on the block, and then the residual on all but its outer two layers. */
export function advance(
  begin: i32,
  end: i32,
  first: i32,
  grid: Grid,
  move: Move,
  e: Span<Real>,
  v: Optional<Span<Real>>,
  b: Doubles,
  x: Doubles,
  r: Span<Real>,
): f64 {
  let sum = 0.0;
  const low = first + begin;
  const high = first + end;
  moveRange(low * grid.layer, min(high, low + 2) * grid.layer, move, e, v, x);
  const { ve, vv, xe, xv } = move;
  for (let k = low + 1; k < high - 1; k++) {
    // biome-ignore format: the arguments of advanceLayer, in their groups
    sum += advanceLayer(
      grid, k, b.start, x.start, r.start,
      e.start, v.start, splat(ve), splat(vv), splat(xe), splat(xv),
    );
  }
  return sum;
}

/** The residual on the two layers that `advance` left, once the blocks beside them have moved. */
export function finishAdvance(
  begin: i32,
  end: i32,
  first: i32,
  grid: Grid,
  b: Doubles,
  x: Doubles,
  r: Span<Real>,
): f64 {
  const low = residualOfLayer(grid, first + begin, b, x, r);
  return end - 1 > begin ? low + residualOfLayer(grid, first + end - 1, b, x, r) : low;
}

/** Zeroes the slots that hold no unknown. The range counts rows. */
export function clearPadding(begin: i32, end: i32, grid: Grid, x: Span<Real>): void {
  for (let start = begin * grid.row; start < end * grid.row; start += grid.row) {
    for (let i = countInHalf(grid, 0); i < grid.half; i++) x[start + i] = 0;
    for (let i = grid.half + countInHalf(grid, 1); i < grid.row; i++) x[start + i] = 0;
  }
}
