// The discretisations of ../diffusion-rows.ts, as steps over planes. Masked cells become padding.

import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { FLOW_OPERANDS, Mean, Operation } from '../../../runtime/generated/constants.js';
import { cellCounts, type DiffusionProblem, triple } from '../problem.js';
import { addAtSide, copyFace, unwrap, wrap } from './faces.js';
import type { GridLayout } from './layout.js';
import {
  AXES,
  type Axes,
  axesOf,
  axesWhere,
  diagonalOf,
  includes,
  type Offset,
  stepAlong,
  subsetsOf,
} from './offsets.js';
import { GridArray, type Operand, whole } from './planes.js';
import { type Extremes, Port } from './port.js';
import { Program } from './program.js';
import type { ExactOperator, StoredStencil } from './stored-stencil.js';

/** A state above this is free or fixed, and one above 0 is free. */
const NOT_SOLID = -0.5;

export function hasDiagonal({ reaction, scheme, sides }: DiffusionProblem): boolean {
  return reaction !== 0 || (scheme === 'difference' && sides.flat().includes('dirichlet'));
}

/** Diffusion, held as σ and not as a stencil. See kernels/operators/grid/stencil/flows.ts. */
export class Conductances implements ExactOperator {
  readonly symmetric = true;
  readonly offsets: readonly Offset[];
  private readonly layout: GridLayout;
  private readonly elements: boolean;
  private readonly mean: Mean;
  /** An element's σ is kept at its last corner, which may be just beyond the unknowns. */
  private readonly sigma: GridArray;
  /** The reaction, and the flow from differences to their Dirichlet sides. */
  private readonly diagonal?: GridArray;
  private readonly weights: HeapArray<'f64'>;
  private masking?: Program;

  /** `weights` has the coupling along each offset for σ = 1. */
  constructor(
    private readonly context: Context,
    problem: DiffusionProblem,
    private readonly states: GridArray,
    weights: ReadonlyMap<Offset, number>,
  ) {
    this.layout = states.layout;
    this.elements = problem.scheme === 'element';
    const between = typeof problem.coefficient === 'number' ? Mean.Lesser : Mean.Harmonic;
    this.mean = this.elements ? Mean.Sum : between;
    this.offsets = [...weights.keys()];
    this.weights = context.arena.copyOf('f64', [...weights.values()]);
    this.sigma = GridArray.create(context, this.layout, 'f64', 'zeros');
    if (hasDiagonal(problem))
      this.diagonal = GridArray.create(context, this.layout, 'f64', 'zeros');
  }

  /** Loads the fields times `scale`, and measures them as they were given. The states must be in place. */
  load(problem: DiffusionProblem, scale: number): { coefficient: Extremes; reaction?: Extremes } {
    const { layout, diagonal } = this;
    return this.context.arena.scoped((arena) => {
      const scratch = { arena, team: this.context.team };
      const coefficient = this.loadCoefficient(scratch, problem, scale);
      const reaction =
        diagonal && new Port(scratch, layout).load(problem.reaction, diagonal, scale);
      if (diagonal) this.addSides(problem, diagonal);
      if (problem.mask) this.removeSolids();
      return { coefficient, reaction };
    });
  }

  addFilling(program: Program, target: StoredStencil): Program {
    const { states } = this;
    program.wrap(states);
    for (const color of this.layout.colors) {
      const couplings = this.offsets.map((offset) => target.couplings.get(offset)?.at(color));
      const written = [...couplings, target.rowSum.at(color)];
      const operands = [...written, ...this.flowsOf(color, states)];
      program.step(Operation.Couple, operands, this.mean, written.length);
    }
    return program.call(() => [states, ...target.arrays].forEach(unwrap));
  }

  addProduct(program: Program, out: GridArray, b: GridArray | undefined, x: GridArray): Program {
    for (const color of this.layout.colors) {
      const operands = [out.at(color), b?.at(color), x.at(color), ...this.flowsOf(color, x)];
      program.step(Operation.Flow, operands, this.mean);
    }
    return program;
  }

  /** A colour's state, its diagonal, and its flows to the neighbours in an array. */
  private flowsOf(color: Axes, neighbours: GridArray): (Operand | undefined)[] {
    const operands = [this.states.at(color), this.diagonal?.at(color)];
    this.offsets.forEach((offset, index) => {
      const weight = whole({ pointer: this.weights.at(index), cellBytes: 0 });
      const sigmas = this.placesOf(offset).map((place) => this.sigma.at(color, place));
      const flow = [neighbours.at(color, offset), weight, ...sigmas];
      for (let k = 0; k < FLOW_OPERANDS; k++) operands.push(flow[k]);
    });
    return operands;
  }

  /** Where the σ of a coupling are kept. */
  private placesOf(offset: Offset): Offset[] {
    if (!this.elements) return [0, offset];
    const first = diagonalOf(axesWhere((axis) => stepAlong(offset, axis) > 0));
    return subsetsOf(this.layout.axes & ~axesOf(offset)).map((axes) => first + diagonalOf(axes));
  }

  private loadCoefficient(scratch: Context, problem: DiffusionProblem, scale: number): Extremes {
    const { layout, elements, sigma } = this;
    const origin = triple((axis) => {
      const inset = includes(layout.axes, axis) && problem.sides[axis][0] !== 'dirichlet';
      return layout.origin[axis] + (elements && inset ? 1 : 0);
    });
    const shape = elements ? cellCounts(problem) : problem.shape;
    const extremes = new Port(scratch, { shape, origin }).load(problem.coefficient, sigma, scale);
    for (const axis of AXES) {
      if (!elements || !includes(layout.periodicAxes, axis)) continue;
      const { planes } = sigma;
      const position = layout.origin[axis];
      const last = { planes, position: position + layout.shape[axis] };
      copyFace(layout, 'f64', axis, last, { planes, position });
    }
    wrap(sigma);
    return extremes;
  }

  /** Halves the reaction on elements' Neumann sides, or adds the flow to differences' Dirichlet sides. */
  private addSides({ sides, spacing, dimensions }: DiffusionProblem, diagonal: GridArray): void {
    for (let axis = 0; axis < dimensions; axis++) {
      sides[axis].forEach((side, end) => {
        if (this.elements && side === 'neumann') addAtSide(diagonal, axis, end, -0.5, diagonal);
        if (!this.elements && side === 'dirichlet') {
          addAtSide(diagonal, axis, end, spacing[axis] ** -2, this.sigma);
        }
      });
    }
  }

  private removeSolids(): void {
    const { layout, states, sigma } = this;
    if (!this.masking) {
      this.masking = new Program(this.context, layout, 'f64');
      for (const color of layout.colors) {
        for (const corner of subsetsOf(this.elements ? layout.axes : 0)) {
          const operands = [sigma.at(color), states.at(color, -diagonalOf(corner))];
          this.masking.step(Operation.KeepAbove, operands, NOT_SOLID);
        }
      }
    }
    wrap(states);
    this.masking.run();
    unwrap(states);
  }
}
