// Pivot k is zᵀ A w, where z and w are row k of L⁻¹ and column k of U⁻¹. Errors of relative size ε in
// A can change it by about ε |z| |w|, which for a floating component grows with the component. So
// that is the test for a zero pivot, with |z|² estimated by forward substitution on random vectors.
import { at, set } from '../../common/access';
import { scramble } from '../../common/hash';
import { frontAt } from './front';

/** Allows for an estimate from four samples. */
const MARGIN: f64 = 4;

/** Numbers with mean 0 and variance 1. */
export function fillRandom(count: i32, target: usize): void {
  for (let i = 0; i < count; i++) {
    set<f32>(target, i, (<f32>(<i32>scramble(i)) / <f32>i32.MAX_VALUE) * sqrt<f32>(3));
  }
}

function meanSquare(samples: v128): f64 {
  let sums = f32x4.mul(samples, samples);
  sums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  return 0.25 * <f64>(f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1));
}

/**
 * Zeroes the pivots, with their rows and columns, that an error of `tolerance` explains and that are
 * below `ceiling`, and returns how many pivots are zero. `probes` has four random f32 a row. Ranges
 * of fronts must run one after another.
 */
export function dropNullPivots(
  begin: i32,
  end: i32,
  table: usize,
  probes: usize,
  tolerance: f64,
  ceiling: f64,
): i32 {
  let dropped = 0;
  for (let f = begin; f < end; f++) {
    const front = frontAt(table, f);
    let lower = front.lower;
    let upper = front.upper;
    for (let j = 0; j < front.pivots; j++) {
      const rows = front.rows.from(j);
      const length = front.size - j;
      const samples = v128.load(at<v128>(probes, rows[0]));
      const noise = min(ceiling, MARGIN * tolerance * max(1, meanSquare(samples)));
      const bound = noise * abs(lower[0]);
      let isNull = bound >= 1;
      for (let i = 1; isNull && i < length; i++) isNull = abs(upper[i]) <= bound;
      if (isNull || lower[0] === 0) {
        lower.fill(0, length);
        upper.fill(0, length);
        dropped++;
      }
      for (let i = 1; i < length; i++) {
        const probe = at<v128>(probes, rows[i]);
        const change = f32x4.mul(samples, f32x4.splat(<f32>lower[i]));
        v128.store(probe, f32x4.sub(v128.load(probe), change));
      }
      lower = lower.from(length);
      upper = upper.from(length);
    }
  }
  return dropped;
}
