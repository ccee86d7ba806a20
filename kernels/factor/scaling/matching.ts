// The row permutation with the largest product on the diagonal, and the column scaling that its
// dual variables give (Olschowka and Neumaier, 1996; Duff and Koster, 2001). An entry costs minus
// its binary exponent: whole numbers are exact, and their many ties keep the searches short.

import { Queue } from '../../common/queue';
import { ScaledMatrix } from '../../common/scaled-matrix';
import { Ints, NONE } from '../../common/span';
import { exponentOf, powerOfTwo } from './powers';

const FAR = 1 << 30;
/** The distance of a column that a failed search reached: no later path can lead through it. */
const DEAD = -1;
/** Column scales further apart than this power of two would risk overflow, and are not used. */
const WIDEST_SPREAD = 400;

@unmanaged
class Matching {
  scaled: ScaledMatrix;
  queue: Queue;
  rowDuals: Ints;
  /** These are by column. */
  columnDuals: Ints;
  owners: Ints;
  distances: Ints;
  reachedFrom: Ints;
  /** The columns that the search has reached. */
  reached: Ints;
}

/** Never negative, and zero for a matched entry. */
function reducedCost(m: Matching, row: i32, k: i32): i32 {
  const matrix = m.scaled.matrix;
  if (matrix.data[k] === 0) return FAR;
  return -exponentOf(matrix.data[k]) - m.rowDuals[row] - m.columnDuals[matrix.indices[k]];
}

/** Takes the duals from the equilibrated scales, and matches what costs nothing, diagonal first. */
export function matchGreedily(m: Matching): void {
  const matrix = m.scaled.matrix;
  const partners = m.scaled.partners;
  for (let i = 0; i < matrix.rows; i++) {
    // A row that counts as empty has the scale zero, which leaves its costs far above zero.
    m.rowDuals[i] = exponentOf(m.scaled.rowScales[i]);
    m.columnDuals[i] = exponentOf(m.scaled.columnScales[i]);
    m.owners[i] = NONE;
    m.distances[i] = FAR;
    partners[i] = NONE;
  }
  for (let pass = 0; pass < 2; pass++) {
    for (let row = 0; row < matrix.rows; row++) {
      for (let k = matrix.indptr[row]; partners[row] === NONE && k < matrix.indptr[row + 1]; k++) {
        const column = matrix.indices[k];
        if (pass === 0 && column !== row) continue;
        if (m.owners[column] !== NONE || reducedCost(m, row, k) > 0) continue;
        m.owners[column] = row;
        partners[row] = column;
      }
    }
  }
}

/** Dijkstra's search from a free row to the nearest free column, whose path it then flips. */
function search(m: Matching, root: i32): void {
  const matrix = m.scaled.matrix;
  let count = 0;
  let shortest = FAR;
  let end = NONE;
  for (let row = root, base = 0; base < shortest; ) {
    for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
      const column = matrix.indices[k];
      const distance = base + max(0, reducedCost(m, row, k));
      if (distance >= min(shortest, m.distances[column])) continue;
      if (m.distances[column] === FAR) m.reached[count++] = column;
      m.distances[column] = distance;
      m.reachedFrom[column] = row;
      if (m.owners[column] !== NONE) {
        m.queue.offer(column, distance);
      } else {
        shortest = distance;
        end = column;
      }
    }
    if (m.queue.length === 0) break;
    const nearest = m.queue.take();
    row = m.owners[nearest];
    base = m.distances[nearest];
  }
  m.queue.clear();
  for (let k = 0; k < count; k++) {
    const column = m.reached[k];
    const slack = shortest - m.distances[column];
    m.distances[column] = end === NONE ? DEAD : FAR;
    if (end === NONE || slack <= 0) continue;
    m.columnDuals[column] -= slack;
    m.rowDuals[m.owners[column]] += slack;
  }
  if (end !== NONE) m.rowDuals[root] += shortest;
  while (end !== NONE) {
    const row = m.reachedFrom[end];
    const released = m.scaled.partners[row];
    m.scaled.partners[row] = end;
    m.owners[end] = row;
    end = released;
  }
}

/** Matches the free rows of a range. Ranges must run one after another. */
export function augment(begin: i32, end: i32, m: Matching): void {
  for (let row = begin; row < end; row++) {
    if (m.scaled.partners[row] === NONE && m.scaled.rowScales[row] !== 0) search(m, row);
  }
}

/** Pairs off what a structurally singular matrix leaves free, and writes the column scales. */
export function finishMatching(m: Matching): void {
  const n = m.scaled.matrix.rows;
  const scales = m.scaled.columnScales;
  let lowest = FAR;
  let highest = -FAR;
  for (let i = 0, free = 0; i < n; i++) {
    if (scales[i] !== 0) {
      lowest = min(lowest, m.columnDuals[i]);
      highest = max(highest, m.columnDuals[i]);
    }
    if (m.scaled.partners[i] !== NONE) continue;
    while (m.owners[free] !== NONE) free++;
    m.scaled.partners[i] = free++;
  }
  if (highest - lowest > WIDEST_SPREAD) return;
  for (let j = 0; j < n; j++) scales[j] = powerOfTwo(m.columnDuals[j] - (highest + lowest) / 2);
}
