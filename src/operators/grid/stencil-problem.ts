import type { CsrArrays } from '../../sparse/csr.js';
import { RowWriter } from '../../sparse/row-writer.js';
import { nameEntry, type Points, valueAt } from './field.js';
import { type Grid, neighbourTable, product, triple } from './problem.js';
import { type Axes, includes, type Offset, stepAlong } from './stored/offsets.js';

/** The user's stencil after its options are checked. */
export interface StencilProblem extends Grid {
  readonly periodicAxes: Axes;
  /**
   * The matrix entries by offset: the centre, and the others in opposite pairs. None steps along an
   * axis with one unknown.
   */
  readonly weights: ReadonlyMap<Offset, number | Float64Array>;
}

/** Calls `visit` with each entry of a row that is not zero. A column may come twice. */
function rowReader({ shape, periodicAxes, weights }: StencilProblem) {
  const [xs, ys, zs] = triple((axis) => neighbourTable(shape[axis], includes(periodicAxes, axis)));
  const entries = [...weights].map(([offset, values]) => ({
    places: triple((axis) => stepAlong(offset, axis) + 1),
    values,
  }));
  return (row: number, visit: (column: number, value: number) => void): void => {
    const i = row % shape[0];
    const j = Math.floor(row / shape[0]) % shape[1];
    const k = Math.floor(row / (shape[0] * shape[1]));
    for (const { places, values } of entries) {
      const x = xs[3 * i + places[0]];
      const y = ys[3 * j + places[1]];
      const z = zs[3 * k + places[2]];
      const value = valueAt(values, row);
      if ((x | y | z) >= 0 && value !== 0) visit(x + shape[0] * (y + shape[1] * z), value);
    }
  };
}

/** A function of a stencil's weight is given the indices of its unknown. */
export function pointsOf({ dimensions, shape }: Grid): Points {
  return { dimensions, counts: shape, noun: 'unknown', position: (_axis, index) => index };
}

/** The first row whose centre weight is zero though it has other entries, if there is one. */
export function nameZeroDiagonal(problem: StencilProblem): string | undefined {
  const centres = problem.weights.get(0) ?? 0;
  if (typeof centres === 'number' ? centres !== 0 : !centres.includes(0)) return undefined;
  const readRow = rowReader(problem);
  for (let row = 0, size = product(problem.shape); row < size; row++) {
    let entries = 0;
    if (valueAt(centres, row) === 0) readRow(row, () => entries++);
    if (entries > 0) return nameEntry('row', pointsOf(problem), row);
  }
  return undefined;
}

export function assembleStencil(problem: StencilProblem): CsrArrays {
  const size = product(problem.shape);
  const readRow = rowReader(problem);
  const writer = new RowWriter(size, problem.weights.size);
  const add = writer.add.bind(writer);
  for (let row = 0; row < size; row++) {
    readRow(row, add);
    writer.endRow();
  }
  return writer.finish();
}
