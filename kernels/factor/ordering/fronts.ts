// From the columns of L to fronts.
import { Ints, NONE, openBuckets } from '../../common/span';
import { FrontTree, frontFlops, trapezoid } from '../front-tree';
import { ColumnTree } from './column-tree';

/**
 * In flops' time: an entry of L, with its fresh page and two substitutions; a front; and an entry
 * of a Schur complement that is passed on. Total time changes little for half or twice these.
 */
const ENTRY_COST: f64 = 110;
const FRONT_COST: f64 = 600;
const PASSING_COST: f64 = 24;

/**
 * Merges each column into its parent where the explicit zeros cost less than a front of its own
 * (Ashcraft and Grimes, 1989). Returns the number of fronts. `owners` gets the front of each one's
 * last column, and `NONE` for the others.
 */
export function amalgamate(tree: ColumnTree, owners: Ints): i32 {
  const { graph, order, parents, counts } = tree;
  const { size: n, weights } = graph;
  const pivots = tree.scratch.from(2 * n);
  for (let j = 0; j < n; j++) {
    const weight = weights[order[j]];
    counts[j] -= weight;
    pivots[j] = weight;
  }
  let count = 0;
  for (let j = 0; j < n; j++) {
    const parent = parents[j];
    owners[j] = NONE;
    if (parent !== NONE) {
      const own = <f64>pivots[j];
      const border = <f64>counts[j];
      const added = <f64>(pivots[parent] + counts[parent]) - border;
      const cost = own * added * (ENTRY_COST + 2 * border + added + own);
      if (cost <= FRONT_COST + 0.5 * PASSING_COST * border * border) {
        pivots[parent] += pivots[j];
        continue;
      }
    }
    owners[j] = count++;
  }
  return count;
}

/**
 * After `amalgamate`, fills in the fronts, but for `borders` and `places`. `borderStarts[f + 1]`
 * gets the size of f's border, and `owners` the front of every column.
 */
export function linkFronts(tree: ColumnTree, owners: Ints, fronts: FrontTree): void {
  const { parents, counts } = tree;
  const { count, firstChildren, pivotStarts, borderStarts } = fronts;
  const n = tree.graph.size;
  const pivots = tree.scratch.from(2 * n);
  firstChildren.fill(NONE, count);
  pivotStarts[0] = 0;
  borderStarts[0] = 0;
  for (let j = n - 1; j >= 0; j--) {
    const above = parents[j] === NONE ? count : owners[parents[j]];
    const front = owners[j];
    if (front === NONE) {
      owners[j] = above;
      continue;
    }
    pivotStarts[front + 1] = pivots[j];
    borderStarts[front + 1] = counts[j];
    fronts.parents[front] = above;
    fronts.depths[front] = above === count ? 0 : fronts.depths[above] + 1;
    if (above === count) continue;
    fronts.nextSiblings[front] = firstChildren[above];
    firstChildren[above] = front;
  }
  for (let f = 0; f < count; f++) pivotStarts[f + 1] += pivotStarts[f];
}

/** What LDLᵀ takes if no pivot is delayed. */
@unmanaged
class FrontTotals {
  entries: f64 = 0;
  flops: f64 = 0;
  borders: f64 = 0;
  /**
   * The most entries at one time: of the factors so far, the Schur complements and the open front.
   */
  peak: f64 = 0;
  largestFront: f64 = 0;
}

/** It runs between `linkFronts` and `listBorders`. */
export function measureFronts(fronts: FrontTree, totals: FrontTotals): void {
  const sizes = fronts.borderStarts.from(1);
  let waiting: f64 = 0;
  for (let f = 0; f < fronts.count; f++) {
    const pivots = <f64>fronts.pivots(f);
    const border = <f64>sizes[f];
    waiting += trapezoid(border, 0);
    totals.entries += trapezoid(pivots, border);
    totals.peak = max(totals.peak, totals.entries + waiting + pivots * (pivots + border));
    for (let child = fronts.firstChildren[f]; child !== NONE; child = fronts.nextSiblings[child]) {
      waiting -= trapezoid(sizes[child], 0);
    }
    totals.flops += frontFlops(pivots, border);
    totals.borders += border;
    totals.largestFront = max(totals.largestFront, pivots + border);
  }
}

/**
 * Gives the `count` unknowns their places, front by front, and prepares `listBorders`. Then
 * `counts` holds each vertex's front, `parents` its first place, and `order` the vertices by place.
 * `groups` and `ranks` lead from an unknown to its vertex.
 */
export function placeUnknowns(
  tree: ColumnTree,
  owners: Ints,
  count: i32,
  groups: Ints,
  ranks: Ints,
  fronts: FrontTree,
): void {
  const { graph, order, parents: firstPlaces, counts: frontOf, scratch: next } = tree;
  const { size: n, weights } = graph;
  const { places } = fronts;
  const sorted = next.from(n);
  const ends = sorted.from(n);
  ends.fill(0, fronts.count + 1);
  for (let j = 0; j < n; j++) ends[owners[j] + 1]++;
  openBuckets(ends, fronts.count);
  for (let j = 0; j < n; j++) {
    frontOf[order[j]] = owners[j];
    sorted[ends[owners[j] + 1]++] = order[j];
  }
  for (let j = 0, place = 0; j < n; j++) {
    const v = sorted[j];
    order[j] = v;
    firstPlaces[v] = place;
    next[v] = place;
    place += weights[v];
  }
  for (let i = 0; i < count; i++) places[i] = next[ranks[groups[i]]]++;
  next.fill(NONE, fronts.count);
  openBuckets(fronts.borderStarts, fronts.count);
}

/**
 * Adds each vertex to the borders on the paths from its earlier neighbours up to its own front.
 * Ranges must run in order.
 */
export function listBorders(begin: i32, end: i32, tree: ColumnTree, fronts: FrontTree): void {
  const { graph, middles, order, parents: firstPlaces, counts: frontOf, scratch: reachedBy } = tree;
  const { starts, neighbours, weights } = graph;
  const { parents, borders, firstChildren } = fronts;
  const ends = fronts.borderStarts.from(1);
  for (let j = begin; j < end; j++) {
    const v = order[j];
    const own = frontOf[v];
    if (firstChildren[own] === NONE) continue;
    const place = firstPlaces[v];
    const weight = weights[v];
    reachedBy[own] = j;
    for (let k = starts[v], last = middles[v]; k < last; k++) {
      for (let f = frontOf[neighbours[k]]; reachedBy[f] !== j; f = parents[f]) {
        reachedBy[f] = j;
        const list = borders.from(ends[f]);
        ends[f] += weight;
        list[0] = place;
        for (let i = 1; i < weight; i++) list[i] = place + i;
      }
    }
  }
}
