// Greedy aggregation (Vaněk, Mandel and Brezina, 1996). A node's label is its aggregate's root.
//
// `scales` holds 1 / each row's strongest coupling, so a_ij scales_i is a strength of at most 1.
import { Csr, Doubles, Ints } from '../../../../common/span';
import { strongestCoupling } from '../../../../sparse/algebra/rows';

/** In no aggregate: the smoother deals with it. */
const LEFT_OUT = -1;
/** Free to join an aggregate, but not to found one. */
const RESERVED = -2;
const FREE = -3;
/** Free, and still to be tried as a root, since it has a strong neighbour in another block. */
const AT_INTERFACE = -4;

/**
 * Writes the scales and the first labels. A hub, a row longer than `longest`, is an aggregate by
 * itself and has no strong coupling: it would tie together nodes that have nothing else in common.
 */
export function surveyRows(
  begin: i32,
  end: i32,
  A: Csr,
  longest: i32,
  scales: Doubles,
  labels: Ints,
): void {
  const { indptr } = A;
  for (let i = begin; i < end; i++) {
    const strongest = strongestCoupling(i, A);
    const isHub = indptr[i + 1] - indptr[i] > longest;
    scales[i] = strongest === 0 || isHub ? 0 : 1 / strongest;
    labels[i] = strongest === 0 ? LEFT_OUT : isHub ? i : FREE;
  }
}

/** Whether a coupling is strong in the geometric mean of its two rows' views. */
// @inline
function isMutual(value: f64, scale: f64, otherScale: f64, threshold: f64): bool {
  const strength = value * scale;
  return strength * abs(value * otherScale) > threshold * threshold;
}

/**
 * Makes an aggregate of each free node whose strong neighbours are all free. With `spaced`, the
 * aggregate's own neighbours are then reserved, which keeps roots four steps apart and not three.
 *
 * It touches no label outside `begin` to `end`, so blocks can run at once. It returns how many nodes
 * it left for a run over the `interfaces` between blocks, in one block.
 */
export function seedAggregates(
  begin: i32,
  end: i32,
  A: Csr,
  scales: Doubles,
  threshold: f64,
  spaced: bool,
  interfaces: bool,
  labels: Ints,
): i32 {
  const { indptr, indices, data } = A;
  const candidate = interfaces ? AT_INTERFACE : FREE;
  let deferred = 0;
  for (let i = begin; i < end; i++) {
    if (labels[i] !== candidate) continue;
    const scale = scales[i];
    const first = indptr[i];
    const last = indptr[i + 1];
    let neighbours = 0;
    let k = first;
    for (; k < last; k++) {
      const j = indices[k];
      if (!isMutual(data[k], scale, scales[j], threshold)) continue;
      if (j < begin || j >= end) {
        labels[i] = AT_INTERFACE;
        deferred++;
        break;
      }
      if (labels[j] > FREE) break;
      neighbours++;
    }
    if (k < last || neighbours === 0) continue;
    for (k = first; k < last; k++) {
      const j = indices[k];
      if (!isMutual(data[k], scale, scales[j], threshold)) continue;
      labels[j] = i;
      if (spaced) reserveNeighbours(j, begin, end, A, scales, threshold, labels);
    }
    labels[i] = i;
  }
  return deferred;
}

function reserveNeighbours(
  i: i32,
  begin: i32,
  end: i32,
  A: Csr,
  scales: Doubles,
  threshold: f64,
  labels: Ints,
): void {
  const { indptr, indices, data } = A;
  const scale = scales[i];
  for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
    const j = indices[k];
    if (j < begin || j >= end) continue;
    if (!isMutual(data[k], scale, scales[j], threshold)) continue;
    labels[j] = max(labels[j], RESERVED);
  }
}

/**
 * Each free node takes the label of its strongest labelled neighbour, if that one is strong, or else
 * with `last` becomes a root. Returns how many stay free.
 */
export function joinAggregates(
  begin: i32,
  end: i32,
  A: Csr,
  scales: Doubles,
  threshold: f64,
  last: bool,
  labels: Ints,
  joined: Ints,
): i32 {
  const { indptr, indices, data } = A;
  let free = 0;
  for (let i = begin; i < end; i++) {
    let label = labels[i];
    if (label <= RESERVED) {
      const scale = scales[i];
      let best = threshold;
      for (let k = indptr[i], stop = indptr[i + 1]; k < stop; k++) {
        const other = labels[indices[k]];
        const strength = data[k] * scale;
        if (other >= 0 && strength >= best) {
          best = strength;
          label = other;
        }
      }
      if (label <= RESERVED && last) label = i;
      free += <i32>(label <= RESERVED);
    }
    joined[i] = label;
  }
  return free;
}

/** Replaces each root in `labels` by its number. */
export function renameLabels(begin: i32, end: i32, labels: Ints, numbers: Ints, out: Ints): void {
  for (let i = begin; i < end; i++) {
    const root = labels[i];
    out[i] = root < 0 ? LEFT_OUT : numbers[root];
  }
}
