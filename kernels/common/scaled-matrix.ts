import { Csr, Doubles, Ints } from './span';

/** What is factored: the matrix with its rows and columns scaled, and its rows permuted. */
@unmanaged
export class ScaledMatrix {
  matrix: Csr;
  /** Powers of two, or zero for a row or column that counts as empty. */
  rowScales: Doubles;
  columnScales: Doubles;
  /** By row: the column whose entry is on the diagonal. */
  partners: Ints;

  /** The scaled entry k, which is in `row`. */
  // @inline
  entry(row: i32, k: i32): f64 {
    return this.rowScales[row] * this.matrix.data[k] * this.columnScales[this.matrix.indices[k]];
  }
}
