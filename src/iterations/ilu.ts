import { InputError } from '../errors.js';
import { type Dropping, IncompleteFactors } from '../factor/incomplete.js';
import type { Operator } from '../operators/operator.js';
import type { Ordering } from '../operators/sparse/layout.js';
import type { SplitMatrix } from '../operators/sparse/sliced.js';
import { complete } from '../steps.js';
import { setting, terms } from '../terms.js';
import { checkFinite, checkOptions } from '../validation.js';
import { FactoredCorrector } from './factor-corrector.js';
import { incompleteSweeper } from './incomplete-sweeper.js';
import type { Corrector, SetupContext } from './iteration.js';
import { Smoother, type SweepContext, type Sweeper } from './smoother.js';

/** The options of `ilu`. Either one selects the threshold variant. */
export interface IluOptions {
  /** Entries below this share of their row's size are dropped. From 0 to 1; the default is 0.001. */
  dropTolerance?: number;
  /** The most entries in the factors, as a multiple of the matrix's. At least 1; the default is 10. */
  fill?: number;
}

/**
 * Incomplete LU. With no options it is ILU(0), which keeps the matrix's pattern and order. With
 * options it reorders, and keeps the large entries wherever they arise, which suits indefinite and
 * strongly nonsymmetric matrices. ILU(0) can also be the smoother of algebraic multigrid.
 */
export function ilu(options: IluOptions = {}): Smoother {
  checkOptions('ilu', options, ['dropTolerance', 'fill']);
  if (options.dropTolerance === undefined && options.fill === undefined) return new Ilu(undefined);
  const { dropTolerance = 1e-3, fill = 10 } = options;
  if (checkFinite(setting('ilu', 'dropTolerance'), dropTolerance) < 0 || dropTolerance > 1) {
    throw new InputError(
      `${setting('ilu', 'dropTolerance')} must be from 0 to 1, got ${dropTolerance}`,
    );
  }
  if (checkFinite(setting('ilu', 'fill'), fill) < 1) {
    throw new InputError(
      `${setting('ilu', 'fill')} must be at least 1, got ${fill}; ${terms.iteration('ilu')} keeps the pattern of A`,
    );
  }
  return new Ilu({ dropTolerance, fill });
}

class Ilu extends Smoother {
  readonly name = 'ilu';
  readonly relaxation = undefined;

  constructor(private readonly dropping: Dropping | undefined) {
    super();
  }

  override ordering(): Ordering {
    return 'wavefront';
  }

  prepare(matrix: SplitMatrix, context: SweepContext): Sweeper {
    if (this.dropping)
      throw new InputError(
        `as a smoother, ilu takes no ${terms.option('dropTolerance')} and no ${terms.option('fill')}`,
      );
    return incompleteSweeper(matrix, context, context.role);
  }

  override setUp(operator: Operator, setup: SetupContext): Corrector {
    const { dropping } = this;
    const corrector = new FactoredCorrector(this.name, setup, function* ({ arena }, csr, survey) {
      yield;
      const { symmetric, diagonal } = survey;
      const keepSigns =
        symmetric && !dropping && (diagonal === 'positive' || diagonal === 'negative');
      const factors = new IncompleteFactors(arena, csr, dropping, { symmetric, keepSigns });
      const { nonzeros, shift, repairedPivots } = factors;
      return {
        symmetric: !dropping,
        parameters: {
          ...dropping,
          nonzeros,
          ...(shift > 0 && { shift }),
          ...(repairedPivots > 0 && { repairedPivots }),
        },
        solve: (b, x, transposed) => factors.solve(b, x, transposed),
      };
    });
    return complete(corrector.load(operator));
  }
}
