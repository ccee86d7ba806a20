import type { SplitMatrix } from '../operators/sparse/sliced.js';
import { setting } from '../terms.js';
import { checkOptions, checkPositive } from '../validation.js';
import { invert, polynomialSweeper, rowNorms, vectorFor } from './diagonal-scaling.js';
import { type Relaxation, Smoother, type SweepContext, type Sweeper } from './smoother.js';

/** Where the default damping puts Gershgorin's bound on the spectrum of ω D⁻¹A. */
const TOP_EIGENVALUE = {
  /** Damps the top three quarters of the spectrum evenly: ω is 0.8 for a Laplacian. */
  level: 1.6,
  /** Keeps b1 ≥ -1/3, below which it holds momentum back: ω is 2/3 for a Laplacian. */
  alone: 4 / 3,
};

/** The options of `jacobi`. */
export interface JacobiOptions {
  /** ω in `e = ω D⁻¹ r`. It defaults to 1, or to what suits `nesterov()` or a multigrid level. */
  damping?: number;
}

/** Damped Jacobi, `e = ω D⁻¹ r`, where D is the diagonal. */
export function jacobi(options: JacobiOptions = {}): Smoother {
  checkOptions('jacobi', options, ['damping']);
  if (options.damping !== undefined) checkPositive(setting('jacobi', 'damping'), options.damping);
  return new Jacobi(options.damping);
}

class Jacobi extends Smoother {
  readonly name = 'jacobi';
  readonly relaxation: Relaxation;

  constructor(private readonly damping: number | undefined) {
    super();
    this.relaxation = { kind: 'jacobi', damping };
  }

  prepare(matrix: SplitMatrix, context: SweepContext): Sweeper {
    const damping = this.damping ?? defaultDamping(matrix, context);
    const weights = invert(damping, matrix.diagonal, vectorFor(matrix, context), context.team);
    return polynomialSweeper(matrix, context, weights, { damping });
  }
}

function defaultDamping(matrix: SplitMatrix, context: SweepContext): number {
  const { arena, team, role, suitsMomentum } = context;
  if (role === 'alone' && !suitsMomentum) return 1;
  const top = TOP_EIGENVALUE[role];
  const bound = arena.scoped((scratch) => rowNorms(matrix, { arena: scratch, team }).bound);
  return top / Math.max(top, bound);
}
