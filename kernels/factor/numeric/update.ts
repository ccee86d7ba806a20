// Subtracts a panel's product L · D U from the rest of the front: nearly all the arithmetic.
import { Doubles } from '../../common/span';
import { Elimination, TILE } from './front';

/** The tiles of L that stay in the cache while the columns pass. */
const ROW_TILES = 16;

// @inline
function subtractFour(target: usize, low: v128, high: v128): void {
  v128.store(target, f64x2.sub(v128.load(target), low));
  v128.store(target, f64x2.sub(v128.load(target, 16), high), 16);
}

// @inline
function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Updates `tiles` tiles, down four columns that are `step` bytes apart. */
function updateTiles(
  target: usize,
  step: usize,
  tiles: i32,
  left: usize,
  right: usize,
  width: i32,
): void {
  const rightEnd = right + 32 * <usize>width;
  for (; tiles > 0; tiles--, target += 32) {
    let low0 = f64x2.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    let row = right;
    do {
      const low = v128.load(left);
      const high = v128.load(left, 16);
      let weight = v128.load64_splat(row);
      low0 = addProduct(low0, low, weight);
      high0 = addProduct(high0, high, weight);
      weight = v128.load64_splat(row, 8);
      low1 = addProduct(low1, low, weight);
      high1 = addProduct(high1, high, weight);
      weight = v128.load64_splat(row, 16);
      low2 = addProduct(low2, low, weight);
      high2 = addProduct(high2, high, weight);
      weight = v128.load64_splat(row, 24);
      low3 = addProduct(low3, low, weight);
      high3 = addProduct(high3, high, weight);
      left += 32;
      row += 32;
    } while (row !== rightEnd);
    subtractFour(target, low0, high0);
    subtractFour(target + step, low1, high1);
    subtractFour(target + 2 * step, low2, high2);
    subtractFour(target + 3 * step, low3, high3);
  }
}

/** A tile's part of D Lᵀ. */
function packSymmetric(e: Elimination, left: Doubles, right: Doubles, width: i32): void {
  for (let a = 0; a < width; a++) {
    const pivot = f64x2.splat(e.column(e.panelStart + a)[e.panelStart + a]);
    const source = left.address(TILE * a);
    v128.store(right.address(TILE * a), f64x2.mul(pivot, v128.load(source)));
    v128.store(right.address(TILE * a), f64x2.mul(pivot, v128.load(source, 16)), 16);
  }
}

/** Solves for the panel's rows of D U in the tile that starts at column j, in place and packed. */
function packSolved(e: Elimination, j: i32, right: Doubles, width: i32): void {
  const first = e.panelStart;
  for (let a = 0; a < width; a++) {
    for (let c = 0; c < TILE; c++) right[TILE * a + c] = e.column(j + c)[first + a];
  }
  for (let a = 0; a < width; a++) {
    const low = v128.load(right.address(TILE * a));
    const high = v128.load(right.address(TILE * a), 16);
    const multipliers = e.column(first + a).from(first);
    for (let b = a + 1; b < width; b++) {
      const l = v128.load64_splat(multipliers.address(b));
      subtractFour(right.address(TILE * b), f64x2.mul(l, low), f64x2.mul(l, high));
    }
    for (let c = 0; c < TILE; c++) e.column(j + c)[first + a] = right[TILE * a + c];
  }
}

/** Updates a range of column tiles, counted from the last pivot. */
export function updateColumns(begin: i32, end: i32, state: usize): void {
  const e = changetype<Elimination>(state);
  const p = e.front.pivots;
  const width = p - e.panelStart;
  const packed = TILE * width;
  const tiles = (e.front.size - p + TILE - 1) / TILE;
  for (let t = begin; t < end; t++) {
    if (e.symmetric) packSymmetric(e, e.left.from(t * packed), e.right.from(t * packed), width);
    else packSolved(e, p + TILE * t, e.right.from(t * packed), width);
  }
  for (let chunk = e.symmetric ? begin : 0; chunk < tiles; chunk += ROW_TILES) {
    for (let t = begin; t < end; t++) {
      const first = e.symmetric ? max(chunk, t) : chunk;
      updateTiles(
        e.column(p + TILE * t).address(p + TILE * first),
        8 * <usize>e.stride,
        min(tiles, chunk + ROW_TILES) - first,
        e.left.address(first * packed),
        e.right.address(t * packed),
        width,
      );
    }
  }
}
