// Passes named, typed values to kernels, by the tables that the build generates from their source.
// A record or a list that is given as a plain value is copied to the heap for the one call.
import { Arena, HeapArray, type Precision } from './arena.js';
import { layouts, type Records } from './generated/kernels.js';
import { ARGUMENT_AREA, heap } from './heap.js';

/** A parameter of a kernel, or a field of a record. */
export interface KernelField {
  readonly name: string;
  /** The type of the scalar, the array's elements or the record. */
  readonly base: string;
  readonly isSpan: boolean;
  /** Bytes from the start of the record. */
  readonly offset: number;
}

type NamedValues = Readonly<Record<string, unknown>>;

/** Reads a generated list of `name:type` or `name:type:offset`. */
export function parseFields(list: string): KernelField[] {
  return [...list.matchAll(/(\w+):(\w+)(\**):?(\d*)/g)].map(([, name, base, stars, offset]) => ({
    name,
    base,
    isSpan: stars !== '',
    offset: Number(offset),
  }));
}

const parsedLayouts = new Map<string, KernelField[]>();

function fieldsOf(record: string): KernelField[] {
  let fields = parsedLayouts.get(record);
  if (!fields) {
    fields = parseFields(layouts[record]);
    parsedLayouts.set(record, fields);
  }
  return fields;
}

function bytesOf(fields: KernelField[]): number {
  return fields[fields.length - 1].offset + 8;
}

/** Turns values into the numbers that kernels take, and writes records and lists where it is told. */
class Encoder {
  /** What `Real` stands for, if that is known. */
  precision?: Precision;

  constructor(private readonly allocate: (bytes: number) => number) {}

  encode(field: KernelField, value: unknown): number {
    if (typeof value === 'number') return value;
    if (typeof value !== 'object') return value ? 1 : 0;
    if (value instanceof HeapArray) {
      const expected = field.base === 'Real' ? (this.precision ?? value.type) : field.base;
      if (value.type === expected || expected === 'Float') return value.pointer;
      throw new TypeError(`a kernel's ${field.name} must hold ${expected}, not ${value.type}`);
    }
    if (value instanceof HeapRecord) return value.pointer;
    if (Array.isArray(value)) return this.writeList(field, value);
    const fields = fieldsOf(field.base);
    const pointer = this.allocate(bytesOf(fields));
    for (const member of fields) this.write(pointer, member, (value as NamedValues)[member.name]);
    return pointer;
  }

  write(record: number, field: KernelField, value: unknown): void {
    const number = this.encode(field, value);
    const { bytes } = heap();
    if (field.base === 'f64' && !field.isSpan)
      bytes.setFloat64(record + field.offset, number, true);
    else if (field.base === 'bool') bytes.setUint8(record + field.offset, number);
    else bytes.setInt32(record + field.offset, number, true);
  }

  private writeList(field: KernelField, items: unknown[]): number {
    const pointer = this.allocate(4 * items.length);
    for (let i = 0; i < items.length; i++) {
      const item = this.encode(field, items[i]);
      heap().bytes.setInt32(pointer + 4 * i, item, true);
    }
    return pointer;
  }
}

/** The arguments of the call in progress. Kernels never call back, so there is only one. */
class CallFrame {
  private next = ARGUMENT_AREA.start;
  /** For the rare list that is too long for the area. */
  private overflow?: Arena;
  private readonly encoder = new Encoder((bytes) => this.allocate(bytes));

  open(parameters: readonly KernelField[], args: object, precision?: Precision): number[] {
    this.next = ARGUMENT_AREA.start;
    this.encoder.precision = precision;
    const numbers = [];
    for (const field of parameters) {
      numbers.push(this.encoder.encode(field, (args as NamedValues)[field.name]));
    }
    return numbers;
  }

  close(): void {
    this.overflow?.dispose();
    this.overflow = undefined;
  }

  private allocate(bytes: number): number {
    const start = this.next;
    if (start + bytes <= ARGUMENT_AREA.end) {
      this.next += (bytes + 7) & ~7;
      return start;
    }
    this.overflow ??= new Arena();
    return this.overflow.uninitialized('u8', bytes).pointer;
  }
}

export const callFrame = /* @__PURE__ */ new CallFrame();

/** Cuts zeroed blocks from a few arrays, since an array costs far more than a record does. */
function allocatorOfSmallBlocks(arena: Arena): (bytes: number) => number {
  let next = 0;
  let end = 0;
  return (bytes) => {
    const size = (bytes + 7) & ~7;
    if (next + size > end) {
      const room = Math.max(size, end === 0 ? 64 : 512);
      next = arena.zeros('u8', room).pointer;
      end = next + room;
    }
    next += size;
    return next - size;
  };
}

type NumberField<Fields> = {
  [Name in keyof Fields]-?: Required<Fields>[Name] extends number ? Name : never;
}[keyof Fields];

/** A record that stays in the heap: one that kernels write to, or that many calls read. */
export class HeapRecord<Name extends keyof Records> {
  readonly pointer: number;
  private readonly fields: KernelField[];
  private readonly encoder: Encoder;

  constructor(
    arena: Arena,
    readonly name: Name,
    values: Records[Name],
  ) {
    this.fields = fieldsOf(name);
    const allocate = allocatorOfSmallBlocks(arena);
    this.pointer = allocate(bytesOf(this.fields));
    this.encoder = new Encoder(allocate);
    this.set(values);
  }

  get(name: NumberField<Records[Name]>): number {
    const { base, offset } = this.fields.find((field) => field.name === name) as KernelField;
    const { bytes } = heap();
    const address = this.pointer + offset;
    return base === 'f64' ? bytes.getFloat64(address, true) : bytes.getInt32(address, true);
  }

  /** Writes the fields that are given. */
  set(values: Partial<Records[Name]>): void {
    for (const field of this.fields) {
      if (field.name in values) {
        this.encoder.write(this.pointer, field, (values as NamedValues)[field.name]);
      }
    }
  }
}
