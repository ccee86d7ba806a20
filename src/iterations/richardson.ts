import { InputError } from '../errors.js';
import type { Operator } from '../operators/operator.js';
import type { SplitMatrix } from '../operators/sparse/sliced.js';
import { LocalSpace } from '../runtime/vector-space.js';
import { setting } from '../terms.js';
import { checkFinite, checkOptions } from '../validation.js';
import { polynomialSweeper, rowNorms } from './diagonal-scaling.js';
import type { Corrector, SetupContext } from './iteration.js';
import { Smoother, type SweepContext, type Sweeper } from './smoother.js';

/** The options of `richardson`. */
export interface RichardsonOptions {
  /** ω in `e = ω r`. Alone it defaults to 1; as a smoother, to what suits the level. */
  damping?: number;
}

/**
 * Richardson's iteration, `e = ω r`. It needs no entries, so it runs on any operator; under CG or
 * GMRES it means no preconditioner.
 */
export function richardson(options: RichardsonOptions = {}): Smoother {
  checkOptions('richardson', options, ['damping']);
  const { damping } = options;
  if (damping !== undefined && checkFinite(setting('richardson', 'damping'), damping) === 0) {
    throw new InputError(`${setting('richardson', 'damping')} must not be 0`);
  }
  return new Richardson(damping);
}

class Richardson extends Smoother {
  readonly name = 'richardson';
  readonly relaxation = undefined;

  constructor(private readonly damping: number | undefined) {
    super();
  }

  override setUp(operator: Operator, context: SetupContext): Corrector {
    const system = operator.load(context);
    // Krylov methods do not notice a factor in M, so by default they get one that cannot overflow.
    const scaleFree = context.accelerator === 'cg' || context.accelerator === 'krylov';
    const damping = this.damping ?? (scaleFree ? system.scale : 1);
    return {
      system,
      precision: 'f64',
      symmetric: true,
      parameters: { damping },
      apply: (r, e) => system.space.copy(r, e, damping / system.scale),
    };
  }

  prepare(matrix: SplitMatrix, context: SweepContext): Sweeper {
    const { norms: weights } = rowNorms(matrix, context);
    const largest = new LocalSpace(context, weights.length).largest(weights) || 1;
    const damping = this.damping ?? (1.6 / largest) * context.scale;
    weights.view().fill(damping / context.scale);
    return polynomialSweeper(matrix, context, weights, { damping });
  }
}
