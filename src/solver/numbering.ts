// How the caller's vectors, real or complex and in any form, become arrays of real unknowns.
import { InputError } from '../errors.js';
import { interleave, isComplexPair } from '../sparse/complex.js';
import { flatten } from '../sparse/foreign.js';
import { asFloat64, checkAllFinite } from '../validation.js';

export class Numbering {
  constructor(
    /** The caller's unknowns. */
    readonly size: number,
    /** The real numbers in each: a complex unknown's two parts lie side by side. */
    readonly parts: 1 | 2,
  ) {}

  /** A real Float64Array is returned as it is, and whether it is finite is seen when it is loaded. */
  read(place: string, vector: unknown, length = this.size): Float64Array {
    const readPart = (name: string, part: unknown): Float64Array => {
      const values = asFloat64(name, flatten(name, part), length);
      return this.parts === 1 ? values : checkAllFinite(name, values);
    };
    if (!isComplexPair(vector)) {
      const real = readPart(place, vector);
      return this.parts === 1 ? real : interleave({ re: real, im: new Float64Array(length) });
    }
    if (this.parts === 1) {
      throw new InputError(
        `${place} is complex, but the solver is real; solve for its two parts with solveMany, or give A as { re, im }`,
      );
    }
    return interleave({
      re: readPart(`${place}.re`, vector.re),
      im: readPart(`${place}.im`, vector.im),
    });
  }

  readCopy(place: string, vector: unknown, length = this.size): Float64Array {
    return checkAllFinite(place, this.read(place, vector, length)).slice();
  }
}
