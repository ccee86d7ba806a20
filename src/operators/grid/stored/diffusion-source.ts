// The discretisations of ../diffusion-rows.ts, as steps over planes. Masked cells become padding.

import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { kernels } from '../../../runtime/kernels.js';
import { balancingScale } from '../../system.js';
import {
  cellCounts,
  type DiffusionProblem,
  FIXED,
  type Geometry,
  triple,
  type UniformProblem,
} from '../problem.js';
import { conditionOf, orient } from '../uniform/stencil.js';
import { type Assembly, BoxValues, type StencilSource } from './assembly.js';
import { markUnknowns, naturalBox, scatter } from './boxes.js';
import { addAtSide, copyFace, unwrap, wrap } from './faces.js';
import { GridLayout } from './layout.js';
import {
  AXES,
  type Axes,
  axesOf,
  axesWhere,
  countAxes,
  diagonalOf,
  includes,
  neighboursAlong,
  type Offset,
  stepAlong,
  subsetsOf,
} from './offsets.js';
import { GridArray } from './planes.js';
import { Program } from './program.js';
import { StoredStencil } from './stored-stencil.js';

const GRAIN = 32768;
/** A state above this is free or fixed, and one above 0 is free. */
const NOT_SOLID = -0.5;

function evenedOut(problem: DiffusionProblem, coefficient: number): UniformProblem {
  const reaction = typeof problem.reaction === 'number' ? problem.reaction : 0;
  return { ...problem, scheme: 'difference', coefficient, reaction, mask: undefined };
}

export function loadStates(context: Context, layout: GridLayout, mask: Uint8Array): GridArray {
  const { team } = context;
  const states = GridArray.create(context, layout, 'f64', 'zeros');
  context.arena.scoped((arena) => {
    const natural = arena.uninitialized('f64', mask.length);
    const { statesOfMask } = kernels('stencil', 'f64');
    team.run(statesOfMask, mask.length, GRAIN, {
      mask: arena.copyOf('u8', mask),
      states: natural,
    });
    scatter(team, naturalBox(natural, layout.shape, layout.origin), states);
  });
  return states;
}

/** What the windows of one grid must share, so that they agree on its scale and precision. */
export interface WholeGrid {
  readonly geometry: Geometry;
  /** The largest coefficient, the smallest that is not zero, and the largest reaction. */
  readonly largest: number;
  readonly smallest: number;
  readonly reaction: number;
}

export class DiffusionSource implements StencilSource {
  readonly layout: GridLayout;
  private readonly elements: boolean;
  /** The axes along which something flows: to other unknowns, or to a side. */
  private readonly flowAxes: Axes;
  private readonly offsets: readonly Offset[];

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
    this.offsets = neighboursAlong(this.layout.axes).filter(
      (offset) => this.weightOf(offset) !== 0,
    );
  }

  get arrays(): number {
    return 1 + this.offsets.length / (this.layout.periodicAxes === 0 ? 2 : 1);
  }

  assemble(context: Context): Assembly {
    const { problem, layout, whole } = this;
    const stencil = new StoredStencil(context, layout, 'f64', this.offsets, true, 'unwritten');
    const states = problem.mask && loadStates(context, layout, problem.mask);
    return context.arena.scoped((arena) => {
      const scratch = { arena, team: context.team };
      const counts = this.elements ? cellCounts(problem) : problem.shape;
      const coefficient = new BoxValues(scratch, problem.coefficient, counts);
      const reaction = new BoxValues(scratch, problem.reaction, problem.shape);
      const { largest, smallest } = whole ?? coefficient;
      const mayFloat = this.mayFloat(coefficient);
      const finest = Math.min(...problem.spacing.slice(0, problem.dimensions));
      const entry = Math.max(largest / finest ** 2, whole?.reaction ?? reaction.largest);
      const scale = balancingScale(entry);
      const sigma = this.loadCoefficient(scratch, coefficient, scale);
      if (problem.reaction !== 0) reaction.moveTo(stencil.rowSum, scale);
      this.addSides(stencil.rowSum, sigma);
      this.couple(scratch, stencil, sigma, states ?? markUnknowns(scratch, layout, 'f64'));
      return {
        stencil,
        scale,
        largest: entry * scale,
        contrast: largest / smallest,
        condition: conditionOf(orient(evenedOut({ ...problem, ...whole?.geometry }, largest))),
        states,
        mayFloat,
      };
    });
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

  /** An element's σ is kept at its last corner, which may be just beyond the unknowns. */
  private loadCoefficient(context: Context, values: BoxValues, scale: number): GridArray {
    const { layout, elements } = this;
    const sigma = GridArray.create(context, layout, 'f64', 'zeros');
    const first = triple((axis) => {
      const inset = includes(layout.axes, axis) && this.problem.sides[axis][0] !== 'dirichlet';
      return layout.origin[axis] + (elements && inset ? 1 : 0);
    });
    values.moveTo(sigma, scale, first);
    for (const axis of AXES) {
      if (!elements || !includes(layout.periodicAxes, axis)) continue;
      const { planes } = sigma;
      const position = layout.origin[axis];
      const last = { planes, position: position + layout.shape[axis] };
      copyFace(layout, 'f64', axis, last, { planes, position });
    }
    wrap(sigma);
    return sigma;
  }

  /** Halves the reaction on elements' Neumann sides, or adds the flow to differences' Dirichlet sides. */
  private addSides(rowSum: GridArray, sigma: GridArray): void {
    const { sides, spacing, dimensions } = this.problem;
    for (let axis = 0; axis < dimensions; axis++) {
      sides[axis].forEach((side, end) => {
        if (this.elements && side === 'neumann') addAtSide(rowSum, axis, end, -0.5, rowSum);
        if (!this.elements && side === 'dirichlet') {
          addAtSide(rowSum, axis, end, spacing[axis] ** -2, sigma);
        }
      });
    }
  }

  private couple(
    context: Context,
    stencil: StoredStencil,
    sigma: GridArray,
    states: GridArray,
  ): void {
    const { layout, elements } = this;
    const { mask, sides } = this.problem;
    const { rowSum, couplings } = stencil;
    const program = new Program(context, layout, 'f64');
    for (const color of mask ? layout.colors : []) {
      program.step(Operation.KeepAbove, [rowSum.at(color), states.at(color)], 0);
      for (const corner of subsetsOf(elements ? layout.axes : 0)) {
        program.step(
          Operation.KeepAbove,
          [sigma.at(color), states.at(color, -diagonalOf(corner))],
          NOT_SOLID,
        );
      }
    }
    // A coupling that the neighbour stores matters here only if it may lead to a known value.
    const anyKnown = (elements && sides.flat().includes('dirichlet')) || mask?.includes(FIXED);
    const needed = stencil.offsets.filter((offset) => anyKnown || couplings.has(offset));
    for (const color of layout.colors) {
      for (const crossed of subsetsOf(layout.axes)) {
        const offsets = needed.filter((offset) => axesOf(offset) === crossed);
        if (offsets.length === 0) continue;
        const written = [
          ...offsets.map((offset) => couplings.get(offset)?.at(color)),
          rowSum.at(color),
        ];
        const read = offsets.flatMap((offset) => [
          states.at(color, offset),
          ...this.coefficientsOf(offset).map((place) => sigma.at(color, place)),
        ]);
        const operation = elements ? Operation.CoupleElements : Operation.CoupleFaces;
        program.step(
          operation,
          [...written, states.at(color), ...read],
          this.weightOf(offsets[0]),
          written.length,
        );
      }
    }
    wrap(states);
    program.run();
    stencil.arrays.forEach(unwrap);
  }

  /** Where the σ of a coupling are kept. */
  private coefficientsOf(offset: Offset): Offset[] {
    if (!this.elements) return [0, offset];
    const first = diagonalOf(axesWhere((axis) => stepAlong(offset, axis) > 0));
    return subsetsOf(this.layout.axes & ~axesOf(offset)).map((axes) => first + diagonalOf(axes));
  }

  private mayFloat(coefficient: BoxValues): boolean {
    const { reaction, mask, sides } = this.problem;
    if (typeof reaction === 'number' && reaction > 0) return false;
    if (mask || !sides.flat().includes('dirichlet')) return true;
    return coefficient.hasZero;
  }
}
