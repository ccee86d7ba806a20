// Strength of connection, and the PMIS splitting (De Sterck, Yang and Heys, 2006).
// A coarse point is its own label.
import { Csr, Doubles, Ints, Span } from '../../../../common/span';
import { RowBuffer } from '../../../../sparse/algebra/row-buffer';
import { strongestCoupling } from '../../../../sparse/algebra/rows';

const FINE = -1;
const UNDECIDED = -2;

/**
 * The matrix S of the strong entries of A. `lumped` gets each row's diagonal plus its weak entries.
 * A hub, a row longer than `longest`, depends on nothing and is coarse.
 */
export function strongEntries(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  threshold: f64,
  longest: i32,
  lumped: Doubles,
  labels: Ints,
): void {
  const { indptr, indices, data } = A;
  const out = outputs[block];
  const { indices: outIndices, data: outData } = out;
  for (let i = out.begin; i < out.end; i++) {
    const first = indptr[i];
    const last = indptr[i + 1];
    const strongest = strongestCoupling(i, A);
    let position = out.used;
    let weak: f64 = 0;
    if (strongest !== 0 && last - first <= longest) {
      if (!out.fits(last - first)) return;
      const scale = 1 / strongest;
      for (let k = first; k < last; k++) {
        const value = data[k];
        const isStrong = <i32>(value * scale > threshold);
        outIndices[position] = indices[k];
        outData[position] = value;
        position += isStrong;
        weak += value * <f64>(1 - isStrong);
      }
    }
    out.endRow(i, position);
    lumped[i] = weak;
    labels[i] = strongest === 0 ? FINE : last - first > longest ? i : UNDECIDED;
  }
}

/**
 * Turns each point's number of dependants into its priority, with a hash in the low bits to break
 * ties. A point on which none depends is fine.
 */
export function rankPoints(begin: i32, end: i32, priorities: Ints, labels: Ints): void {
  for (let i = begin; i < end; i++) {
    const dependants = priorities[i];
    if (dependants === 0 && labels[i] === UNDECIDED) labels[i] = FINE;
    let hash = <u32>i * 0x9e3779b1;
    hash = (hash ^ (hash >> 15)) * 0x85ebca6b;
    priorities[i] = (min(dependants, 1023) << 20) | <i32>(hash >> 12);
  }
}

/**
 * Of each two undecided points that S joins, marks the one of lower priority as beaten in this
 * round. Blocks may mark the same point, but with the same value, and none reads a mark.
 */
export function challengePoints(
  begin: i32,
  end: i32,
  A: Csr,
  priorities: Ints,
  labels: Ints,
  round: i32,
  beaten: Span<u8>,
): void {
  const { indptr, indices } = A;
  for (let i = begin; i < end; i++) {
    if (labels[i] !== UNDECIDED) continue;
    const priority = priorities[i];
    for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
      const j = indices[k];
      if (labels[j] !== UNDECIDED) continue;
      const loses = <i32>(priorities[j] + <i32>(j > i) > priority);
      beaten[j + ((i - j) & -loses)] = <u8>round;
    }
  }
}

/**
 * Unbeaten points become coarse, and those that depend on a coarse point fine. `next` gets the new
 * labels. Returns how many stay undecided.
 */
export function decidePoints(
  begin: i32,
  end: i32,
  A: Csr,
  labels: Ints,
  round: i32,
  beaten: Span<u8>,
  next: Ints,
): i32 {
  const { indptr, indices } = A;
  let undecided = 0;
  for (let i = begin; i < end; i++) {
    let label = labels[i];
    if (label === UNDECIDED && beaten[i] !== <u8>round) label = i;
    if (label === UNDECIDED) {
      for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
        const j = indices[k];
        if (labels[j] === UNDECIDED && beaten[j] !== <u8>round) {
          label = FINE;
          break;
        }
      }
      undecided += <i32>(label === UNDECIDED);
    }
    next[i] = label;
  }
  return undecided;
}
