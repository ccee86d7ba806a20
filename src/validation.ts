// Checks of users' arguments. `place` is how the message names the argument: `jacobi: damping`.
import { InputError } from './errors.js';

/** A plain array or a typed array of numbers. */
export type NumberArray = ArrayLike<number> | BigInt64Array | BigUint64Array;

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value === 'function') return 'a function';
  if (isArray(value)) return `an array of length ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** Refuses anything but an object with known keys, so that a misspelt option is never ignored. */
export function checkOptions(place: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || isArray(options)) {
    throw new InputError(`${place}: expected an object of options, got ${show(options)}`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const choices = known.length > 0 ? `the options are ${known.join(', ')}` : 'it takes none';
    throw new InputError(`${place}: unknown option ${show(key)}; ${choices}`);
  }
}

export function checkFinite(place: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new InputError(`${place} must be a finite number, got ${show(value)}`);
}

export function checkPositive(place: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw new InputError(`${place} must be a positive number, got ${show(value)}`);
}

export function checkInteger(
  place: string,
  value: unknown,
  least: number,
  most = Infinity,
): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) {
    return value;
  }
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${place} must be a whole number ${range}, got ${show(value)}`);
}

export function checkChoice<T extends string>(
  place: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${place} must be one of ${choices.join(', ')}; got ${show(value)}`);
}

export function checkBoolean(place: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(`${place} must be true or false, got ${show(value)}`);
}

export function checkFunction(place: string, value: unknown): void {
  if (typeof value !== 'function')
    throw new InputError(`${place} must be a function, got ${show(value)}`);
}

/** The numbers as doubles: the same array if it is a Float64Array already. NaN passes. */
export function asFloat64(place: string, values: unknown, length?: number): Float64Array {
  if (!isArray(values))
    throw new InputError(`${place} must be an array of numbers, got ${show(values)}`);
  if (length !== undefined && values.length !== length) {
    throw new InputError(`${place} has length ${values.length}, but ${length} values are needed`);
  }
  if (values instanceof Float64Array) return values;
  if (!Array.isArray(values) && typeof values[0] === 'number') {
    return new Float64Array(values as ArrayLike<number>);
  }
  const doubles = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== 'number' && typeof value !== 'bigint') {
      throw new InputError(`${place}[${i}] must be a number, got ${show(value)}`);
    }
    doubles[i] = Number(value);
  }
  return doubles;
}

export function checkAllFinite(place: string, values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) {
      throw new InputError(`${place}[${i}] is ${values[i]}; every value must be finite`);
    }
  }
  return values;
}
