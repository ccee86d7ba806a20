// For a matrix whose unknowns fall into a primal and a dual block, and for a solver inside another.
import { Real } from '../../common/real';
import { Csr, Doubles, Ints, Optional, Span } from '../../common/span';
import { RowBuffer } from '../../sparse/algebra/row-buffer';

/**
 * Extends one block's unknowns to all: the rows of [-D⁻¹ Bᵀ; I], in the order of A. `inverses` has
 * D⁻¹, and `kept` each unknown's number in that block, or -1.
 */
export function extendBlock(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  kept: Ints,
  inverses: Doubles,
): void {
  const out = outputs[block];
  const { indptr, indices, data } = A;
  for (let row = out.begin; row < out.end; row++) {
    const last = indptr[row + 1];
    if (!out.fits(1 + last - indptr[row])) return;
    let position = out.used;
    if (kept[row] >= 0) {
      out.put(position++, kept[row], 1);
    } else {
      for (let k = indptr[row]; k < last; k++) {
        const column = kept[indices[k]];
        out.put(position, column, -inverses[row] * data[k]);
        position += <i32>(column >= 0);
      }
    }
    out.endRow(row, position);
  }
}

/** target[to[i]] ← source[from[i]]. A map that is left out is the identity. */
export function moveIn(
  begin: i32,
  end: i32,
  from: Optional<Ints>,
  source: Doubles,
  to: Optional<Ints>,
  target: Span<Real>,
): void {
  for (let i = begin; i < end; i++) {
    target[to.exists ? to[i] : i] = <Real>source[from.exists ? from[i] : i];
  }
}

/** target[to[i]] ← factor · source[from[i]]. */
export function moveOut(
  begin: i32,
  end: i32,
  factor: f64,
  from: Optional<Ints>,
  source: Span<Real>,
  to: Optional<Ints>,
  target: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    target[to.exists ? to[i] : i] = factor * <f64>source[from.exists ? from[i] : i];
  }
}
