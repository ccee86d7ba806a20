// Typed addresses, which cost nothing at run time. A `HeapArray` of the same type crosses as one.
import { at, get, getWide, set, setWide } from './access';

/** Marks an argument or a field that a caller may leave out. A span is then at address 0. */
export type Optional<T> = T;

/** The element of a span of f32 or of f64, which a kernel reads through `as` once it knows which. */
export type Float = u8;

@unmanaged
export class Span<T> {
  // @inline
  @operator('[]')
  read(index: i32): T {
    return get<T>(changetype<usize>(this), index);
  }

  // @inline
  @operator('[]=')
  write(index: i32, value: T): void {
    set<T>(changetype<usize>(this), index, value);
  }

  // @inline
  address(index: i32): usize {
    return at<T>(changetype<usize>(this), index);
  }

  /** Its address, for loops that step through bytes. */
  // @inline
  get start(): usize {
    return changetype<usize>(this);
  }

  /** The elements from `index` on. */
  // @inline
  from(index: i32): Span<T> {
    return changetype<Span<T>>(this.address(index));
  }

  /** False for an `Optional` span that was left out. */
  // @inline
  get exists(): bool {
    return changetype<usize>(this) !== 0;
  }

  /** The same bytes as another type. */
  // @inline
  as<Other>(): Span<Other> {
    return changetype<Span<Other>>(this);
  }

  /** One SIMD vector of elements, from `index` on. */
  // @inline
  vector(index: i32): v128 {
    return v128.load(this.address(index));
  }

  // @inline
  setVector(index: i32, value: v128): void {
    v128.store(this.address(index), value);
  }

  /** Two floats from `index` on, as an f64x2. */
  // @inline
  pair(index: i32): v128 {
    return getWide<T>(changetype<usize>(this), index);
  }

  // @inline
  setPair(index: i32, pair: v128): void {
    setWide<T>(changetype<usize>(this), index, pair);
  }

  /** Zeroes the first `count` elements. */
  // @inline
  clear(count: i32): void {
    memory.fill(this.address(0), 0, at<T>(0, count));
  }

  /** The source may overlap it. */
  // @inline
  copyFrom(source: Span<T>, count: i32): void {
    memory.copy(this.address(0), source.address(0), at<T>(0, count));
  }

  // @inline
  swap(i: i32, j: i32): void {
    const kept = this.read(i);
    this.write(i, this.read(j));
    this.write(j, kept);
  }

  fill(value: T, count: i32): void {
    for (let i = 0; i < count; i++) this.write(i, value);
  }
}

export type Ints = Span<i32>;
export type Doubles = Span<f64>;

export const NONE = -1;

/** Turns the counts in `starts[1..count]` into the first position of each bucket, one slot late. */
export function openBuckets(starts: Ints, count: i32): void {
  // Filling with `starts[bucket + 1]++` then leaves bucket b from `starts[b]` to `starts[b + 1]`.
  let total = 0;
  for (let bucket = 0; bucket <= count; bucket++) {
    const size = starts[bucket];
    starts[bucket] = total;
    total += size;
  }
}

/** Compressed sparse rows. A `HeapCsr` crosses as one. */
@unmanaged
export class Csr {
  rows: i32;
  columns: i32;
  indptr: Ints;
  indices: Ints;
  data: Doubles;
}
