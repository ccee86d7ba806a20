import { FrontTree } from '../../common/front-tree';
import { ScaledMatrix } from '../../common/scaled-matrix';
import { Doubles, doubles, ints, NONE, openBuckets } from '../../common/span';
import { Elimination, Front, frontAt, PANEL, TILE } from './front';

/** Counts the entries that each front takes, into zeros, and returns their sum. */
export function countEntries(scaledAt: usize, treeAt: usize, symmetric: bool, starts: usize): i32 {
  const scaled = changetype<ScaledMatrix>(scaledAt);
  const tree = changetype<FrontTree>(treeAt);
  const matrix = scaled.matrix;
  let count = 0;
  for (let row = 0; row < matrix.rows; row++) {
    const i = tree.places[scaled.partners[row]];
    for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
      const j = tree.places[matrix.indices[k]];
      if (symmetric && j > i) continue;
      ints(starts)[tree.frontOf[min(i, j)] + 1]++;
      count++;
    }
  }
  return count;
}

export function sortEntries(state: usize, scaledAt: usize): void {
  const e = changetype<Elimination>(state);
  const scaled = changetype<ScaledMatrix>(scaledAt);
  const matrix = scaled.matrix;
  const places = e.tree.places;
  openBuckets(e.entryStarts, e.tree.count);
  for (let row = 0; row < matrix.rows; row++) {
    const i = places[scaled.partners[row]];
    for (let k = matrix.indptr[row], end = matrix.indptr[row + 1]; k < end; k++) {
      const j = places[matrix.indices[k]];
      if (e.symmetric && j > i) continue;
      const slot = e.entryStarts[e.tree.frontOf[min(i, j)] + 1]++;
      e.entryRows[slot] = i;
      e.entryColumns[slot] = j;
      e.entryValues[slot] = scaled.entry(row, k);
    }
  }
}

/** Starts on front f, and returns its size with the pivots that its children delayed. */
export function openFront(state: usize, f: i32): i32 {
  const e = changetype<Elimination>(state);
  const tree = e.tree;
  const front = frontAt(e.table, f);
  front.candidates = tree.pivotStarts[f + 1] - tree.pivotStarts[f];
  for (let c = tree.firstChildren[f]; c !== NONE; c = tree.nextSiblings[c]) {
    const child = frontAt(e.table, c);
    front.candidates += child.candidates - child.pivots;
    e.top = min(e.top, child.block);
  }
  front.size = front.candidates + tree.borderStarts[f + 1] - tree.borderStarts[f];
  front.pivots = 0;
  e.front = front;
  e.untried = front.candidates;
  e.roundStart = 0;
  e.rounds = 0;
  return front.size;
}

/** Where the open front's Schur complement will go. */
export function stackTop(state: usize): i32 {
  return changetype<Elimination>(state).top;
}

/** Delayed pivots come first, so that a child's lower triangle lands in its parent's. */
function listUnknowns(e: Elimination, f: i32): void {
  const tree = e.tree;
  const rows = e.front.rows;
  const columns = e.front.columns;
  let slot = 0;
  for (let c = tree.firstChildren[f]; c !== NONE; c = tree.nextSiblings[c]) {
    const child = frontAt(e.table, c);
    for (let k = child.pivots; k < child.candidates; k++, slot++) {
      rows[slot] = child.rows[k];
      columns[slot] = child.columns[k];
    }
  }
  const delayed = slot;
  for (let i = tree.pivotStarts[f]; i < tree.pivotStarts[f + 1]; i++) rows[slot++] = i;
  for (let k = tree.borderStarts[f]; k < tree.borderStarts[f + 1]; k++) {
    rows[slot++] = tree.borders[k];
  }
  for (let k = 0; k < slot; k++) {
    if (k >= delayed) columns[k] = rows[k];
    e.rowSlots[rows[k]] = k;
    e.columnSlots[columns[k]] = k;
  }
}

function addChild(e: Elimination, child: Front, stack: Doubles): void {
  const size = child.size - child.pivots;
  const slots = e.childSlots;
  for (let i = 0; i < size; i++) slots[i] = e.rowSlots[child.rows[child.pivots + i]];
  let block = stack.from(child.block);
  for (let j = 0; j < size; j++) {
    const target = e.column(e.columnSlots[child.columns[child.pivots + j]]);
    const first = e.symmetric ? j : 0;
    block = block.from(-first);
    for (let i = first; i < size; i++) target[slots[i]] += block[i];
    block = block.from(size);
  }
}

/**
 * Sums the open front from the matrix and from its children. With s = `stride`, which leaves room
 * for a tile, `workspace` holds s (s + 2 PANEL + 1) numbers. `unknowns` gets the rows and columns.
 */
export function assembleFront(
  state: usize,
  f: i32,
  unknowns: usize,
  workspace: usize,
  stride: i32,
  stack: usize,
): void {
  const e = changetype<Elimination>(state);
  const front = e.front;
  front.rows = ints(unknowns);
  front.columns = front.rows.from(e.symmetric ? 0 : front.size);
  listUnknowns(e, f);
  e.stride = stride;
  e.trial = doubles(workspace);
  e.left = e.trial.from(stride);
  e.right = e.left.from(PANEL * stride);
  e.values = e.right.from(PANEL * stride);
  for (let j = 0; j < front.size + TILE; j++) {
    const column = e.column(j);
    for (let i = e.symmetric ? max(0, j - TILE) & -2 : 0; i < stride; i += 2) {
      v128.store(column.address(i), f64x2.splat(0));
    }
  }
  for (let k = e.entryStarts[f]; k < e.entryStarts[f + 1]; k++) {
    e.column(e.columnSlots[e.entryColumns[k]])[e.rowSlots[e.entryRows[k]]] = e.entryValues[k];
  }
  for (let c = e.tree.firstChildren[f]; c !== NONE; c = e.tree.nextSiblings[c]) {
    addChild(e, frontAt(e.table, c), doubles(stack));
  }
}

/** Returns the end of the copy. */
function append(target: Doubles, source: Doubles, count: i32): Doubles {
  for (let i = 0; i + 1 < count; i += 2)
    v128.store(target.address(i), v128.load(source.address(i)));
  target[count - 1] = source[count - 1];
  return target.from(count);
}

/** Moves the factors and the Schur complement out. Returns the number of negative pivots. */
export function storeFront(state: usize, lowerAt: usize, upperAt: usize, stack: usize): i32 {
  const e = changetype<Elimination>(state);
  const front = e.front;
  const size = front.size;
  let lower = doubles(lowerAt);
  let upper = doubles(upperAt);
  front.lower = lower;
  front.upper = upper;
  let negative = 0;
  for (let j = 0; j < front.pivots; j++) {
    const pivot = e.column(j)[j];
    const inverse = pivot === 0 ? 0 : 1 / pivot;
    if (pivot < 0) negative++;
    e.column(j)[j] = inverse;
    lower = append(lower, e.column(j).from(j), size - j);
    if (e.symmetric) continue;
    for (let i = j + 1; i < size; i++) upper[i - j] = inverse * e.column(i)[j];
    upper = upper.from(size - j);
  }
  front.block = e.top;
  for (let j = front.pivots; j < size; j++) {
    const first = e.symmetric ? j : front.pivots;
    append(doubles(stack).from(e.top), e.column(j).from(first), size - first);
    e.top += size - first;
  }
  return negative;
}
