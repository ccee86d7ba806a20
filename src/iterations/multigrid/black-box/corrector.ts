import { InputError } from '../../../errors.js';
import { DiffusionOperator } from '../../../operators/grid/diffusion-operator.js';
import { StencilOperator } from '../../../operators/grid/stencil.js';
import { nameZeroDiagonal } from '../../../operators/grid/stencil-problem.js';
import type { StencilSource } from '../../../operators/grid/stored/assembly.js';
import { sourceOfDiffusion } from '../../../operators/grid/stored/graded-source.js';
import type { Axes } from '../../../operators/grid/stored/offsets.js';
import { StoredSystem } from '../../../operators/grid/stored/system.js';
import { WeightsSource } from '../../../operators/grid/stored/weights-source.js';
import type { Operator } from '../../../operators/operator.js';
import type { Arena, Precision, Vector } from '../../../runtime/arena.js';
import { childContext } from '../../../runtime/context.js';
import { heap } from '../../../runtime/heap.js';
import { terms } from '../../../terms.js';
import type { Corrector, SetupContext } from '../../iteration.js';
import { Cycle } from '../cycle.js';
import { Hierarchy } from '../hierarchy.js';
import type { CycleOptions } from '../options.js';
import { finestStencil } from './level-stencil.js';
import { GridLevels } from './levels.js';
import { chooseRule, describeCycle, type LevelRule } from './rule.js';

/** All that depends on the operator's values. */
interface Built {
  readonly arena: Arena;
  readonly levels: GridLevels;
  readonly isLasting: boolean;
  readonly cycle: Cycle;
  readonly hierarchy: Hierarchy;
  readonly tail: Corrector['parameters'];
}

/** Multigrid with Galerkin coarsening on a grid with stored coefficients. */
export class StoredMultigrid implements Corrector {
  readonly system: StoredSystem;
  readonly precision: Precision;
  readonly symmetric: boolean;
  readonly start?: Corrector['start'];
  private readonly ruleWith: (lineAxes: Axes) => LevelRule;
  private built: Built;

  /** `place` names the method in messages. */
  constructor(
    place: string,
    operator: Operator,
    private readonly context: SetupContext,
    interpolation: LevelRule['interpolation'],
    private readonly options: CycleOptions & { readonly fullMultigrid?: boolean },
  ) {
    const source = sourceOf(operator);
    if (typeof source === 'string') throw new InputError(`${terms.method(place)} ${source}`);
    this.ruleWith = (lines) => chooseRule(place, interpolation, options, context, lines);
    this.symmetric = describeCycle(this.ruleWith(0), options).symmetric;
    heap().require(leastBytes(source), `${terms.method(place)} on this grid`);
    this.system = new StoredSystem(source, context, context.precision);
    this.precision = this.system.precision;
    this.built = this.build(false, source.lineAxes);
    if (options.fullMultigrid) this.start = (r, e) => this.built.cycle.start(r, e);
  }

  get hierarchy(): Hierarchy {
    return this.built.hierarchy;
  }

  get parameters(): Corrector['parameters'] {
    return {
      ...describeCycle(this.built.levels.rule, this.options).parameters,
      ...this.built.tail,
    };
  }

  apply(r: Vector, e: Vector): void {
    this.built.cycle.apply(r, e);
  }

  /** The first update builds all anew and keeps its scratch, so that later ones can rerun parts of it. */
  update(operator: Operator): boolean {
    const { system } = this;
    const source = sourceOf(operator);
    if (typeof source === 'string' || !source.layout.equals(system.layout)) return false;
    const { arena, levels, isLasting } = this.built;
    const changed = isLasting ? system.change(source) : undefined;
    if (!changed) {
      arena.dispose();
      system.load(source, this.precision);
    }
    if (system.precision !== this.precision) return false;
    if (!changed) this.built = this.build(system.assembly.change !== undefined, source.lineAxes);
    else if (changed[0] < changed[1]) {
      levels.update(changed);
      this.built = { ...this.built, ...this.cycleOn(levels) };
    }
    return true;
  }

  private build(isLasting: boolean, lineAxes: Axes = 0): Built {
    const { system, precision } = this;
    const rule = this.ruleWith(lineAxes);
    const arena = this.context.arena.child();
    const context = { ...this.context, arena, precision };
    const top = childContext(context);
    const stencil = finestStencil(top, system, precision);
    const levels = new GridLevels(context, top, stencil, rule, system.layout.unknowns, isLasting);
    if (rule.lines && levels.tail.method === 'algebraic' && levels.levels.length === 1) {
      // Among many small obstacles, algebraic multigrid does better without a level of lines above it.
      arena.dispose();
      return this.build(isLasting);
    }
    return { arena, levels, isLasting, ...this.cycleOn(levels) };
  }

  private cycleOn({
    levels,
    tail: { summaries, method, solve },
  }: GridLevels): Pick<Built, 'cycle' | 'hierarchy' | 'tail'> {
    return {
      cycle: new Cycle(levels, { summary: summaries[0], solve }, this.options.cycle ?? 'v'),
      hierarchy: new Hierarchy([...levels.map((level) => level.summary), ...summaries]),
      tail: method === 'algebraic' ? { algebraicFrom: levels.length } : {},
    };
  }
}

/** The operator as a compact stencil, or why this method cannot take it. */
function sourceOf(operator: Operator): StencilSource | string {
  if (operator instanceof DiffusionOperator) return sourceOfDiffusion(operator.problem);
  if (!(operator instanceof StencilOperator)) {
    return 'needs a grid from diffusion() or stencil(); for a matrix, use algebraicMultigrid()';
  }
  const zero = nameZeroDiagonal(operator.problem);
  if (!zero) return new WeightsSource(operator.problem);
  return `divides by the centre weight, which is 0 in ${zero}; use ${terms.iteration('direct')}, or ${terms.nameNoIteration}`;
}

/**
 * The exact operator and its stencil in f32, the finest level's other arrays, the solver's vectors, and the coarser
 * levels. The last are an estimate, since their stencils are not known yet.
 */
function leastBytes({ layout, arrays, exactBytes }: StencilSource): number {
  return (exactBytes + 4 * arrays + 16 + 28 + 12) * layout.length;
}
