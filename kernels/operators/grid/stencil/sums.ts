// The two sums that a solve is made of. Each works on several SIMD vectors at once, which hides the
// cost of reading the operands' addresses from a table: the loops are bound by their vector loads.
import { at, lanes, sumPair } from '../../../common/access';
import { add, mul, splat } from './simd';
import { bytesTo, endOfOperands, operand, operandEntry, ProgramStep } from './step';

/** out ← base + constant · factor · (Σ addend + Σ a·b). Operands: out, base, factor, the rest. */
export function sumProducts(step: ProgramStep, begin: i32, end: i32): void {
  const addends = operandEntry(step, 3);
  const products = operandEntry(step, 3 + step.count);
  const last = endOfOperands(step);
  const target = operand(step, 0);
  const bases = operand(step, 1);
  const factors = operand(step, 2);
  const constant = splat(step.constant);
  const scaled = !i32x4.all_true(i32x4.eq(constant, splat(1)));
  const stop = bytesTo(end);
  let offset = bytesTo(begin);
  do {
    let s0 = splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let term = addends; term < products; term += 4) {
      const a = load<usize>(term) + offset;
      s0 = add(s0, v128.load(a));
      s1 = add(s1, v128.load(a, 16));
      s2 = add(s2, v128.load(a, 32));
      s3 = add(s3, v128.load(a, 48));
    }
    for (let term = products; term < last; term += 8) {
      const a = load<usize>(term) + offset;
      const b = load<usize>(term, 4) + offset;
      s0 = add(s0, mul(v128.load(a), v128.load(b)));
      s1 = add(s1, mul(v128.load(a, 16), v128.load(b, 16)));
      s2 = add(s2, mul(v128.load(a, 32), v128.load(b, 32)));
      s3 = add(s3, mul(v128.load(a, 48), v128.load(b, 48)));
    }
    if (factors !== 0) {
      const factor = factors + offset;
      s0 = mul(s0, v128.load(factor));
      s1 = mul(s1, v128.load(factor, 16));
      s2 = mul(s2, v128.load(factor, 32));
      s3 = mul(s3, v128.load(factor, 48));
    }
    if (scaled) {
      s0 = mul(s0, constant);
      s1 = mul(s1, constant);
      s2 = mul(s2, constant);
      s3 = mul(s3, constant);
    }
    if (bases !== 0) {
      const base = bases + offset;
      s0 = add(s0, v128.load(base));
      s1 = add(s1, v128.load(base, 16));
      s2 = add(s2, v128.load(base, 32));
      s3 = add(s3, v128.load(base, 48));
    }
    const out = target + offset;
    v128.store(out, s0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
    offset += 64;
  } while (offset < stop);
}

// @inline
function addFlux<T>(sum: v128, coupling: v128, own: v128, neighbour: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(coupling, v128.sub<T>(own, neighbour)));
}

/** Adds the products of two pairs of SIMD vectors to an f64x2. */
// @inline
function addDot<T>(total: v128, a0: v128, b0: v128, a1: v128, b1: v128): v128 {
  const sum = v128.add<T>(v128.mul<T>(a0, b0), v128.mul<T>(a1, b1));
  if (sizeof<T>() === 8) return f64x2.add(total, sum);
  const folded = f32x4.add(sum, v128.shuffle<f64>(sum, sum, 1, 1));
  return f64x2.add(total, f64x2.promote_low_f32x4(folded));
}

/**
 * The stencil itself: A x = rowSum·x + Σ coupling·(x - neighbour), in the precision `T` of all but
 * `out`. Operands: out, b, x, rowSum, and each coupling with its neighbour. With b, out ← b - A x
 * and the result is out·out; without, out ← A x and the result is x·out. It works on two SIMD
 * vectors at once, as four would not fit in the registers.
 */
export function applyStencil<T, Out>(step: ProgramStep, begin: i32, end: i32): f64 {
  const links = operandEntry(step, 4);
  const last = endOfOperands(step);
  const target = operand(step, 0);
  const given = operand(step, 1);
  const values = operand(step, 2);
  const rowSums = operand(step, 3);
  let total = f64x2.splat(0);
  for (let cell = begin; cell < end; cell += 2 * lanes<T>()) {
    const offset = at<T>(0, cell);
    const x = values + offset;
    const x0 = v128.load(x);
    const x1 = v128.load(x, 16);
    const rowSum = rowSums + offset;
    let s0 = v128.mul<T>(x0, v128.load(rowSum));
    let s1 = v128.mul<T>(x1, v128.load(rowSum, 16));
    for (let link = links; link < last; link += 8) {
      const coupling = load<usize>(link) + offset;
      const neighbour = load<usize>(link, 4) + offset;
      s0 = addFlux<T>(s0, v128.load(coupling), x0, v128.load(neighbour));
      s1 = addFlux<T>(s1, v128.load(coupling, 16), x1, v128.load(neighbour, 16));
    }
    if (given === 0) {
      total = addDot<T>(total, x0, s0, x1, s1);
    } else {
      const b = given + offset;
      s0 = v128.sub<T>(v128.load(b), s0);
      s1 = v128.sub<T>(v128.load(b, 16), s1);
      total = addDot<T>(total, s0, s0, s1, s1);
    }
    const out = at<Out>(target, cell);
    if (sizeof<Out>() < sizeof<T>()) {
      const low = f32x4.demote_f64x2_zero(s0);
      v128.store(out, v128.shuffle<f64>(low, f32x4.demote_f64x2_zero(s1), 0, 2));
    } else {
      v128.store(out, s0);
      v128.store(out, s1, 16);
    }
  }
  return sumPair(total);
}
