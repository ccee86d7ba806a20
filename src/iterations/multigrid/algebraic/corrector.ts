import type { Operator } from '../../../operators/operator.js';
import { asSparse, type SparseMatrix } from '../../../operators/sparse/matrix.js';
import type { Arena, Vector } from '../../../runtime/arena.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import { samePattern } from '../../../sparse/algebra.js';
import { complete, type Steps } from '../../../steps.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import type { Unknowns } from './hints.js';
import type { AlgebraicSettings } from './rules.js';
import { setUpLevels } from './setup.js';
import { Structure } from './structure.js';

/** A hierarchy that can be built again for new values, under the vectors of a running solver. */
export class AlgebraicCorrector implements Corrector {
  private readonly structure: Structure;
  private arena: Arena;
  private levels!: Corrector;

  constructor(
    private matrix: SparseMatrix,
    private readonly context: SetupContext,
    private readonly settings: AlgebraicSettings,
    private readonly unknowns: Unknowns,
  ) {
    this.structure = new Structure(context.arena, matrix);
    this.arena = context.arena.child();
  }

  /** Builds the first hierarchy. */
  *setUp(): Steps<this> {
    this.levels = yield* this.build();
    // The accelerator's vectors outlive each set of values, so their space does too.
    Object.assign(this.system, { space: new LocalSpace(this.context, this.system.space.length) });
    return this;
  }

  get system() {
    return this.levels.system;
  }

  get precision() {
    return this.levels.precision;
  }

  get symmetric() {
    return this.levels.symmetric;
  }

  get parameters() {
    return this.levels.parameters;
  }

  get hierarchy() {
    return this.levels.hierarchy;
  }

  apply(r: Vector, e: Vector): void {
    this.levels.apply(r, e);
  }

  get transposed() {
    return this.levels.transposed;
  }

  update(operator: Operator): boolean {
    const matrix = asSparse(operator, 'algebraicMultigrid');
    if (!samePattern(matrix, this.matrix)) return false;
    const { precision } = this;
    const { symmetric, space } = this.system;
    this.matrix = matrix;
    this.structure.review(matrix);
    this.arena.dispose();
    this.arena = this.context.arena.child();
    this.levels = complete(this.build());
    const { system } = this;
    // The accelerator and its vectors were made for these.
    const fits = system.space.length === space.length && this.precision === precision;
    Object.assign(system, { space });
    return fits && system.symmetric === symmetric;
  }

  private build(): Steps<Corrector> {
    const { matrix, context, arena, settings, unknowns, structure } = this;
    return setUpLevels(matrix, { ...context, arena }, settings, unknowns, structure);
  }
}
