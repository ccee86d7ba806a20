import type { CsrArrays } from './csr.js';

/** Builds a square matrix of short rows, whose columns may come in any order and more than once. */
export class RowWriter {
  private readonly indptr: Int32Array;
  private readonly indices: Int32Array;
  private readonly data: Float64Array;
  private row = 0;
  private count = 0;

  constructor(size: number, longestRow: number) {
    this.indptr = new Int32Array(size + 1);
    this.indices = new Int32Array(size * longestRow);
    this.data = new Float64Array(size * longestRow);
  }

  add(column: number, value: number): void {
    const { indices, data } = this;
    const start = this.indptr[this.row];
    let at = this.count;
    while (at > start && indices[at - 1] > column) at--;
    if (at > start && indices[at - 1] === column) {
      data[at - 1] += value;
      return;
    }
    for (let k = this.count++; k > at; k--) {
      indices[k] = indices[k - 1];
      data[k] = data[k - 1];
    }
    indices[at] = column;
    data[at] = value;
  }

  endRow(): void {
    this.indptr[++this.row] = this.count;
  }

  finish(): CsrArrays {
    const { indptr, indices, data, row, count } = this;
    return {
      shape: [row, row],
      indptr,
      indices: indices.subarray(0, count),
      data: data.subarray(0, count),
    };
  }
}
