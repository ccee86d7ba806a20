import type { Operator } from '../operators/operator.js';
import { loadRows } from '../operators/sparse/load.js';
import { asSparse, type SparseMatrix } from '../operators/sparse/matrix.js';
import type { Survey } from '../operators/sparse/survey.js';
import type { System } from '../operators/system.js';
import type { Arena, Vector } from '../runtime/arena.js';
import { type Context, childContext } from '../runtime/context.js';
import { LocalSpace, type VectorSpace } from '../runtime/vector-space.js';
import type { HeapCsr } from '../sparse/csr.js';
import { complete, type Steps } from '../steps.js';
import type { Corrector } from './iteration.js';

/** M, from complete or incomplete factors. */
export interface ApproximateInverse
  extends Pick<Corrector, 'symmetric' | 'parameters' | 'hasSingleParts' | 'isProvisional'> {
  /** b and x may be one vector. */
  solve(b: Vector, x: Vector, transposed?: boolean): void;
  solveMany?(bs: readonly Vector[], xs: readonly Vector[], transposed?: boolean): void;
  /** Called just before new values replace it. */
  retire?(): void;
}

/** Factors `csr`, which is `matrix` as it was loaded, and keeps nothing of it. */
export type Inverter = (
  context: Context,
  csr: HeapCsr,
  survey: Survey,
  matrix: SparseMatrix,
) => Steps<ApproximateInverse>;

interface Loaded {
  readonly system: System;
  readonly survey: Survey;
  readonly inverse: ApproximateInverse;
  readonly arena: Arena;
}

/** The corrector of `direct` and `ilu`. Its vectors are f64, as factors magnify rounding errors. */
export class FactoredCorrector implements Corrector {
  readonly precision = 'f64';
  applyMany: Corrector['applyMany'];
  /** The accelerator's vectors outlive each set of values, so their space does too. */
  private space!: VectorSpace;
  private loaded!: Loaded;

  /** It is of use after `load`. */
  constructor(
    private readonly name: string,
    private readonly context: Context,
    private readonly invert: Inverter,
  ) {}

  get system(): System {
    return this.loaded.system;
  }

  get symmetric(): boolean {
    return this.loaded.inverse.symmetric;
  }

  get parameters(): Corrector['parameters'] {
    return this.loaded.inverse.parameters;
  }

  get hasSingleParts(): boolean {
    return this.loaded.inverse.hasSingleParts === true;
  }

  get isProvisional(): boolean {
    return this.loaded.inverse.isProvisional === true;
  }

  apply(r: Vector, e: Vector): void {
    this.loaded.inverse.solve(this.withoutFixedColumns(r, e), e);
  }

  /** The factors leave out the columns of fixed rows, and a second step makes up for that. */
  transposed(matrix: SparseMatrix, context: Context): Corrector {
    const { inverse } = this.loaded;
    const { system } = loadRows(matrix, context);
    const factor = this.system.scale / system.scale;
    const rescale = (e: Vector): void => {
      if (factor !== 1) system.space.copy(e, e, factor);
    };
    const { parameters, hasSingleParts, isProvisional } = this;
    return {
      system,
      precision: 'f64',
      symmetric: false,
      parameters,
      hasSingleParts,
      isProvisional,
      apply(r, e) {
        inverse.solve(r, e, true);
        rescale(e);
      },
      applyMany:
        inverse.solveMany &&
        ((rs, es) => {
          inverse.solveMany?.(rs, es, true);
          es.forEach(rescale);
        }),
    };
  }

  update(operator: Operator): boolean {
    if (asSparse(operator, this.name).size !== this.space.length) return false;
    this.loaded.inverse.retire?.();
    this.loaded.arena.dispose();
    complete(this.load(operator));
    return true;
  }

  *load(operator: Operator): Steps<this> {
    const matrix = asSparse(operator, this.name);
    const context = childContext(this.context);
    this.space ??= new LocalSpace(this.context, matrix.size);
    const { system, csr, survey, release } = loadRows(matrix, context);
    try {
      const inverse = yield* this.invert(context, csr, survey, matrix);
      const { arena } = context;
      this.loaded = {
        system: Object.assign(system, { space: this.space }),
        survey,
        inverse,
        arena,
      };
      this.applyMany =
        inverse.solveMany &&
        ((rs, es) => {
          const sides = rs.map((r, k) => this.withoutFixedColumns(r, es[k]));
          inverse.solveMany?.(sides, es);
        });
      return this;
    } finally {
      release();
    }
  }

  /**
   * The factors leave out the columns of fixed rows, so those unknowns are moved to the right side.
   * Returns that side: `spare`, or r if there are none.
   */
  private withoutFixedColumns(r: Vector, spare: Vector): Vector {
    const { system, survey, arena } = this.loaded;
    const { fixedRows, fixedDiagonal } = survey;
    if (fixedRows.length === 0) return r;
    arena.scoped((scratch) => {
      const known = scratch.zeros('f64', r.length);
      const [residuals, values] = [r.view(), known.view()];
      for (const [k, row] of fixedRows.entries()) {
        values[row] = residuals[row] / (system.scale * fixedDiagonal[k]);
      }
      system.residual(r, known, spare);
      const side = spare.view();
      for (const row of fixedRows) side[row] = residuals[row];
    });
    return spare;
  }
}
