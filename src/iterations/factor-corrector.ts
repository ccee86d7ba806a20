import type { Operator } from '../operators/operator.js';
import { loadSparse } from '../operators/sparse/load.js';
import { asSparse, type SparseMatrix } from '../operators/sparse/matrix.js';
import type { Survey } from '../operators/sparse/survey.js';
import type { System } from '../operators/system.js';
import type { Arena, Vector } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { LocalSpace, type VectorSpace } from '../runtime/vector-space.js';
import type { HeapCsr } from '../sparse/csr.js';
import type { Corrector } from './iteration.js';

/** M, from complete or incomplete factors. */
export interface Inverse extends Pick<Corrector, 'symmetric' | 'parameters'> {
  /** b and x may be one vector. */
  solve(b: Vector, x: Vector): void;
}

/** Factors `csr`, which is `matrix` as it was loaded, and keeps nothing of it. */
export type Inverter = (
  context: Context,
  csr: HeapCsr,
  survey: Survey,
  matrix: SparseMatrix,
) => Inverse;

interface Loaded {
  readonly system: System;
  readonly survey: Survey;
  readonly inverse: Inverse;
  /** Scratch, for a matrix with fixed rows. */
  readonly rest: Vector | undefined;
}

/** The corrector of `direct` and `ilu`. It is always f64, as factors magnify rounding errors. */
export class FactoredCorrector implements Corrector {
  readonly precision = 'f64';
  private readonly space: VectorSpace;
  private arena: Arena;
  private loaded: Loaded;

  constructor(
    private readonly name: string,
    operator: Operator,
    private readonly context: Context,
    private readonly invert: Inverter,
  ) {
    const matrix = asSparse(operator, name);
    this.space = new LocalSpace(context, matrix.size);
    this.arena = context.arena.child();
    this.loaded = this.load(matrix);
  }

  get system(): System {
    return this.loaded.system;
  }

  get symmetric(): boolean {
    return this.loaded.inverse.symmetric;
  }

  get parameters(): Corrector['parameters'] {
    return this.loaded.inverse.parameters;
  }

  apply(r: Vector, e: Vector): void {
    const { system, survey, inverse, rest } = this.loaded;
    if (!rest) {
      inverse.solve(r, e);
      return;
    }
    // The factors leave out the columns of fixed rows, so those unknowns are moved to the right side.
    this.space.clear(e);
    const [residuals, corrections] = [r.view(), e.view()];
    survey.fixedRows.forEach((row, k) => {
      corrections[row] = residuals[row] / (system.scale * survey.fixedDiagonal[k]);
    });
    system.residual(r, e, rest);
    inverse.solve(rest, rest);
    this.space.add(1, rest, e);
  }

  update(operator: Operator): boolean {
    const matrix = asSparse(operator, this.name);
    if (matrix.size !== this.space.length) return false;
    this.arena.dispose();
    this.arena = this.context.arena.child();
    this.loaded = this.load(matrix);
    return true;
  }

  private load(matrix: SparseMatrix): Loaded {
    const context = { arena: this.arena, team: this.context.team };
    const options = { ordering: 'natural', precision: 'f64' } as const;
    const { system, csr, survey, release } = loadSparse(matrix, context, options);
    try {
      const inverse = this.invert(context, csr, survey, matrix);
      const rest = survey.fixedRows.length > 0 ? this.arena.zeros('f64', matrix.size) : undefined;
      // The accelerator's vectors outlive each set of values, so their space does too.
      return { system: Object.assign(system, { space: this.space }), survey, inverse, rest };
    } finally {
      release();
    }
  }
}
