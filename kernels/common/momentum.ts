import { lanes } from './access';
import { Real } from './real';
import { Doubles, Optional, Span } from './span';

/** One stationary step: v ← ve·e + vv·v, then x ← x + xe·e + xv·v. */
@unmanaged
export class Move {
  ve: f64;
  vv: f64;
  xe: f64;
  xv: f64;
}

/** Adds one SIMD vector of `Real` to the f64 array `x`, from `index` on. */
// @inline
export function addToWide(x: Doubles, index: i32, change: v128): void {
  if (sizeof<Real>() === 8) {
    x.setPair(index, f64x2.add(x.pair(index), change));
  } else {
    const low = f64x2.promote_low_f32x4(change);
    const high = f64x2.promote_low_f32x4(v128.shuffle<f64>(change, change, 1, 1));
    x.setPair(index, f64x2.add(x.pair(index), low));
    x.setPair(index + 2, f64x2.add(x.pair(index + 2), high));
  }
}

/** Takes a step on a range of whole SIMD vectors. Without v, only x ← x + xe·e. */
// @inline
export function moveRange(
  begin: i32,
  end: i32,
  move: Move,
  e: Span<Real>,
  v: Optional<Span<Real>>,
  x: Doubles,
): void {
  const eToX = v128.splat<Real>(<Real>move.xe);
  if (!v.exists) {
    for (let i = begin; i < end; i += lanes<Real>()) {
      addToWide(x, i, v128.mul<Real>(eToX, e.vector(i)));
    }
    return;
  }
  const eToV = v128.splat<Real>(<Real>move.ve);
  const vToV = v128.splat<Real>(<Real>move.vv);
  const vToX = v128.splat<Real>(<Real>move.xv);
  for (let i = begin; i < end; i += lanes<Real>()) {
    const correction = e.vector(i);
    const kept = v128.mul<Real>(vToV, v.vector(i));
    const velocity = v128.add<Real>(v128.mul<Real>(eToV, correction), kept);
    v.setVector(i, velocity);
    addToWide(
      x,
      i,
      v128.add<Real>(v128.mul<Real>(eToX, correction), v128.mul<Real>(vToX, velocity)),
    );
  }
}
