// Pivot k is zᵀ A w, where z and w are row k of L⁻¹ and column k of U⁻¹. Errors of relative size ε
// in A can change it by about ε |z| |w|, which for a floating component grows with the component.
// So that is the test for a zero pivot, with |z|² estimated by forward substitution on random
// vectors.
import { scramble } from '../../common/hash';
import { Ints, Span } from '../../common/span';
import { Front, frontAt, Reals, STRIP, triangleColumn } from '../front';
import { FrontTree } from '../front-tree';
import { restAt } from './state';

/** Allows for an estimate from four samples. */
const MARGIN: f64 = 4;

/** Numbers with mean 0 and variance 1. */
export function fillRandom(begin: i32, end: i32, target: Span<f32>): void {
  for (let i = begin; i < end; i++) {
    target[i] = (<f32>(<i32>scramble(i)) / <f32>i32.MAX_VALUE) * sqrt<f32>(3);
  }
}

function meanSquare(samples: v128): f64 {
  let sums = f32x4.mul(samples, samples);
  sums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  return 0.25 * <f64>(f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1));
}

/** Entry (i, j) of a front's L or Uᵀ. */
function entryOf(front: Front, factor: Reals, i: i32, j: i32): Reals {
  const { pivots } = front;
  if (i < pivots) return triangleColumn(front.triangleOf(factor), pivots, j).from(i);
  return factor.from(((i - pivots) & -STRIP) * pivots + STRIP * j + ((i - pivots) & (STRIP - 1)));
}

/**
 * Zeroes pivot j with its row and column, if they are all within `noise`. Returns whether it is
 * zero.
 */
function dropIfNull(front: Front, j: i32, noise: f64): bool {
  const { pivots, inverses } = front;
  const size = pivots + front.rest;
  if (inverses[pivots + j] !== 0 || (j > 0 && inverses[pivots + j - 1] !== 0)) return false;
  const bound = noise * abs(inverses[j]);
  if (inverses[j] !== 0 && !(bound >= 1)) return false;
  for (let i = j + 1; i < size; i++)
    if (abs(entryOf(front, front.upper, i, j)[0]) > bound) return false;
  inverses[j] = 0;
  for (let i = j + 1; i < size; i++) {
    entryOf(front, front.lower, i, j)[0] = 0;
    entryOf(front, front.upper, i, j)[0] = 0;
  }
  return true;
}

/**
 * Zeroes the pivots that an error of `tolerance` explains and that are below `ceiling`, and returns
 * how many pivots are zero. `probes` has four random numbers a row, and `dense` room for those of a
 * front. Ranges of fronts must run in order.
 */
export function dropNullPivots(
  begin: i32,
  end: i32,
  tree: FrontTree,
  fronts: Ints,
  probes: Span<f32>,
  dense: Span<f32>,
  tolerance: f64,
  ceiling: f64,
): i32 {
  let dropped = 0;
  for (let f = begin; f < end; f++) {
    const front = frontAt(fronts, f);
    const { pivots, rows, lower } = front;
    for (let j = 0; j < pivots; j++) dense.setVector(4 * j, probes.vector(4 * rows[j]));
    for (let j = 0; j < pivots; j++) {
      const samples = dense.vector(4 * j);
      const noise = min(ceiling, MARGIN * tolerance * max(1, meanSquare(samples)));
      if (dropIfNull(front, j, noise)) dropped++;
      const column = triangleColumn(front.triangleOf(lower), pivots, j);
      for (let i = j + 1; i < pivots; i++) {
        const change = f32x4.mul(samples, f32x4.splat(<f32>column[i]));
        dense.setVector(4 * i, f32x4.sub(dense.vector(4 * i), change));
      }
    }
    for (let i = 0; i < front.rest; i++) {
      const row = entryOf(front, lower, pivots + i, 0);
      const at = 4 * restAt(front, rows, tree.border(f), i);
      let probe = probes.vector(at);
      for (let j = 0; j < pivots; j++) {
        probe = f32x4.sub(probe, f32x4.mul(dense.vector(4 * j), f32x4.splat(<f32>row[STRIP * j])));
      }
      probes.setVector(at, probe);
    }
  }
  return dropped;
}
