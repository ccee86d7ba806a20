// Substitution in tasks that do not depend on one another.
import { thread } from '../../common/env';
import { Ints } from '../../common/span';
import { backwardMany, forwardMany } from './many';
import { backwardOne, forwardOne } from './single';
import { emptySums, receiveCarry, Substitution } from './state';

/** z ← (L D)⁻¹ y. */
export function forward(begin: i32, end: i32, s: Substitution, tasks: Ints): void {
  const { parents, pivotStarts, firstChildren, nextSiblings } = s.tree;
  const sums = s.sums[thread];
  const dense = s.dense[thread];
  for (let k = begin; k < end; k++) {
    const first = s.taskStarts[tasks[k]];
    const last = s.taskStarts[tasks[k] + 1];
    const limit = pivotStarts[last];
    for (let f = first; f < last; f++) if (parents[f] >= last) emptySums(s, f, false);
    for (let f = first; f < last; f++) {
      // Children are listed in order, so those in earlier tasks come first.
      for (let c = firstChildren[f]; <u32>c < <u32>first; c = nextSiblings[c]) {
        receiveCarry(s, c, limit);
      }
      if (s.width === 1) forwardOne(s, f, limit, sums, dense);
      else forwardMany(s, f, limit, sums, dense);
      if (parents[f] >= last) emptySums(s, f, true);
    }
  }
}

/** z ← U⁻¹ z. */
export function backward(begin: i32, end: i32, s: Substitution, tasks: Ints): void {
  const dense = s.dense[thread];
  for (let k = begin; k < end; k++) {
    for (let f = s.taskStarts[tasks[k] + 1] - 1; f >= s.taskStarts[tasks[k]]; f--) {
      if (s.width === 1) backwardOne(s, f, dense);
      else backwardMany(s, f, dense);
    }
  }
}
