// Copies between the columns of an open front and strips.
import { Real } from '../../common/real';
import { LANES, Reals, STRIP } from '../front';
import { Workspace } from './workspace';

/** Copies one strip of rows, from `row` on, of the open front's columns from `first` to `last`. */
export function packStrip(w: Workspace, row: i32, first: i32, last: i32, target: Reals): void {
  const step = <usize>w.stride * sizeof<Real>();
  const end = target.address(STRIP * (last - first));
  for (
    let to = target.start, from = w.column(first).address(row);
    to < end;
    to += 32, from += step
  ) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
  }
}

/** Transposes a square of `LANES` vectors. The steps are the bytes between them. */
// @inline
function transposeSquare(from: usize, fromStep: usize, to: usize, toStep: usize): void {
  let a = v128.load(from);
  let b = v128.load(from + fromStep);
  if (LANES === 4) {
    const c = v128.load(from + 2 * fromStep);
    const d = v128.load(from + 3 * fromStep);
    const upper = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const lower = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    v128.store(to + 2 * toStep, v128.shuffle<f64>(upper, lower, 0, 2));
    v128.store(to + 3 * toStep, v128.shuffle<f64>(upper, lower, 1, 3));
    a = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    b = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  }
  v128.store(to, v128.shuffle<f64>(a, b, 0, 2));
  v128.store(to + toStep, v128.shuffle<f64>(a, b, 1, 3));
}

/** Transposes the first `rows` of `STRIP` columns, rounded up to whole vectors, into a strip. */
export function columnsToStrip(columns: Reals, stride: i32, rows: i32, strip: Reals): void {
  const step = <usize>stride * sizeof<Real>();
  for (let k = 0; k < rows; k += LANES) {
    transposeSquare(columns.address(k), step, strip.address(STRIP * k), 32);
    transposeSquare(
      columns.address(k + LANES * stride),
      step,
      strip.address(STRIP * k + LANES),
      32,
    );
  }
}

export function stripToColumns(columns: Reals, stride: i32, rows: i32, strip: Reals): void {
  const step = <usize>stride * sizeof<Real>();
  for (let k = 0; k < rows; k += LANES) {
    transposeSquare(strip.address(STRIP * k), 32, columns.address(k), step);
    transposeSquare(
      strip.address(STRIP * k + LANES),
      32,
      columns.address(k + LANES * stride),
      step,
    );
  }
}
