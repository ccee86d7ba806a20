import { Doubles, Ints, Span } from '../../common/span';
import { UNTOUCHED } from './accumulator';
import { RowBuffer } from './row-buffer';

export function clearSums(begin: i32, end: i32, sums: Doubles): void {
  for (let i = begin; i < end; i += 2) sums.setVector(i, i64x2.splat(UNTOUCHED));
}

/** Moves a buffer's entries to their place in the result. */
export function copyBuffer(
  block: i32,
  _end: i32,
  buffers: Span<RowBuffer>,
  bundle: i32,
  indices: Ints,
  data: Doubles,
): void {
  const buffer = buffers[block];
  const { indptr, offset, used } = buffer;
  indices.from(offset).copyFrom(buffer.indices, used);
  data.from(offset).copyFrom(buffer.data, used);
  const last = buffer.end * bundle;
  for (let row = buffer.begin * bundle + 1; row <= last; row++) indptr[row] += offset;
}

/** Counts the roots, the nodes that are their own label, in each block of `grain`. */
export function countRoots(begin: i32, end: i32, grain: i32, labels: Ints, counts: Ints): i32 {
  let count = 0;
  for (let i = begin; i < end; i++) count += <i32>(labels[i] === i);
  counts[begin / grain + 1] = count;
  return count;
}

/** Numbers the roots in order, from each block's start. Other nodes get -1. */
export function numberRoots(
  begin: i32,
  end: i32,
  grain: i32,
  labels: Ints,
  starts: Ints,
  numbers: Ints,
): void {
  let next = starts[begin / grain];
  for (let i = begin; i < end; i++) {
    const isRoot = <i32>(labels[i] === i);
    numbers[i] = next | (isRoot - 1);
    next += isRoot;
  }
}
