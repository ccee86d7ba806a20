import { Doubles } from '../../../common/span';

/**
 * A sum of hashes of each value's bits and its place, where the first is at `offset`. Sums over any
 * ranges that start at even places add up to the same, modulo 2³².
 */
export function fingerprint(begin: i32, end: i32, values: Doubles, offset: i32): f64 {
  let places = i32x4.add(i32x4.splat(2 * (offset + begin)), i32x4(0, 1, 2, 3));
  let sums = i32x4.splat(0);
  for (let k = begin; k < end; k += 2) {
    const pair = k + 1 < end ? values.vector(k) : v128.load64_zero(values.address(k));
    const bits = i32x4.mul(i32x4.add(pair, i32x4.shl(places, 7)), i32x4.splat(0x2545f491));
    const mixed = v128.xor(bits, i32x4.shr_u(bits, 15));
    sums = i32x4.add(sums, i32x4.mul(mixed, v128.or(i32x4.shl(places, 1), i32x4.splat(1))));
    places = i32x4.add(places, i32x4.splat(4));
  }
  const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  return <f64>(low + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3));
}
