// Substitution in tasks that do not depend on one another.
import { thread } from '../../common/env';
import { Ints } from '../../common/span';
import { backwardMany, forwardMany } from './many';
import { backwardOne, forwardOne } from './single';
import { moveCarry, receiveCarries, Substitution } from './state';

/** z ← (L D)⁻¹ y. */
export function forward(begin: i32, end: i32, s: Substitution, tasks: Ints): void {
  const sums = s.sums[thread];
  const dense = s.dense[thread];
  for (let k = begin; k < end; k++) {
    const first = s.taskStarts[tasks[k]];
    const last = s.taskStarts[tasks[k] + 1];
    for (let f = first; f < last; f++) {
      receiveCarries(s, f, first, sums);
      if (s.width === 1) forwardOne(s, f, sums, dense);
      else forwardMany(s, f, sums, dense);
      if (s.tree.parents[f] >= last) moveCarry(s, f, sums, true);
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
