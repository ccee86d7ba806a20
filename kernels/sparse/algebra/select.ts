import { Csr, Ints, Span } from '../../common/span';
import { RowBuffer } from './row-buffer';

/**
 * The listed rows of A, with each column renumbered by `columnMap`, or left out where that is
 * negative.
 */
export function selectRows(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  rows: Ints,
  columnMap: Ints,
): void {
  const out = outputs[block];
  const { indptr, indices, data } = A;
  for (let item = out.begin; item < out.end; item++) {
    const first = indptr[rows[item]];
    const last = indptr[rows[item] + 1];
    if (!out.fits(last - first)) return;
    let position = out.used;
    for (let k = first; k < last; k++) {
      const column = columnMap[indices[k]];
      out.put(position, column, data[k]);
      position += <i32>(column >= 0);
    }
    out.endRow(item, position);
  }
}
