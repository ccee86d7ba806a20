// Diffusion, straight from σ. A cell's state is an f32: positive if it is free, negative if it is solid.
//
// Both steps end in a list of flows, one for each neighbour, of `FLOW_OPERANDS` operands each: what
// is read of the neighbour, the address of a weight, and one, two or four σ. The conductance is the
// weight times their `Mean`, which is the step's constant.
import { at, sumPair } from '../../../common/access';
import { Real } from '../../../common/real';
import { endOfOperands, operand, operandEntry, ProgramStep } from './step';

// @shared
export const FLOW_OPERANDS = 6;

/** The harmonic mean of two σ that are each one number or zero is the lesser. */
// @shared
export enum Mean {
  Sum,
  Harmonic,
  Lesser,
}

/** 0 if either is 0. The larger is divided first, so nothing overflows. */
// @inline
function harmonicMean(a: v128, b: v128): v128 {
  const sum = f64x2.add(a, b);
  const half = f64x2.mul(f64x2.div(f64x2.pmax(a, b), sum), f64x2.pmin(a, b));
  return v128.and(f64x2.add(half, half), f64x2.gt(sum, f64x2.splat(0)));
}

/** The σ of a flow, for the two cells at a byte offset. `first` and `second` are its first two planes. */
// @inline
function sigmaOf(flow: usize, first: usize, second: usize, offset: usize, mean: Mean): v128 {
  const a = v128.load(first + offset);
  if (mean === Mean.Sum && second === 0) return a;
  const b = v128.load(second + offset);
  if (mean === Mean.Harmonic) return harmonicMean(a, b);
  if (mean === Mean.Lesser) return f64x2.pmin(a, b);
  if (load<usize>(flow, 16) === 0) return f64x2.add(a, b);
  const c = v128.load(load<usize>(flow, 16) + offset);
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, v128.load(load<usize>(flow, 20) + offset)));
}

/** For four cells. */
// @inline
function areFree(states: usize, cell: i32): v128 {
  return f32x4.gt(v128.load(at<f32>(states, cell)), f32x4.splat(0));
}

// @inline
function lowLanes(four: v128): v128 {
  return v128.shuffle<f32>(four, four, 0, 0, 1, 1);
}

// @inline
function highLanes(four: v128): v128 {
  return v128.shuffle<f32>(four, four, 2, 2, 3, 3);
}

// @inline
function storeFour(plane: usize, cell: i32, low: v128, high: v128): void {
  const address = at<Real>(plane, cell);
  if (sizeof<Real>() === 4) {
    const first = f32x4.demote_f64x2_zero(low);
    v128.store(address, v128.shuffle<f64>(first, f32x4.demote_f64x2_zero(high), 0, 2));
  } else {
    v128.store(address, low);
    v128.store(address, high, 16);
  }
}

/**
 * Writes a stencil. A conductance between free cells is a coupling, and one from a free cell to any
 * other adds to the row sum. Operands: a coupling for each flow, if it is stored, and rowSum, which
 * the step counts; the cell's state; any diagonal; and the flows, with each neighbour's state.
 */
export function couple(step: ProgramStep, begin: i32, end: i32): void {
  if (<i32>step.constant === Mean.Sum) writeCouplings(step, begin, end, Mean.Sum);
  else if (<i32>step.constant === Mean.Lesser) writeCouplings(step, begin, end, Mean.Lesser);
  else writeCouplings(step, begin, end, Mean.Harmonic);
}

// @inline
function writeCouplings(step: ProgramStep, begin: i32, end: i32, mean: Mean): void {
  const count = step.count - 1;
  const couplings = step.operands;
  const rowSum = operand(step, count);
  const states = operand(step, count + 1);
  const diagonal = operand(step, count + 2);
  for (let cell = begin; cell < end; cell += 4) {
    const offset = at<f64>(0, cell);
    const own = areFree(states, cell);
    let low = diagonal === 0 ? f64x2.splat(0) : v128.load(diagonal + offset);
    let high = diagonal === 0 ? low : v128.load(diagonal + offset, 16);
    let flow = couplings.address(count + 3);
    for (let k = 0; k < count; k++, flow += 4 * FLOW_OPERANDS) {
      const free = areFree(load<usize>(flow), cell);
      const coupling = <usize>couplings[k];
      const inside = i32x4.all_true(v128.and(own, free));
      if (inside && coupling === 0) continue;
      const weight = v128.load64_splat(load<usize>(flow, 4));
      const first = load<usize>(flow, 8);
      const second = load<usize>(flow, 12);
      let c0 = f64x2.mul(weight, sigmaOf(flow, first, second, offset, mean));
      let c1 = f64x2.mul(weight, sigmaOf(flow, first, second, offset + 16, mean));
      if (!inside) {
        low = f64x2.add(low, v128.andnot(c0, lowLanes(free)));
        high = f64x2.add(high, v128.andnot(c1, highLanes(free)));
        c0 = v128.and(c0, lowLanes(v128.and(own, free)));
        c1 = v128.and(c1, highLanes(v128.and(own, free)));
      }
      if (coupling !== 0) storeFour(coupling, cell, c0, c1);
    }
    storeFour(rowSum, cell, v128.and(low, lowLanes(own)), v128.and(high, highLanes(own)));
  }
}

/**
 * `applyStencil` with no stencil: A x = diagonal·x + Σ conductance·(x - neighbour) in f64, where x is
 * zero at all but the free cells. Operands: out, b, x, the cell's state, any diagonal, and the flows.
 */
export function applyFlows(step: ProgramStep, begin: i32, end: i32): f64 {
  if (<i32>step.constant === Mean.Sum) return sumFlows(step, begin, end, Mean.Sum);
  if (<i32>step.constant === Mean.Lesser) return sumFlows(step, begin, end, Mean.Lesser);
  return sumFlows(step, begin, end, Mean.Harmonic);
}

// @inline
function sumFlows(step: ProgramStep, begin: i32, end: i32, mean: Mean): f64 {
  const flows = operandEntry(step, 5);
  const last = endOfOperands(step);
  const out = operand(step, 0);
  const b = operand(step, 1);
  const x = operand(step, 2);
  const states = operand(step, 3);
  const diagonal = operand(step, 4);
  let total = f64x2.splat(0);
  for (let cell = begin; cell < end; cell += 4) {
    const offset = at<f64>(0, cell);
    const x0 = v128.load(x + offset);
    const x1 = v128.load(x + offset, 16);
    let low = diagonal === 0 ? f64x2.splat(0) : f64x2.mul(x0, v128.load(diagonal + offset));
    let high = diagonal === 0 ? low : f64x2.mul(x1, v128.load(diagonal + offset, 16));
    for (let flow = flows; flow < last; flow += 4 * FLOW_OPERANDS) {
      const neighbour = load<usize>(flow) + offset;
      const weight = v128.load64_splat(load<usize>(flow, 4));
      const first = load<usize>(flow, 8);
      const second = load<usize>(flow, 12);
      const c0 = f64x2.mul(weight, sigmaOf(flow, first, second, offset, mean));
      const c1 = f64x2.mul(weight, sigmaOf(flow, first, second, offset + 16, mean));
      low = f64x2.add(low, f64x2.mul(c0, f64x2.sub(x0, v128.load(neighbour))));
      high = f64x2.add(high, f64x2.mul(c1, f64x2.sub(x1, v128.load(neighbour, 16))));
    }
    if (b !== 0) {
      low = f64x2.sub(v128.load(b + offset), low);
      high = f64x2.sub(v128.load(b + offset, 16), high);
    }
    const own = areFree(states, cell);
    low = v128.and(low, lowLanes(own));
    high = v128.and(high, highLanes(own));
    const products = f64x2.add(f64x2.mul(low, b ? low : x0), f64x2.mul(high, b ? high : x1));
    total = f64x2.add(total, products);
    storeFour(out, cell, low, high);
  }
  return sumPair(total);
}

/** The f64 `out` ← 0 wherever the state is not above the constant. */
export function keepAbove(step: ProgramStep, begin: i32, end: i32): void {
  const bound = f32x4.splat(<f32>step.constant);
  for (let cell = begin; cell < end; cell += 4) {
    const kept = f32x4.gt(v128.load(at<f32>(operand(step, 1), cell)), bound);
    if (i32x4.all_true(kept)) continue;
    const out = at<f64>(operand(step, 0), cell);
    v128.store(out, v128.and(v128.load(out), lowLanes(kept)));
    v128.store(out, v128.and(v128.load(out, 16), highLanes(kept)), 16);
  }
}
