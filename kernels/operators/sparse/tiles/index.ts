// A matrix cut into tiles, for rows that read all over an x that is larger than the cache. A band of
// rows takes one tile of columns at a time, so each line of x is fetched once a band. A block is a band.
import { Csr, Doubles, Ints, Optional, openBuckets } from '../../../common/span';

/** A tile's part of x fits the second-level cache. The other bits of a word hold a row of the band. */
// @shared
export const TILE_BITS = 14;
const TILE_MASK = (1 << TILE_BITS) - 1;

@unmanaged
class Tiles {
  rows: i32;
  bandRows: i32;
  /** The tiles in a band. */
  across: i32;
  /** For each band, where each tile starts among the entries, and where the last one ends. */
  starts: Ints;
  /** Each entry's row in its band, above its column in its tile. */
  places: Ints;
  values: Doubles;
}

/**
 * Fills `out`, whose starts are zeros. Its places and values may be A's own indices and data.
 * `columns` and `data` have room for any band.
 */
export function cutTiles(
  block: i32,
  _end: i32,
  A: Csr,
  columns: Ints,
  data: Doubles,
  out: Tiles,
): void {
  const { indptr } = A;
  const { places, values, across } = out;
  const top = block * out.bandRows;
  const bottom = min(out.rows, top + out.bandRows);
  const first = indptr[top];
  const count = indptr[bottom] - first;
  columns.copyFrom(A.indices.from(first), count);
  data.copyFrom(A.data.from(first), count);
  const starts = out.starts.from(block * (across + 1));
  const next = starts.from(1);
  for (let k = 0; k < count; k++) next[columns[k] >> TILE_BITS]++;
  openBuckets(starts, across);
  for (let tile = 0; tile <= across; tile++) starts[tile] += first;
  for (let row = top, k = 0; row < bottom; row++) {
    for (const last = indptr[row + 1] - first; k < last; k++) {
      const place = next[columns[k] >> TILE_BITS]++;
      places[place] = ((row - top) << TILE_BITS) | (columns[k] & TILE_MASK);
      values[place] = data[k];
    }
  }
}

// @inline
function addEntry(place: i32, value: f64, x: Doubles, out: Doubles): void {
  out[place >>> TILE_BITS] += value * x[place & TILE_MASK];
}

/** Takes both halves at once: a hub's entries follow each other, and each waits for the last one's sum. */
function addTile(count: i32, places: Ints, values: Doubles, x: Doubles, out: Doubles): void {
  const half = count >> 1;
  const laterPlaces = places.from(half);
  const laterValues = values.from(half);
  for (let k = 0; k < half; k++) {
    addEntry(places[k], values[k], x, out);
    addEntry(laterPlaces[k], laterValues[k], x, out);
  }
  if (count & 1) addEntry(places[count - 1], values[count - 1], x, out);
}

/** out ← A x, and returns x·out. With b, which may be out, out ← b - A x, and returns out·out. */
export function multiplyTiles(
  block: i32,
  _end: i32,
  A: Tiles,
  b: Optional<Doubles>,
  x: Doubles,
  out: Doubles,
): f64 {
  const { across, places, values } = A;
  const top = block * A.bandRows;
  const bottom = min(A.rows, top + A.bandRows);
  const starts = A.starts.from(block * (across + 1));
  for (let row = top; row < bottom; row++) out[row] = b.exists ? -b[row] : 0;
  out.from(bottom).clear(-bottom & 3);
  for (let tile = 0; tile < across; tile++) {
    const first = starts[tile];
    addTile(
      starts[tile + 1] - first,
      places.from(first),
      values.from(first),
      x.from(tile << TILE_BITS),
      out.from(top),
    );
  }
  let total = 0.0;
  for (let row = top; row < bottom; row++) {
    if (b.exists) out[row] = -out[row];
    total += out[row] * (b.exists ? out[row] : x[row]);
  }
  return total;
}
