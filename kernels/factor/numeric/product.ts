// Products of strips: nearly all the arithmetic.
import { Real } from '../../common/real';
import { LANES, Reals, STRIP } from '../front';
import { plusProduct, splat, times } from './lanes';
import { Workspace } from './workspace';

// @inline
function finish(target: usize, fresh: bool, low: v128, high: v128): void {
  if (fresh) {
    v128.store(target, low);
    v128.store(target, high, 16);
  } else {
    v128.store(target, v128.add<Real>(v128.load(target), low));
    v128.store(target, v128.add<Real>(v128.load(target, 16), high), 16);
  }
}

/**
 * Adds left · rightᵀ to four columns that are `stride` apart, or if `fresh` writes it there. `left`
 * is `strips` strips that start `leftStride` apart, and `right` is four rows of one, `depth` long.
 */
export function addProduct(
  target: Reals,
  stride: i32,
  fresh: bool,
  strips: i32,
  left: Reals,
  leftStride: i32,
  right: Reals,
  depth: i32,
): void {
  const step = <usize>stride * sizeof<Real>();
  const end = right.address(STRIP * depth);
  for (let strip = 0; strip < strips; strip++) {
    let low0 = splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    let a = left.address(strip * leftStride);
    let b = right.start;
    do {
      const low = v128.load(a);
      const high = v128.load(a, 16);
      let weight = v128.load_splat<Real>(b);
      low0 = plusProduct(low0, low, weight);
      high0 = plusProduct(high0, high, weight);
      weight = v128.load_splat<Real>(b, sizeof<Real>());
      low1 = plusProduct(low1, low, weight);
      high1 = plusProduct(high1, high, weight);
      weight = v128.load_splat<Real>(b, 2 * sizeof<Real>());
      low2 = plusProduct(low2, low, weight);
      high2 = plusProduct(high2, high, weight);
      weight = v128.load_splat<Real>(b, 3 * sizeof<Real>());
      low3 = plusProduct(low3, low, weight);
      high3 = plusProduct(high3, high, weight);
      a += 32;
      b += 32;
    } while (b !== end);
    const tile = target.address(STRIP * strip);
    finish(tile, fresh, low0, high0);
    finish(tile + step, fresh, low1, high1);
    finish(tile + 2 * step, fresh, low2, high2);
    finish(tile + 3 * step, fresh, low3, high3);
  }
}

/**
 * target ← -strip · D, for the pivots from `first` to `last`. `strip` is shifted so that it takes
 * the front's pivot numbers.
 */
export function weighStrip(w: Workspace, strip: Reals, first: i32, last: i32, target: Reals): void {
  const { couplings, negated } = w;
  let from = strip.address(STRIP * first);
  let to = target.start;
  for (
    let at = negated.address(first), end = negated.address(last);
    at < end;
    at += sizeof<Real>()
  ) {
    const pivot = v128.load_splat<Real>(at);
    v128.store(to, times(pivot, v128.load(from)));
    v128.store(to, times(pivot, v128.load(from, 16)), 16);
    from += 32;
    to += 32;
  }
  if (!w.hasPairs) return;
  for (let k = first; k < last; k++) {
    const before = k > 0 ? couplings[k - 1] : 0;
    if (before + couplings[k] === 0) continue;
    const coupling = splat(-(before + couplings[k]));
    const other = strip.from(STRIP * (before === 0 ? k + 1 : k - 1));
    const sum = target.from(STRIP * (k - first));
    sum.setVector(0, plusProduct(sum.vector(0), coupling, other.vector(0)));
    sum.setVector(LANES, plusProduct(sum.vector(LANES), coupling, other.vector(LANES)));
  }
}
