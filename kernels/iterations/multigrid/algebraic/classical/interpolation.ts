// Extended+i interpolation (De Sterck, Falgout, Nolting and Yang, 2008), over strong entries only.
// With C_k the coarse points on which k depends strongly, a fine point i has the weights
//
//   w_ij = -(a_ij + Σ_k a_ik a_kj / β_k) / (lumped_i + Σ_k a_ik a_ki / β_k),
//
// where k runs over its strong fine neighbours and β_k = a_ki + Σ_{j ∈ C_k} a_kj.

import { thread } from '../../../../common/env';
import { Csr, Doubles, Ints, Span } from '../../../../common/span';
import { Accumulator, add, flush, take } from '../../../../sparse/algebra/accumulator';
import { RowBuffer } from '../../../../sparse/algebra/row-buffer';

/** Drops all but the `most` largest sums, and those under `least` times the largest. */
// @inline
function truncate(sums: Doubles, list: Ints, count: i32, most: i32, least: f64): i32 {
  let kept = 0;
  for (let floor: f64 = 0; kept < min(count, most); kept++) {
    // Magnitudes order as their bits do, which spares the search a branch.
    let best: u64 = 0;
    for (let k = kept; k < count; k++) {
      const bits = (sums.as<u64>()[list[k]] << 1) >> 32;
      best = max(best, (bits << 32) | <u64>k);
    }
    const place = max(<i32>best, kept);
    const column = list[place];
    const size = abs(sums[column]);
    if (size < floor) break;
    if (kept === 0) floor = least * size;
    list[place] = list[kept];
    list[kept] = column;
  }
  return kept;
}

/** `numbers` gives each coarse point's column, and -1 for a fine point. */
export function interpolateExtended(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  lumped: Doubles,
  numbers: Ints,
  most: i32,
  least: f64,
  accumulators: Span<Accumulator>,
): void {
  const { indptr, indices, data } = A;
  const out = outputs[block];
  const { sums, list } = accumulators[thread];
  for (let i = out.begin; i < out.end; i++) {
    const own = numbers[i];
    if (own >= 0) {
      if (!flush(sums, list, add(sums, list, 0, own, 1), 1, out, i)) return;
      continue;
    }
    let count = 0;
    let diagonal = lumped[i];
    let total: f64 = 0;
    for (let entry = indptr[i], stop = indptr[i + 1]; entry < stop; entry++) {
      const k = indices[entry];
      const aik = data[entry];
      if (numbers[k] >= 0) {
        count = add(sums, list, count, numbers[k], aik);
        total += aik;
        continue;
      }
      const first = indptr[k];
      const last = indptr[k + 1];
      // The smoother removes the error at a point that depends on nothing.
      if (first === last) continue;
      let coarse: f64 = 0;
      let aki: f64 = 0;
      for (let m = first; m < last; m++) {
        const j = indices[m];
        const bits = data.as<i64>()[m];
        coarse += reinterpret<f64>(bits & ~(<i64>numbers[j] >> 63));
        aki += reinterpret<f64>(bits & -(<i64>(j === i)));
      }
      if (coarse === 0) {
        diagonal += aik;
        continue;
      }
      const share = aik / (coarse + aki);
      diagonal += share * aki;
      total += share * coarse;
      for (let m = first; m < last; m++) {
        const column = numbers[indices[m]];
        if (column >= 0) count = add(sums, list, count, column, share * data[m]);
      }
    }
    const kept = truncate(sums, list, count, most, least);
    let keptTotal = total;
    for (let k = kept; k < count; k++) keptTotal -= take(sums, list[k]);
    // The weights keep their sum, which is capped for rows that are far from dominant.
    const sum = -total / diagonal;
    const factor = (sum > 0 && sum < 1.5 ? sum : 1) / keptTotal;
    if (!flush(sums, list, kept, factor, out, i)) return;
  }
}
