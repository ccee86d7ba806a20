// Products with compressed rows as they were uploaded, in f64. Ranges count rows.
import { gatherPair, sumPair } from '../../../common/access';
import { entryPair, lessProduct, setEntryPair } from '../../../common/batch';
import { Csr, Doubles, Ints, Span } from '../../../common/span';

/** Four entries at a time. Those past the row's end are read and masked, which is cheaper than branches. */
// @inline
function rowProduct(first: i32, last: i32, indices: Ints, data: Doubles, vector: Doubles): f64 {
  const x = vector.start;
  let column = indices.address(first);
  let value = data.address(first);
  let sums = f64x2.splat(0);
  let left = last - first;
  for (; left > 4; left -= 4, column += 16, value += 32) {
    const front = gatherPair<f64>(x, load<i32>(column), load<i32>(column, 4));
    const back = gatherPair<f64>(x, load<i32>(column, 8), load<i32>(column, 12));
    const terms = f64x2.add(
      f64x2.mul(v128.load(value), front),
      f64x2.mul(v128.load(value, 16), back),
    );
    sums = f64x2.add(sums, terms);
  }
  const kept = i32x4.gt_s(i32x4.splat(left), i32x4(0, 1, 2, 3));
  const tail = v128.and(v128.load(column), kept);
  const front = gatherPair<f64>(x, i32x4.extract_lane(tail, 0), i32x4.extract_lane(tail, 1));
  const back = gatherPair<f64>(x, i32x4.extract_lane(tail, 2), i32x4.extract_lane(tail, 3));
  const low = v128.and(
    f64x2.mul(v128.load(value), front),
    v128.shuffle<i32>(kept, kept, 0, 0, 1, 1),
  );
  const high = v128.and(
    f64x2.mul(v128.load(value, 16), back),
    v128.shuffle<i32>(kept, kept, 2, 2, 3, 3),
  );
  return sumPair(f64x2.add(sums, f64x2.add(low, high)));
}

/** Vector kernels run to a multiple of four, so a NaN that one left there must not outlive a product. */
// @inline
function clearPadding(end: i32, rows: i32, out: Doubles): void {
  if (end === rows) out.from(rows).clear(-rows & 3);
}

/** out ← A x. Returns x·out. */
export function multiplyRows(begin: i32, end: i32, A: Csr, x: Doubles, out: Doubles): f64 {
  const { indptr, indices, data } = A;
  let total = 0.0;
  for (let row = begin; row < end; row++) {
    const sum = rowProduct(indptr[row], indptr[row + 1], indices, data, x);
    out[row] = sum;
    total += sum * x[row];
  }
  clearPadding(end, A.rows, out);
  return total;
}

/** r ← b - A x. Returns r·r. A may have any shape, and r may be b. */
export function residualRows(
  begin: i32,
  end: i32,
  A: Csr,
  b: Doubles,
  x: Doubles,
  r: Doubles,
): f64 {
  const { indptr, indices, data } = A;
  let total = 0.0;
  for (let row = begin; row < end; row++) {
    const rest = b[row] - rowProduct(indptr[row], indptr[row + 1], indices, data, x);
    r[row] = rest;
    total += rest * rest;
  }
  clearPadding(end, A.rows, r);
  return total;
}

/** Four vectors, entry by entry. Eight would leave the caches where the numbering is scattered. */
export function interleave(begin: i32, end: i32, xs: Span<Doubles>, quads: Doubles): void {
  for (let i = begin; i < end; i++) {
    quads.setVector(4 * i, entryPair(xs, 0, i));
    quads.setVector(4 * i + 2, entryPair(xs, 2, i));
  }
}

/** r ← r - A x, for each of four interleaved x. */
export function subtractProducts(
  begin: i32,
  end: i32,
  A: Csr,
  quads: Doubles,
  rs: Span<Doubles>,
): void {
  const { indptr, indices, data } = A;
  for (let row = begin, k = indptr[begin]; row < end; row++) {
    let low = entryPair(rs, 0, row);
    let high = entryPair(rs, 2, row);
    for (const last = indptr[row + 1]; k < last; k++) {
      const entry = v128.load64_splat(data.address(k));
      const quad = quads.address(4 * indices[k]);
      low = lessProduct(low, entry, v128.load(quad));
      high = lessProduct(high, entry, v128.load(quad, 16));
    }
    setEntryPair(rs, 0, row, low);
    setEntryPair(rs, 2, row, high);
  }
}

/** out ← weights ∘ x. The range starts at an even row. */
export function scaleRows(begin: i32, end: i32, weights: Doubles, x: Doubles, out: Doubles): void {
  for (let row = begin; row < end; row += 2)
    out.setVector(row, f64x2.mul(weights.vector(row), x.vector(row)));
}

/** weights ← 1 / the diagonal, or 0 where that is. Columns must be sorted. */
export function invertRowDiagonal(begin: i32, end: i32, A: Csr, weights: Doubles): void {
  const { indptr, indices, data } = A;
  for (let row = begin; row < end; row++) {
    const last = indptr[row + 1];
    let k = indptr[row];
    while (k < last && indices[k] < row) k++;
    weights[row] = k < last && indices[k] === row && data[k] !== 0 ? 1 / data[k] : 0;
  }
}
