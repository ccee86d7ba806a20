import { type Context, childContext } from '../../../runtime/context.js';
import { balancingScale } from '../../system.js';
import { changedLayers, differsOnlyInFields } from '../changes.js';
import type { DiffusionProblem, Geometry, UniformProblem } from '../problem.js';
import { conditionOf, orient } from '../uniform/stencil.js';
import type { Assembly, StencilSource } from './assembly.js';
import { fillBox, loadStates } from './boxes.js';
import { Conductances, hasDiagonal } from './conductances.js';
import { type Cells, GridLayout } from './layout.js';
import {
  AXES,
  type Axes,
  axesOf,
  axesWhere,
  countAxes,
  includes,
  neighboursAlong,
  type Offset,
} from './offsets.js';
import { GridArray } from './planes.js';

/** An entry that is at least this share of the largest is far above the least number of f32. */
const LEAST_SHARE = 1e-24;

function evenedOut(problem: DiffusionProblem, coefficient: number): UniformProblem {
  const reaction = typeof problem.reaction === 'number' ? problem.reaction : 0;
  return { ...problem, scheme: 'difference', coefficient, reaction, mask: undefined };
}

/** What the windows of one grid must share, so that they agree on its scale and precision. */
export interface WholeGrid {
  readonly geometry: Geometry;
  /** The largest coefficient, the smallest that is not zero, and the largest reaction. */
  readonly largest: number;
  readonly smallest: number;
  readonly reaction: number;
}

/** The arrays of an assembly, which outlast a change of its fields. */
interface Holder {
  /** Holds `exact`, and the states if there is no mask. */
  readonly own: Context;
  readonly states: GridArray;
  readonly exact: Conductances;
}

export class DiffusionSource implements StencilSource {
  readonly layout: GridLayout;
  private readonly elements: boolean;
  /** The axes along which something flows: to other unknowns, or to a side. */
  private readonly flowAxes: Axes;
  private readonly weights = new Map<Offset, number>();

  constructor(
    private readonly problem: DiffusionProblem,
    private readonly whole?: WholeGrid,
  ) {
    const { shape, sides, dimensions } = problem;
    const periodic = axesWhere((axis) => sides[axis][0] === 'periodic');
    const long = axesWhere((axis) => shape[axis] > 1);
    this.elements = problem.scheme === 'element';
    this.flowAxes = axesWhere((axis) => axis < dimensions) & (long | ~periodic);
    this.layout = new GridLayout(shape, periodic, this.elements ? this.flowAxes : long);
    for (const offset of neighboursAlong(this.layout.axes)) {
      const weight = this.weightOf(offset);
      if (weight !== 0) this.weights.set(offset, weight);
    }
  }

  get arrays(): number {
    return 1 + this.weights.size / (this.layout.periodicAxes === 0 ? 2 : 1);
  }

  get exactBytes(): number {
    return hasDiagonal(this.problem) ? 20 : 12;
  }

  assemble(context: Context): Assembly {
    const { problem, layout } = this;
    const own = childContext(context);
    const states = GridArray.create(problem.mask ? context : own, layout, 'f32', 'zeros');
    if (!problem.mask) fillBox(own, states, 1);
    return this.loadInto({
      own,
      states,
      exact: new Conductances(own, problem, states, this.weights),
    });
  }

  private loadInto(holder: Holder): Assembly {
    const { problem, whole } = this;
    const { own, states, exact } = holder;
    if (problem.mask) loadStates(own, states, problem.mask);
    const { coefficient, reaction } = exact.load(problem, 1);
    const { largest, smallest } = whole ?? coefficient;
    const finest = Math.min(...problem.spacing.slice(0, problem.dimensions));
    const entry = Math.max(largest / finest ** 2, whole?.reaction ?? reaction?.largest ?? 0);
    const scale = balancingScale(entry);
    if (scale !== 1) exact.load(problem, scale);
    const widest = Math.max(...problem.spacing.slice(0, problem.dimensions));
    const least = Math.min(smallest / widest ** 2, reaction?.smallest ?? Infinity);
    return {
      exact,
      scale,
      largest: entry * scale,
      contrast: largest / smallest,
      mayUnderflow: least < LEAST_SHARE * entry,
      condition: conditionOf(orient(evenedOut({ ...problem, ...whole?.geometry }, largest))),
      states: problem.mask && states,
      mayFloat: this.mayFloat(coefficient.hasZero),
      release: () => own.arena.dispose(),
      change: (source) => {
        if (!(source instanceof DiffusionSource && differsOnlyInFields(problem, source.problem)))
          return undefined;
        const assembly = source.loadInto(holder);
        const changed: Cells =
          assembly.scale === scale ? this.cellsChangedBy(source) : [0, Infinity];
        return { assembly, changed };
      },
    };
  }

  private cellsChangedBy({ problem }: DiffusionSource): Cells {
    const layers = changedLayers(this.problem, problem, this.layout.layerAxis);
    return layers ? this.layout.cellsAround(...layers) : [0, 0];
  }

  /** The coupling along an offset for σ = 1: across one face, or within one element. */
  private weightOf(offset: Offset): number {
    const crossed = axesOf(offset);
    const axes = AXES.filter((axis) => includes(this.elements ? this.flowAxes : crossed, axis));
    if (!this.elements) return axes.length === 1 ? this.problem.spacing[axes[0]] ** -2 : 0;
    let weight = 0;
    for (const axis of axes) {
      const stiffness = (includes(crossed, axis) ? 1 : -1) / this.problem.spacing[axis] ** 2;
      // Each other axis gives a mass of 1/6 if it is crossed, and 2/6 if not.
      weight += stiffness * 2 ** countAxes(this.flowAxes & ~crossed & ~(1 << axis));
    }
    return weight / 6 ** (axes.length - 1);
  }

  private mayFloat(hasZero: boolean): boolean {
    const { reaction, mask, sides } = this.problem;
    if (typeof reaction === 'number' && reaction > 0) return false;
    return hasZero || mask !== undefined || !sides.flat().includes('dirichlet');
  }
}
