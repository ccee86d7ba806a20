import { Doubles, Ints, Optional } from '../../common/span';

/** Where one block of a kernel writes the rows that it builds, for src/sparse/row-builder.ts. */
@unmanaged
export class RowBuffer {
  /** The result's row pointers, which count from the start of the buffer until it is copied out. */
  indptr: Ints;
  /** The block's items: rows, or bundles of rows. */
  begin: i32 = 0;
  end: i32 = 0;
  indices: Optional<Ints>;
  data: Optional<Doubles>;
  capacity: i32 = 0;
  /** The entries written, or -1 if they did not fit. */
  used: i32 = 0;
  /** Where the entries go in the result. */
  offset: i32 = 0;

  /** Whether `count` more entries fit. If not, the kernel returns and is run again with more room. */
  // @inline
  fits(count: i32): bool {
    if (count <= this.capacity - this.used) return true;
    this.used = -1;
    return false;
  }

  // @inline
  put(position: i32, column: i32, value: f64): void {
    this.indices[position] = column;
    this.data[position] = value;
  }

  // @inline
  endRow(row: i32, position: i32): void {
    this.used = position;
    this.indptr[row + 1] = position;
  }
}
