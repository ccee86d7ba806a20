import * as Plot from '@observablehq/plot';
import { COLOURS, type Key } from '../../src/report/figure.js';

// The report's drawing code serves here too. Every number comes from the public API.
export {
  diskLayer,
  extremesLayer,
  harmlessLayer,
  type Layer,
  planePanel,
} from '../../src/report/complex-plane.js';
export { decades } from '../../src/report/convergence.js';
export { drawFigure, type Key, type Panel } from '../../src/report/figure.js';
export { COLOURS, Plot };

export const DASH = '5,3';

const SERIES = (['blue', 'red', 'green', 'orange', 'purple', 'sky'] as const).map(
  (name) => COLOURS[name],
);

export interface Series<Value> extends Key {
  value: Value;
}

/** A legend key for each value of a parameter. */
export function keysFor<Value>(values: Value[], label: (value: Value) => string): Series<Value>[] {
  return values.map((value, i) => ({ value, label: label(value), colour: SERIES[i] }));
}

/** For each key, a line through the rows that have its value in the column `by`. */
export function lines<Row>(
  rows: Row[],
  keys: Series<unknown>[],
  { x, y, by }: Record<'x' | 'y' | 'by', keyof Row & string>,
) {
  return keys.map(({ value, colour, dash }) =>
    Plot.line(
      rows.filter((row) => row[by] === value),
      { x, y, stroke: colour, strokeWidth: 1.75, strokeDasharray: dash },
    ),
  );
}
