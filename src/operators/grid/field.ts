import { InputError } from '../../errors.js';
import { asFloat64, isArray, show } from '../../validation.js';
import type { Field } from './diffusion-options.js';
import { indicesOf, product, type Triple } from './problem.js';

/** The points at which a field has values: unknowns, cells, or the unknowns next to a side. */
export interface Points {
  readonly dimensions: number;
  readonly counts: Triple<number>;
  /** What one point is, for messages: `unknown`, `cell`. */
  readonly noun: string;
  position(axis: number, index: number): number;
}

export function formatShape(counts: readonly number[], dimensions: number): string {
  return counts.slice(0, dimensions).join('×');
}

/** Names one entry of a field: `coefficient[17] (x 2, y 3)`. */
export function nameEntry(place: string, { counts, dimensions }: Points, entry: number): string {
  const indices = indicesOf(counts, entry).slice(0, dimensions);
  return `${place}[${entry}] (${indices.map((index, axis) => `${'xyz'[axis]} ${index}`).join(', ')})`;
}

export function checkLength(place: string, values: ArrayLike<unknown>, points: Points): void {
  const { counts, dimensions, noun } = points;
  if (values.length === product(counts)) return;
  throw new InputError(
    `${place} has length ${values.length}, but ${product(counts)} values are needed: one for ` +
      `each ${noun} (${formatShape(counts, dimensions)}), in one flat array with x fastest`,
  );
}

function checkArray(place: string, field: unknown, points: Points): void {
  if (!isArray(field)) {
    throw new InputError(`${place} must be a number, an array or a function, got ${show(field)}`);
  }
  checkLength(place, field, points);
}

/** The field as one number or as a new array. Its values may still be NaN. */
export function sampleField(place: string, field: Field, points: Points): number | Float64Array {
  if (typeof field === 'number') return field;
  if (typeof field === 'function') return sampleFunction(place, field, points);
  checkArray(place, field, points);
  const values = asFloat64(place, field);
  return values === field ? values.slice() : values;
}

function sampleFunction(
  place: string,
  field: (x: number, y: number, z: number) => unknown,
  points: Points,
): Float64Array {
  const [xs, ys, zs] = points.counts.map((length, axis) =>
    Float64Array.from({ length }, (_, index) => points.position(axis, index)),
  );
  const values = new Float64Array(product(points.counts));
  let entry = 0;
  for (const z of zs) {
    for (const y of ys) {
      for (const x of xs) {
        const value = field(x, y, z);
        if (typeof value !== 'number') {
          throw new InputError(
            `${nameEntry(place, points, entry)} must be a number, got ${show(value)}`,
          );
        }
        values[entry++] = value;
      }
    }
  }
  return values;
}

/** Like `sampleField`, but refuses values that are not finite or are below `least`. */
export function checkField(
  place: string,
  field: Field,
  points: Points,
  least = -Number.MAX_VALUE,
): number | Float64Array {
  const sampled = sampleField(place, field, points);
  const values = typeof sampled === 'number' ? Float64Array.of(sampled) : sampled;
  for (let entry = 0; entry < values.length; entry++) {
    if (values[entry] >= least && values[entry] < Infinity) continue;
    const name = typeof sampled === 'number' ? place : nameEntry(place, points, entry);
    const rule = least === 0 ? 'finite and not negative' : 'finite';
    throw new InputError(`${name} is ${values[entry]}; it must be ${rule}`);
  }
  return sampled;
}

/** Reads single entries of a field, for one whose other entries may hold anything. */
export function entryReader(
  place: string,
  field: Field,
  points: Points,
): (entry: number) => unknown {
  if (typeof field === 'number') return () => field;
  if (typeof field === 'function') {
    return (entry) => {
      const [i, j, k] = indicesOf(points.counts, entry);
      return field(points.position(0, i), points.position(1, j), points.position(2, k));
    };
  }
  checkArray(place, field, points);
  return (entry) => (typeof field[entry] === 'bigint' ? Number(field[entry]) : field[entry]);
}

export function valueAt(values: number | Float64Array, entry: number): number {
  return typeof values === 'number' ? values : values[entry];
}

/** An array's bytes, four at a time, but for any that are left over. */
export function wordsOf(values: Float64Array | Uint8Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength >> 2);
}
