// Factors a range of fronts on one thread, with no return to the caller. Kernels cannot allocate,
// so a task whose delayed pivots outgrow its memory stops, and is run again with more.
//
// Schur complements wait on two stacks that grow towards each other, by the parity of their depth
// in the tree. So a front's own is formed in its place while its children's are still there.
import { thread } from '../../common/env';
import { NONE, Optional, Span } from '../../common/span';
import { frontAt, padded, STRIP } from '../front';
import { assembleColumns, countCandidates, openFront } from './assembly';
import { formComplement } from './complement';
import { addEntries } from './entries';
import { factorPanel, updateColumns } from './panel';
import { closeFront, storedBytes, storeFactors, Tally } from './storage';
import { blockBytes, Elimination, openBytes, Workspace } from './workspace';

/** A task that stops raises those of its four sizes that were too small, to what it needed then. */
@unmanaged
export class Task {
  /** Its fronts. */
  first: i32;
  end: i32;
  tally: Tally;
  /** For its factors. */
  store: Optional<Span<u8>>;
  storeBytes: f64 = 0;
  /** For the Schur complements that other tasks take. */
  output: Optional<Span<u8>>;
  outputBytes: f64 = 0;
  /** The parts of a workspace's room for the open front and for the stacks. */
  openBytes: f64 = 0;
  stackBytes: f64 = 0;
}

/** Sets the bytes that a task needs if no pivot is delayed. */
export function measureTask(e: Elimination, task: Task): void {
  const { tree, symmetric } = e;
  let stacked: f64 = 0;
  for (let f = task.first; f < task.end; f++) {
    const pivots = tree.pivots(f);
    const border = tree.borderSize(f);
    task.storeBytes += storedBytes(pivots, pivots, border, symmetric);
    task.openBytes = max(task.openBytes, openBytes(pivots, border, symmetric));
    if (tree.parents[f] < task.end) stacked += blockBytes(border, symmetric);
    else task.outputBytes += blockBytes(border, symmetric);
    task.stackBytes = max(task.stackBytes, stacked);
    for (let c = tree.firstChildren[f]; c !== NONE; c = tree.nextSiblings[c]) {
      if (c >= task.first) stacked -= blockBytes(tree.borderSize(c), symmetric);
    }
  }
}

function eliminateCandidates(e: Elimination, w: Workspace): void {
  assembleColumns(0, e.symmetric ? w.candidates : w.size, e, w);
  addEntries(e, w);
  for (let strips = factorPanel(e, w); strips > 0; strips = factorPanel(e, w)) {
    updateColumns(0, strips, e, w);
  }
}

function runTask(e: Elimination, w: Workspace, task: Task): void {
  const { tree, symmetric } = e;
  let stored: f64 = 0;
  let passedOn: f64 = 0;
  let low = task.openBytes;
  let high = low + task.stackBytes;
  for (let f = task.first; f < task.end; f++) {
    const candidates = countCandidates(e, f);
    task.tally.largestFront = max(task.tally.largestFront, candidates + tree.borderSize(f));
    const opened = openBytes(candidates, tree.borderSize(f), symmetric);
    if (opened > task.openBytes) {
      task.openBytes = opened;
      return;
    }
    openFront(e, w, f, candidates);
    eliminateCandidates(e, w);

    const rest = w.size - w.pivots;
    const bytes = blockBytes(rest, symmetric);
    const isOdd = (tree.depths[f] & 1) === 1;
    const store = task.store.from(<u32>stored);
    let block = task.output.from(<u32>passedOn);
    stored += storedBytes(candidates, w.pivots, rest, symmetric);
    if (tree.parents[f] >= task.end) {
      passedOn += bytes;
    } else {
      block = w.room.from(<u32>(isOdd ? high - bytes : low));
      if (isOdd) high -= bytes;
      else low += bytes;
    }
    if (stored > task.storeBytes || passedOn > task.outputBytes || low > high) {
      task.storeBytes = max(task.storeBytes, stored);
      task.outputBytes = max(task.outputBytes, passedOn);
      task.stackBytes += max(0.0, low - high);
      return;
    }
    closeFront(e, w, store, block, task.tally);
    storeFactors(0, (padded(w.pivots) + padded(rest)) / STRIP, e, w);
    formComplement(0, padded(rest) / STRIP, e, w, 0);

    for (let c = tree.firstChildren[f]; c !== NONE; c = tree.nextSiblings[c]) {
      if (c < task.first) continue;
      const freed = blockBytes(frontAt(e.fronts, c).rest, symmetric);
      if (isOdd) low -= freed;
      else high += freed;
    }
  }
}

export function factorTasks(begin: i32, end: i32, e: Elimination, tasks: Span<Task>): void {
  for (let t = begin; t < end; t++) runTask(e, e.workspaces[thread], tasks[t]);
}
