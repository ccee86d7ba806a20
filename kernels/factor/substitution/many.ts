// Substitution in one front, for a batch of right-hand sides. It takes two rows of a factor at a
// time, and keeps their two lines of the batch in registers while the pivots pass.
import { BATCH, lessProduct } from '../../common/batch';
import { Real } from '../../common/real';
import { Doubles } from '../../common/span';
import { frontAt, Reals, STRIP, triangleColumn } from '../front';
import { restOf, Substitution, targetOf } from './state';

const REAL: usize = sizeof<Real>();

// @inline
function weightAt(address: usize): v128 {
  if (REAL === 8) return v128.load64_splat(address);
  return f64x2.promote_low_f32x4(v128.load32_splat(address));
}

// @inline
function lineOf(batch: Doubles, row: i32): usize {
  return batch.start + 8 * BATCH * <usize>row;
}

/**
 * Takes from the lines `upper` and `lower` the products of two rows with the lines from `t` to
 * `end`, of which there is at least one. The rows' next weights lie `step` bytes on, and that
 * shrinks by `shrink` each time.
 */
// @inline
function pull(
  upper: usize,
  lower: usize,
  t: usize,
  end: usize,
  weights: Reals,
  firstStep: usize,
  shrink: usize,
): void {
  let u0 = v128.load(upper);
  let u1 = v128.load(upper, 16);
  let u2 = v128.load(upper, 32);
  let u3 = v128.load(upper, 48);
  let l0 = v128.load(lower);
  let l1 = v128.load(lower, 16);
  let l2 = v128.load(lower, 32);
  let l3 = v128.load(lower, 48);
  let at = weights.start;
  let step = firstStep;
  let line = t;
  do {
    const u = weightAt(at);
    const l = weightAt(at + REAL);
    let x = v128.load(line);
    u0 = lessProduct(u0, u, x);
    l0 = lessProduct(l0, l, x);
    x = v128.load(line, 16);
    u1 = lessProduct(u1, u, x);
    l1 = lessProduct(l1, l, x);
    x = v128.load(line, 32);
    u2 = lessProduct(u2, u, x);
    l2 = lessProduct(l2, l, x);
    x = v128.load(line, 48);
    u3 = lessProduct(u3, u, x);
    l3 = lessProduct(l3, l, x);
    at += step;
    step -= shrink;
    line += 8 * BATCH;
  } while (line < end);
  // A last row is paired with padding, and then `lower` is `upper`.
  v128.store(lower, l0);
  v128.store(lower, l1, 16);
  v128.store(lower, l2, 32);
  v128.store(lower, l3, 48);
  v128.store(upper, u0);
  v128.store(upper, u1, 16);
  v128.store(upper, u2, 32);
  v128.store(upper, u3, 48);
}

/**
 * The transpose of `pull`, which takes multiples of `upper` and `lower` from the lines of `t`. It
 * starts at the weights for `end` and goes back, as the fronts do, so the hardware sees one stream.
 */
// @inline
function push(
  upper: usize,
  lower: usize,
  t: usize,
  end: usize,
  weights: Reals,
  firstStep: usize,
  growth: usize,
): void {
  const u0 = v128.load(upper);
  const u1 = v128.load(upper, 16);
  const u2 = v128.load(upper, 32);
  const u3 = v128.load(upper, 48);
  const l0 = v128.load(lower);
  const l1 = v128.load(lower, 16);
  const l2 = v128.load(lower, 32);
  const l3 = v128.load(lower, 48);
  let at = weights.start;
  let step = firstStep;
  let line = end;
  do {
    at -= step;
    step += growth;
    line -= 8 * BATCH;
    const u = weightAt(at);
    const l = weightAt(at + REAL);
    v128.store(line, lessProduct(lessProduct(v128.load(line), u, u0), l, l0));
    v128.store(line, lessProduct(lessProduct(v128.load(line, 16), u, u1), l, l1), 16);
    v128.store(line, lessProduct(lessProduct(v128.load(line, 32), u, u2), l, l2), 32);
    v128.store(line, lessProduct(lessProduct(v128.load(line, 48), u, u3), l, l3), 48);
  } while (line > t);
}

// @inline
function copyLine(target: usize, source: usize, factor: v128): void {
  v128.store(target, f64x2.mul(factor, v128.load(source)));
  v128.store(target, f64x2.mul(factor, v128.load(source, 16)), 16);
  v128.store(target, f64x2.mul(factor, v128.load(source, 32)), 32);
  v128.store(target, f64x2.mul(factor, v128.load(source, 48)), 48);
}

// @inline
function subtractLine(target: usize, source: usize, weight: v128): void {
  v128.store(target, lessProduct(v128.load(target), weight, v128.load(source)));
  v128.store(target, lessProduct(v128.load(target, 16), weight, v128.load(source, 16)), 16);
  v128.store(target, lessProduct(v128.load(target, 32), weight, v128.load(source, 32)), 32);
  v128.store(target, lessProduct(v128.load(target, 48), weight, v128.load(source, 48)), 48);
}

/** The weights of rows i and i + 1 in the first column of the strips. */
// @inline
function stripRows(factor: Reals, pivots: i32, i: i32): Reals {
  return factor.from((i & -STRIP) * pivots + (i & (STRIP - 1)));
}

export function forwardMany(s: Substitution, f: i32, limit: i32, sums: Doubles, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest, inverses } = front;
  if (pivots === 0) return;
  const { y, z } = s;
  const equations = s.equations(front);
  const factor = s.firstFactor(front);
  const triangle = front.triangleOf(factor);
  const one = f64x2.splat(1);
  for (let i = 0; i < pivots; i++) copyLine(lineOf(t, i), lineOf(y, equations[i]), one);
  for (let i = pivots & 1; i < pivots; i += 2) {
    const upper = lineOf(t, i);
    const lower = lineOf(t, i + 1);
    if (i > 0) pull(upper, lower, t.start, upper, triangle.from(i), REAL * (pivots - 1), REAL);
    subtractLine(lower, upper, weightAt(triangleColumn(triangle, pivots, i).address(i + 1)));
  }
  const unknowns = s.unknowns(front);
  for (let j = 0; j < pivots; j++) {
    const target = lineOf(z, unknowns[j]);
    copyLine(target, lineOf(t, j), weightAt(inverses.address(j)));
    if (j === 0 || inverses[pivots + j - 1] === 0) continue;
    const coupling = f64x2.neg(weightAt(inverses.address(pivots + j - 1)));
    subtractLine(target, lineOf(t, j - 1), coupling);
    subtractLine(lineOf(z, unknowns[j - 1]), lineOf(t, j), coupling);
  }
  const rows = restOf(s, f, front, equations);
  const end = lineOf(t, pivots);
  for (let i = 0; i < rest; i += 2) {
    const first = rows[i];
    const second = rows[min(i + 1, rest - 1)];
    const upper = lineOf(targetOf(first, limit, y, sums), first);
    const lower = lineOf(targetOf(second, limit, y, sums), second);
    pull(upper, lower, t.start, end, stripRows(factor, pivots, i), 32, 0);
  }
}

export function backwardMany(s: Substitution, f: i32, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest } = front;
  if (pivots === 0) return;
  const { z } = s;
  const unknowns = s.unknowns(front);
  const factor = s.secondFactor(front);
  const one = f64x2.splat(1);
  for (let j = pivots - 1; j >= 0; j--) copyLine(lineOf(t, j), lineOf(z, unknowns[j]), one);
  const known = restOf(s, f, front, unknowns);
  const end = lineOf(t, pivots);
  for (let i = (rest - 1) & -2; i >= 0; i -= 2) {
    const lower = lineOf(z, known[min(i + 1, rest - 1)]);
    const weights = stripRows(factor, pivots, i).from(STRIP * pivots);
    push(lineOf(z, known[i]), lower, t.start, end, weights, 32, 0);
  }
  const triangle = front.triangleOf(factor);
  for (let i = pivots - 2; i >= 0; i -= 2) {
    const upper = lineOf(t, i);
    const lower = lineOf(t, i + 1);
    const diagonal = triangleColumn(triangle, pivots, i).from(i);
    subtractLine(upper, lower, weightAt(diagonal.address(1)));
    if (i > 0) push(upper, lower, t.start, upper, diagonal, REAL * (pivots - i), REAL);
  }
  for (let j = 0; j < pivots; j++) copyLine(lineOf(z, unknowns[j]), lineOf(t, j), one);
}
