// Between levels, and between numberings.

import { Real } from '../../../common/real';
import { lastPair, sliceProduct } from '../../../common/slice-product';
import { Slices } from '../../../common/slices';
import { Ints, Span } from '../../../common/span';

// @inline
function put(out: Span<Real>, row: i32, sum: v128, add: bool): void {
  const place = out.address(row);
  v128.store(place, add ? v128.add<Real>(v128.load(place), sum) : sum);
}

/** out ← M x, or with `add`, out ← out + M x. */
export function transfer(
  begin: i32,
  end: i32,
  matrix: Slices,
  x: Span<Real>,
  out: Span<Real>,
  add: bool,
): void {
  const { table, columns, values } = matrix;
  for (let slice = begin; slice < end; slice++) {
    put(out, 4 * slice, sliceProduct<Real, Real, Real>(table, columns, values, slice, x), add);
    if (sizeof<Real>() === 8) put(out, 4 * slice + 2, lastPair, add);
  }
}

/** target[i] ← source[from[i]], or 0 where from[i] is negative. The range counts elements. */
export function gather(
  begin: i32,
  end: i32,
  from: Ints,
  source: Span<Real>,
  target: Span<Real>,
): void {
  for (let i = begin; i < end; i++) {
    const index = from[i];
    target[i] = index < 0 ? 0 : source[index];
  }
}
