// Unknowns whose values the caller prescribes. Their rows and columns are cleared rather than
// removed, so that coordinates and blocks of unknowns keep their numbers.
import { InputError } from '../errors.js';
import { allocateCsr, entryAt, multiply, multiplyTransposed, trimmed } from '../sparse/algebra.js';
import { conjugate, isComplexPair } from '../sparse/complex.js';
import type { CsrArrays } from '../sparse/csr.js';
import { readIndices } from '../sparse/input.js';
import { checkOptions } from '../validation.js';
import type { Numbering } from './numbering.js';
import type { Fixed } from './options.js';

export class FixedUnknowns {
  private constructor(
    private readonly numbering: Numbering,
    /** As the caller counts them. */
    private readonly indices: Int32Array,
    /** One for each index, or two for a complex system. */
    private readonly values: Float64Array,
  ) {}

  static read(fixed: Fixed, numbering: Numbering, known?: FixedUnknowns): FixedUnknowns {
    checkOptions('fixed', fixed, ['indices', 'values']);
    const indices =
      known && fixed.indices === undefined
        ? known.indices
        : readIndices('fixed.indices', fixed.indices, numbering.size, 'unknowns');
    if (indices !== known?.indices) checkIndices(indices, numbering.size, known?.indices);
    const { values = 0 } = fixed;
    const each = (part: unknown) =>
      typeof part === 'number' ? new Float64Array(indices.length).fill(part) : part;
    const given = isComplexPair(values)
      ? { re: each(values.re), im: each(values.im) }
      : each(values);
    return new FixedUnknowns(
      numbering,
      indices,
      numbering.readCopy('fixed.values', given, indices.length),
    );
  }

  /** A with nothing but a diagonal in the fixed rows and columns. */
  constrain(A: CsrArrays): CsrArrays {
    const { shape, indptr: starts, indices: columns, data: values } = A;
    const isFixed = new Uint8Array(shape[0]);
    this.each((row) => {
      isFixed[row] = 1;
    });
    const result = allocateCsr('fixed', shape, values.length + this.values.length);
    const { indptr, indices, data } = result;
    const diagonal = typicalDiagonal(A, isFixed);
    for (let row = 0, count = 0; row < shape[0]; row++) {
      if (isFixed[row]) {
        indices[count] = row;
        data[count++] = diagonal;
      } else {
        for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
          if (isFixed[columns[k]]) continue;
          indices[count] = columns[k];
          data[count++] = values[k];
        }
      }
      indptr[row + 1] = count;
    }
    return trimmed(result);
  }

  /** What `A x = b`, or its transpose, leaves for the free unknowns. `conjugates` says that x is held so. */
  fold(A: CsrArrays, b: Float64Array, transposed: boolean, conjugates: boolean): Float64Array {
    const folded = new Float64Array(b.length);
    if (this.values.some((value) => value !== 0)) {
      const known = this.restore(new Float64Array(b.length));
      if (conjugates) conjugate(known);
      (transposed ? multiplyTransposed : multiply)(A, known, folded);
    }
    for (let i = 0; i < b.length; i++) folded[i] = b[i] - folded[i];
    return this.clear(folded);
  }

  clear(x: Float64Array): Float64Array {
    this.each((row) => {
      x[row] = 0;
    });
    return x;
  }

  restore(x: Float64Array): Float64Array {
    this.each((row, value) => {
      x[row] = value;
    });
    return x;
  }

  private each(visit: (row: number, value: number) => void): void {
    const { indices, values } = this;
    const { parts } = this.numbering;
    for (let k = 0; k < values.length; k++)
      visit(parts * indices[Math.floor(k / parts)] + (k % parts), values[k]);
  }
}

function checkIndices(indices: Int32Array, size: number, known: Int32Array | undefined): void {
  const places = new Int32Array(size);
  indices.forEach((index, k) => {
    if (places[index] > 0) {
      throw new InputError(
        `fixed.indices has unknown ${index} twice, at ${places[index] - 1} and at ${k}; list each once`,
      );
    }
    places[index] = k + 1;
  });
  if (known && !(known.length === indices.length && known.every((index) => places[index] > 0))) {
    throw new InputError(
      "fixed.indices differs from the solver's; it takes new values, but other unknowns need a new solver",
    );
  }
}

/** A free row's diagonal, so that the fixed rows bring no new size or sign into the matrix. */
function typicalDiagonal(A: CsrArrays, isFixed: Uint8Array): number {
  const samples: number[] = [];
  const stride = 1 + 6 * Math.floor(isFixed.length / 600);
  for (let row = 0; row < isFixed.length; row += stride) {
    const entry = isFixed[row] ? 0 : entryAt(A, row, row);
    if (entry !== 0) samples.push(entry);
  }
  return samples.sort((one, other) => one - other)[samples.length >> 1] ?? 1;
}
