// A rank's slab of a diffusion problem, as an ordinary grid with one more layer at each cut. That
// grid's rows and right-hand side are those of the whole problem, except in those two layers.
import { InputError } from '../../errors.js';
import type { Condition, Conditions } from '../../operators/grid/boundary.js';
import { cellsOf, checkMask } from '../../operators/grid/diffusion.js';
import type { DiffusionOptions, Field, Side } from '../../operators/grid/diffusion-options.js';
import { checkField, type Points, sampleField } from '../../operators/grid/field.js';
import { unknownsOf } from '../../operators/grid/known-values.js';
import {
  cellCounts,
  type DiffusionProblem,
  type Geometry,
  gapTo,
  product,
  triple,
} from '../../operators/grid/problem.js';
import { isArray } from '../../validation.js';
import { together } from '../agreement.js';
import type { Communicator } from '../communicator.js';
import { LayerTransfer } from '../layers.js';
import { lengthOf, type Partition, type Range } from '../partition.js';

const AXES = ['x', 'y', 'z'] as const;

type Check = (place: string, field: Field, points: Points) => number | Float64Array;

/** A problem's values, on a slab's window. */
export type SlabFields = Pick<DiffusionProblem, 'coefficient' | 'reaction' | 'mask'>;

export class Slab {
  /** The axis that is cut. */
  readonly axis: number;
  readonly owned: Range;
  /** With the extra layers, which may lie beyond an end of a periodic axis. */
  readonly window: Range;
  readonly layerLength: number;
  readonly wraps: boolean;

  constructor(
    private readonly mpi: Communicator,
    readonly geometry: Geometry,
    readonly layers: Partition,
  ) {
    this.axis = geometry.dimensions - 1;
    this.wraps = geometry.sides[this.axis][0] === 'periodic';
    this.owned = layers.of(mpi.rank);
    this.window = this.windowOf(mpi.rank);
    this.layerLength = product(geometry.shape.slice(0, this.axis));
  }

  /** The slab's part of an array over the window. */
  inner(values: Float64Array): Float64Array {
    const start = (this.owned[0] - this.window[0]) * this.layerLength;
    return values.subarray(start, start + lengthOf(this.owned) * this.layerLength);
  }

  /** The global number of one of the window's unknowns. */
  toGlobal(index: number): number {
    const total = this.layers.total * this.layerLength;
    return (index + this.window[0] * this.layerLength + total) % total;
  }

  /** The slab's own unknowns, at their places in the whole grid. */
  get unknowns(): Points {
    return this.restrict(unknownsOf(this.geometry), this.owned);
  }

  /** The options of the window's grid. All ranks must call it, since arrays need the extra layers. */
  windowOptions(options: DiffusionOptions, conditions: Conditions): DiffusionOptions {
    const { geometry, axis, layers } = this;
    const { coefficient = 1, reaction = 0, mask, fixed } = options;
    const unknowns = unknownsOf(geometry);
    const notNegative: Check = (place, field, points) => checkField(place, field, points, 0);
    const byUnknown = (name: string, field: Field, check: Check) =>
      this.extend(`diffusion: ${name}`, field, check, unknowns, layers, (rank) =>
        this.windowOf(rank),
      );
    const boundary = conditions
      .slice(0, axis + 1)
      .map((pair, side) => [
        AXES[side],
        pair.map((condition, end) => this.sideOf(condition, side, end)),
      ]);
    return {
      ...options,
      shape: [...geometry.shape.slice(0, axis), lengthOf(this.window)],
      boundary: Object.fromEntries(boundary),
      coefficient:
        geometry.scheme === 'element'
          ? this.byCell(coefficient, notNegative)
          : byUnknown('coefficient', coefficient, notNegative),
      reaction: byUnknown('reaction', reaction, notNegative),
      fixed: fixed === undefined ? undefined : byUnknown('fixed', fixed, sampleField),
      mask:
        mask === undefined
          ? undefined
          : (byUnknown('mask', mask, (_, field, points) =>
              Float64Array.from(checkMask(field, points)),
            ) as Float64Array),
    };
  }

  /**
   * The problem on a deeper window, with Neumann sides at its cuts. All ranks must call it. One with
   * no layers passes empty arrays where the others have arrays.
   */
  deepen(fields: SlabFields, windowOf: (rank: number) => Range): DiffusionProblem {
    const { mpi, geometry, axis, layers } = this;
    const fetch = <Values extends Float64Array | Uint8Array>(
      values: Values,
      create: new (length: number) => Values,
      byCell = false,
    ) => {
      const within = (window: Range) => (byCell ? this.cellsIn(window) : window);
      const length = product((byCell ? cellCounts(geometry) : geometry.shape).slice(0, axis));
      const wanted = within(windowOf(mpi.rank));
      const deep = new create(lengthOf(wanted) * length);
      const owners = byCell ? this.cellOwners : layers;
      new LayerTransfer(mpi, owners, (_, rank) => within(windowOf(rank)), length).run(
        { values, first: within(this.window)[0] },
        { values: deep, first: wanted[0] },
      );
      return deep;
    };
    const { coefficient, reaction, mask } = fields;
    const window = windowOf(mpi.rank);
    const sideAt = (end: number) =>
      !this.wraps && window[end] === end * layers.total ? geometry.sides[axis][end] : 'neumann';
    return {
      ...geometry,
      shape: triple((each) => (each === axis ? lengthOf(window) : geometry.shape[each])),
      sides: triple((each) => (each === axis ? [sideAt(0), sideAt(1)] : geometry.sides[each])),
      coefficient:
        typeof coefficient === 'number'
          ? coefficient
          : fetch(coefficient, Float64Array, geometry.scheme === 'element'),
      reaction: typeof reaction === 'number' ? reaction : fetch(reaction, Float64Array),
      mask: mask && fetch(mask, Uint8Array),
    };
  }

  private windowOf(rank: number): Range {
    const [first, end] = this.layers.of(rank);
    if (first === end) return [first, end];
    if (this.wraps) return [first - 1, end + 1];
    return [Math.max(0, first - 1), Math.min(this.layers.total, end + 1)];
  }

  private restrict(points: Points, [first, end]: Range): Points {
    return {
      ...points,
      counts: triple((axis) => (axis === this.axis ? end - first : points.counts[axis])),
      noun: `${points.noun} of this rank's slab`,
      position: (axis, index) => points.position(axis, axis === this.axis ? first + index : index),
    };
  }

  /** A field on each rank's own layers of `points`, and then on the layers that it wants. */
  private extend(
    place: string,
    field: Field,
    check: Check,
    points: Points,
    owners: Partition,
    wanted: (rank: number) => Range,
  ): number | Float64Array {
    const { mpi } = this;
    const own = owners.of(mpi.rank);
    const values = together(mpi, () => check(place, field, this.restrict(points, own)));
    if (typeof values === 'number') return values;
    const layerLength = product(points.counts.slice(0, this.axis));
    const extended = new Float64Array(lengthOf(wanted(mpi.rank)) * layerLength);
    new LayerTransfer(mpi, owners, (_, rank) => wanted(rank), layerLength).run(
      { values, first: own[0] },
      { values: extended, first: wanted(mpi.rank)[0] },
    );
    return extended;
  }

  /** A rank gives the layers of cells that have its layers' numbers, and the last one the rest. */
  private byCell(coefficient: Field, check: Check): number | Float64Array {
    const cells = cellsOf(this.geometry);
    const wanted = (rank: number) => this.cellsIn(this.windowOf(rank));
    return this.extend(
      'diffusion: coefficient',
      coefficient,
      check,
      cells,
      this.cellOwners,
      wanted,
    );
  }

  private get cellOwners(): Partition {
    const count = cellCounts(this.geometry)[this.axis];
    return this.layers.map((start) => (start === this.layers.total ? count : start));
  }

  /** The layers of cells in a window of layers of nodes. */
  private cellsIn([first, end]: Range): Range {
    if (first === end) return [first, end];
    if (this.wraps) return [first, end - 1];
    const shift = Number(this.geometry.sides[this.axis][0] === 'dirichlet');
    const last = end === this.layers.total ? this.cellOwners.total : end - 1 + shift;
    return [first === 0 ? 0 : first + shift, last];
  }

  private sideOf({ kind, data, place }: Condition, axis: number, end: number): Side {
    const withData = (field: Field): Side =>
      kind === 'neumann' ? { type: kind, flux: field } : { type: 'dirichlet', value: field };
    if (axis === this.axis) {
      const edge = end * this.layers.total;
      if (this.wraps || this.window[end] !== edge) return 'neumann';
      return this.owned[end] === edge ? withData(this.shifted(data)) : kind;
    }
    if (kind === 'periodic') return kind;
    if (!isArray(data)) return withData(this.shifted(data));
    const unknowns = unknownsOf(this.geometry);
    const face = {
      ...unknowns,
      counts: triple((other) => (other === axis ? 1 : unknowns.counts[other])),
      noun: 'unknown next to the side',
    };
    return withData(
      this.extend(place, data, checkField, face, this.layers, (rank) => this.windowOf(rank)),
    );
  }

  /** A function of the whole grid's positions, as one of the window's. */
  private shifted(field: Field): Field {
    if (typeof field !== 'function') return field;
    const { axis, window, wraps } = this;
    const { sides, scheme, spacing } = this.geometry;
    const low = wraps || window[0] !== 0 ? 'neumann' : sides[axis][0];
    const offset = window[0] + gapTo(sides[axis][0], scheme) - gapTo(low, scheme);
    const { total } = this.layers;
    return (...point) => {
      // Positions are whole numbers of half spacings, so they get the bits that one process gives.
      const steps = Math.round((2 * point[axis]) / spacing[axis]) / 2 + offset;
      point[axis] = (wraps ? (steps + total) % total : steps) * spacing[axis];
      return field(...point);
    };
  }
}

export function checkSlabs(layers: Partition, { shape, dimensions }: Geometry): void {
  if (layers.total === shape[dimensions - 1]) return;
  throw new InputError(
    `diffusion: the ranks' layers add up to ${layers.total}, but the last axis has ${shape[dimensions - 1]}`,
  );
}
