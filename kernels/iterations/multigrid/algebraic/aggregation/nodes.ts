// Systems whose nodes have `size` unknowns each.

import { thread } from '../../../../common/env';
import { Csr, Doubles, Ints, Span } from '../../../../common/span';
import { Accumulator, add, flush } from '../../../../sparse/algebra/accumulator';
import { RowBuffer } from '../../../../sparse/algebra/row-buffer';
import { DOMINANCE, diagonalOf } from '../../../../sparse/algebra/rows';

/** Writes |D|^(-1/2), with D's sign, or 0 where D is. */
export function weighRows(begin: i32, end: i32, A: Csr, weights: Doubles): void {
  for (let i = begin; i < end; i++) {
    const diagonal = diagonalOf(i, A);
    weights[i] = diagonal === 0 ? 0 : copysign(1 / sqrt(abs(diagonal)), diagonal);
  }
}

/**
 * The graph of the nodes: minus the Frobenius norm of each off-diagonal block, with A scaled to a
 * unit diagonal so that units do not matter. Marks the unknowns that the smoother can solve for.
 */
export function condenseNodes(
  block: i32,
  _end: i32,
  outputs: Span<RowBuffer>,
  A: Csr,
  weights: Doubles,
  size: i32,
  dominant: Span<u8>,
  accumulators: Span<Accumulator>,
): void {
  const { indptr, indices, data } = A;
  const out = outputs[block];
  const { sums, list } = accumulators[thread];
  // Exact for columns below 2³² / size, and much faster than a division.
  const reciprocal = ((<u64>1) << 32) / <u64>size + 1;
  for (let node = out.begin; node < out.end; node++) {
    let count = 0;
    let coupled = false;
    for (let i = node * size; i < (node + 1) * size; i++) {
      const weight = weights[i];
      let total: f64 = 0;
      for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
        const j = indices[k];
        const value = weight * data[k] * weights[j];
        total += abs(value);
        count = add(sums, list, count, <i32>((<u64>j * reciprocal) >> 32), value * value);
      }
      const isDominant = total <= 1 + DOMINANCE;
      dominant[i] = <u8>isDominant;
      if (!isDominant) coupled = true;
    }
    for (let k = 0; k < count; k++) {
      const other = list[k];
      sums[other] = coupled && other !== node ? sqrt(sums[other]) : 0;
    }
    if (!flush(sums, list, count, -1, out, node)) return;
  }
}

/** Gives each unknown its node's label, unless it is dominant. */
export function labelUnknowns(
  begin: i32,
  end: i32,
  size: i32,
  nodeLabels: Ints,
  dominant: Span<u8>,
  labels: Ints,
): void {
  for (let i = begin; i < end; i++) {
    labels[i] = dominant[i] ? -1 : nodeLabels[i / size];
  }
}

/**
 * Estimates the spectral radius of D⁻¹A by the power method, on a principal submatrix of `width`
 * rows that starts at `block * spacing`. `vectors` has 2 `width` doubles for each window.
 */
export function windowRadius(
  block: i32,
  _end: i32,
  spacing: i32,
  width: i32,
  steps: i32,
  A: Csr,
  weights: Doubles,
  vectors: Doubles,
): f64 {
  const { indptr, indices, data } = A;
  const first = block * spacing;
  const x = vectors.from(2 * block * width);
  const y = x.from(width);
  for (let i = 0, bits: u32 = 1; i < width; i++) {
    bits = bits * 1664525 + 1013904223;
    y[i] = <f64>(<i32>bits);
  }
  let norm: f64 = 1;
  for (let step = 0; step < steps && norm > 0; step++) {
    for (let i = 0; i < width; i++) {
      x[i] = (y[i] / norm) * abs(weights[first + i]);
    }
    let squares: f64 = 0;
    for (let i = first; i < first + width; i++) {
      let sum: f64 = 0;
      for (let k = indptr[i], last = indptr[i + 1]; k < last; k++) {
        const j = indices[k] - first;
        if (<u32>j < <u32>width) sum += data[k] * x[j];
      }
      sum *= weights[i];
      y[i - first] = sum;
      squares += sum * sum;
    }
    norm = sqrt(squares);
  }
  return norm;
}
