// Substitution in one front, for one right-hand side. It is in f64 whatever the factors are in.
// Most fronts have a few pivots, so the cost is in starting loops, and there are few of them. A row
// of padding takes the number of the last real row, which its zeros leave as it is.
import { gatherPair, getWide, sumPair } from '../../common/access';
import { Real } from '../../common/real';
import { Doubles, Ints } from '../../common/span';
import { frontAt, padded, Reals, STRIP } from '../front';
import { restOf, Substitution, targetOf } from './state';

/** A triangle up to this size is quicker without SIMD, whose loads must wait for scalar stores. */
const SMALL_TRIANGLE = 12;

/** sum + weight · (a strip's rows 2 pair and 2 pair + 1). */
// @inline
function plusPair(sum: v128, strip: usize, pair: i32, weight: v128): v128 {
  return f64x2.add(sum, f64x2.mul(getWide<Real>(strip, 2 * pair), weight));
}

/** t ← L⁻¹ t, where t has a zero after its end. */
function solveLower(triangle: Reals, size: i32, t: Doubles): void {
  for (let j = 0, column = triangle; j + 1 < size; j++, column = column.from(size - j)) {
    const value = f64x2.splat(t[j]);
    // Pairs stay aligned from column to column, so that each load finds the last store whole. What
    // they take in past either end is a diagonal's zero.
    for (let i = (j + 1) & -2; i < size; i += 2) {
      t.setVector(i, f64x2.sub(t.vector(i), f64x2.mul(column.pair(i), value)));
    }
  }
}

// @inline
function subtractPair(
  pair: v128,
  rows: Ints,
  i: i32,
  last: i32,
  limit: i32,
  y: Doubles,
  sums: Doubles,
): void {
  const first = rows[min(i, last)];
  const upper = targetOf(first, limit, y, sums).from(first);
  upper[0] -= f64x2.extract_lane(pair, 0);
  const second = rows[min(i + 1, last)];
  const lower = targetOf(second, limit, y, sums).from(second);
  lower[0] -= f64x2.extract_lane(pair, 1);
}

export function forwardOne(s: Substitution, f: i32, limit: i32, sums: Doubles, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest, inverses } = front;
  if (pivots === 0) return;
  const { y, z } = s;
  const equations = s.equations(front);
  const unknowns = s.unknowns(front);
  const factor = s.firstFactor(front);
  const triangle = front.triangleOf(factor);
  if (pivots <= SMALL_TRIANGLE) {
    let previous = y[equations[0]];
    t[0] = previous;
    for (let i = 1; i < pivots; i++) {
      let value = y[equations[i]];
      let entry = triangle.from(i);
      for (let j = 1; j < i; entry = entry.from(pivots - j), j++) value -= <f64>entry[0] * t[j - 1];
      previous = value - <f64>entry[0] * previous;
      t[i] = previous;
    }
  } else {
    for (let i = 0; i < pivots; i++) t[i] = y[equations[i]];
    t[pivots] = 0;
    solveLower(triangle, pivots, t);
  }
  t[pivots] = 0;
  let j = 0;
  let carried = 0.0;
  do {
    const coupling = <f64>inverses[pivots + j];
    const value = t[j];
    z[unknowns[j]] = <f64>inverses[j] * value + coupling * t[j + 1] + carried;
    carried = coupling * value;
  } while (++j < pivots);

  const rows = restOf(s, f, front, equations);
  const end = t.address(pivots);
  let strip = factor.start;
  for (let i = 0; i < rest; i += STRIP) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let at = t.start;
    do {
      const value = v128.load64_splat(at);
      a = plusPair(a, strip, 0, value);
      b = plusPair(b, strip, 1, value);
      if (STRIP === 8) c = plusPair(c, strip, 2, value);
      if (STRIP === 8) d = plusPair(d, strip, 3, value);
      strip += 32;
      at += 8;
    } while (at < end);
    subtractPair(a, rows, i, rest - 1, limit, y, sums);
    if (i + 2 >= rest) break;
    subtractPair(b, rows, i + 2, rest - 1, limit, y, sums);
    if (STRIP === 4 || i + 4 >= rest) continue;
    subtractPair(c, rows, i + 4, rest - 1, limit, y, sums);
    subtractPair(d, rows, i + 6, rest - 1, limit, y, sums);
  }
}

// @inline
function knownPair(z: Doubles, rows: Ints, i: i32, last: i32): v128 {
  return gatherPair<f64>(z.start, rows[min(i, last)], rows[min(i + 1, last)]);
}

/** `t` holds the pivots' unknowns, and after them a pair of partial sums for each. */
export function backwardOne(s: Substitution, f: i32, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest } = front;
  if (pivots === 0) return;
  const { z } = s;
  const unknowns = s.unknowns(front);
  const factor = s.secondFactor(front);
  const rows = restOf(s, f, front, unknowns);
  const partials = t.from((pivots + 1) & -2);
  const end = partials.address(2 * pivots);
  for (let at = partials.start; at < end; at += 16) v128.store(at, f64x2.splat(0));
  // Fronts come last to first, so this reads backwards too, and the hardware sees one stream.
  let strip = factor.address(padded(rest) * pivots);
  for (let i = padded(rest) - STRIP; i >= 0; i -= STRIP) {
    const a = knownPair(z, rows, i, rest - 1);
    const b = knownPair(z, rows, i + 2, rest - 1);
    const c = STRIP === 8 ? knownPair(z, rows, i + 4, rest - 1) : a;
    const d = STRIP === 8 ? knownPair(z, rows, i + 6, rest - 1) : a;
    let at = end;
    do {
      at -= 16;
      strip -= 32;
      let sum = plusPair(f64x2.mul(getWide<Real>(strip, 0), a), strip, 1, b);
      if (STRIP === 8) sum = plusPair(plusPair(sum, strip, 2, c), strip, 3, d);
      v128.store(at, f64x2.add(v128.load(at), sum));
    } while (at > partials.start);
  }

  let row = factor.from(-pivots);
  for (let j = pivots - 1; j >= 0; row = row.from(j - pivots), j--) {
    let low = partials.vector(2 * j);
    let i = pivots;
    if (pivots > SMALL_TRIANGLE) {
      let high = f64x2.splat(0);
      for (; i - 4 > j + 2; i -= 4) {
        low = f64x2.add(low, f64x2.mul(row.pair(i - 4), t.vector(i - 4)));
        high = f64x2.add(high, f64x2.mul(row.pair(i - 2), t.vector(i - 2)));
      }
      low = f64x2.add(low, high);
    }
    const target = z.from(unknowns[j]);
    let value = target[0] - sumPair(low);
    while (--i > j) value -= <f64>row[i] * t[i];
    t[j] = value;
    target[0] = value;
  }
}
