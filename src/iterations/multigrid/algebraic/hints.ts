// What the user says of the unknowns, checked first alone and then against the matrix.

import { InputError } from '../../../errors.js';
import { toMatrix } from '../../../operators/sparse/matrix.js';
import type { CsrArrays } from '../../../sparse/csr.js';
import { setting, terms } from '../../../terms.js';
import {
  asFloat64,
  checkAllFinite,
  checkInteger,
  isArray,
  type NumberArray,
  show,
} from '../../../validation.js';
import { detectNodes } from './block-size.js';

const PLACE = 'algebraicMultigrid';
/** The most unknowns of a node, and the most near-null-space vectors. */
const MOST_MODES = 32;
const WIDEST_SCALING = 1e16;

/** The options that describe the unknowns, checked and copied. */
export interface Hints {
  readonly blockSize?: number;
  readonly vectors?: readonly Float64Array[];
  readonly points?: NodePoints;
  readonly gradient?: CsrArrays;
}

interface NodePoints {
  /** Interleaved. */
  readonly values: Float64Array;
  /** Unknown for a flat array, until the matrix is seen. */
  readonly dimensions?: number;
}

/** Hints that agree with a matrix. */
export interface Unknowns extends Hints {
  readonly blockSize: number;
  /** See `Nodes`. A caller who names `blockSize` says that they are not. */
  readonly byAxis?: boolean;
  readonly points?: Required<NodePoints>;
  /** The one near-null vector of a scalar problem, if scaling by it makes that the constant. */
  readonly scaling?: Float64Array;
}

function finiteCopy(place: string, values: unknown, length?: number): Float64Array {
  return checkAllFinite(place, asFloat64(place, values, length).slice());
}

function readVectors(vectors: unknown): Float64Array[] {
  const place = setting(PLACE, 'nearNullSpace');
  if (!Array.isArray(vectors) || !isArray(vectors[0])) {
    throw new InputError(`${place} must be an array of one or more vectors, got ${show(vectors)}`);
  }
  if (vectors.length > MOST_MODES) {
    throw new InputError(
      `${place} has ${vectors.length} vectors, and the limit is ${MOST_MODES}; ` +
        'each vector has one value for every unknown, so check that it is not transposed',
    );
  }
  return Array.from(vectors, (vector, index) => {
    const values = finiteCopy(`${place}[${index}]`, vector);
    if (values.every((value) => value === 0))
      throw new InputError(
        `${terms.method(PLACE)}: ${terms.item('nearNullSpace', index)} is all zero`,
      );
    return values;
  });
}

function readPoints(coordinates: unknown): NodePoints {
  const place = setting(PLACE, 'coordinates');
  if (!Array.isArray(coordinates) || !isArray(coordinates[0])) {
    return { values: finiteCopy(place, coordinates) };
  }
  const dimensions = coordinates[0].length;
  if (dimensions !== 2 && dimensions !== 3) {
    throw new InputError(
      `${place}[0] has length ${dimensions}, but a point is [x, y] or [x, y, z]`,
    );
  }
  const values = new Float64Array(coordinates.length * dimensions);
  for (let node = 0; node < coordinates.length; node++) {
    const name = `${place}[${node}]`;
    const point = asFloat64(name, coordinates[node], dimensions);
    values.set(checkAllFinite(name, point), node * dimensions);
  }
  return { values, dimensions };
}

function readGradient(gradient: unknown): CsrArrays {
  const place = setting(PLACE, 'gradient');
  const { shape, indptr, indices, data } = toMatrix(place, gradient);
  return { shape, indptr, indices, data: finiteCopy(place, data) };
}

export function readHints(options: {
  blockSize?: number;
  nearNullSpace?: readonly NumberArray[];
  coordinates?: NumberArray | readonly NumberArray[];
  gradient?: unknown;
}): Hints {
  const { blockSize, nearNullSpace, coordinates, gradient } = options;
  if (gradient !== undefined && (nearNullSpace !== undefined || blockSize !== undefined)) {
    throw new InputError(
      `${setting(PLACE, 'gradient')} goes with ${terms.option('coordinates')} alone, not ${terms.option('nearNullSpace')} or ${terms.option('blockSize')}`,
    );
  }
  if (nearNullSpace !== undefined && coordinates !== undefined) {
    throw new InputError(
      `${terms.method(PLACE)}: give ${terms.option('nearNullSpace')} or ${terms.option('coordinates')}, not both`,
    );
  }
  if (blockSize !== undefined) checkInteger(setting(PLACE, 'blockSize'), blockSize, 1, MOST_MODES);
  return {
    blockSize,
    vectors: nearNullSpace === undefined ? undefined : readVectors(nearNullSpace),
    points: coordinates === undefined ? undefined : readPoints(coordinates),
    gradient: gradient === undefined ? undefined : readGradient(gradient),
  };
}

/** The dimensions and unknowns of a node that have rigid motions, likeliest first. */
const NODE_KINDS = [
  [3, 3],
  [2, 2],
  [3, 6],
  [2, 3],
  [3, 1],
  [2, 1],
] as const;

function fitPoints(
  matrix: CsrArrays,
  { values, dimensions }: NodePoints,
  given?: number,
): Unknowns {
  const [rows] = matrix.shape;
  const kinds = NODE_KINDS.filter(
    ([d, size]) =>
      d === (dimensions ?? d) &&
      size === (given ?? size) &&
      rows % size === 0 &&
      values.length * size === rows * d,
  );
  if (kinds.length === 0) {
    throw new InputError(
      `${setting(PLACE, 'coordinates')} has ${dimensions ? `${values.length / dimensions} points` : `${values.length} values`}, ` +
        `which do not fit ${rows} unknowns${given ? ` in blocks of ${given}` : ''}; give one point for each ` +
        'node of the matrix, leaving out the nodes whose unknowns were eliminated',
    );
  }
  const evident = given ? undefined : detectNodes(matrix);
  const [d, blockSize] = kinds.find(([, size]) => size === evident?.blockSize) ?? kinds[0];
  const byAxis = evident?.blockSize === blockSize && evident.byAxis;
  // A scalar problem has no rotations.
  return { blockSize, byAxis, points: blockSize > 1 ? { values, dimensions: d } : undefined };
}

function fitEdges([rows]: CsrArrays['shape'], gradient: CsrArrays, points?: NodePoints): Unknowns {
  const [edges, nodes] = gradient.shape;
  if (edges !== rows) {
    throw new InputError(
      `${setting(PLACE, 'gradient')} is ${edges}×${nodes}, but needs a row for each of the ${rows} unknowns and a ` +
        'column for each node; leave out the rows of the edges that were eliminated',
    );
  }
  if (!points) return { blockSize: 1, gradient };
  const dimensions = points.values.length / nodes;
  if (!([2, 3].includes(dimensions) && dimensions === (points.dimensions ?? dimensions))) {
    throw new InputError(
      `${setting(PLACE, 'coordinates')} needs a point for each of the ${nodes} columns of the gradient`,
    );
  }
  return { blockSize: 1, gradient, points: { values: points.values, dimensions } };
}

function isScaling(vector: Float64Array): boolean {
  let least = Infinity;
  let most = 0;
  for (const value of vector) {
    least = Math.min(least, Math.abs(value));
    most = Math.max(most, Math.abs(value));
  }
  return most <= WIDEST_SCALING * least;
}

/** Checks the hints against the matrix, and finds the block size if they do not give it. */
export function describeUnknowns(matrix: CsrArrays, hints: Hints): Unknowns {
  const [rows] = matrix.shape;
  const { blockSize, vectors, points, gradient } = hints;
  if (gradient) return fitEdges(matrix.shape, gradient, points);
  if (blockSize !== undefined && rows % blockSize !== 0) {
    throw new InputError(
      `${setting(PLACE, 'blockSize')} ${blockSize} does not divide the ${rows} unknowns`,
    );
  }
  if (points) return fitPoints(matrix, points, blockSize);
  for (const [index, vector] of vectors?.entries() ?? []) {
    asFloat64(`${terms.method(PLACE)}: ${terms.item('nearNullSpace', index)}`, vector, rows);
  }
  if (vectors?.length === 1 && (blockSize ?? 1) === 1 && isScaling(vectors[0])) {
    return { blockSize: 1, scaling: vectors[0] };
  }
  return { ...(blockSize ? { blockSize } : detectNodes(matrix)), vectors };
}
