import { InputError } from '../../errors.js';
import { heap } from '../../runtime/heap.js';
import { checkChoice, checkInteger, checkOptions, isArray, show } from '../../validation.js';
import { readBoundary } from './boundary.js';
import { DiffusionOperator } from './diffusion-operator.js';
import type { DiffusionOptions } from './diffusion-options.js';
import { checkField, checkLength, formatShape, nameEntry, type Points, wordsOf } from './field.js';
import { KnownValues, unknownsOf } from './known-values.js';
import {
  cellCounts,
  type DiffusionProblem,
  FIXED,
  FREE,
  type Geometry,
  type Grid,
  position,
  product,
  SOLID,
  triple,
} from './problem.js';
import { readSpacing } from './spacing.js';

export const DIFFUSION_OPTIONS = [
  'shape',
  'coefficient',
  'scheme',
  'spacing',
  'boundary',
  'reaction',
  'mask',
  'fixed',
];

/** x and b in f64; a residual, a correction, a velocity and the coarse levels in f32. */
const LEAST_BYTES_PER_UNKNOWN = 30;

/** The coefficients of a part of a larger grid may all be zero. */
export function createDiffusion(options: DiffusionOptions, isPart: boolean): DiffusionOperator {
  checkOptions('diffusion', options, DIFFUSION_OPTIONS);
  const { coefficient = 1, reaction = 0 } = options;
  const { geometry, conditions } = readGeometry(checkGrid('diffusion', options.shape), options);
  const unknowns = unknownsOf(geometry);
  const cells = geometry.scheme === 'element' ? cellsOf(geometry) : unknowns;
  const problem: DiffusionProblem = {
    ...geometry,
    coefficient: checkField('diffusion: coefficient', coefficient, cells, 0),
    reaction: checkField('diffusion: reaction', reaction, unknowns, 0),
    mask: options.mask === undefined ? undefined : checkMask(options.mask, unknowns),
  };
  checkMagnitude(problem, isPart && typeof coefficient !== 'number');
  if (options.fixed !== undefined && !problem.mask) {
    throw new InputError('diffusion: fixed needs a mask that marks the fixed cells with 1');
  }
  return new DiffusionOperator(problem, new KnownValues(problem, conditions, options.fixed ?? 0));
}

export function readGeometry(grid: Grid, options: DiffusionOptions) {
  const { scheme = 'difference', boundary = 'dirichlet' } = options;
  const conditions = readBoundary('diffusion: boundary', boundary, grid.dimensions);
  const sides = triple((axis) => [conditions[axis][0].kind, conditions[axis][1].kind] as const);
  const geometry: Geometry = {
    ...grid,
    scheme: checkChoice('diffusion: scheme', scheme, ['difference', 'element']),
    ...readSpacing(options.spacing ?? 1, { ...grid, sides }),
    sides,
  };
  return { geometry, conditions };
}

export function checkShape(place: string, counts: unknown): Grid {
  if (!isArray(counts) || counts.length < 1 || counts.length > 3) {
    throw new InputError(
      `${place}: shape must list the unknowns along 1, 2 or 3 axes, got ${show(counts)}`,
    );
  }
  const dimensions = counts.length as Grid['dimensions'];
  const shape = triple((axis) =>
    axis < dimensions ? checkInteger(`${place}: shape[${axis}]`, counts[axis], 1) : 1,
  );
  return { dimensions, shape };
}

/** Checks a shape, and refuses a grid that no method could solve within the heap. */
export function checkGrid(place: string, counts: unknown): Grid {
  const { dimensions, shape } = checkShape(place, counts);
  const bytes = product(shape) * LEAST_BYTES_PER_UNKNOWN;
  if (bytes > heap().limit) {
    heap().require(bytes, `${place}: solving on a grid of ${formatShape(shape, dimensions)}`);
  }
  return { dimensions, shape };
}

export function cellsOf(geometry: Geometry): Points {
  const counts = cellCounts(geometry);
  if (counts.includes(0)) {
    throw new InputError(
      `diffusion: shape[${counts.indexOf(0)}] is 1, which leaves no element between two Neumann sides`,
    );
  }
  return {
    dimensions: geometry.dimensions,
    counts,
    noun: 'cell',
    position: (axis, index) =>
      position(geometry, axis, index + (geometry.sides[axis][0] === 'dirichlet' ? -0.5 : 0.5)),
  };
}

/** Whether no byte is above 2. A frame loop makes a mask each time, so they are read four at a time. */
function holdsOnlyKinds(kinds: Uint8Array): boolean {
  const words = wordsOf(kinds);
  let excess = 0;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    excess |= (word & 0xfcfcfcfc) | (word & (word >> 1) & 0x01010101);
  }
  return excess === 0 && kinds.subarray(4 * words.length).every((kind) => kind <= SOLID);
}

export function checkMask(mask: unknown, unknowns: Points): Uint8Array {
  const place = 'diffusion: mask';
  if (!isArray(mask)) throw new InputError(`${place} must be an array, got ${show(mask)}`);
  checkLength(place, mask, unknowns);
  const kinds = new Uint8Array(mask.length);
  if (mask instanceof Uint8Array) {
    kinds.set(mask);
    if (holdsOnlyKinds(kinds)) return kinds;
  }
  for (let cell = 0; cell < kinds.length; cell++) {
    const kind = typeof mask[cell] === 'bigint' ? Number(mask[cell]) : mask[cell];
    if (kind !== FREE && kind !== FIXED && kind !== SOLID) {
      throw new InputError(
        `${nameEntry(place, unknowns, cell)} is ${show(kind)}; it must be 0 (free), 1 (fixed) or 2 (solid)`,
      );
    }
    kinds[cell] = kind;
  }
  return kinds;
}

/** Finite inputs can still give entries that overflow, or that all vanish. */
function checkMagnitude(
  { coefficient, reaction, spacing, grading, dimensions }: DiffusionProblem,
  mayVanish: boolean,
): void {
  let sigma = typeof coefficient === 'number' ? coefficient : 0;
  if (typeof coefficient !== 'number') {
    for (let i = 0; i < coefficient.length; i++) if (coefficient[i] > sigma) sigma = coefficient[i];
  }
  const finest = Math.min(
    ...spacing.slice(0, dimensions).map((mean, axis) => mean * (grading?.[axis]?.least ?? 1)),
  );
  const weight = sigma / (finest * finest);
  if (!Number.isFinite(8 * weight) || (weight === 0 && reaction === 0 && !mayVanish)) {
    throw new InputError(
      `diffusion: coefficient / spacing² reaches ${weight}; it must be above 0 and far from overflow`,
    );
  }
}
