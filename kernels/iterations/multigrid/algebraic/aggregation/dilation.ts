// For src/iterations/multigrid/algebraic/positions.ts. K is the block of A that couples two nodes of
// `size` unknowns each.
import { thread } from '../../../../common/env';
import { Csr, Doubles, Span } from '../../../../common/span';
import { Accumulator, add, flush } from '../../../../sparse/algebra/accumulator';
import { RowBuffer } from '../../../../sparse/algebra/row-buffer';

// @inline
function nodeOf(unknown: i32, size: i32): i32 {
  return size === 2 ? unknown >> 1 : <i32>((<u64>unknown * 0x55555556) >> 32);
}

/** The matrix L of the blocks' traces, with the diagonal that makes each row sum to zero. */
export function traceBlocks(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  size: i32,
  accumulators: Span<Accumulator>,
): void {
  const { indptr, indices, data } = A;
  const out = outputs[block];
  const { sums, list } = accumulators[thread];
  for (let node = out.begin; node < out.end; node++) {
    let count = 0;
    for (let axis = 0, row = node * size; axis < size; axis++, row++) {
      for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
        const other = nodeOf(indices[k], size);
        if (indices[k] === other * size + axis && other !== node)
          count = add(sums, list, count, other, data[k]);
      }
    }
    let total = 0.0;
    for (let k = 0; k < count; k++) total += sums[list[k]];
    count = add(sums, list, count, node, -total);
    if (!flush(sums, list, count, 1, out, node)) return;
  }
}

/** outᵢ ← outᵢ - Σⱼ Kᵢⱼᵀ (xⱼ - xᵢ), where each axis has its own plane of `stride` doubles. The range counts nodes. */
export function subtractTransposed(
  begin: i32,
  end: i32,
  A: Csr,
  size: i32,
  stride: i32,
  x: Doubles,
  out: Doubles,
): void {
  const { indptr, indices, data } = A;
  for (let node = begin; node < end; node++) {
    let firstTwo = f64x2.splat(0);
    let third = firstTwo;
    for (let axis = 0, row = node * size; axis < size; axis++, row++) {
      const plane = x.from(axis * stride);
      const own = plane[node];
      for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
        const column = indices[k];
        const other = nodeOf(column, size);
        const term = f64x2.splat(data[k] * (plane[other] - own));
        const to = i32x4.splat(column - other * size);
        firstTwo = f64x2.add(firstTwo, v128.and(term, i32x4.eq(to, i32x4(0, 0, 1, 1))));
        third = f64x2.add(third, v128.and(term, i32x4.eq(to, i32x4.splat(2))));
      }
    }
    out[node] -= f64x2.extract_lane(firstTwo, 0);
    out[stride + node] -= f64x2.extract_lane(firstTwo, 1);
    if (size === 3) out[2 * stride + node] -= f64x2.extract_lane(third, 0);
  }
}

/** How far each node's rows are from leaving a shift at rest: their sums over their magnitudes. */
export function measureSupport(begin: i32, end: i32, A: Csr, size: i32, support: Doubles): void {
  const { indptr, data } = A;
  for (let node = begin; node < end; node++) {
    let sums = 0.0;
    let magnitude = 0.0;
    for (let row = node * size; row < (node + 1) * size; row++) {
      let sum = 0.0;
      for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
        sum += data[k];
        magnitude += abs(data[k]);
      }
      sums += abs(sum);
    }
    support[node] = magnitude > 0 ? sums / magnitude : 1;
  }
}
