// Steps that build a stencil. A cell's state is positive if it is free and negative if it is solid.
import { getWide, setWide } from '../../../common/access';
import { Real } from '../../../common/real';
import { abs, add, countTrue, isPositive, mul, splat } from './simd';
import { bytesTo, endOfOperands, operand, operandEntry, ProgramStep } from './step';

/** The harmonic mean, or 0 if either is 0. The larger is divided first, so nothing overflows. */
// @inline
function harmonicMean(a: v128, b: v128): v128 {
  const sum = add(a, b);
  const half = mul(v128.div<Real>(v128.pmax<Real>(a, b), sum), v128.pmin<Real>(a, b));
  return v128.and(add(half, half), isPositive(sum));
}

/**
 * The couplings along offsets that share the weight `constant`: that times the harmonic mean of two
 * σ, or times the sum of the σ of the elements that two cells share. They are kept as in `link`.
 * Operands: a coupling for each offset and rowSum, which the step counts; the cell's state; and for
 * each offset the neighbour's state and its σ.
 */
export function couple(step: ProgramStep, begin: i32, end: i32, harmonic: bool): void {
  const offsets = step.count - 1;
  const inputs = operandEntry(step, offsets + 2);
  const stride = (endOfOperands(step) - inputs) / <usize>offsets;
  const weight = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 32) {
    const own = operand(step, offsets + 1) + at;
    const weight0 = v128.and(weight, isPositive(v128.load(own)));
    const weight1 = v128.and(weight, isPositive(v128.load(own, 16)));
    const rowSum = operand(step, offsets) + at;
    let sum0 = v128.load(rowSum);
    let sum1 = v128.load(rowSum, 16);
    for (let k = 0, input = inputs; k < offsets; k++, input += stride) {
      const free0 = isPositive(v128.load(load<usize>(input) + at));
      const free1 = isPositive(v128.load(load<usize>(input) + at, 16));
      if (operand(step, k) === 0 && i32x4.all_true(v128.and(free0, free1))) continue;
      let sigma = load<usize>(input, 4) + at;
      let c0 = v128.load(sigma);
      let c1 = v128.load(sigma, 16);
      for (let entry = input + 8; entry < input + stride; entry += 4) {
        sigma = load<usize>(entry) + at;
        c0 = harmonic ? harmonicMean(c0, v128.load(sigma)) : add(c0, v128.load(sigma));
        c1 = harmonic ? harmonicMean(c1, v128.load(sigma, 16)) : add(c1, v128.load(sigma, 16));
      }
      c0 = mul(c0, weight0);
      c1 = mul(c1, weight1);
      sum0 = add(sum0, v128.andnot(c0, free0));
      sum1 = add(sum1, v128.andnot(c1, free1));
      if (operand(step, k) === 0) continue;
      v128.store(operand(step, k) + at, v128.and(c0, free0));
      v128.store(operand(step, k) + at, v128.and(c1, free1), 16);
    }
    v128.store(rowSum, sum0);
    v128.store(rowSum, sum1, 16);
  }
}

/** out ← 0 wherever the state is not above the constant. */
export function keepAbove(step: ProgramStep, begin: i32, end: i32): void {
  const out = operand(step, 0);
  const state = operand(step, 1);
  const bound = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const kept = v128.gt<Real>(v128.load(state + at), bound);
    v128.store(out + at, v128.and(v128.load(out + at), kept));
  }
}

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
