// Means over the floating components of a singular system. A label of -1 means none. Labels come in
// runs, which the loops take four at a time as far as they go.

import { sumPair } from '../../common/access';
import { Real } from '../../common/real';
import { Doubles, Ints, Span } from '../../common/span';

// @inline
function fourMore(labels: Ints, i: i32, end: i32, label: v128): bool {
  return i + 4 <= end && i32x4.all_true(i32x4.eq(labels.vector(i), label));
}

/** Adds to each component's (sum, size) pair, in the block's own row of `count` pairs. */
export function sumComponents(
  begin: i32,
  end: i32,
  grain: i32,
  count: i32,
  labels: Ints,
  x: Span<Real>,
  totals: Doubles,
): void {
  const row = totals.from(2 * (begin / grain) * count);
  for (let i = begin; i < end; ) {
    const label = labels[i];
    const first = i;
    let sums = f64x2.splat(0);
    for (const same = i32x4.splat(label); fourMore(labels, i, end, same); i += 4) {
      sums = f64x2.add(sums, f64x2.add(x.pair(i), x.pair(i + 2)));
    }
    let sum = sumPair(sums);
    for (; i < end && labels[i] === label; i++) sum += <f64>x[i];
    if (label < 0) continue;
    row.setPair(2 * label, f64x2.add(row.pair(2 * label), f64x2(sum, <f64>(i - first))));
  }
}

/** Subtracts each component's mean, and returns the sum of the squares of what it took. */
export function subtractMeans(
  begin: i32,
  end: i32,
  labels: Ints,
  totals: Doubles,
  x: Span<Real>,
): f64 {
  let removed: f64 = 0;
  for (let i = begin; i < end; ) {
    const label = labels[i];
    const first = i;
    const mean = label < 0 ? 0 : totals[2 * label] / totals[2 * label + 1];
    const means = f64x2.splat(mean);
    for (const same = i32x4.splat(label); fourMore(labels, i, end, same); i += 4) {
      x.setPair(i, f64x2.sub(x.pair(i), means));
      x.setPair(i + 2, f64x2.sub(x.pair(i + 2), means));
    }
    for (; i < end && labels[i] === label; i++) {
      x[i] = <Real>(<f64>x[i] - mean);
    }
    removed += mean * mean * <f64>(i - first);
  }
  return removed;
}
