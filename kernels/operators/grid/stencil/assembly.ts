// Steps that build a stencil. A cell's state is positive if it is free.
import { getWide, setWide } from '../../../common/access';
import { Real } from '../../../common/real';
import { abs, add, countTrue, isPositive, mul, splat } from './simd';
import { bytesTo, operand, ProgramStep } from './step';

/**
 * Keeps a coupling only between free cells. One from a free cell to any other adds to the row sum.
 * Operands: coupling, rowSum, the cell's state, its neighbour's state.
 */
export function link(step: ProgramStep, begin: i32, end: i32): void {
  const couplings = operand(step, 0);
  const rowSum = operand(step, 1);
  const own = operand(step, 2);
  const neighbour = operand(step, 3);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const coupling = v128.and(v128.load(couplings + at), isPositive(v128.load(own + at)));
    const free = isPositive(v128.load(neighbour + at));
    v128.store(couplings + at, v128.and(coupling, free));
    v128.store(rowSum + at, add(v128.load(rowSum + at), v128.andnot(coupling, free)));
  }
}

/** out ← 0 wherever it is at most constant · |size|. Returns how many values remain. */
export function dropRoundOff(step: ProgramStep, begin: i32, end: i32): i32 {
  const out = operand(step, 0);
  const size = operand(step, 1);
  const tolerance = splat(step.constant);
  let remaining = 0;
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const value = v128.load(out + at);
    const real = v128.gt<Real>(abs(value), mul(tolerance, abs(v128.load(size + at))));
    v128.store(out + at, v128.and(value, real));
    remaining += countTrue(real);
  }
  return remaining;
}

/** out ← the f64 operand, rounded to `Real`. */
export function narrow(step: ProgramStep, begin: i32, end: i32): void {
  const out = operand(step, 0);
  const source = operand(step, 1);
  for (let cell = begin; cell < end; cell += 4) {
    setWide<Real>(out, cell, getWide<f64>(source, cell));
    setWide<Real>(out, cell + 2, getWide<f64>(source, cell + 2));
  }
}

/** out ← constant / the operand, or 0 where that is not finite. */
export function invert(step: ProgramStep, begin: i32, end: i32): void {
  const out = operand(step, 0);
  const source = operand(step, 1);
  const constant = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const inverse = v128.div<Real>(constant, v128.load(source + at));
    v128.store(out + at, v128.and(inverse, v128.lt<Real>(abs(inverse), splat(Infinity))));
  }
}
