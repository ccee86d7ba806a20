import { Doubles } from '../../../common/span';

// @inline
function hash(pair: v128, salts: v128, multiplier: v128, weights: v128): v128 {
  const bits = i32x4.mul(i32x4.add(pair, salts), multiplier);
  return i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), weights);
}

/**
 * A sum of hashes of each value's bits and its place, where the first is at `offset`. Sums over any
 * ranges that start at even places add up to the same, modulo 2³².
 */
export function fingerprint(begin: i32, end: i32, values: Doubles, offset: i32): f64 {
  const places = i32x4.add(i32x4.splat(2 * (offset + begin)), i32x4(0, 1, 2, 3));
  let salts = i32x4.shl(places, 7);
  let weights = v128.or(i32x4.shl(places, 1), i32x4.splat(1));
  const multiplier = i32x4.splat(0x2545f491);
  const saltStep = i32x4.splat(4 << 7);
  const weightStep = i32x4.splat(4 << 1);
  let sums = i32x4.splat(0);
  let at = values.address(begin);
  const last = values.address(end - 1);
  if (at < last) {
    do {
      sums = i32x4.add(sums, hash(v128.load(at), salts, multiplier, weights));
      salts = i32x4.add(salts, saltStep);
      weights = i32x4.add(weights, weightStep);
      at += 16;
    } while (at < last);
  }
  if (at === last) sums = i32x4.add(sums, hash(v128.load64_zero(at), salts, multiplier, weights));
  const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  return <f64>(low + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3));
}
