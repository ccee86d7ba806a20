// The tentative prolongator T, and the smoothed one P = (I - ω D⁻¹ A) T.

import { get } from '../../../../common/access';
import { thread } from '../../../../common/env';
import { Csr, Doubles, Ints, Span } from '../../../../common/span';
import {
  Accumulator,
  add,
  addPanel,
  discard,
  flush,
  PANEL,
  panelAt,
} from '../../../../sparse/algebra/accumulator';
import { RowBuffer } from '../../../../sparse/algebra/row-buffer';
import { entryOf } from '../../../../sparse/algebra/rows';
import { Modes } from './modes';

/** A one in each aggregated node's row, in its aggregate's column. */
export function tentativeRows(block: i32, _end: i32, outputs: Span<RowBuffer>, labels: Ints): void {
  const out = outputs[block];
  if (!out.fits(out.end - out.begin)) return;
  for (let i = out.begin; i < out.end; i++) {
    const label = labels[i];
    out.put(out.used, label, 1);
    out.endRow(i, out.used + <i32>(label >= 0));
  }
}

/**
 * Smooths the piecewise constants with the filtered matrix, whose weak entries are moved to the
 * diagonal. That keeps the row sums, and stops P from spreading in weak directions.
 *
 * With `skew`, only the diffusive part of a coupling smooths: the smaller of a_ij and a_ji. Where
 * convection dominates, P is then the tentative one, whose coarse matrix is stable.
 */
export function smoothConstants(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  scales: Doubles,
  threshold: f64,
  omega: f64,
  skew: bool,
  labels: Ints,
  accumulators: Span<Accumulator>,
): void {
  const { indptr, indices, data } = A;
  const out = outputs[block];
  const { sums, list } = accumulators[thread];
  for (let i = out.begin; i < out.end; i++) {
    const own = labels[i];
    const scale = scales[i];
    let count = 0;
    // All are in units of the strongest coupling, and positive for an M-matrix.
    let strong: f64 = 0;
    let filtered: f64 = 0;
    let convective: f64 = 0;
    for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
      const strength = data[k] * scale;
      const j = indices[k];
      // On a mesh a branch here is mispredicted, so a weak entry adds 0 to the row's own aggregate.
      const strongMask = -(<i32>(strength > threshold));
      const kept = reinterpret<f64>(reinterpret<i64>(strength) & <i64>strongMask);
      strong += kept;
      filtered -= strength - kept;
      let weight = kept;
      if (skew && kept > 0 && own >= 0 && scales[j] !== 0) {
        weight = min(kept, max(0, entryOf(j, i, A) * scale));
        convective += kept - weight;
      }
      const label = own + ((labels[j] - own) & strongMask);
      if (label >= 0) count = add(sums, list, count, label, weight);
    }
    let diagonal = filtered > strong ? filtered : strong;
    if (diagonal === 0) diagonal = 1;
    if (own >= 0) count = add(sums, list, count, own, diagonal / omega - filtered + convective);
    if (!flush(sums, list, count, omega / diagonal, out, i)) return;
  }
}

/** Adds `weight` times a panel of T's row to its aggregate's sums. */
// @inline
function addModes(
  sums: Doubles,
  list: Ints,
  count: i32,
  label: i32,
  weight: f64,
  row: Doubles,
): i32 {
  const a = v128.load(row.start);
  const b = v128.load(row.start, 16);
  const c = v128.load(row.start, 32);
  return addPanel(sums, list, count, label, f64x2.splat(weight), a, b, c);
}

/**
 * Smooths a T with a column for each mode of each aggregate. Row i of `tentative` holds
 * T's entries in the columns of the aggregate `labels[i]`. `weights` is |D|^(-1/2), with D's sign.
 * Rows longer than `longest` are not smoothed.
 */
export function smoothModes(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  weights: Doubles,
  omega: f64,
  longest: i32,
  labels: Ints,
  tentative: Modes,
  accumulators: Span<Accumulator>,
): void {
  const { indptr, indices, data } = A;
  const { count: modes, stride, values: basis } = tentative;
  const out = outputs[block];
  const { sums, list } = accumulators[thread];
  for (let i = out.begin; i < out.end; i++) {
    const own = labels[i];
    const weight = weights[i];
    const step = -omega * weight * abs(weight);
    const first = indptr[i];
    let last = indptr[i + 1];
    if (step === 0 || last - first > longest) last = first;
    for (let mode = 0; mode < modes; mode += PANEL) {
      const panels = basis.from(mode);
      let count = own < 0 ? 0 : addModes(sums, list, 0, own, 1, panels.from(i * stride));
      for (let k = first; k < last; k++) {
        const j = indices[k];
        const label = labels[j];
        if (label < 0) continue;
        const row = panels.from(j * stride);
        count = addModes(sums, list, count, label, step * data[k], row);
      }
      const width = min(PANEL, modes - mode);
      const fits = out.fits(count * width);
      let position = out.used;
      for (let k = 0; fits && k < count; k++) {
        const label = list[k];
        for (let lane = 0; lane < width; lane++) {
          out.put(position++, label * modes + mode + lane, get<f64>(panelAt(sums, label), lane));
        }
      }
      discard(sums, list, count, PANEL);
      if (!fits) return;
      out.endRow(i, position);
    }
  }
}
