// Eliminates candidates a panel at a time, and updates the candidates' other rows and columns.
import { thread } from '../../common/env';
import { Real } from '../../common/real';
import { NONE } from '../../common/span';
import { LANES, padded, Reals, STRIP } from '../front';
import { flushed, minusProduct } from './lanes';
import { pairNullPivots, tryPivot } from './lu-pivots';
import { addProduct, weighStrip } from './product';
import { columnsToStrip, packStrip, stripToColumns } from './strips';
import { swapSymmetric, trySymmetricPivot } from './symmetric-pivots';
import { swapColumns } from './trial';
import { Elimination, PANEL, Workspace } from './workspace';

/** How often refused candidates are tried again, once other pivots have changed them. */
const MOST_ROUNDS = 8;

/** The strips of columns that hold the candidates left. */
// @inline
function candidateStrips(w: Workspace): i32 {
  return padded(w.candidates - w.pivots) / STRIP;
}

/**
 * Eliminates up to a panel of candidates. Returns the strips of columns that `updateColumns` must
 * then take, or zero when the front is done.
 */
export function factorPanel(e: Elimination, w: Workspace): i32 {
  const { symmetric, threshold } = e;
  const { candidates, pivots: first } = w;
  const isRoot = candidates === w.size;
  w.panelStart = first;
  // A root can delay nothing. So it tries its last candidates as the update has rounded them.
  if (isRoot && first > 0) w.roundStart = NONE;
  while (w.pivots < min(candidates, first + PANEL)) {
    if (w.pivots >= w.untried) {
      if (w.pivots === w.roundStart || (w.rounds >= MOST_ROUNDS && !isRoot)) break;
      w.rounds++;
      w.roundStart = w.pivots;
      w.untried = candidates;
    }
    if (symmetric ? trySymmetricPivot(w, threshold) : tryPivot(w, threshold)) continue;
    if (symmetric) swapSymmetric(w, w.pivots, --w.untried);
    else swapColumns(w, w.pivots, --w.untried, 0);
  }
  const p = w.pivots;
  if (p === first) {
    if (!symmetric && p < candidates) pairNullPivots(w);
    return 0;
  }
  for (let i = p; p < candidates && i < w.size; i += STRIP) {
    packStrip(w, i, first, p, w.panel.from((i - p) * (p - first)));
  }
  return candidateStrips(w) + (symmetric ? 0 : padded(w.size - candidates) / STRIP);
}

/** Solves for the panel's rows of D U in a strip of columns, in place, and packs them negated. */
function solveRows(w: Workspace, columns: Reals, stride: i32, packed: Reals): void {
  const first = w.panelStart;
  const width = w.pivots - first;
  const step = <usize>w.stride * sizeof<Real>();
  columnsToStrip(columns.from(first), stride, width, packed);
  // Two rows at a time, which gives four independent sums. A row past the panel is not stored.
  for (let i = 0; i < width; i += 2) {
    const row = packed.address(STRIP * i);
    let a = v128.load(row);
    let b = v128.load(row, 16);
    let c = v128.load(row, 32);
    let d = v128.load(row, 48);
    let l = w.column(first).address(first + i);
    for (let known = packed.start; known < row; known += 32, l += step) {
      a = minusProduct(a, v128.load(known), v128.load_splat<Real>(l));
      b = minusProduct(b, v128.load(known, 16), v128.load_splat<Real>(l));
      c = minusProduct(c, v128.load(known), v128.load_splat<Real>(l, sizeof<Real>()));
      d = minusProduct(d, v128.load(known, 16), v128.load_splat<Real>(l, sizeof<Real>()));
    }
    v128.store(row, flushed(a));
    v128.store(row, flushed(b), 16);
    if (i + 1 === width) break;
    v128.store(row, flushed(minusProduct(c, a, v128.load_splat<Real>(l, sizeof<Real>()))), 32);
    v128.store(row, flushed(minusProduct(d, b, v128.load_splat<Real>(l, sizeof<Real>()))), 48);
  }
  stripToColumns(columns.from(first), stride, width, packed);
  for (let k = 0; k < STRIP * width; k += LANES)
    packed.setVector(k, v128.neg<Real>(packed.vector(k)));
}

/**
 * Applies the last panel to strips of columns: the other candidates', and then for LU the border's.
 */
export function updateColumns(begin: i32, end: i32, e: Elimination, w: Workspace): void {
  const { pivots: p, panelStart, candidates, size } = w;
  const packed = e.workspaces[thread].packed;
  const width = p - panelStart;
  for (let strip = begin; strip < end; strip++) {
    const inBorder = strip >= candidateStrips(w);
    const j = inBorder ? candidates + STRIP * (strip - candidateStrips(w)) : p + STRIP * strip;
    const count = min(STRIP, (inBorder ? size : candidates) - j);
    const stride = inBorder ? w.rightStride : w.stride;
    const columns = w.top(j);
    const first = e.symmetric ? j : p;
    const left = w.panel.from((first - p) * width);
    if (e.symmetric) weighStrip(w, left.from(-STRIP * panelStart), panelStart, p, packed);
    else solveRows(w, columns, stride, packed);
    const strips = padded((inBorder ? candidates : size) - first) / STRIP;
    for (let c = 0; c < count; c += 4) {
      const target = columns.from(c * stride + first);
      addProduct(target, stride, false, strips, left, STRIP * width, packed.from(c), width);
    }
  }
}
