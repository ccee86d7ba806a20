import { Csr, Doubles, Ints } from './span';

/** A scaled diagonal entry below this is no pivot until a neighbour's elimination adds to it. */
export const WEAK: f64 = 1e-3;

/** What is factored: the matrix with its rows and columns scaled, and its rows permuted. */
@unmanaged
export class ScaledMatrix {
  matrix: Csr;
  /** Powers of two, or zero for a row or column that counts as empty. */
  rowScales: Doubles;
  columnScales: Doubles;
  /** By row: the column whose entry is on the diagonal. */
  partners: Ints;
  /** The rows that symmetric scaling left with a weak diagonal. */
  weakRows: i32 = 0;

  /** The scaled entry k, which is in `row`. */
  // @inline
  entry(row: i32, k: i32): f64 {
    return this.rowScales[row] * this.matrix.data[k] * this.columnScales[this.matrix.indices[k]];
  }
}
