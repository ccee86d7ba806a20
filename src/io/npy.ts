// NumPy's .npy files, versions 1 to 3: a signature, a Python dictionary, and the array's bytes.
import { MOST_ENTRIES } from '../sparse/input.js';
import { type ByteStream, latin1 } from './bytes.js';
import { DenseFiller, type Entries, type Header } from './entries.js';
import { type Origin, quote } from './origin.js';

export const NPY_SIGNATURE = '\x93NUMPY';
/** How many numbers are converted at a time. */
export const BATCH = 2 ** 16;

const LONGEST_HEADER = 2 ** 16;

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

const GETTERS: Record<string, Getter> = {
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
};

function halfPrecision(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return Number.NaN;
  const magnitude = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return bits >> 15 ? -magnitude : magnitude;
}

/** An array whose header has been read, and whose values are read in order. */
export class NpyArray {
  readonly size: number;
  private position = 0;

  private constructor(
    private readonly stream: ByteStream,
    readonly origin: Origin,
    private readonly type: string,
    readonly shape: readonly number[],
    /** Whether the first index is the fastest. */
    readonly fortranOrder: boolean,
  ) {
    this.size = shape.reduce((size, length) => size * length, 1);
  }

  static async open(stream: ByteStream, origin: Origin): Promise<NpyArray> {
    const start = await stream.read(8);
    const lengthBytes = await stream.read(start[6] === 1 ? 2 : 4);
    const length = lengthBytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
    const isSound = latin1(start).startsWith(NPY_SIGNATURE) && length <= LONGEST_HEADER;
    const text = isSound ? latin1(await stream.read(length)) : '';
    const type = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)|\[)/.exec(text);
    const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
    const shape = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text);
    if (!type || !order || !shape) throw origin.error('the .npy header is cut off or damaged');
    const lengths = (shape[1].match(/\d+/g) ?? []).map(Number);
    return new NpyArray(stream, origin, type[1] ?? 'records', lengths, order[1] === 'True');
  }

  /** The next `count` values, or all that are left. Each is finite. */
  async read(count = this.size): Promise<Float64Array> {
    const code = this.type.slice(1);
    if (!Object.hasOwn(GETTERS, code)) {
      throw this.origin.error(
        code.startsWith('c')
          ? 'the array is complex; only real systems are solved'
          : `the array's type is ${quote(this.type)}; save it as float64, with astype(float)`,
      );
    }
    const width = Number(code[1]);
    const length = Math.min(count, this.size - this.position);
    if (length > MOST_ENTRIES) throw this.origin.error(`${length} values are too many to hold`);
    const bytes = await this.stream.read(length * width);
    if (bytes.length < length * width) {
      const found = this.position + Math.floor(bytes.length / width);
      throw this.origin.error(
        `the file ends after ${found} of ${this.size} values; it may be cut off`,
      );
    }
    const values = convert(bytes, GETTERS[code], width, this.type[0] !== '>');
    for (let k = 0; k < length; k++) {
      if (Number.isFinite(values[k])) continue;
      throw this.origin.error(`value ${this.position + k}, counted from 0, is not finite`);
    }
    this.position += length;
    if (this.position === this.size && (await this.stream.next())) {
      throw this.origin.error(`the file goes on after its ${this.size} values`);
    }
    return values;
  }

  /** The value of an array that holds one short ASCII string. */
  async readText(): Promise<string> {
    return latin1(await this.stream.read(64)).replaceAll('\0', '');
  }
}

function convert(bytes: Uint8Array, get: Getter, width: number, little: boolean): Float64Array {
  if (get === GETTERS.f8 && little) return new Float64Array(bytes.buffer);
  if (get === GETTERS.i4 && little) return new Float64Array(new Int32Array(bytes.buffer));
  const view = new DataView(bytes.buffer);
  const values = new Float64Array(bytes.length / width);
  for (let k = 0; k < values.length; k++) values[k] = get(view, k * width, little);
  return values;
}

export async function readNpy(stream: ByteStream, entries: Entries): Promise<void> {
  const array = await NpyArray.open(stream, entries.origin);
  if (array.shape.length > 2) {
    throw array.origin.error(
      `the array's shape is (${array.shape.join(', ')}); flatten it, or give a vector per column`,
    );
  }
  const [rows = 1, columns = 1] = array.shape;
  const header: Header = { rows, columns, count: array.size, symmetry: 'general', dense: true };
  entries.begin(header);
  const filler = new DenseFiller(entries, header, !array.fortranOrder);
  for (let k = 0; k < array.size; k += BATCH) filler.add(await array.read(BATCH));
}
