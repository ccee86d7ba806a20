import type { Steps } from '../steps.js';
import { heap } from './heap.js';

export type Precision = 'f32' | 'f64';

interface Views {
  f32: Float32Array;
  f64: Float64Array;
  i32: Int32Array;
  u16: Uint16Array;
  u8: Uint8Array;
}
export type ElementType = keyof Views;

const VIEWS = {
  f32: Float32Array,
  f64: Float64Array,
  i32: Int32Array,
  u16: Uint16Array,
  u8: Uint8Array,
};

/** Zero bytes after every array, so that SIMD loops may run to a whole vector past its end. */
const TAIL = 64;
/** Keeps large arrays of one size out of each other's cache sets. */
const SKEW = 256;

/** An array in the heap. Kernels take it as a `Span` of its element type. */
export class HeapArray<T extends ElementType = ElementType> {
  constructor(
    readonly type: T,
    readonly pointer: number,
    readonly length: number,
  ) {}

  /** Goes stale when the heap grows: never keep it across an allocation. */
  view(): Views[T] {
    return new VIEWS[this.type](heap().memory.buffer, this.pointer, this.length) as Views[T];
  }

  /** The elements from `begin` up to `end`, in the same memory. */
  subarray(begin: number, end = this.length): HeapArray<T> {
    return new HeapArray(this.type, this.at(begin), end - begin);
  }

  /** The same array, where its caller knows more of its type than the compiler does. */
  as<Known extends T>(type: Known): HeapArray<Known> {
    if (type !== this.type) throw new TypeError(`expected an array of ${type}, not ${this.type}`);
    return this as HeapArray as HeapArray<Known>;
  }

  /** The address of one element. */
  at(index: number): number {
    return this.pointer + index * VIEWS[this.type].BYTES_PER_ELEMENT;
  }
}

export type Vector = HeapArray<Precision>;

/** Owns heap arrays, and frees them together. */
export class Arena {
  private readonly blocks = new Map<HeapArray, { start: number; size: number }>();
  private readonly children = new Set<Arena>();

  constructor(private parent?: Arena) {
    parent?.children.add(this);
  }

  /** The bytes that it and its children hold. */
  get bytes(): number {
    let bytes = 0;
    for (const block of this.blocks.values()) bytes += block.size;
    for (const child of this.children) bytes += child.bytes;
    return bytes;
  }

  zeros<T extends ElementType>(type: T, length: number): HeapArray<T> {
    return this.allocate(type, length, true);
  }

  /** An array with arbitrary contents, for a kernel that writes all of it. */
  uninitialized<T extends ElementType>(type: T, length: number): HeapArray<T> {
    return this.allocate(type, length, false);
  }

  copyOf<T extends ElementType>(type: T, values: ArrayLike<number>): HeapArray<T> {
    const array = this.uninitialized(type, values.length);
    array.view().set(values);
    return array;
  }

  free(...arrays: HeapArray[]): void {
    for (const array of arrays) {
      const block = this.blocks.get(array);
      if (!block) throw new Error('freed an array that this arena does not own');
      this.blocks.delete(array);
      heap().release(block);
    }
  }

  /** An arena that can be freed early, and is freed with this one at the latest. */
  child(): Arena {
    return new Arena(this);
  }

  /** Makes another arena's child its own. */
  adopt(child: Arena): void {
    child.parent?.children.delete(child);
    child.parent = this;
    this.children.add(child);
  }

  /** Runs `work` with an arena for its temporaries. */
  scoped<Result>(work: (scratch: Arena) => Result): Result {
    const scratch = this.child();
    try {
      return work(scratch);
    } finally {
      scratch.dispose();
    }
  }

  /** The same for work that pauses. */
  *scopedSteps<Result>(work: (scratch: Arena) => Steps<Result>): Steps<Result> {
    const scratch = this.child();
    try {
      return yield* work(scratch);
    } finally {
      scratch.dispose();
    }
  }

  dispose(): void {
    for (const child of this.children) child.dispose();
    this.free(...this.blocks.keys());
    this.parent?.children.delete(this);
  }

  private allocate<T extends ElementType>(type: T, length: number, zeroed: boolean): HeapArray<T> {
    const bytes = length * VIEWS[type].BYTES_PER_ELEMENT;
    const block = heap().allocate(bytes + TAIL + (bytes >= 4096 ? SKEW : 0));
    clearBytes(block.start + (zeroed ? 0 : bytes), block.start + block.dirty);
    const array = new HeapArray(type, block.start, length);
    this.blocks.set(array, block);
    return array;
  }
}

/** `end` is aligned. On shared memory V8 fills an element at a time, so wide elements are faster. */
function clearBytes(start: number, end: number): void {
  if (start >= end) return;
  const { buffer } = heap().memory;
  const aligned = Math.ceil(start / 8) * 8;
  new Uint8Array(buffer, start, aligned - start).fill(0);
  new Float64Array(buffer, aligned, (end - aligned) / 8).fill(0);
}
