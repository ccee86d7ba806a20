// A grid with uneven spacings. Its rows come from ../diffusion-rows.ts, and are then laid out in planes.

import type { Context } from '../../../runtime/context.js';
import { balancingScale } from '../../system.js';
import { rowsOf, stepOf } from '../diffusion-rows.js';
import { valueAt } from '../field.js';
import { type DiffusionProblem, FREE, product } from '../problem.js';
import type { Assembly, StencilSource } from './assembly.js';
import { loadStates } from './boxes.js';
import { DiffusionSource } from './diffusion-source.js';
import { GridLayout } from './layout.js';
import {
  type Axes,
  axesOf,
  axesWhere,
  countAxes,
  neighboursAlong,
  type Offset,
  projectOnto,
} from './offsets.js';
import { GridArray } from './planes.js';
import { Port } from './port.js';
import { StoredStencil } from './stored-stencil.js';

/** While the cells' aspect ratios differ by no more than this, one choice of axes to coarsen suits all. */
const MOST_SPREAD = 3;

export function sourceOfDiffusion(problem: DiffusionProblem): StencilSource {
  return problem.grading ? new GradedSource(problem) : new DiffusionSource(problem);
}

class GradedSource implements StencilSource {
  readonly layout: GridLayout;
  readonly arrays: number;
  readonly exactBytes: number;
  private readonly offsets: readonly Offset[];

  constructor(private readonly problem: DiffusionProblem) {
    const { shape, sides, scheme } = problem;
    const periodic = axesWhere((axis) => sides[axis][0] === 'periodic');
    this.layout = new GridLayout(shape, periodic);
    this.offsets = neighboursAlong(axesWhere((axis) => shape[axis] > 1)).filter(
      (offset) => scheme === 'element' || countAxes(axesOf(offset)) === 1,
    );
    this.arrays = 1 + this.offsets.length / (periodic === 0 ? 2 : 1);
    this.exactBytes = 8 * this.arrays;
  }

  get lineAxes(): Axes {
    const { axes, periodicAxes } = this.layout;
    const spreads = (this.problem.grading ?? []).map((grading) =>
      grading ? grading.gaps.reduce((a, b) => Math.max(a, b)) / grading.least : 1,
    );
    return countAxes(axes) === 2 && product(spreads) > MOST_SPREAD ? axes & ~periodicAxes : 0;
  }

  assemble(context: Context): Assembly {
    const { layout, problem } = this;
    const { mask } = problem;
    const stencil = new StoredStencil(context, layout, 'f64', this.offsets, true, 'zeros');
    const { rowSums, couplings, largest, smallest } = this.readRows([...stencil.couplings.keys()]);
    const scale = balancingScale(largest);
    const port = new Port(context, layout);
    port.load(rowSums, stencil.rowSum, scale);
    stencil.couplings.forEach((array, offset) => {
      port.load(couplings.get(offset) ?? 0, array, scale);
    });
    return {
      exact: stencil,
      scale,
      largest: largest * scale,
      contrast: largest / smallest,
      condition: this.condition(),
      states: mask && loadStates(context, GridArray.create(context, layout, 'f32', 'zeros'), mask),
      mayFloat: true,
    };
  }

  /** The stencil with x fastest, and the range of its diagonal. */
  private readRows(stored: Offset[]) {
    const { problem } = this;
    const { shape, mask, reaction } = problem;
    const rows = rowsOf(problem);
    const { places, weights, columns } = rows;
    const rowSums = new Float64Array(product(shape));
    const couplings = new Map(stored.map((offset) => [offset, new Float64Array(rowSums.length)]));
    // A step along a periodic axis with one unknown leads back to it.
    const long = axesWhere((axis) => shape[axis] > 1);
    const targets = places.map((place) =>
      couplings.get(
        projectOnto(stepOf(place, 0) + 16 * stepOf(place, 1) + 256 * stepOf(place, 2), long),
      ),
    );
    let [largest, smallest] = [0, Infinity];
    for (let k = 0, row = 0; k < shape[2]; k++) {
      for (let j = 0; j < shape[1]; j++) {
        for (let i = 0; i < shape[0]; i++, row++) {
          if (mask && mask[row] !== FREE) continue;
          rows.moveTo(i, j, k);
          // The row sum comes from its own terms, so that a zero stays exact.
          rowSums[row] = valueAt(reaction, row) * rows.volumeOf(i, j, k);
          let diagonal = 0;
          for (let n = 0; n < places.length; n++) {
            const column = columns[places[n]];
            const weight = weights[places[n]];
            const target = targets[n];
            if (column === row) diagonal += weight;
            else if (column < 0 || (mask && mask[column] !== FREE)) rowSums[row] -= weight;
            else if (target) target[row] -= weight;
          }
          largest = Math.max(largest, diagonal);
          if (diagonal > 0) smallest = Math.min(smallest, diagonal);
        }
      }
    }
    return { rowSums, couplings, largest, smallest };
  }

  /** The longest side over the finest spacing, squared. */
  private condition(): number {
    const { shape, spacing, grading, dimensions } = this.problem;
    const axes = spacing.slice(0, dimensions);
    const finest = axes.map((mean, axis) => mean * (grading?.[axis]?.least ?? 1));
    return (Math.max(...axes.map((mean, axis) => mean * shape[axis])) / Math.min(...finest)) ** 2;
  }
}
