import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { checkOptions, isArray, show } from '../../validation.js';
import { SparseMatrix } from '../sparse/matrix.js';
import type { System } from '../system.js';
import { checkGrid } from './diffusion.js';
import type { Field } from './diffusion-options.js';
import { checkField, valueAt } from './field.js';
import { GridOperator } from './grid-operator.js';
import { type Grid, product } from './problem.js';
import { assembleStencil, pointsOf, type StencilProblem } from './stencil-problem.js';
import {
  type Axes,
  axesOf,
  axesWhere,
  diagonalOf,
  type Offset,
  projectOnto,
} from './stored/offsets.js';
import { StoredSystem } from './stored/system.js';
import { WeightsSource } from './stored/weights-source.js';

/** The options of `stencil`. */
export interface StencilOptions {
  /** The unknowns along each of one, two or three axes. x is fastest in every array. */
  shape: readonly number[];
  /**
   * The entries of an unknown's row, as `weights[z][y][x]` with three places on each axis: before,
   * at and after the unknown. Each is a number, an array with one value for each unknown, or a
   * function of the unknown's indices. Entries that point beyond a side are dropped.
   */
  weights:
    | readonly Field[]
    | readonly (readonly Field[])[]
    | readonly (readonly (readonly Field[])[])[];
  /** Whether the axes wrap round: all of them, or by axis. The default is false. */
  periodic?: boolean | readonly boolean[];
}

export function createStencil(options: StencilOptions): GridOperator {
  checkOptions('stencil', options, ['shape', 'weights', 'periodic']);
  const grid = checkGrid('stencil', options.shape);
  const periodicAxes = checkPeriodic(options.periodic ?? false, grid);
  const { dimensions, shape } = grid;
  const points = pointsOf(grid);
  const long = axesWhere((axis) => shape[axis] > 1);
  const weights = new Map<Offset, number | Float64Array>([[0, 0]]);
  for (const [place, offset, field] of placesOf('stencil: weights', options.weights, dimensions)) {
    const values = checkField(place, field, points);
    if (values === 0 || (axesOf(offset) & ~long & ~periodicAxes) !== 0) continue;
    // On a periodic axis with one unknown, a step leads back to the same place.
    const kept = projectOnto(offset, long);
    weights.set(kept, sumOf(weights.get(kept) ?? 0, values, product(shape)));
    if (!weights.has(-kept)) weights.set(-kept, 0);
  }
  if ([...weights.values()].every((values) => values === 0)) {
    throw new InputError('stencil: every weight is 0 or points beyond a side');
  }
  const sorted = new Map([...weights].sort(([a], [b]) => a - b));
  return new StencilOperator({ ...grid, periodicAxes: periodicAxes & long, weights: sorted });
}

/** @internal */
export class StencilOperator extends GridOperator {
  readonly shape: readonly number[];
  readonly size: number;

  constructor(readonly problem: StencilProblem) {
    super();
    this.shape = Object.freeze(problem.shape.slice(0, problem.dimensions));
    this.size = product(problem.shape);
  }

  get work(): number {
    return this.size * this.problem.weights.size;
  }

  toSparse(): SparseMatrix {
    return SparseMatrix.adopt(assembleStencil(this.problem));
  }

  load(context: Context): System {
    return new StoredSystem(new WeightsSource(this.problem), context);
  }
}

function checkPeriodic(periodic: unknown, { dimensions }: Grid): Axes {
  const flags: unknown[] = Array.isArray(periodic)
    ? [...periodic]
    : Array(dimensions).fill(periodic);
  if (flags.length !== dimensions || flags.some((flag) => typeof flag !== 'boolean')) {
    throw new InputError(
      `stencil: periodic must be true, false or a list of ${dimensions} of them, got ${show(periodic)}`,
    );
  }
  return axesWhere((axis) => flags[axis] === true);
}

/** The name, offset and value of each entry of a list that is nested `depth` deep. */
function placesOf(place: string, weights: unknown, depth: number): [string, Offset, Field][] {
  if (depth === 0) return [[place, 0, weights as Field]];
  if (!isArray(weights) || weights.length !== 3) {
    const form = `[${Array(3)
      .fill(depth === 1 ? 'weight' : '[…]')
      .join(', ')}]`;
    throw new InputError(
      `${place} must be ${form}, before, at and after the unknown along ${'xyz'[depth - 1]}; ` +
        `got ${show(weights)}`,
    );
  }
  const step = diagonalOf(1 << (depth - 1));
  return [0, 1, 2].flatMap((index) =>
    placesOf(`${place}[${index}]`, weights[index], depth - 1).map(
      ([name, offset, field]): [string, Offset, Field] => [
        name,
        offset + (index - 1) * step,
        field,
      ],
    ),
  );
}

function sumOf(
  a: number | Float64Array,
  b: number | Float64Array,
  size: number,
): number | Float64Array {
  if (a === 0) return b;
  if (typeof a === 'number' && typeof b === 'number') return a + b;
  return Float64Array.from({ length: size }, (_, row) => valueAt(a, row) + valueAt(b, row));
}
