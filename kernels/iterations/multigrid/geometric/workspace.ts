// One thread's scratch on one level: a weighted sum that is being collected, a small cache of
// layers, and buffers. Every layer has the level's layout, so its padding stays zero.
import { at, get, set } from '../../../common/access';
import { thread } from '../../../common/env';
import { Real } from '../../../common/real';
import { Grid } from '../../../operators/grid/uniform-layout/grid';
import { TAPS } from './taps';

/** The sources and weights of the terms, and the tags of the cache, follow it in memory. */
export class Workspace {
  terms: i32;
  /** How many layers the cache holds. */
  capacity: i32;
  /** Two rows, two layers, and the cache's first layer. */
  line: usize;
  row: usize;
  wide: usize;
  narrow: usize;
  cache: usize;
}

const SOURCES: usize = 32;
const WEIGHTS: usize = 64;
const TAGS: usize = 128;
const HEADER_SLOTS = 64;
/** Transfers along x run a little past the end of a row, and must meet no stale NaN there. */
const SLACK = 16;
const NO_LAYER = -2;

/** The slots that one thread's workspace takes. */
export function workspaceLength(grid: Grid, capacity: i32): i32 {
  return HEADER_SLOTS + 2 * grid.row + (2 + capacity) * grid.layer + 3 * SLACK;
}

/** This thread's workspace, with an empty cache. */
export function openWorkspace(grid: Grid, scratch: usize, capacity: i32): Workspace {
  const start = at<Real>(scratch, thread * workspaceLength(grid, capacity));
  const work = changetype<Workspace>(start);
  work.terms = 0;
  work.capacity = capacity;
  work.line = at<Real>(start, HEADER_SLOTS);
  work.row = at<Real>(work.line, grid.row + SLACK);
  work.wide = at<Real>(work.row, grid.row + SLACK);
  work.narrow = at<Real>(work.wide, grid.layer + SLACK);
  work.cache = at<Real>(work.narrow, grid.layer);
  for (let place = 0; place < TAPS; place++) set<i32>(start + TAGS, place, NO_LAYER);
  return work;
}

/** Where the cache keeps a layer, for indices from -1. Neighbours never evict each other. */
// @inline
export function placeOf(work: Workspace, index: i32): i32 {
  return <i32>(<u32>(index + 1) % <u32>work.capacity);
}

/** Assigns a place to a layer. Returns whether the caller still has to fill it. */
// @inline
export function claim(work: Workspace, place: i32, index: i32): bool {
  const tags = changetype<usize>(work) + TAGS;
  const missing = get<i32>(tags, place) !== index;
  set<i32>(tags, place, index);
  return missing;
}

// @inline
export function addTerm(work: Workspace, weight: Real, source: usize): void {
  set<usize>(changetype<usize>(work) + SOURCES, work.terms, source);
  set<Real>(changetype<usize>(work) + WEIGHTS, work.terms, weight);
  work.terms++;
}

// @inline
function sourceOf(work: Workspace, term: i32): usize {
  return get<usize>(changetype<usize>(work) + SOURCES, term);
}

// @inline
function weightOf(work: Workspace, term: i32): v128 {
  return v128.splat<Real>(get<Real>(changetype<usize>(work) + WEIGHTS, term));
}

// @inline
function plus(sum: v128, weight: v128, address: usize): v128 {
  return v128.add<Real>(sum, v128.mul<Real>(weight, v128.load(address)));
}

// @inline
function sumTerms(work: Workspace, terms: i32, bytes: usize, out: usize): void {
  const s0 = sourceOf(work, 0);
  const s1 = sourceOf(work, 1);
  const s2 = sourceOf(work, 2);
  const s3 = sourceOf(work, 3);
  const s4 = sourceOf(work, 4);
  const w0 = weightOf(work, 0);
  const w1 = weightOf(work, 1);
  const w2 = weightOf(work, 2);
  const w3 = weightOf(work, 3);
  const w4 = weightOf(work, 4);
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    let sum = v128.mul<Real>(w0, v128.load(s0 + offset));
    if (terms > 1) sum = plus(sum, w1, s1 + offset);
    if (terms > 2) sum = plus(sum, w2, s2 + offset);
    if (terms > 3) sum = plus(sum, w3, s3 + offset);
    if (terms > 4) sum = plus(sum, w4, s4 + offset);
    v128.store(out + offset, sum);
  }
}

/** Writes the sum of the collected terms, `length` slots of each, and forgets them. */
export function blend(work: Workspace, length: i32, out: usize): void {
  const bytes = at<Real>(0, length);
  if (work.terms === 1) sumTerms(work, 1, bytes, out);
  else if (work.terms === 2) sumTerms(work, 2, bytes, out);
  else if (work.terms === 3) sumTerms(work, 3, bytes, out);
  else if (work.terms === 4) sumTerms(work, 4, bytes, out);
  else sumTerms(work, 5, bytes, out);
  work.terms = 0;
}
