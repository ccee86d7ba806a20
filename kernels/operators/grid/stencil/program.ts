// Runs a program's steps in one pass over memory. Within a block, a front moves along the cells
// and each step trails it by its margin. A block leaves out the cells near its ends that depend on
// its neighbours, and a second run does those, at each interface. The result is that of running each step
// over all cells in turn.

import { getWide, sumPair } from '../../../common/access';
import { Real } from '../../../common/real';
import { Span } from '../../../common/span';
import { dropRoundOff, invert, link, narrow } from './assembly';
import { applyFlows, couple, keepAbove } from './flows';
import { adopt, collapse, countAbove, equalize, normalize, prune } from './interpolation';
import { operand, ProgramStep } from './step';
import { applyStencil, sumProducts } from './sums';

// @shared
export enum Operation {
  Sum,
  Apply,
  ExactResidual,
  Total,
  Couple,
  Flow,
  KeepAbove,
  Link,
  DropRoundOff,
  Narrow,
  Invert,
  Collapse,
  Normalize,
  Equalize,
  Adopt,
  Prune,
  CountAbove,
}

/** Steps, and the cells from `first` up to `last` that they run over. */
@unmanaged
class StepList {
  steps: Span<ProgramStep>;
  count: i32;
  first: i32;
  last: i32;
}

function total(step: ProgramStep, begin: i32, end: i32): f64 {
  const values = operand(step, 0);
  let sum = f64x2.splat(0);
  for (let cell = begin; cell < end; cell += 4) {
    sum = f64x2.add(sum, f64x2.add(getWide<Real>(values, cell), getWide<Real>(values, cell + 2)));
  }
  return sumPair(sum);
}

function execute(step: ProgramStep, begin: i32, end: i32): f64 {
  if (begin >= end) return 0;
  const operation = step.operation;
  if (operation === Operation.Sum) sumProducts(step, begin, end);
  if (operation === Operation.Apply) return applyStencil<Real, Real>(step, begin, end);
  if (operation === Operation.ExactResidual) return applyStencil<f64, Real>(step, begin, end);
  if (operation === Operation.Total) return total(step, begin, end);
  if (operation === Operation.Couple) couple(step, begin, end);
  if (operation === Operation.Flow) return applyFlows(step, begin, end);
  if (operation === Operation.KeepAbove) keepAbove(step, begin, end);
  if (operation === Operation.Link) link(step, begin, end);
  if (operation === Operation.DropRoundOff) return dropRoundOff(step, begin, end);
  if (operation === Operation.Narrow) narrow(step, begin, end);
  if (operation === Operation.Invert) invert(step, begin, end);
  if (operation === Operation.Collapse) collapse(step, begin, end);
  if (operation === Operation.Normalize) normalize(step, begin, end);
  if (operation === Operation.Equalize) equalize(step, begin, end);
  if (operation === Operation.Adopt) adopt(step, begin, end);
  if (operation === Operation.Prune) prune(step, begin, end);
  if (operation === Operation.CountAbove) return countAbove(step, begin, end);
  return 0;
}

/** Runs the steps on one block, which counts from the first cell. `trail` is the largest right margin. */
export function runBlock(begin: i32, end: i32, program: StepList, advance: i32, trail: i32): f64 {
  const { steps, count, first, last } = program;
  let sum: f64 = 0;
  for (let front = first + begin; front < first + end + trail; front += advance) {
    for (let index = 0; index < count; index++) {
      const step = steps[index];
      const low = begin === 0 ? first : first + begin + step.left;
      const high = first + end === last ? last : first + end - step.right;
      const from = front - step.right;
      sum += execute(step, max(low, from), min(high, from + advance));
    }
  }
  return sum;
}

/** Does the cells at the interfaces after the blocks `begin` to `end`, which have `block` cells each. */
export function runInterfaces(begin: i32, end: i32, program: StepList, block: i32): f64 {
  const { steps, count, first, last } = program;
  let sum: f64 = 0;
  for (let edge = first + (begin + 1) * block; edge <= first + end * block; edge += block) {
    for (let index = 0; index < count; index++) {
      const step = steps[index];
      sum += execute(step, edge - step.right, min(last, edge + step.left));
    }
  }
  return sum;
}
