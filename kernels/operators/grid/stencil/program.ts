// Runs a program's steps in one pass over memory. Within a block, a front moves along the cells
// and each step trails it by its margin. A block leaves out the cells near its ends that depend on
// its neighbours, and a second run does those, at each interface. The result is that of running each step
// over all cells in turn.

import { getWide, sumPair } from '../../../common/access';
import { Real } from '../../../common/real';
import { Span } from '../../../common/span';
import { couple, dropRoundOff, invert, keepAbove, link, narrow } from './assembly';
import { adopt, collapse, countAbove, equalize, normalize } from './interpolation';
import { operand, ProgramStep } from './step';
import { applyStencil, sumProducts } from './sums';

// @shared
export enum Operation {
  Sum,
  Apply,
  ExactResidual,
  Total,
  CoupleFaces,
  CoupleElements,
  KeepAbove,
  Link,
  DropRoundOff,
  Narrow,
  Invert,
  Collapse,
  Normalize,
  Equalize,
  Adopt,
  CountAbove,
}

/** Steps over `span` cells. */
@unmanaged
class StepList {
  steps: Span<ProgramStep>;
  count: i32;
  span: i32;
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
  if (operation === Operation.CoupleFaces) couple(step, begin, end, true);
  if (operation === Operation.CoupleElements) couple(step, begin, end, false);
  if (operation === Operation.KeepAbove) keepAbove(step, begin, end);
  if (operation === Operation.Link) link(step, begin, end);
  if (operation === Operation.DropRoundOff) return dropRoundOff(step, begin, end);
  if (operation === Operation.Narrow) narrow(step, begin, end);
  if (operation === Operation.Invert) invert(step, begin, end);
  if (operation === Operation.Collapse) collapse(step, begin, end);
  if (operation === Operation.Normalize) return normalize(step, begin, end);
  if (operation === Operation.Equalize) equalize(step, begin, end);
  if (operation === Operation.Adopt) return -adopt(step, begin, end);
  if (operation === Operation.CountAbove) return countAbove(step, begin, end);
  return 0;
}

/** Runs the steps on one block. `trail` is the largest right margin. */
export function runBlock(begin: i32, end: i32, program: StepList, advance: i32, trail: i32): f64 {
  const { steps, count, span } = program;
  let sum: f64 = 0;
  for (let front = begin; front < end + trail; front += advance) {
    for (let index = 0; index < count; index++) {
      const step = steps[index];
      const low = begin === 0 ? 0 : begin + step.left;
      const high = end === span ? span : end - step.right;
      const from = front - step.right;
      sum += execute(step, max(low, from), min(high, from + advance));
    }
  }
  return sum;
}

/** Does the cells at the interfaces after the blocks `begin` to `end`, which have `block` cells each. */
export function runInterfaces(begin: i32, end: i32, program: StepList, block: i32): f64 {
  const { steps, count, span } = program;
  let sum: f64 = 0;
  for (let edge = (begin + 1) * block; edge <= end * block; edge += block) {
    for (let index = 0; index < count; index++) {
      const step = steps[index];
      sum += execute(step, edge - step.right, min(span, edge + step.left));
    }
  }
  return sum;
}
