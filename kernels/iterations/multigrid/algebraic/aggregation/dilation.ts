// For src/iterations/multigrid/algebraic/positions.ts. K is the block of A that couples two nodes of
// `size` unknowns each.
import { thread } from '../../../../common/env';
import { Csr, Doubles, Ints, Span } from '../../../../common/span';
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

/** The blocks trace(K) I - Kᵀ off the diagonal: nine floats each, by column, whatever the size. */
@unmanaged
class DilationBlocks {
  indptr: Ints;
  neighbours: Ints;
  values: Span<f32>;
}

/** lengths ← each node's neighbours. A thread's `marks` start as zeros. Ranges count nodes from here on. */
export function countBlocks(
  begin: i32,
  end: i32,
  A: Csr,
  size: i32,
  marks: Span<Ints>,
  lengths: Ints,
): void {
  const { indptr, indices } = A;
  const seenBy = marks[thread];
  for (let node = begin; node < end; node++) {
    let length = 0;
    seenBy[node] = ~node;
    for (let k = indptr[node * size], last = indptr[(node + 1) * size]; k < last; k++) {
      const other = nodeOf(indices[k], size);
      length += <i32>(seenBy[other] !== ~node);
      seenBy[other] = ~node;
    }
    lengths[node] = length;
  }
}

/** Fills B, whose values start as zeros. `marks` are as `countBlocks` left them, and come to hold places. */
export function fillBlocks(
  begin: i32,
  end: i32,
  A: Csr,
  size: i32,
  marks: Span<Ints>,
  B: DilationBlocks,
): void {
  const { indptr, indices, data } = A;
  const { neighbours, values } = B;
  const ends = marks[thread];
  for (let node = begin; node < end; node++) {
    const first = B.indptr[node];
    let next = first;
    for (let axis = 0, row = node * size; axis < size; axis++, row++) {
      for (let k = indptr[row], last = indptr[row + 1]; k < last; k++) {
        const other = nodeOf(indices[k], size);
        if (other === node) continue;
        if (<u32>(ends[other] - first - 1) >= <u32>(next - first)) {
          neighbours[next] = other;
          ends[other] = ++next;
        }
        values[9 * (ends[other] - 1) + 3 * axis + indices[k] - other * size] = <f32>-data[k];
      }
    }
    for (let place = first; place < next; place++) {
      const block = values.from(9 * place);
      const trace = -(block[0] + block[4] + block[8]);
      for (let axis = 0; axis < size; axis++) block[4 * axis] += trace;
    }
  }
}

// @inline
function addColumn(sums: v128, column: v128, difference: f64): v128 {
  return f32x4.add(sums, f32x4.mul(column, f32x4.splat(<f32>difference)));
}

/**
 * outᵢ ← Σⱼ Bᵢⱼ (xⱼ - xᵢ), where each axis has its own plane of `stride` doubles. Differences keep
 * shifts exactly null, so f32 does for the rest.
 */
export function multiplyBlocks(
  begin: i32,
  end: i32,
  B: DilationBlocks,
  size: i32,
  stride: i32,
  x: Doubles,
  out: Doubles,
): void {
  const { indptr, neighbours, values } = B;
  const y = x.from(stride);
  const z = x.from((size - 1) * stride);
  for (let node = begin; node < end; node++) {
    const ownX = x[node];
    const ownY = y[node];
    const ownZ = z[node];
    let sums = f32x4.splat(0);
    for (let k = indptr[node], last = indptr[node + 1]; k < last; k++) {
      const other = neighbours[k];
      const block = values.address(9 * k);
      let terms = addColumn(f32x4.splat(0), v128.load(block), x[other] - ownX);
      terms = addColumn(terms, v128.load(block, 12), y[other] - ownY);
      sums = f32x4.add(sums, addColumn(terms, v128.load(block, 24), z[other] - ownZ));
    }
    out[node] = f32x4.extract_lane(sums, 0);
    out[stride + node] = f32x4.extract_lane(sums, 1);
    if (size === 3) out[2 * stride + node] = f32x4.extract_lane(sums, 2);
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
