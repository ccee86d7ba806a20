// Substitution in one front, for one right-hand side. It is in f64 whatever the factors are in.
import { getWide, sumPair } from '../../common/access';
import { Real } from '../../common/real';
import { Doubles } from '../../common/span';
import { frontAt, padded, STRIP, triangleColumn } from '../front';
import { restAt, Substitution } from './state';

/** sum + weight · (a strip's rows 2 pair and 2 pair + 1). */
// @inline
function plusPair(sum: v128, strip: usize, pair: i32, weight: v128): v128 {
  return f64x2.add(sum, f64x2.mul(getWide<Real>(strip, 2 * pair), weight));
}

export function forwardOne(s: Substitution, f: i32, sums: Doubles, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest, inverses } = front;
  const { y, z } = s;
  const equations = s.equations(front);
  const unknowns = s.unknowns(front);
  const factor = s.firstFactor(front);
  for (let i = 0; i < pivots; i++) {
    const row = equations[i];
    t[i] = y[row] + sums[row];
    sums[row] = 0;
  }
  t[pivots] = 0;
  let column = front.triangleOf(factor);
  for (let j = 0; j + 1 < pivots; j++) {
    const value = f64x2.splat(t[j]);
    // Pairs stay aligned from column to column, so that each load finds the last store whole. What
    // they take in past either end is a diagonal's zero.
    for (let i = (j + 1) & -2; i < pivots; i += 2) {
      t.setVector(i, f64x2.sub(t.vector(i), f64x2.mul(column.pair(i), value)));
    }
    column = column.from(pivots - j - 1);
  }
  for (let j = 0, carried = 0.0; j < pivots; j++) {
    const coupling = <f64>inverses[pivots + j];
    z[unknowns[j]] = <f64>inverses[j] * t[j] + coupling * t[j + 1] + carried;
    carried = coupling * t[j];
  }

  const products = t.from(pivots);
  let strip = factor.start;
  for (let i = 0; i < rest; i += STRIP) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = t.start; at < products.start; at += 8, strip += 32) {
      const value = v128.load64_splat(at);
      a = plusPair(a, strip, 0, value);
      b = plusPair(b, strip, 1, value);
      if (STRIP === 8) c = plusPair(c, strip, 2, value);
      if (STRIP === 8) d = plusPair(d, strip, 3, value);
    }
    products.setVector(i, a);
    products.setVector(i + 2, b);
    if (STRIP === 8) products.setVector(i + 4, c);
    if (STRIP === 8) products.setVector(i + 6, d);
  }
  const delayed = front.candidates - pivots;
  const border = s.tree.border(f).from(-delayed);
  for (let i = 0; i < delayed; i++) sums[equations[pivots + i]] -= products[i];
  for (let i = delayed; i < rest; i++) sums[border[i]] -= products[i];
}

/** `t` holds a pair of partial sums for each pivot, and then the known unknowns. */
export function backwardOne(s: Substitution, f: i32, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest } = front;
  const { z } = s;
  const unknowns = s.unknowns(front);
  const factor = s.secondFactor(front);
  const border = s.tree.border(f);
  const known = t.from(2 * pivots);
  for (let i = 0; i < rest; i++) known[i] = z[restAt(front, unknowns, border, i)];
  for (let i = 0; i < STRIP; i += 2) known.setVector(rest + i, f64x2.splat(0));
  for (let j = 0; j < pivots; j++) t.setVector(2 * j, f64x2.splat(0));
  // Fronts come last to first, so this reads backwards too, and the hardware sees one stream.
  let strip = factor.address(padded(rest) * pivots);
  for (let i = padded(rest) - STRIP; i >= 0; i -= STRIP) {
    const a = known.vector(i);
    const b = known.vector(i + 2);
    const c = known.vector(i + STRIP - 4);
    const d = known.vector(i + STRIP - 2);
    for (let at = known.start; at > t.start; ) {
      at -= 16;
      strip -= 32;
      let sum = plusPair(plusPair(v128.load(at), strip, 0, a), strip, 1, b);
      if (STRIP === 8) sum = plusPair(plusPair(sum, strip, 2, c), strip, 3, d);
      v128.store(at, sum);
    }
  }

  for (let j = pivots - 1; j >= 0; j--) {
    const row = triangleColumn(front.triangleOf(factor), pivots, j);
    let low = t.vector(2 * j);
    let high = f64x2.splat(0);
    let i = pivots;
    for (; i - 4 > j + 1; i -= 4) {
      low = f64x2.add(low, f64x2.mul(row.pair(i - 4), known.vector(i - 4)));
      high = f64x2.add(high, f64x2.mul(row.pair(i - 2), known.vector(i - 2)));
    }
    let value = z[unknowns[j]] - sumPair(f64x2.add(low, high));
    while (--i > j) value -= <f64>row[i] * known[i];
    known[j] = value;
    z[unknowns[j]] = value;
  }
}
