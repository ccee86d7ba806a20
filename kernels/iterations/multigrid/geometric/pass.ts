// A pass takes a level through a list of stages, such as four half-sweeps and a restriction, while
// it reads and writes each vector once: every stage follows a layer or more behind the one before.
//
// Threads take blocks of layers. In a block, each stage stays away from the edges by its lag, so it
// needs nothing from the next block. What this leaves at each interface is done afterwards:
//
//     stage 2   . . x x x x . .|. . x x x x . .       x  in a block
//     stage 1   . x x x x x x .|. x x x x x x .       .  at an interface
//     stage 0   x x x x x x x x|x x x x x x x x
//
// Every unknown gets the value that whole sweeps, one after another, would give it. So the number
// of blocks may follow the number of threads.

import { Real } from '../../../common/real';
import { Optional, Span } from '../../../common/span';
import { Grid, isPeriodic, layerAt } from '../../../operators/grid/uniform-layout/grid';
import { relaxLayers } from './relax';
import { interpolateLayer, restrictLayer } from './transfer';
import { openWorkspace, Workspace } from './workspace';

/** Stages take short layers several at a time, to spread the cost of a call. */
const STEP_SLOTS = 16384;
/** Longer layers would leave the second-level cache again before their turn. */
const MOST_PREFETCHED_SLOTS = 98304;

// @shared
export enum StageKind {
  Relax,
  Restrict,
  Interpolate,
}

/** Stages name their vectors, since x differs from call to call. Jacobi alternates with the spare. */
// @shared
export enum StageVector {
  Zero,
  Solution,
  Spare,
}

@unmanaged
class PassStage {
  kind: i32;
  /** The damping of a relaxation, or the scale of a restriction. */
  factor: f64;
  /** How many layers it stays behind the front. */
  lag: i32;
  colour: Optional<i32>;
  source: i32;
  target: Optional<i32>;
}

@unmanaged
class Pass {
  grid: Grid;
  next: Grid;
  spare: Optional<Span<Real>>;
  scratch: Span<Real>;
  /** How many layers a thread's scratch caches. */
  capacity: i32;
  stages: Span<PassStage>;
  stageCount: i32;
  /** The largest lag. */
  depth: i32;
}

/** `coarse` is the next level's right-hand side for a restriction, or its solution. */
@unmanaged
class LevelVectors {
  b: Span<Real>;
  x: Span<Real>;
  coarse: Span<Real>;
}

// @inline
function vectorOf(pass: Pass, name: i32, x: usize): usize {
  if (name === StageVector.Zero) return 0;
  return name === StageVector.Solution ? x : pass.spare.start;
}

/** Runs a stage on the layers `from` to `to`. */
function runStage(
  pass: Pass,
  stage: PassStage,
  work: Workspace,
  from: i32,
  to: i32,
  vectors: LevelVectors,
): void {
  const grid = pass.grid;
  const next = pass.next;
  const b = vectors.b.start;
  const x = vectors.x.start;
  const coarse = vectors.coarse.start;
  const source = vectorOf(pass, stage.source, x);
  const target = vectorOf(pass, stage.target, x);
  if (stage.kind === StageKind.Relax) {
    relaxLayers(grid, from, to, stage.colour, stage.factor, b, source, target);
  } else if (stage.kind === StageKind.Interpolate) {
    for (let k = from; k < to; k++) interpolateLayer(grid, next, work, k, coarse, source, target);
  } else {
    // Where z is halved, each odd layer is the middle of a coarse one.
    const halves = <i32>(grid.z.taps !== 0);
    for (let k = from >> halves; k < to >> halves; k++) {
      const out = layerAt<Real>(next, coarse, k);
      restrictLayer(grid, next, work, k, <Real>stage.factor, b, source, out);
    }
  }
}

// @inline
function touchQuarters(address: usize, quarter: usize): void {
  load<i32>(address);
  load<i32>(address + quarter);
  load<i32>(address + 2 * quarter);
  load<i32>(address + 3 * quarter);
}

/**
 * Loads a word from each cache line, as WebAssembly has no prefetch. This short loop keeps many
 * more misses in flight than a stage does: it takes an eighth off a cycle on a million unknowns.
 */
function prefetch(grid: Grid, from: i32, to: i32, vectors: LevelVectors): void {
  if (from >= to) return;
  const start = layerAt<Real>(grid, 0, from);
  const quarter = ((layerAt<Real>(grid, 0, to) - start) >> 8) << 6;
  const toX = vectors.x.start - vectors.b.start;
  let b = vectors.b.start + start;
  for (const end = b + quarter; b < end; b += 64) {
    touchQuarters(b, quarter);
    touchQuarters(b + toX, quarter);
  }
}

/** Runs each stage on the layers from `low + lowSlope·lag` to `high - highSlope·lag`. */
function runWave(
  pass: Pass,
  low: i32,
  lowSlope: i32,
  high: i32,
  highSlope: i32,
  vectors: LevelVectors,
): void {
  const grid = pass.grid;
  const count = grid.z.count;
  const work = openWorkspace(grid, pass.scratch.start, pass.capacity);
  const step = max(1, STEP_SLOTS / grid.layer);
  for (let front = low; front < high + (1 - highSlope) * pass.depth; front += step) {
    if (grid.layer <= MOST_PREFETCHED_SLOTS)
      prefetch(grid, front, min(front + step, high), vectors);
    for (let index = 0; index < pass.stageCount; index++) {
      const stage = pass.stages[index];
      const from = max(front - stage.lag, low + lowSlope * stage.lag);
      const to = min(front + step - stage.lag, high - highSlope * stage.lag);
      if (from >= to) continue;
      if (from < count) runStage(pass, stage, work, from, min(to, count), vectors);
      if (to > count) runStage(pass, stage, work, max(from - count, 0), to - count, vectors);
    }
  }
}

// @inline
function edgeOf(pass: Pass, block: i32, blocks: i32): i32 {
  return <i32>((<i64>pass.grid.z.count * block) / blocks);
}

export function runBlocks(
  begin: i32,
  end: i32,
  blocks: i32,
  pass: Pass,
  vectors: LevelVectors,
): void {
  const wraps = isPeriodic(pass.grid.z);
  for (let block = begin; block < end; block++) {
    const low = edgeOf(pass, block, blocks);
    const high = edgeOf(pass, block + 1, blocks);
    const lowSlope = <i32>(wraps || block > 0);
    const highSlope = <i32>(wraps || block < blocks - 1);
    runWave(pass, low, lowSlope, high, highSlope, vectors);
  }
}

/** Finishes the interface after each block of the range. */
export function runInterfaces(
  begin: i32,
  end: i32,
  blocks: i32,
  pass: Pass,
  vectors: LevelVectors,
): void {
  for (let block = begin; block < end; block++) {
    const edge = edgeOf(pass, block + 1, blocks);
    runWave(pass, edge, -1, edge, -1, vectors);
  }
}

/** Runs the stages one after another, for a periodic axis that is shorter than a block. */
export function runInTurn(_begin: i32, _end: i32, pass: Pass, vectors: LevelVectors): void {
  const grid = pass.grid;
  const work = openWorkspace(grid, pass.scratch.start, pass.capacity);
  for (let index = 0; index < pass.stageCount; index++) {
    runStage(pass, pass.stages[index], work, 0, grid.z.count, vectors);
  }
}
