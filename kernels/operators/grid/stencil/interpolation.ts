// Steps that build operator-dependent interpolation.
import { Real } from '../../../common/real';
import { abs, add, countTrue, isPositive, mul, splat } from './simd';
import { bytesTo, endOfOperands, operand, operandEntry, ProgramStep } from './step';

const NEARLY_ALL = 0.999;

/**
 * Sums a cell's couplings to a target and to the cells beside the target, but to no more than
 * `constant` times what reaches the target in one or two hops. Operands: out, the coupling to the
 * target, and for each cell beside it the coupling to that cell and from it to the target.
 */
export function collapse(step: ProgramStep, begin: i32, end: i32): void {
  const out = operand(step, 0);
  const direct = operand(step, 1);
  const detours = operandEntry(step, 2);
  const last = endOfOperands(step);
  const allowance = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    let sum = direct === 0 ? splat(0) : v128.load(direct + at);
    let reach = abs(sum);
    for (let detour = detours; detour < last; detour += 8) {
      const first = v128.load(load<usize>(detour) + at);
      sum = add(sum, first);
      if (load<usize>(detour, 4) === 0) continue;
      const second = v128.load(load<usize>(detour, 4) + at);
      reach = add(reach, v128.pmin<Real>(abs(first), abs(second)));
    }
    const bound = mul(allowance, reach);
    v128.store(out + at, v128.pmax<Real>(v128.pmin<Real>(sum, bound), v128.neg<Real>(bound)));
  }
}

/**
 * Turns the sum of a cell's collapsed couplings into 1 / its collapsed diagonal, and finds the
 * share of a constant that the cell loses to its row sum: all of it, if it has nothing to
 * interpolate from. Operands: sum, loss, a tally, rowSum, 1 / the diagonal. The tally gains 1 where
 * the collapsed diagonal is below `constant` times the cell's own.
 */
export function normalize(step: ProgramStep, begin: i32, end: i32): void {
  const sums = operand(step, 0);
  const losses = operand(step, 1);
  const tallies = operand(step, 2);
  const rowSums = operand(step, 3);
  const inverseDiagonals = operand(step, 4);
  const least = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const rowSum = v128.pmax<Real>(v128.load(rowSums + at), splat(0));
    const collapsed = add(v128.load(sums + at), rowSum);
    const inverse = v128.div<Real>(splat(1), collapsed);
    const usable = v128.and(isPositive(collapsed), v128.lt<Real>(inverse, splat(Infinity)));
    v128.store(sums + at, v128.and(inverse, usable));
    v128.store(losses + at, v128.bitselect(mul(rowSum, inverse), splat(1), usable));
    const inverseDiagonal = v128.load(inverseDiagonals + at);
    const weak = v128.lt<Real>(mul(collapsed, inverseDiagonal), least);
    const stranded = v128.and(splat(1), v128.and(weak, isPositive(inverseDiagonal)));
    v128.store(tallies + at, add(v128.load(tallies + at), stranded));
  }
}

/**
 * Makes a cell's weights all `constant`, and its loss 0, if none of them is 0.
 * Operands: loss, and the weights.
 */
export function equalize(step: ProgramStep, begin: i32, end: i32): void {
  const losses = operand(step, 0);
  const weights = operandEntry(step, 1);
  const last = endOfOperands(step);
  const equal = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    let inside = i32x4.splat(-1);
    for (let entry = weights; entry < last; entry += 4) {
      inside = v128.and(inside, isPositive(v128.load(load<usize>(entry) + at)));
    }
    for (let entry = weights; entry < last; entry += 4) {
      const weight = load<usize>(entry) + at;
      v128.store(weight, v128.bitselect(equal, v128.load(weight), inside));
    }
    v128.store(losses + at, v128.andnot(v128.load(losses + at), inside));
  }
}

/**
 * Lets a cell that has nothing to interpolate from take over a coarse unknown with an empty row.
 * Operands: loss, weight, whether it did, rowSum, 1 / the diagonal, the target's diagonal, whether
 * the target is an unknown. Cells whose row sum is `constant` times their diagonal need none.
 */
export function adopt(step: ProgramStep, begin: i32, end: i32): void {
  const losses = operand(step, 0);
  const weights = operand(step, 1);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const loss = v128.load(losses + at);
    const inverseDiagonal = v128.load(operand(step, 4) + at);
    const anchoring = mul(v128.load(operand(step, 3) + at), inverseDiagonal);
    const adrift = v128.and(
      isPositive(inverseDiagonal),
      v128.lt<Real>(anchoring, splat(step.constant)),
    );
    const lost = v128.and(adrift, v128.gt<Real>(loss, splat(NEARLY_ALL)));
    const empty = v128.eq<Real>(v128.load(operand(step, 5) + at), splat(0));
    const adopts = v128.and(lost, v128.and(empty, isPositive(v128.load(operand(step, 6) + at))));
    v128.store(weights + at, add(v128.load(weights + at), v128.and(loss, adopts)));
    v128.store(losses + at, v128.andnot(loss, adopts));
    v128.store(operand(step, 2) + at, v128.and(splat(1), adopts));
  }
}

/** Counts the cells whose one operand exceeds `constant`. */
export function countAbove(step: ProgramStep, begin: i32, end: i32): i32 {
  const values = operand(step, 0);
  const bound = splat(step.constant);
  let count = 0;
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    count += countTrue(v128.gt<Real>(v128.load(values + at), bound));
  }
  return count;
}

/**
 * Takes a weight below `constant` away from a coarse unknown with an empty row, whose coarse row
 * would be lost in rounding. It goes to the other target, or else to the loss. Operands: loss, the
 * two weights, a tally, and 1 / the diagonal of the cell and of each target. The tally gains 1 at a
 * cell that is left with empty targets only.
 */
export function prune(step: ProgramStep, begin: i32, end: i32): void {
  const least = splat(step.constant);
  for (let at = bytesTo(begin); at < bytesTo(end); at += 16) {
    const low = v128.load(operand(step, 1) + at);
    const high = v128.load(operand(step, 2) + at);
    const lowEmpty = v128.eq<Real>(v128.load(operand(step, 5) + at), splat(0));
    const highEmpty = v128.eq<Real>(v128.load(operand(step, 6) + at), splat(0));
    const lowCut = v128.and(lowEmpty, v128.lt<Real>(abs(low), least));
    const highCut = v128.and(highEmpty, v128.lt<Real>(abs(high), least));
    const cut = add(v128.and(low, lowCut), v128.and(high, highCut));
    const bothEmpty = v128.and(lowEmpty, highEmpty);
    const loss = add(v128.load(operand(step, 0) + at), v128.and(cut, bothEmpty));
    v128.store(operand(step, 0) + at, loss);
    v128.store(operand(step, 1) + at, add(v128.andnot(low, lowCut), v128.andnot(cut, lowEmpty)));
    v128.store(operand(step, 2) + at, add(v128.andnot(high, highCut), v128.andnot(cut, highEmpty)));
    const stranded = v128.and(bothEmpty, isPositive(v128.load(operand(step, 4) + at)));
    const tally = operand(step, 3) + at;
    v128.store(tally, add(v128.load(tally), v128.and(splat(1), stranded)));
  }
}
