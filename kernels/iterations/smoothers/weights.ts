import { lanes } from '../../common/access';
import { Real } from '../../common/real';
import { RAGGED, Slices } from '../../common/slices';
import { Span } from '../../common/span';
import { everywhere, read, write } from './lanes';

/** weights ← numerator / divisors, or 0 where that is not finite, so that the row is left alone. */
export function invert(
  begin: i32,
  end: i32,
  numerator: f64,
  divisors: Span<Real>,
  weights: Span<Real>,
): void {
  const numerators = everywhere(numerator);
  const infinite = everywhere(Infinity);
  for (let row = 4 * begin; row < 4 * end; row += lanes<Real>()) {
    const quotient = v128.div<Real>(numerators, read(divisors, row));
    write(weights, row, v128.and(quotient, v128.lt<Real>(v128.abs<Real>(quotient), infinite)));
  }
}

/** The sum of the magnitudes in one row of a slice. */
function magnitudeOfRow(matrix: Slices, slice: i32, lane: i32): f64 {
  const { table, columns, values } = matrix;
  const place = <u32>table[2 * slice + 1];
  let k = 4 * table[2 * slice];
  let end = 4 * table[2 * slice + 2];
  let step = 4;
  if (<i32>(place & 3) === RAGGED) {
    const lengths = columns.from(<i32>(place >> 2));
    for (let earlier = 0; earlier < lane; earlier++) k += lengths[earlier];
    end = k + lengths[lane];
    step = 1;
  } else {
    k += lane;
  }
  let sum = 0.0;
  for (; k < end; k += step) sum += abs(<f64>values[k]);
  return sum;
}

/**
 * norms ← each row's ℓ1 norm, with the sign of its diagonal. Returns the largest ratio of a norm to
 * its diagonal, which bounds the eigenvalues of D⁻¹A.
 */
export function rowNorms(
  begin: i32,
  end: i32,
  matrix: Slices,
  diagonal: Span<Real>,
  norms: Span<Real>,
): f64 {
  const upper = matrix.count;
  let bound = 0.0;
  for (let row = 4 * begin; row < 4 * end; row++) {
    const own = <f64>diagonal[row];
    const norm =
      abs(own) +
      magnitudeOfRow(matrix, row >> 2, row & 3) +
      magnitudeOfRow(matrix, upper + (row >> 2), row & 3);
    norms[row] = <Real>copysign(norm, own);
    if (own !== 0) bound = max(bound, norm / abs(own));
  }
  return bound;
}
