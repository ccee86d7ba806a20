// Whether b has a solution, for a nonsymmetric matrix whose rows sum to zero on some components.
// The mean that must vanish there is weighted by Aᵀ's null vector, which is not known. So one
// unknown of each component is tied to zero by a spring: the spring's force is that weighted sum.

import { InputError } from '../../errors.js';
import { algebraicMultigrid } from '../../iterations/multigrid/algebraic/index.js';
import { SparseMatrix } from '../../operators/sparse/matrix.js';
import { withSurvey } from '../../operators/sparse/snapshot.js';
import type { Survey } from '../../operators/sparse/survey.js';
import type { Context } from '../../runtime/context.js';
import { complete } from '../../steps.js';
import { readRequest } from '../options.js';
import { Polyalgorithm } from '../polyalgorithm.js';
import { attempt } from './attempt.js';

const STOPPING = { tolerance: 1e-9, maxIterations: 60 };
/** How far a finding must be above the errors of the solves behind it. */
const MARGIN = 10;

export interface Imbalance {
  /** The solution once each component's constant is taken from b. */
  readonly x: Float64Array;
  /** Of x, for b itself. */
  readonly residual: number;
  /** The estimate of x's error. */
  readonly error: number;
  /** By component. */
  readonly constants: readonly number[];
}

interface Spring {
  readonly row: number;
  readonly stiffness: number;
}

type Floating = NonNullable<Survey['floating']>;

/** One on the first row of each component, as stiff as that row's diagonal. */
function springsFor({ indptr, indices, data }: SparseMatrix, { labels }: Floating): Spring[] {
  const springs: Spring[] = [];
  labels.forEach((label, row) => {
    if (label !== springs.length) return;
    const place = indices.subarray(indptr[row], indptr[row + 1]).indexOf(row);
    springs.push({ row, stiffness: (place >= 0 && data[indptr[row] + place]) || 1 });
  });
  return springs;
}

function withSprings({ shape, indptr, indices, data }: SparseMatrix, springs: Spring[]) {
  const length = data.length + springs.length;
  const [rows, columns] = [new Int32Array(length), new Int32Array(length)];
  const values = new Float64Array(length);
  for (let row = 0; row < shape[0]; row++) rows.fill(row, indptr[row], indptr[row + 1]);
  columns.set(indices);
  values.set(data);
  springs.forEach(({ row, stiffness }, k) => {
    rows[data.length + k] = row;
    columns[data.length + k] = row;
    values[data.length + k] = stiffness;
  });
  return SparseMatrix.fromTriplets({ shape, rows, columns, values });
}

function solveBriefly(
  methods: Polyalgorithm,
  b: Float64Array,
): { x: Float64Array; residual: number; error: number } {
  const { problem, residual, error } = complete(
    attempt(methods, readRequest(b.length, b, STOPPING), undefined, []),
  );
  const x = new Float64Array(b.length);
  problem.read(x);
  return { x, residual: residual.worst, error };
}

/** ‖u‖ / ‖b‖, with no overflow. */
function relativeNorm(u: Float64Array, b: Float64Array): number {
  const unit = b.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const squares = (v: Float64Array) => v.reduce((sum, value) => sum + (value / unit) ** 2, 0);
  return Math.sqrt(squares(u) / squares(b));
}

function measure(
  A: SparseMatrix,
  b: Float64Array,
  floating: Floating,
  tolerance: number,
  context: Context,
): Imbalance | undefined {
  const { labels } = floating;
  const springs = springsFor(A, floating);
  const options = { iteration: algebraicMultigrid(), precision: 'double' } as const;
  const methods = complete(Polyalgorithm.create(withSprings(A, springs), options, context));
  const unit = solveBriefly(
    methods,
    Float64Array.from(labels, (label) => (label < 0 ? 0 : 1)),
  );
  // A spring bears at least its own row's load, unless constants are in A's range.
  const bears = springs.every(({ row, stiffness }) => stiffness * unit.x[row] > 0.5);
  if (!(bears && unit.residual < 1e-4)) return undefined;
  const loaded = solveBriefly(methods, b);
  const constants = springs.map(({ row }) => loaded.x[row] / unit.x[row]);
  const excess = Float64Array.from(labels, (label) => constants[label] ?? 0);
  if (!(relativeNorm(excess, b) > Math.max(tolerance, MARGIN * loaded.residual))) return undefined;
  const x = loaded.x.map((value, row) => value - excess[row] * unit.x[row]);
  const product = A.multiply(x);
  const r = b.map((value, row) => value - product[row]);
  return { x, residual: relativeNorm(r, b), error: loaded.error, constants };
}

/** Undefined if b may have a solution to within `tolerance`, or multigrid cannot tell. */
export function findImbalance(
  { operator, prepared, context }: Polyalgorithm,
  b: Float64Array,
  tolerance: number,
): Imbalance | undefined {
  const { system } = prepared.workspace;
  if (!(operator instanceof SparseMatrix && system.floating) || system.symmetric) return undefined;
  try {
    const floating = withSurvey(operator, context, (survey) => survey.floating);
    return context.arena.scoped(
      (arena) => floating && measure(operator, b, floating, tolerance, { ...context, arena }),
    );
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
