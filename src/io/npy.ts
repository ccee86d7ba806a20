// NumPy's .npy files, versions 1 to 3: a signature, a Python dictionary, and the array's bytes.
import { BATCH, BinaryArray, isNumberCode } from './binary.js';
import { type ByteStream, latin1 } from './bytes.js';
import { DenseFiller, denseHeader, type Entries } from './entries.js';
import { type Origin, quote } from './origin.js';

export const NPY_SIGNATURE = '\x93NUMPY';

const LONGEST_HEADER = 2 ** 16;
/** The type of each part of a complex number. */
const PARTS = new Map([
  ['c8', 'f4'],
  ['c16', 'f8'],
]);

/** An array whose header has been read, and whose values are read in order. */
export class NpyArray {
  readonly size: number;
  readonly complex: boolean;
  private readonly numbers?: BinaryArray;

  private constructor(
    private readonly stream: ByteStream,
    readonly origin: Origin,
    private readonly type: string,
    readonly shape: readonly number[],
    /** Whether the first index is the fastest. */
    readonly fortranOrder: boolean,
  ) {
    this.size = shape.reduce((size, length) => size * length, 1);
    this.complex = PARTS.has(type.slice(1));
    const code = PARTS.get(type.slice(1)) ?? type.slice(1);
    if (!isNumberCode(code)) return;
    const count = this.complex ? 2 * this.size : this.size;
    this.numbers = new BinaryArray(stream, origin, code, type[0] !== '>', count);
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

  /** The next `count` values, or all that are left. A complex value is two numbers. */
  async read(count = this.size): Promise<Float64Array> {
    const { numbers } = this;
    if (!numbers) {
      throw this.origin.error(
        `the array's type is ${quote(this.type)}; save it as float64, with astype(float)`,
      );
    }
    const values = await numbers.read(this.complex ? 2 * count : count);
    if (numbers.position === numbers.size && (await this.stream.next())) {
      throw this.origin.error(`the file goes on after its ${this.size} values`);
    }
    return values;
  }

  /** The value of an array that holds one short ASCII string. */
  async readText(): Promise<string> {
    return latin1(await this.stream.read(64)).replaceAll('\0', '');
  }
}

export async function readNpy(stream: ByteStream, entries: Entries): Promise<void> {
  const array = await NpyArray.open(stream, entries.origin);
  if (array.shape.length > 2) {
    throw array.origin.error(
      `the array's shape is (${array.shape.join(', ')}); flatten it, or give a vector per column`,
    );
  }
  const [rows = 1, columns = 1] = array.shape;
  const header = denseHeader(rows, columns, array.complex);
  entries.begin(header);
  const filler = new DenseFiller(entries, header, !array.fortranOrder);
  for (let k = 0; k < array.size; k += BATCH) filler.add(await array.read(BATCH));
}
