// One step of a program: a pointwise formula over shifted planes.
import { Real } from '../../../common/real';
import { Ints } from '../../../common/span';

@unmanaged
export class ProgramStep {
  /** An `Operation`. */
  operation: i32;
  /** How far from a block's start the step can run before the block to its left has. */
  left: i32;
  /** The same for a block's end. It is also how far the step trails the front. */
  right: i32;
  /** The length of a list of operands, where the operation has more than one list. */
  count: i32;
  constant: f64;
  /** The address that each operand has at cell 0, or 0 for one that is left out. */
  operands: Ints;
  operandCount: i32;
}

/** Where the address of an operand is kept. */
// @inline
export function operandEntry(step: ProgramStep, index: i32): usize {
  return step.operands.address(index);
}

// @inline
export function endOfOperands(step: ProgramStep): usize {
  return operandEntry(step, step.operandCount);
}

// @inline
export function operand(step: ProgramStep, index: i32): usize {
  return <usize>step.operands[index];
}

/** The byte offset of a cell in a plane of `Real`. */
// @inline
export function bytesTo(cell: i32): usize {
  return (<usize>cell) << alignof<Real>();
}
