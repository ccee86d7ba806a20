// Restriction and interpolation of layers, an axis at a time. x comes at the coarse end of both,
// where the fewest rows pay for its shuffles and tables.
import { at } from '../../../common/access';
import { Real } from '../../../common/real';
import { Axis, Grid, layerAt, resolve } from '../../../operators/grid/uniform-layout/grid';
import { writeResidual } from './relax';
import { interpolateRow, restrictRow } from './row-transfer';
import { TAPS, tapWeight } from './taps';
import { addTerm, blend, claim, placeOf, Workspace } from './workspace';

/** The layer k of b - A x, from the cache if it is there. Without x (0), it is that of b. */
function residualLayer(grid: Grid, work: Workspace, k: i32, b: usize, x: usize): usize {
  const inside = resolve(grid.z, k);
  if (x === 0) return layerAt<Real>(grid, b, inside);
  const place = placeOf(work, k);
  const layer = layerAt<Real>(grid, work.cache, place);
  if (claim(work, place, k)) writeResidual(grid, inside, b, x, layer);
  return layer;
}

/** The coarse layer `out` ← scale·Pᵀ (b - A x), for the coarse index along z. */
export function restrictLayer(
  grid: Grid,
  next: Grid,
  work: Workspace,
  coarse: i32,
  scale: Real,
  b: usize,
  x: usize,
  out: usize,
): void {
  const halvesX = grid.x.taps !== 0;
  const y = grid.y;
  const z = grid.z;
  if (z.taps === 0) addTerm(work, scale, residualLayer(grid, work, coarse, b, x));
  for (let tap = 0; tap < TAPS && z.taps !== 0; tap++) {
    const weight = scale * tapWeight(z, tap, coarse);
    if (weight !== 0) addTerm(work, weight, residualLayer(grid, work, 2 * coarse - 1 + tap, b, x));
  }
  const wide = halvesX || y.taps !== 0 ? work.wide : out;
  blend(work, grid.layer, wide);
  for (let j = 0; j < next.y.count; j++) {
    const outRow = at<Real>(out, j * next.row);
    let row = at<Real>(wide, j * grid.row);
    if (y.taps !== 0) {
      for (let tap = 0; tap < TAPS; tap++) {
        const weight = tapWeight(y, tap, j);
        const fine = resolve(y, 2 * j - 1 + tap);
        if (weight !== 0) addTerm(work, weight, at<Real>(wide, fine * grid.row));
      }
      row = halvesX ? work.row : outRow;
      blend(work, grid.row, row);
    }
    if (halvesX) restrictRow(grid, next, row, outRow);
  }
}

/** The interpolation weight to a fine index from a coarse one that is within 1 of its half. */
// @inline
function weightBetween(axis: Axis, coarse: i32, fine: i32): Real {
  const tap = fine + 1 - 2 * coarse;
  return tap < 0 ? 0 : tapWeight(axis, tap, coarse);
}

/** A coarse layer interpolated along x and y, from the cache if it is there. */
function expandedLayer(grid: Grid, next: Grid, work: Workspace, coarse: i32, e: usize): usize {
  const halvesX = grid.x.taps !== 0;
  const y = grid.y;
  const source = layerAt<Real>(next, e, resolve(next.z, coarse));
  if (!halvesX && y.taps === 0) return source;
  const place = placeOf(work, coarse);
  const layer = layerAt<Real>(grid, work.cache, place);
  if (!claim(work, place, coarse)) return layer;
  let rows = source;
  if (halvesX) {
    rows = y.taps === 0 ? layer : work.narrow;
    for (let j = 0; j < next.y.count; j++) {
      const row = at<Real>(source, j * next.row);
      interpolateRow(grid, next, row, work.line, at<Real>(rows, j * grid.row));
    }
  }
  for (let j = 0; j < y.count && y.taps !== 0; j++) {
    for (let near = (j >> 1) - 1; near <= (j >> 1) + 1; near++) {
      const weight = weightBetween(y, near, j);
      const row = at<Real>(rows, resolve(next.y, near) * grid.row);
      if (weight !== 0) addTerm(work, weight, row);
    }
    blend(work, grid.row, at<Real>(layer, j * grid.row));
  }
  return layer;
}

/** The layer k of `out` ← x + P e. Without x (0), only P e. */
export function interpolateLayer(
  grid: Grid,
  next: Grid,
  work: Workspace,
  k: i32,
  e: usize,
  x: usize,
  out: usize,
): void {
  const z = grid.z;
  if (z.taps === 0) {
    addTerm(work, 1, expandedLayer(grid, next, work, k, e));
  } else {
    // Expanding a layer collects terms of its own, so both are expanded before either is added.
    let low = (k >> 1) - 1;
    while (weightBetween(z, low, k) === 0) low++;
    const highWeight = weightBetween(z, low + 1, k);
    const lowLayer = expandedLayer(grid, next, work, low, e);
    if (highWeight !== 0) addTerm(work, highWeight, expandedLayer(grid, next, work, low + 1, e));
    addTerm(work, weightBetween(z, low, k), lowLayer);
  }
  if (x !== 0) addTerm(work, 1, layerAt<Real>(grid, x, k));
  blend(work, grid.layer, layerAt<Real>(grid, out, k));
}
