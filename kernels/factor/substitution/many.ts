// Substitution in one front, for `BATCH` right-hand sides. An unknown's entries are four vectors.
import { Real } from '../../common/real';
import { Doubles } from '../../common/span';
import { frontAt, Reals, STRIP, triangleColumn } from '../front';
import { restAt, Substitution } from './state';

// @shared
export const BATCH = 8;
/** The known unknowns that stay in the first cache while the pivots pass. */
const CACHED_ROWS = 192;

// @inline
function weightAt(address: usize): v128 {
  if (sizeof<Real>() === 8) return v128.load64_splat(address);
  return f64x2.promote_low_f32x4(v128.load32_splat(address));
}

/**
 * target -= Σ wₖ xₖ over `count` unknowns. The weights come in runs of `run`, `step` bytes apart,
 * and a run starts `jump` bytes after the end of the one before.
 */
function subtractSum(
  target: Doubles,
  x: Doubles,
  count: i32,
  weights: Reals,
  step: usize,
  run: i32,
  jump: usize,
): void {
  let a = target.vector(0);
  let b = target.vector(2);
  let c = target.vector(4);
  let d = target.vector(6);
  const end = x.address(BATCH * count);
  for (let from = x.start, at = weights.start; from < end; at += jump) {
    const stop = min(end, from + 8 * BATCH * <usize>run);
    do {
      const weight = weightAt(at);
      a = f64x2.sub(a, f64x2.mul(weight, v128.load(from)));
      b = f64x2.sub(b, f64x2.mul(weight, v128.load(from, 16)));
      c = f64x2.sub(c, f64x2.mul(weight, v128.load(from, 32)));
      d = f64x2.sub(d, f64x2.mul(weight, v128.load(from, 48)));
      at += step;
      from += 8 * BATCH;
    } while (from < stop);
  }
  target.setVector(0, a);
  target.setVector(2, b);
  target.setVector(4, c);
  target.setVector(6, d);
}

// @inline
function copyScaled(target: Doubles, source: Doubles, factor: v128): void {
  target.setVector(0, f64x2.mul(factor, source.vector(0)));
  target.setVector(2, f64x2.mul(factor, source.vector(2)));
  target.setVector(4, f64x2.mul(factor, source.vector(4)));
  target.setVector(6, f64x2.mul(factor, source.vector(6)));
}

export function forwardMany(s: Substitution, f: i32, sums: Doubles, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest, inverses } = front;
  const { y, z } = s;
  const equations = s.equations(front);
  const factor = s.firstFactor(front);
  const triangle = front.triangleOf(factor);
  const row = t.from(BATCH * pivots).as<Real>();
  for (let i = 0; i < pivots; i++) {
    const at = BATCH * equations[i];
    for (let k = 0; k < BATCH; k += 2) {
      t.setVector(BATCH * i + k, f64x2.add(y.vector(at + k), sums.vector(at + k)));
      sums.setVector(at + k, f64x2.splat(0));
    }
    for (let j = 0, entry = i; j < i; j++, entry += pivots - j) row[j] = triangle[entry];
    subtractSum(t.from(BATCH * i), t, i, row, sizeof<Real>(), i, 0);
  }
  for (let j = 0; j < pivots; j++) {
    const target = z.from(BATCH * s.unknowns(front)[j]);
    copyScaled(target, t.from(BATCH * j), f64x2.splat(inverses[j]));
    const first = j > 0 && inverses[pivots + j - 1] !== 0 ? j - 1 : j;
    const coupling = <f64>inverses[pivots + first];
    const other = t.from(BATCH * (first === j ? j + 1 : first));
    for (let k = 0; coupling !== 0 && k < BATCH; k++) target[k] += coupling * other[k];
  }
  const border = s.tree.border(f);
  for (let i = 0; i < rest; i++) {
    const weights = factor.from((i & -STRIP) * pivots + (i & (STRIP - 1)));
    subtractSum(
      sums.from(BATCH * restAt(front, equations, border, i)),
      t,
      pivots,
      weights,
      32,
      pivots,
      0,
    );
  }
}

export function backwardMany(s: Substitution, f: i32, t: Doubles): void {
  const front = frontAt(s.fronts, f);
  const { pivots, rest } = front;
  const { z } = s;
  const unknowns = s.unknowns(front);
  const factor = s.secondFactor(front);
  const border = s.tree.border(f);
  const known = t.from(BATCH * pivots);
  const one = f64x2.splat(1);
  for (let j = 0; j < pivots; j++) copyScaled(t.from(BATCH * j), z.from(BATCH * unknowns[j]), one);
  for (let first = 0; first < rest; first += CACHED_ROWS) {
    const count = min(CACHED_ROWS, rest - first);
    for (let i = 0; i < count; i++) {
      copyScaled(
        known.from(BATCH * i),
        z.from(BATCH * restAt(front, unknowns, border, first + i)),
        one,
      );
    }
    for (let j = 0; j < pivots; j++) {
      const weights = factor.from(first * pivots + STRIP * j);
      subtractSum(
        t.from(BATCH * j),
        known,
        count,
        weights,
        sizeof<Real>(),
        STRIP,
        32 * (pivots - 1),
      );
    }
  }
  for (let j = pivots - 1; j >= 0; j--) {
    const weights = triangleColumn(front.triangleOf(factor), pivots, j).from(j + 1);
    const target = t.from(BATCH * j);
    subtractSum(target, target.from(BATCH), pivots - j - 1, weights, sizeof<Real>(), pivots, 0);
    copyScaled(z.from(BATCH * unknowns[j]), target, one);
  }
}
