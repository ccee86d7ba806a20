// A factorisation under way, and the front that a thread has open.
import { Real } from '../../common/real';
import { ScaledMatrix } from '../../common/scaled-matrix';
import { Ints, Optional, Span } from '../../common/span';
import { padded, Reals, STRIP } from '../front';
import { FrontTree } from '../front-tree';

/** The pivots in one update of the candidates. A 2×2 pivot may add one. */
export const PANEL = 32;
/** The pivots, and the strips of columns, in one pass over a Schur complement. */
export const DEPTH = 192;
// @shared
export const PASS_STRIPS = 8;
// @shared
export const PACKED_BYTES = 49152;

/** Compressed rows or columns of the scaled matrix, with places for their numbers. */
@unmanaged
class PlacedEntries {
  starts: Ints;
  others: Ints;
  values: Span<Real>;
}

@unmanaged
export class Elimination {
  tree: FrontTree;
  fronts: Ints;
  scaled: ScaledMatrix;
  symmetric: bool;
  /** The least pivot, over the largest entry in its column. */
  threshold: f64;
  /** By place: the matrix's row. */
  rowAt: Ints;
  /** For LU: all entries by row, with those from `middles` on not below the diagonal. */
  byRow: Optional<PlacedEntries>;
  middles: Optional<Ints>;
  /** For LU: the entries below the diagonal. */
  byColumn: Optional<PlacedEntries>;
  /** By thread. */
  workspaces: Span<Workspace>;
}

/**
 * An open front holds only the rows and columns of its candidates. The Schur complement is formed
 * later, where it will stay.
 */
@unmanaged
export class Workspace {
  /** By place: where it is in the open front. Delayed candidates go by position instead. */
  slots: Ints;
  /** The same in bytes for the unknowns of one child, or scratch for one row. */
  offsets: Ints;
  /** For the right factor of a product: `PACKED_BYTES`, and no less than a column of any front. */
  packed: Span<Real>;
  /** Holds the open front at its start. A task stacks Schur complements in the rest. */
  room: Optional<Span<u8>>;

  front: i32 = 0;
  size: i32 = 0;
  candidates: i32 = 0;
  pivots: i32 = 0;
  rows: Optional<Ints>;
  columns: Optional<Ints>;
  /** The candidates' columns, with zeros for two strips past the last row. */
  values: Optional<Span<Real>>;
  stride: i32 = 0;
  /** For LU, the candidates' rows in the border's columns. */
  right: Optional<Span<Real>>;
  rightStride: i32 = 0;
  /** Minus the diagonal of D, the entries below that, and whether any of those is not zero. */
  negated: Optional<Span<Real>>;
  couplings: Optional<Span<Real>>;
  hasPairs: bool = false;
  /** Two candidate columns, brought up to date. */
  trial: Optional<Span<Real>>;
  /** The last panel's part of L, in strips. */
  panel: Optional<Span<Real>>;
  panelStart: i32 = 0;
  /** The candidates from here on have been refused in this round. */
  untried: i32 = 0;
  /** The pivots when this round began. */
  roundStart: i32 = 0;
  rounds: i32 = 0;
  /** Keeps the compiler from dropping the loads of `fetchRows`. */
  fetched: i32 = 0;

  // @inline
  column(j: i32): Reals {
    return this.values.from(j * this.stride);
  }

  /** For LU, any column's part in the candidates' rows. */
  // @inline
  top(j: i32): Reals {
    if (j < this.candidates) return this.column(j);
    return this.right.from((j - this.candidates) * this.rightStride);
  }
}

/** An odd number of strips keeps the columns out of each other's cache sets. */
// @inline
function strideFor(rows: i32): i32 {
  return padded(rows + STRIP) | STRIP;
}

/** The room that `layOut` takes. A strip of spare columns follows each kind of column. */
export function openBytes(candidates: i32, border: i32, symmetric: bool): f64 {
  const columns = candidates + STRIP + 2 + min(candidates, PANEL + 1);
  let numbers = <f64>strideFor(candidates + border + STRIP) * columns + 2 * padded(candidates);
  if (!symmetric) numbers += <f64>strideFor(candidates) * (border + STRIP);
  return numbers * sizeof<Real>() + 8 * padded(candidates);
}

export function layOut(w: Workspace, candidates: i32, border: i32): void {
  const stride = strideFor(candidates + border + STRIP);
  w.candidates = candidates;
  w.size = candidates + border;
  w.stride = stride;
  w.rightStride = strideFor(candidates);
  w.rows = w.room.as<i32>();
  w.columns = w.rows.from(padded(candidates));
  w.couplings = w.columns.from(padded(candidates)).as<Real>();
  w.negated = w.couplings.from(padded(candidates));
  w.trial = w.negated.from(padded(candidates));
  w.panel = w.trial.from(2 * stride);
  w.values = w.panel.from(min(candidates, PANEL + 1) * stride);
  w.right = w.column(candidates + STRIP);
  w.pivots = 0;
  w.untried = candidates;
  w.roundStart = 0;
  w.rounds = 0;
  w.hasPairs = false;
}

/**
 * Column j of a Schur complement. A symmetric one keeps each strip of columns from its diagonal
 * down.
 */
// @inline
export function blockColumn(block: Reals, height: i32, j: i32, symmetric: bool): Reals {
  const first = symmetric ? j & -STRIP : 0;
  return block.from(j * (height - first) + ((first * (first + STRIP)) >>> 1) - first);
}

export function blockBytes(rest: i32, symmetric: bool): f64 {
  const height = <f64>padded(rest);
  return height * (symmetric ? 0.5 * (height + STRIP) : height) * sizeof<Real>();
}
