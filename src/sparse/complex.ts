// A complex system is solved as a real one of twice the size (Day and Heroux, 2001). Each entry
// a + ib becomes the block [a -b; b a], and the two parts of each unknown lie side by side.
import { InputError } from '../errors.js';
import { allocateCsr, describeShape, findAsymmetry, tooManyEntries, trimmed } from './algebra.js';
import type { CsrArrays } from './csr.js';
import { MOST_ENTRIES } from './input.js';

/** A row sum below this share of the diagonal may be rounding. */
const ROUNDED_SUM = 1e-10;

/** A complex matrix or vector, as its real part and its imaginary part. */
export interface ComplexPair<Part> {
  re: Part;
  im: Part;
}

export function isComplexPair(value: unknown): value is ComplexPair<unknown> {
  return typeof value === 'object' && value !== null && ('re' in value || 'im' in value);
}

export function interleave({ re, im }: ComplexPair<Float64Array>): Float64Array {
  const both = new Float64Array(2 * re.length);
  for (let i = 0; i < re.length; i++) {
    both[2 * i] = re[i];
    both[2 * i + 1] = im[i];
  }
  return both;
}

export function separate(
  both: Float64Array,
  out?: ComplexPair<Float64Array>,
): ComplexPair<Float64Array> {
  const pair = out ?? {
    re: new Float64Array(both.length / 2),
    im: new Float64Array(both.length / 2),
  };
  const { re, im } = pair;
  for (let i = 0; i < re.length; i++) {
    re[i] = both[2 * i];
    im[i] = both[2 * i + 1];
  }
  return pair;
}

/** In place, on interleaved parts. */
export function conjugate(both: Float64Array): Float64Array {
  for (let i = 1; i < both.length; i += 2) both[i] = 0 - both[i];
  return both;
}

/**
 * The real form, which is symmetric if the matrix is Hermitian. With `conjugated`, the imaginary
 * part of each equation is negated, which makes it symmetric if the matrix is. Every block is
 * stored whole, so that an ordering can treat the two parts of an unknown as one.
 */
export function realForm(
  place: string,
  { re, im }: ComplexPair<CsrArrays>,
  conjugated = false,
): CsrArrays {
  if (describeShape(re) !== describeShape(im)) {
    throw new InputError(
      `${place}.re is ${describeShape(re)}, but ${place}.im is ${describeShape(im)}; they must have one shape`,
    );
  }
  const [rows, past] = re.shape;
  const room = Math.min(MOST_ENTRIES, 4 * (re.data.length + im.data.length));
  const result = allocateCsr(place, [2 * rows, 2 * past], room);
  const { indptr, indices, data } = result;
  const sign = conjugated ? -1 : 1;
  for (let row = 0, a = 0, b = 0, count = 0; row < rows; row++) {
    const [first, aEnd, bEnd] = [count, re.indptr[row + 1], im.indptr[row + 1]];
    while (a < aEnd || b < bEnd) {
      const aColumn = a < aEnd ? re.indices[a] : past;
      const bColumn = b < bEnd ? im.indices[b] : past;
      indices[count] = 2 * Math.min(aColumn, bColumn);
      indices[count + 1] = indices[count] + 1;
      data[count++] = aColumn <= bColumn ? re.data[a++] : 0;
      data[count++] = bColumn <= aColumn ? -im.data[b++] : 0;
    }
    indptr[2 * row + 1] = count;
    for (let k = first, end = count; k < end; k += 2) {
      indices[count] = indices[k];
      indices[count + 1] = indices[k + 1];
      data[count++] = -sign * data[k + 1];
      data[count++] = sign * data[k];
    }
    if (count > room) throw tooManyEntries(place);
    indptr[2 * row + 2] = count;
  }
  return trimmed(result);
}

/**
 * Whether the matrix is symmetric and describes waves, as K - ω²M + iωC does: most rows of its real
 * part sum to the sign opposite to their diagonal's. Multigrid is then of no use.
 */
export function isWaveLike({ re, im }: ComplexPair<CsrArrays>): boolean {
  const { shape, indptr, indices, data } = re;
  let waves = 0;
  for (let row = 0, k = 0; row < shape[0]; row++) {
    let sum = 0;
    let diagonal = 0;
    for (const end = indptr[row + 1]; k < end; k++) {
      sum += data[k];
      if (indices[k] === row) diagonal = data[k];
    }
    if (!(sum / diagonal > -ROUNDED_SUM)) waves++;
  }
  return 2 * waves > shape[0] && !findAsymmetry(re) && !findAsymmetry(im);
}
