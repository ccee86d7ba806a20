// A real iteration for the real form of a complex matrix K + iC. It is set up on K + C, and corrects
// both parts of x alike. If K and C are semidefinite, the preconditioned eigenvalues lie between
// 1 - i and 1 + i whatever their sizes (compare Axelsson and Kucherov, 2000).
import type { Operator } from '../operators/operator.js';
import { loadSystem } from '../operators/sparse/load.js';
import { asSparse, SparseMatrix } from '../operators/sparse/matrix.js';
import { allocateCsr, entryAt, trimmed } from '../sparse/algebra.js';
import type { CsrArrays } from '../sparse/csr.js';
import type { Steps } from '../steps.js';
import { inCallersOrder } from './callers-order.js';
import {
  type Corrector,
  type Iteration,
  type SetupContext,
  StepwiseIteration,
  stepsOfSetup,
} from './iteration.js';

/** The real part of (c - is)(K + iC), from the real form. */
function turnedRealPart(form: CsrArrays, c: number, s: number): CsrArrays {
  const size = form.shape[0] / 2;
  const part = allocateCsr('A', [size, size], form.data.length);
  for (let row = 0, count = 0; row < size; row++) {
    for (let k = form.indptr[2 * row]; k < form.indptr[2 * row + 1]; k++) {
      const column = form.indices[k] >> 1;
      if (count === part.indptr[row] || part.indices[count - 1] !== column)
        part.indices[count++] = column;
      part.data[count - 1] += (form.indices[k] & 1 ? -s : c) * form.data[k];
    }
    part.indptr[row + 1] = count;
  }
  return trimmed(part);
}

/** The signs of the traces of K and C. */
function signsOf(form: CsrArrays): [number, number] {
  let [real, imaginary] = [0, 0];
  for (let row = 0; row < form.shape[0]; row += 2) {
    real += entryAt(form, row, row);
    imaginary += entryAt(form, row + 1, row);
  }
  return [real < 0 ? -1 : 1, Math.sign(imaginary)];
}

export class ByParts extends StepwiseIteration {
  readonly name: string;

  constructor(private readonly real: Iteration) {
    super();
    this.name = real.name;
  }

  *setUpInSteps(operator: Operator, context: SetupContext): Steps<Corrector> {
    const form = asSparse(operator, this.name);
    const [c, s] = signsOf(form);
    const part = SparseMatrix.adopt(turnedRealPart(form, c, s));
    const inner = yield* stepsOfSetup(this.real, part, context);
    const system = loadSystem(form, context, { ordering: 'natural', precision: 'f64' });
    const correct = inCallersOrder(inner);
    const values = new Float64Array(part.size);
    const factor = 1 / system.scale;
    return {
      system,
      precision: 'f64',
      symmetric: false,
      parameters: inner.parameters,
      hierarchy: inner.hierarchy,
      apply(r, e) {
        for (const offset of [0, 1]) {
          const [own, other] = [c * factor, offset === 0 ? s * factor : -s * factor];
          const residual = r.view();
          for (let i = 0; i < values.length; i++) {
            values[i] = own * residual[2 * i + offset] + other * residual[2 * i + 1 - offset];
          }
          correct(values, values);
          const correction = e.view();
          for (let i = 0; i < values.length; i++) correction[2 * i + offset] = values[i];
        }
      },
    };
  }
}
