// Adds the Schur complements of a front's children to it. Most are small, so the cost lies in the
// ends of loops, which the processor cannot foresee. Four columns at a time share those.
import { thread } from '../../common/env';
import { Real } from '../../common/real';
import { Ints, NONE } from '../../common/span';
import { Front, frontAt, LANES, padded, Reals, STRIP } from '../front';
import { addNumber } from './lanes';
import { blockColumn, Elimination, Workspace } from './workspace';

/** Among fewer rows than this, looking for runs of consecutive slots does not pay. */
const LEAST_RUN_ROWS = 20;

/** Adds a row of four columns, which are `step` bytes apart, at `offset` in their targets. */
// @inline
function addRow(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  offset: usize,
  from: usize,
  step: usize,
): void {
  addNumber(a + offset, load<Real>(from));
  addNumber(b + offset, load<Real>(from + step));
  addNumber(c + offset, load<Real>(from + 2 * step));
  addNumber(d + offset, load<Real>(from + 3 * step));
}

// @inline
function addFour(to: usize, from: usize): void {
  v128.store(to, v128.add<Real>(v128.load(to), v128.load(from)));
  if (LANES === 2) v128.store(to, v128.add<Real>(v128.load(to, 16), v128.load(from, 16)), 16);
}

/** Adds `count` rows of four columns to the columns a to d, at ascending offsets in bytes. */
function addRows(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  source: usize,
  step: usize,
  offsets: Ints,
  count: i32,
): void {
  let from = source;
  let list = offsets.start;
  const end = offsets.address(count);
  while (count >= LEAST_RUN_ROWS && list + 12 < end) {
    const offset = load<usize>(list);
    if (load<usize>(list, 12) - offset === 3 * sizeof<Real>()) {
      addFour(a + offset, from);
      addFour(b + offset, from + step);
      addFour(c + offset, from + 2 * step);
      addFour(d + offset, from + 3 * step);
      list += 16;
      from += 4 * sizeof<Real>();
    } else {
      addRow(a, b, c, d, offset, from, step);
      list += 4;
      from += sizeof<Real>();
    }
  }
  for (; list < end; list += 4, from += sizeof<Real>()) {
    addRow(a, b, c, d, load<usize>(list), from, step);
  }
}

/** The column at `offset` in the open front, or in its Schur complement if it is `done`. */
// @inline
function targetOf(w: Workspace, done: Front | null, symmetric: bool, offset: i32): Reals {
  const slot = offset >> alignof<Real>();
  if (!done) return w.top(slot);
  const { pivots } = done;
  return blockColumn(done.block, padded(done.rest), slot - pivots, symmetric).from(-pivots);
}

/** Adds a child's columns from `begin` to `end`, in the rows from `top` or the diagonal to `bottom`. */
function addColumns(
  e: Elimination,
  w: Workspace,
  done: Front | null,
  child: Front,
  begin: i32,
  end: i32,
  top: i32,
  bottom: i32,
): void {
  const { symmetric } = e;
  // Columns outside the range go to `packed`, where nothing reads them.
  const { offsets, packed } = e.workspaces[thread];
  const height = padded(child.rest);
  for (let j = begin & -4; j < end; j += 4) {
    const a = j >= begin ? targetOf(w, done, symmetric, offsets[j]) : packed;
    const b = j + 1 >= begin && j + 1 < end ? targetOf(w, done, symmetric, offsets[j + 1]) : packed;
    const c = j + 2 >= begin && j + 2 < end ? targetOf(w, done, symmetric, offsets[j + 2]) : packed;
    const d = j + 3 < end ? targetOf(w, done, symmetric, offsets[j + 3]) : packed;
    const source = blockColumn(child.block, height, j, symmetric);
    const stride = symmetric ? height - (j & -STRIP) : height;
    let i = top;
    if (symmetric) {
      i = j + 3;
      addNumber(a.start + offsets[j], source[j]);
      if (j + 1 === bottom) return;
      addNumber(a.start + offsets[j + 1], source[j + 1]);
      addNumber(b.start + offsets[j + 1], source[stride + j + 1]);
      if (j + 2 === bottom) return;
      addNumber(a.start + offsets[j + 2], source[j + 2]);
      addNumber(b.start + offsets[j + 2], source[stride + j + 2]);
      addNumber(c.start + offsets[j + 2], source[2 * stride + j + 2]);
    }
    const step = <usize>stride * sizeof<Real>();
    addRows(
      a.start,
      b.start,
      c.start,
      d.start,
      source.address(i),
      step,
      offsets.from(i),
      bottom - i,
    );
  }
}

/**
 * Adds what the children give to the open front's columns from `begin` to `end`: to the rows and
 * columns of candidates, or if `done` is given, to the rest, in its Schur complement.
 */
export function addChildren(
  e: Elimination,
  w: Workspace,
  begin: i32,
  end: i32,
  done: Front | null,
): void {
  const { tree, fronts, symmetric } = e;
  const { slots, candidates } = w;
  const { offsets } = e.workspaces[thread];
  const isPart =
    begin > (done ? done.pivots : 0) || end < (done || !symmetric ? w.size : candidates);
  let nextDelayed = 0;
  for (let c = tree.firstChildren[w.front]; c !== NONE; c = tree.nextSiblings[c]) {
    const child = frontAt(fronts, c);
    const { rest } = child;
    const delayed = child.candidates - child.pivots;
    const border = tree.border(c).from(-delayed);
    for (let i = 0; i < delayed; i++) offsets[i] = nextDelayed++ << alignof<Real>();
    let summed = delayed;
    for (let i = delayed; i < rest; i++) {
      const slot = slots[border[i]];
      offsets[i] = slot << alignof<Real>();
      summed += <i32>(slot < candidates);
    }
    let first = 0;
    let last = rest;
    if (isPart) {
      while (first < last && offsets[first] < begin << alignof<Real>()) first++;
      while (first < last && offsets[last - 1] >= end << alignof<Real>()) last--;
    }
    if (!done && first < min(last, summed))
      addColumns(e, w, null, child, first, min(last, summed), 0, rest);
    first = max(first, summed);
    if (first >= last) continue;
    if (done) addColumns(e, w, done, child, first, last, summed, rest);
    else if (!symmetric) addColumns(e, w, null, child, first, last, 0, summed);
  }
}
