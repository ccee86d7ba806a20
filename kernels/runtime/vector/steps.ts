// The accelerators' updates, each in one pass.

import { sumPair } from '../../common/access';
import { Move, moveRange } from '../../common/momentum';
import { Real } from '../../common/real';
import { Doubles, Optional, Span } from '../../common/span';

export function move(
  begin: i32,
  end: i32,
  step: Move,
  e: Span<Real>,
  v: Optional<Span<Real>>,
  x: Doubles,
): void {
  moveRange(begin, end, step, e, v, x);
}

// @inline
function descendPair(
  i: i32,
  step: v128,
  p: Span<Real>,
  q: Span<Real>,
  x: Doubles,
  r: Span<Real>,
): v128 {
  x.setPair(i, f64x2.add(x.pair(i), f64x2.mul(step, p.pair(i))));
  const residual = f64x2.sub(r.pair(i), f64x2.mul(step, q.pair(i)));
  r.setPair(i, residual);
  return f64x2.mul(residual, residual);
}

/** x ← x + α p and r ← r - α q, where x is f64. Returns r·r. */
export function descend(
  begin: i32,
  end: i32,
  alpha: f64,
  p: Span<Real>,
  q: Span<Real>,
  x: Doubles,
  r: Span<Real>,
): f64 {
  const step = f64x2.splat(alpha);
  let low = f64x2.splat(0);
  let high = low;
  for (let i = begin; i < end; i += 4) {
    low = f64x2.add(low, descendPair(i, step, p, q, x, r));
    high = f64x2.add(high, descendPair(i + 2, step, p, q, x, r));
  }
  return sumPair(f64x2.add(low, high));
}
