// Substitution. Ranges of fronts must run one after another. `dense` holds the largest front's size.
import { sumPair } from '../../common/access';
import { Doubles, doubles } from '../../common/span';
import { frontAt } from './front';

/** z ← (L D)⁻¹ y, which uses y up. */
export function forward(
  begin: i32,
  end: i32,
  table: usize,
  y: usize,
  z: usize,
  dense: usize,
): void {
  const t = doubles(dense);
  for (let f = begin; f < end; f++) {
    const front = frontAt(table, f);
    const size = front.size;
    const rows = front.rows;
    for (let i = 0; i < size; i++) t[i] = doubles(y)[rows[i]];
    // Shifted so that it takes the front's row numbers.
    let column = front.lower;
    for (let j = 0; j < front.pivots; j++) {
      const value = t[j];
      doubles(z)[front.columns[j]] = value * column[j];
      // Pairs stay aligned from column to column, so that each load finds the last store whole.
      for (let i = (j + 1) & -2; i < size; i += 2) {
        const change = f64x2.mul(v128.load(column.address(i)), f64x2.splat(value));
        v128.store(t.address(i), f64x2.sub(v128.load(t.address(i)), change));
      }
      column = column.from(size - j - 1);
    }
    for (let i = front.pivots; i < size; i++) doubles(y)[rows[i]] = t[i];
  }
}

// @inline
function dot(a: Doubles, b: Doubles, begin: i32, end: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = end;
  for (; i - 4 > begin; i -= 4) {
    low = f64x2.add(low, f64x2.mul(v128.load(a.address(i - 4)), v128.load(b.address(i - 4))));
    high = f64x2.add(high, f64x2.mul(v128.load(a.address(i - 2)), v128.load(b.address(i - 2))));
  }
  let sum = sumPair(f64x2.add(low, high));
  while (--i >= begin) sum += a[i] * b[i];
  return sum;
}

/** z ← U⁻¹ z. The range counts from the last of `count` fronts. */
export function backward(
  begin: i32,
  end: i32,
  count: i32,
  table: usize,
  z: usize,
  dense: usize,
): void {
  const t = doubles(dense);
  for (let turn = begin; turn < end; turn++) {
    const front = frontAt(table, count - 1 - turn);
    const size = front.size;
    const columns = front.columns;
    for (let i = 0; i < size; i++) t[i] = doubles(z)[columns[i]];
    for (let j = front.pivots - 1; j >= 0; j--) {
      const row = front.upper.from(j * size - ((j * (j + 1)) >>> 1));
      t[j] -= dot(row, t, j + 1, size);
      doubles(z)[columns[j]] = t[j];
    }
  }
}
