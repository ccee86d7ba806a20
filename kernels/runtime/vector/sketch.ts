import { Real } from '../../common/real';
import { Doubles, Span } from '../../common/span';

/** 2⁶⁴ over the golden ratio. */
const GOLDEN: i64 = ((<i64>0x9e3779b9) << 32) | 0x7f4a7c15;

// @inline
function hash(key: u32): u32 {
  let bits = (key ^ (key >> 16)) * 0x21f0aaad;
  bits = (bits ^ (bits >> 15)) * 0x735a2d97;
  return bits ^ (bits >> 15);
}

/**
 * Folds x onto `width` numbers, a power of two, which keeps angles and lengths roughly. Each element
 * gets a pseudo-random sign, and each run of `width` a rotation. Block k writes row k of `partials`.
 */
export function sketch(
  begin: i32,
  end: i32,
  grain: i32,
  x: Span<Real>,
  width: i32,
  partials: Doubles,
): void {
  const row = partials.from((begin / grain) * width);
  row.clear(width);
  const signBit = f64x2.splat(-0.0);
  for (let run = begin; run < end; run += width) {
    const bits = hash(<u32>run + 1);
    const rotation = <i32>(bits >> 8) & ~1;
    // The top bits of a quadratic sequence give the signs, for two additions a pair.
    const seed = <i64>bits * GOLDEN;
    let phase = i64x2(seed, seed * GOLDEN);
    let pace = i64x2.mul(phase, i64x2.splat(GOLDEN));
    const stop = min(end, run + width);
    for (let i = run; i < stop; i += 2) {
      const slot = (i + rotation) & (width - 1);
      const signed = v128.xor(x.pair(i), v128.and(phase, signBit));
      row.setPair(slot, f64x2.add(row.pair(slot), signed));
      phase = i64x2.add(phase, pace);
      pace = i64x2.add(pace, i64x2.splat(GOLDEN));
    }
  }
}
