// What boundary values, fluxes and fixed cells do to the right-hand side and to the solution.
import { InputError } from '../../errors.js';
import { show } from '../../validation.js';
import type { Condition, Conditions } from './boundary.js';
import type { Field } from './diffusion-options.js';
import { type RowSource, rowsOf, stepOf } from './diffusion-rows.js';
import { checkField, entryReader, nameEntry, type Points, valueAt, wordsOf } from './field.js';
import {
  type DiffusionProblem,
  FIXED,
  FREE,
  type Geometry,
  gapTo,
  indicesOf,
  position,
  product,
  share,
  type Triple,
  triple,
} from './problem.js';

export function unknownsOf(geometry: Geometry): Points {
  return {
    dimensions: geometry.dimensions,
    counts: geometry.shape,
    noun: 'unknown',
    position: (axis, index) => position(geometry, axis, index),
  };
}

/** One side of the box, and the layer of unknowns next to it. */
class Face implements Points {
  readonly dimensions: number;
  readonly counts: Triple<number>;
  readonly noun = 'unknown next to the side';
  /** The layer's index along the axis, and the direction that leads out. */
  private readonly layer: number;
  readonly outward: number;

  constructor(
    private readonly geometry: Geometry,
    readonly axis: number,
    private readonly end: number,
  ) {
    this.dimensions = geometry.dimensions;
    this.counts = triple((other) => (other === axis ? 1 : geometry.shape[other]));
    this.layer = end * (geometry.shape[axis] - 1);
    this.outward = 2 * end - 1;
  }

  position(axis: number, index: number): number {
    const { geometry } = this;
    if (axis !== this.axis) return position(geometry, axis, index);
    const gap = gapTo(geometry.sides[axis][this.end], geometry.scheme);
    return position(geometry, axis, this.layer + this.outward * gap);
  }

  /** The grid indices of the unknown next to one point of the face. */
  unknownAt(entry: number): Triple<number> {
    const indices = indicesOf(this.counts, entry);
    return triple((axis) => (axis === this.axis ? this.layer : indices[axis]));
  }

  /** Elements reach one point past the rim of the face, where its values are extrapolated. */
  valueAt(values: Float64Array, indices: Triple<number>): number {
    const { counts } = this;
    const onRim = (axis: number) => indices[axis] < 0 || indices[axis] >= counts[axis];
    const axis = [0, 1, 2].find((axis) => axis !== this.axis && onRim(axis));
    if (axis === undefined) {
      const [i, j, k] = triple((axis) => (axis === this.axis ? 0 : indices[axis]));
      return values[i + counts[0] * (j + counts[1] * k)];
    }
    const inward = (steps: number) => {
      const index = indices[axis] - Math.sign(indices[axis]) * Math.min(steps, counts[axis]);
      return this.valueAt(
        values,
        triple((other) => (other === axis ? index : indices[other])),
      );
    };
    if (this.geometry.sides[axis][0] === 'periodic') return inward(counts[axis]);
    return 2 * inward(1) - inward(2);
  }
}

export class KnownValues {
  /** The fixed and solid cells, and their values. */
  readonly masked: Int32Array;
  private readonly values: Float64Array;
  /** Terms to add to the right-hand side. A row may come more than once. */
  private readonly rows: number[] = [];
  private readonly terms: number[] = [];

  constructor(
    private readonly problem: DiffusionProblem,
    conditions: Conditions,
    fixed: Field,
  ) {
    this.masked = listMasked(problem.mask);
    this.values = new Float64Array(this.masked.length);
    if (fixed !== 0) this.addFixed(fixed);
    conditions.forEach((pair, axis) => {
      pair.forEach((condition, end) => {
        if (condition.data !== 0) this.addSide(condition, new Face(problem, axis, end));
      });
    });
  }

  /** Whether b and x pass unchanged. */
  get isEmpty(): boolean {
    return this.masked.length === 0 && this.rows.length === 0;
  }

  /** Masked rows get 0, so that the size of their values cannot hide the free rows' residual. */
  fold(b: Float64Array, folded: Float64Array): void {
    const { rows, terms } = this;
    folded.set(b);
    for (let n = 0; n < rows.length; n++) folded[rows[n]] += terms[n];
    this.clear(folded);
  }

  clear(x: Float64Array): void {
    const { masked } = this;
    for (let n = 0; n < masked.length; n++) x[masked[n]] = 0;
  }

  restore(x: Float64Array): void {
    const { masked, values } = this;
    for (let n = 0; n < masked.length; n++) x[masked[n]] = values[n];
  }

  private add(row: number, term: number): void {
    const { mask } = this.problem;
    if (term === 0 || (mask && mask[row] !== FREE)) return;
    this.rows.push(row);
    this.terms.push(term);
  }

  /** A is symmetric, so a fixed cell's row holds the column that moves to the right-hand side. */
  private addFixed(fixed: Field): void {
    const { problem, masked, values } = this;
    const place = 'diffusion: fixed';
    const unknowns = unknownsOf(problem);
    const read = entryReader(place, fixed, unknowns);
    const rows = rowsOf(problem);
    for (let n = 0; n < masked.length; n++) {
      if (problem.mask?.[masked[n]] !== FIXED) continue;
      const value = read(masked[n]);
      if (typeof value !== 'number' || !Number.isFinite(value)) {
        throw new InputError(
          `${nameEntry(place, unknowns, masked[n])} is ${show(value)}; a fixed cell needs a finite value`,
        );
      }
      values[n] = value;
      const [i, j, k] = indicesOf(problem.shape, masked[n]);
      rows.moveTo(i, j, k);
      for (const at of rows.places) {
        if (rows.columns[at] >= 0) this.add(rows.columns[at], -rows.weights[at] * value);
      }
    }
  }

  private addSide({ kind, data, place }: Condition, face: Face): void {
    const { problem } = this;
    const values = checkField(place, data, face);
    const rows = rowsOf(problem);
    for (let entry = 0; entry < product(face.counts); entry++) {
      const unknown = face.unknownAt(entry);
      const row = unknown[0] + problem.shape[0] * (unknown[1] + problem.shape[1] * unknown[2]);
      if (kind === 'dirichlet') {
        this.add(row, this.dirichletTerm(rows, face, values, unknown));
      } else {
        const shares = triple((axis) =>
          axis === face.axis ? 1 : share(problem, axis, unknown[axis]),
        );
        this.add(row, (valueAt(values, entry) * product(shares)) / problem.spacing[face.axis]);
      }
    }
  }

  private dirichletTerm(
    rows: RowSource,
    face: Face,
    values: number | Float64Array,
    unknown: Triple<number>,
  ): number {
    const { shape, sides } = this.problem;
    rows.moveTo(...unknown);
    let term = 0;
    for (const place of rows.places) {
      if (stepOf(place, face.axis) !== face.outward || rows.weights[place] === 0) continue;
      const node = triple((axis) => unknown[axis] + stepOf(place, axis));
      // A node on an edge or a corner takes the mean of the sides that meet there.
      const meeting = node.filter(
        (index, axis) => sides[axis][0] !== 'periodic' && (index < 0 || index >= shape[axis]),
      ).length;
      const value = typeof values === 'number' ? values : face.valueAt(values, node);
      term -= (rows.weights[place] * value) / meeting;
    }
    return term;
  }
}

function listMasked(mask: Uint8Array | undefined): Int32Array {
  if (!mask) return new Int32Array(0);
  const words = wordsOf(mask);
  let cells = new Int32Array(1024);
  let count = 0;
  for (let at = 0; at <= words.length; at++) {
    if (at < words.length && words[at] === 0) continue;
    if (count + 4 > cells.length) {
      const full = cells;
      cells = new Int32Array(4 * full.length);
      cells.set(full);
    }
    const end = Math.min(mask.length, 4 * at + 4);
    for (let cell = 4 * at; cell < end; cell++) if (mask[cell] !== FREE) cells[count++] = cell;
  }
  return cells.slice(0, count);
}
