// Decimal to binary by one 64-bit product, after Eisel and Lemire (D. Lemire, "Number Parsing at a
// Gigabyte per Second", 2021). Where the product's error could change the rounding, it gives up.
// biome-ignore-all lint/correctness/noPrecisionLoss: 64-bit literals are exact in AssemblyScript
import { get } from '../../common/access';

/** The table holds the leading 64 bits of 10^q, rounded down, for q in this range. */
const LEAST_POWER = -326;
const MOST_POWER = 308;

// @inline
function highProduct(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const first = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const second = aLow * (b >> 32) + (first & 0xffffffff);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

/**
 * The double nearest to `digits · 10^power`, or NaN if that is subnormal, too large, or too near
 * halfway between two doubles to tell. `truncated` says that digits after these 19 were dropped.
 */
// @inline
export function nearestDouble(digits: u64, power: i32, truncated: bool, powers: usize): f64 {
  if (digits === 0) return 0;
  if (power < LEAST_POWER || power > MOST_POWER) return NaN;
  const shift = clz(digits);
  const product = highProduct(digits << shift, get<u64>(powers, power - LEAST_POWER));
  // The exact product is less than 2 above this one, or 2 + 2^shift for truncated digits.
  const error: u64 = truncated ? 2 + ((<u64>1) << shift) : 2;
  const top = product >> 63;
  const half = (<u64>512) << top;
  const rest = product & (2 * half - 1);
  if (half - rest < error) return NaN;
  // 217706 / 2^16 is log2(10), closely enough for every power in the table.
  const exponent = <i64>((217706 * power) >> 16) + 1086 + <i64>top - <i64>shift;
  if (exponent < 1 || exponent > 2045) return NaN;
  const significand = (product >> (10 + top)) + <u64>(rest > half);
  // The significand's leading bit, and a carry from rounding, add to the exponent.
  return reinterpret<f64>(((<u64>(exponent - 1)) << 52) + significand);
}

/** How many of eight bytes, loaded as one word, are digits before the first that is not. */
// @inline
export function leadingDigits(word: u64): u64 {
  const outside = (word + 0x4646464646464646) | (word - 0x3030303030303030);
  return ctz(outside & 0x8080808080808080) >> 3;
}

/** The value of eight digits, joined into pairs, then fours, then one number. */
// @inline
export function eightDigits(word: u64): u64 {
  const ones = word & 0x0f0f0f0f0f0f0f0f;
  const pairs = (ones * 10 + (ones >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}
