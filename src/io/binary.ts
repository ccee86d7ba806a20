// Arrays of numbers as NumPy, MATLAB and PETSc store them.
import { formatCount } from '../format.js';
import { MOST_ENTRIES } from '../sparse/input.js';
import type { ByteStream } from './bytes.js';
import type { Origin } from './origin.js';

/** How many numbers are converted at a time. */
export const BATCH = 2 ** 16;

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

/** By NumPy's codes: a letter for the kind, and the width in bytes. */
const GETTERS = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  f2: (view, at, little) => halfPrecision(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
} satisfies Record<string, Getter>;

export type NumberCode = keyof typeof GETTERS;

export function isNumberCode(code: string): code is NumberCode {
  return Object.hasOwn(GETTERS, code);
}

export function widthOf(code: NumberCode): number {
  return Number(code[1]);
}

function halfPrecision(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return Number.NaN;
  const magnitude = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return bits >> 15 ? -magnitude : magnitude;
}

/** `bytes` must span its buffer, which the result may share. */
export function decodeNumbers(bytes: Uint8Array, code: NumberCode, little: boolean): Float64Array {
  const width = widthOf(code);
  const length = Math.floor(bytes.length / width);
  if (code === 'f8' && little) return new Float64Array(bytes.buffer, 0, length);
  if (code === 'i4' && little) return new Float64Array(new Int32Array(bytes.buffer, 0, length));
  const view = new DataView(bytes.buffer);
  const get: Getter = GETTERS[code];
  const values = new Float64Array(length);
  for (let k = 0; k < length; k++) values[k] = get(view, k * width, little);
  return values;
}

/** The next `size` numbers of a stream, read in order. */
export class BinaryArray {
  position = 0;

  constructor(
    private readonly stream: ByteStream,
    readonly origin: Origin,
    private readonly code: NumberCode,
    private readonly littleEndian: boolean,
    readonly size: number,
  ) {}

  /** The next `count` values, or all that are left. Each is finite. */
  async read(count = this.size): Promise<Float64Array> {
    const width = widthOf(this.code);
    const length = Math.min(count, this.size - this.position);
    if (length > MOST_ENTRIES) {
      throw this.origin.error(`${formatCount(length)} values are too many to hold`);
    }
    const bytes = await this.stream.read(length * width);
    if (bytes.length < length * width) {
      const found = this.position + Math.floor(bytes.length / width);
      throw this.origin.error(
        `the file ends after ${found} of ${this.size} values; it may be cut off`,
      );
    }
    const values = decodeNumbers(bytes, this.code, this.littleEndian);
    for (let k = 0; k < length; k++) {
      if (Number.isFinite(values[k])) continue;
      throw this.origin.error(`value ${this.position + k}, counted from 0, is not finite`);
    }
    this.position += length;
    return values;
  }
}

/** Values that must be whole numbers from 0 to `limit - 1`. */
export function toIndices(origin: Origin, values: Float64Array, limit: number): Int32Array {
  for (let k = 0; k < values.length; k++) {
    const index = values[k];
    if (index >= 0 && index < limit && Number.isInteger(index)) continue;
    throw origin.error(`${index} is not a whole number from 0 to ${limit - 1}`);
  }
  return new Int32Array(values);
}

/** The row of each entry of compressed rows, or its column. `starts` must rise from 0 to `count`. */
export function expandStarts(origin: Origin, starts: Float64Array, count: number): Int32Array {
  const falls = starts.some((start, k) => start < starts[k - 1] || !Number.isInteger(start));
  if (falls || starts[0] !== 0 || starts.at(-1) !== count) {
    throw origin.error(`the pointers must rise from 0 to ${count}, the number of entries`);
  }
  const lines = new Int32Array(count);
  for (let line = 0; line + 1 < starts.length; line++) {
    lines.fill(line, starts[line], starts[line + 1]);
  }
  return lines;
}
