import { DiffusionOperator } from '../../../operators/grid/diffusion-operator.js';
import { isUniform } from '../../../operators/grid/problem.js';
import { HeapGrid } from '../../../operators/grid/uniform/heap-grid.js';
import {
  conditionOf,
  type OrientedStencil,
  orient,
  type UniformStencil,
} from '../../../operators/grid/uniform/stencil.js';
import { UniformSystem } from '../../../operators/grid/uniform/system.js';
import type { Operator } from '../../../operators/operator.js';
import type { Arena, Precision, Vector } from '../../../runtime/arena.js';
import { heap } from '../../../runtime/heap.js';
import { terms } from '../../../terms.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import { Cycle } from '../cycle.js';
import type { Hierarchy } from '../hierarchy.js';
import type { CycleOptions } from '../options.js';
import { coarsenFully } from './coarsening.js';
import type { Design } from './design.js';
import { SingleUnknown, UniformLevel } from './level.js';
import { leastBytes } from './memory.js';
import { planSmoothing } from './smoothing.js';

/**
 * Rounding a smooth correction to f32 leaves a rough residual, of 2⁻²⁴ times the condition number
 * relative to the one that it removes. Beyond this limit that costs cycles, and keeps x from the
 * last digits that a tolerance of 1e-8 then needs.
 */
const F32_CONDITION = 1e8;
/** A cycle from a nonzero x also takes residuals of smooth vectors, with rounded weights. */
const F32_CONDITION_FROM_X = 1e6;

type Options = CycleOptions & { fullMultigrid?: boolean };

/** Undefined for an operator or a smoother that needs stored stencils. */
export function designCycle(
  operator: Operator,
  options: Options,
  context: SetupContext,
): Design | undefined {
  if (!(operator instanceof DiffusionOperator && isUniform(operator.problem))) return undefined;
  return designFor(orient(operator.problem), options, context);
}

export function designFor(
  stencil: OrientedStencil,
  options: Options,
  context: SetupContext,
): Design | undefined {
  const smoothing = planSmoothing(stencil, options, context.accelerator);
  const { cycle: shape = 'v', fullMultigrid } = options;
  const limit = shape === 'v' && !fullMultigrid ? F32_CONDITION : F32_CONDITION_FROM_X;
  const precision = conditionOf(stencil) > limit ? 'f64' : context.precision;
  return smoothing && { stencil, smoothing, shape, precision };
}

/** Two colours do not alternate all the way round a periodic axis of odd length. */
function hasOddCycle({ axes }: UniformStencil): boolean {
  return axes.some(({ count, sides }) => sides[0] === 'periodic' && count > 1 && count % 2 === 1);
}

/** What a corrector can tell from its design alone. */
export abstract class Designed {
  constructor(protected design: Design) {}

  get precision(): Precision {
    return this.design.precision;
  }

  get symmetric(): boolean {
    const { stencil, smoothing, shape } = this.design;
    const { kind, sweeps, symmetric } = smoothing.forLevel(stencil);
    if (sweeps[0] !== sweeps[1] || shape === 'f') return false;
    return kind === 'jacobi' || (symmetric && !coarsenFully(stencil).some(hasOddCycle));
  }

  get parameters(): Corrector['parameters'] {
    const { stencil, smoothing, shape } = this.design;
    const { kind, damping, sweeps } = smoothing.forLevel(stencil);
    return { smoother: kind, damping, sweeps: [...sweeps], cycle: shape };
  }

  get spectrum(): Corrector['spectrum'] {
    return this.design.smoothing.spectrum();
  }
}

/** Geometric multigrid for a constant stencil. */
export class UniformCorrector extends Designed implements Corrector {
  readonly system: UniformSystem;
  readonly start?: (r: Vector, e: Vector) => void;
  private levelArena: Arena;
  private cycle: Cycle;

  constructor(
    private readonly context: SetupContext,
    private readonly options: Options,
    design: Design,
  ) {
    super(design);
    heap().require(
      leastBytes(design, context),
      `${terms.method('geometricMultigrid')} on this grid`,
    );
    this.system = new UniformSystem(context, design.stencil);
    this.levelArena = context.arena.child();
    this.cycle = this.buildCycle();
    if (options.fullMultigrid) this.start = (r, e) => this.cycle.start(r, e);
  }

  get hierarchy(): Hierarchy {
    return this.cycle.hierarchy;
  }

  apply(r: Vector, e: Vector): void {
    this.cycle.apply(r, e);
  }

  /** The levels hold no coefficients, so it is the solver's vectors that are worth keeping. */
  update(operator: Operator): boolean {
    const design = designCycle(operator, this.options, this.context);
    if (design?.precision !== this.precision || !this.system.update(design.stencil)) return false;
    this.design = design;
    this.levelArena.dispose();
    this.levelArena = this.context.arena.child();
    this.cycle = this.buildCycle();
    return true;
  }

  private buildCycle(): Cycle {
    const { stencil, smoothing, shape, precision } = this.design;
    const context = { arena: this.levelArena, team: this.context.team };
    const grids = coarsenFully(stencil).map((level, depth) =>
      depth === 0 ? this.system.grid : new HeapGrid(context.arena, level),
    );
    const levels = grids.slice(1).map((next, depth) => {
      const grid = grids[depth];
      return new UniformLevel(context, precision, grid, next, smoothing.forLevel(grid.stencil));
    });
    return new Cycle(levels, new SingleUnknown(grids[levels.length]), shape);
  }
}
