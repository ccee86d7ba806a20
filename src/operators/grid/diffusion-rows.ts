// The discretisation, a row at a time. It serves `toSparse` and the boundary terms; solves use the
// kernels' own layouts.
import type { CsrArrays } from '../../sparse/csr.js';
import { RowWriter } from '../../sparse/row-writer.js';
import {
  cellCounts,
  type DiffusionProblem,
  FREE,
  gapBeside,
  neighbourTable,
  product,
  SOLID,
  share,
  type Triple,
  triple,
} from './problem.js';

/** The 27 places of a compact stencil are numbered with x fastest. */
const CENTRE = 13;
const PLACE_STRIDES = [1, 3, 9];

/** How far a place of the stencil is from its centre along an axis: -1, 0 or 1. */
export function stepOf(place: number, axis: number): number {
  return (Math.floor(place / PLACE_STRIDES[axis]) % 3) - 1;
}

/** One unknown's stencil at a time, with its couplings to Dirichlet values and fixed cells. */
export abstract class RowSource {
  /** The places that the scheme uses, in ascending order. */
  abstract readonly places: readonly number[];
  readonly weights = new Float64Array(27);
  /** The unknown at each place, or -1 beyond a side. */
  readonly columns = new Int32Array(27);
  private readonly neighbours: Triple<Int32Array>;
  /** For each axis, `gapBeside` before each index and after the last, and `share`. */
  protected readonly gaps: Triple<Float64Array>;
  protected readonly shares: Triple<Float64Array>;

  constructor(protected readonly problem: DiffusionProblem) {
    const { shape, sides } = problem;
    this.neighbours = triple((axis) => neighbourTable(shape[axis], sides[axis][0] === 'periodic'));
    this.gaps = triple((axis) =>
      Float64Array.from({ length: shape[axis] + 1 }, (_, index) =>
        index === 0 ? gapBeside(problem, axis, 0, 0) : gapBeside(problem, axis, index - 1, 1),
      ),
    );
    this.shares = triple((axis) =>
      Float64Array.from({ length: shape[axis] }, (_, index) => share(problem, axis, index)),
    );
  }

  /** The volume that an unknown stands for, over that of the mean cell. Its row is scaled by this. */
  volumeOf(i: number, j: number, k: number): number {
    const { shares } = this;
    return shares[0][i] * shares[1][j] * shares[2][k];
  }

  /** Fills `weights` and `columns` for one unknown. */
  moveTo(i: number, j: number, k: number): void {
    const { problem, places, columns, neighbours } = this;
    const { shape, reaction } = problem;
    for (let n = 0; n < places.length; n++) {
      const place = places[n];
      const x = neighbours[0][3 * i + (place % 3)];
      const y = neighbours[1][3 * j + (((place / 3) | 0) % 3)];
      const z = neighbours[2][3 * k + ((place / 9) | 0)];
      columns[place] = (x | y | z) < 0 ? -1 : x + shape[0] * (y + shape[1] * z);
      this.weights[place] = 0;
    }
    this.addDiffusion(i, j, k);
    const volume = this.volumeOf(i, j, k);
    this.weights[CENTRE] +=
      volume * (typeof reaction === 'number' ? reaction : reaction[columns[CENTRE]]);
  }

  protected abstract addDiffusion(i: number, j: number, k: number): void;

  protected isSolid(place: number): boolean {
    const { mask } = this.problem;
    return mask !== undefined && this.columns[place] >= 0 && mask[this.columns[place]] === SOLID;
  }
}

class DifferenceRows extends RowSource {
  readonly places = placesWithin(this.problem.dimensions, 1);

  protected addDiffusion(i: number, j: number, k: number): void {
    const { dimensions, sides, spacing, grading } = this.problem;
    const own = this.coefficientAt(CENTRE);
    for (let axis = 0; axis < dimensions; axis++) {
      for (let end = 0; end < 2; end++) {
        const place = CENTRE + (2 * end - 1) * PLACE_STRIDES[axis];
        const column = this.columns[place];
        const closed = column < 0 ? sides[axis][end] === 'neumann' : this.isSolid(place);
        if (closed || column === this.columns[CENTRE]) continue;
        const other = column < 0 ? own : this.coefficientAt(place);
        const face = own === other ? own : 2 / (1 / own + 1 / other);
        let weight = face / (spacing[axis] * spacing[axis]);
        if (grading) weight *= this.areaOverGap(i, j, k, axis, end);
        this.weights[place] -= weight;
        this.weights[CENTRE] += weight;
      }
    }
  }

  private areaOverGap(i: number, j: number, k: number, axis: number, end: number): number {
    const { shares, gaps } = this;
    if (axis === 0) return (shares[1][j] * shares[2][k]) / gaps[0][i + end];
    if (axis === 1) return (shares[0][i] * shares[2][k]) / gaps[1][j + end];
    return (shares[0][i] * shares[1][j]) / gaps[2][k + end];
  }

  private coefficientAt(place: number): number {
    const { coefficient } = this.problem;
    return typeof coefficient === 'number' ? coefficient : coefficient[this.columns[place]];
  }
}

class ElementRows extends RowSource {
  readonly places = placesWithin(this.problem.dimensions, 3);
  private readonly cells = cellCounts(this.problem);
  private readonly cornerCount = 2 ** this.problem.dimensions;
  /** What each axis adds to the coupling of two corners of a mean cell, by the bits in which they differ. */
  private readonly couplings = Array.from({ length: this.cornerCount }, (_, corner) =>
    Float64Array.from([0, 1, 2], (axis) => cornerCoupling(this.problem, corner, axis)),
  );
  /** The place of each corner of each cell round the unknown. Corner 0 is the unknown. */
  private readonly cornerPlaces = this.couplings.map((_, cell) =>
    this.couplings.map((_, corner) =>
      PLACE_STRIDES.reduce(
        (place, stride, axis) => place + bit(corner, axis) * (2 * bit(cell, axis) - 1) * stride,
        CENTRE,
      ),
    ),
  );

  protected addDiffusion(i: number, j: number, k: number): void {
    const { problem } = this;
    const { coefficient, mask } = problem;
    const { cells, cornerCount, couplings, weights, gaps } = this;
    for (let cell = 0; cell < cornerCount; cell++) {
      const x = this.cellBeside(0, i, bit(cell, 0));
      const y = this.cellBeside(1, j, bit(cell, 1));
      const z = this.cellBeside(2, k, bit(cell, 2));
      const places = this.cornerPlaces[cell];
      if ((x | y | z) < 0 || (mask && places.some(this.isSolid, this))) continue;
      const sigma =
        typeof coefficient === 'number'
          ? coefficient
          : coefficient[x + cells[0] * (y + cells[1] * z)];
      const width = gaps[0][i + bit(cell, 0)];
      const height = gaps[1][j + bit(cell, 1)];
      const depth = gaps[2][k + bit(cell, 2)];
      const alongX = (height * depth) / width;
      const alongY = (width * depth) / height;
      const alongZ = (width * height) / depth;
      for (let corner = 0; corner < cornerCount; corner++) {
        const parts = couplings[corner];
        weights[places[corner]] +=
          sigma * (parts[0] * alongX + parts[1] * alongY + parts[2] * alongZ);
      }
    }
  }

  /** The cell before (`end` 0) or after (1) an unknown, or -1 beyond a Neumann side. */
  private cellBeside(axis: number, index: number, end: number): number {
    if (axis >= this.problem.dimensions) return 0;
    const low = this.problem.sides[axis][0];
    const cell = index + end - (low === 'dirichlet' ? 0 : 1);
    if (cell < 0 && low === 'periodic') return this.cells[axis] - 1;
    return cell < this.cells[axis] ? cell : -1;
  }
}

function bit(bits: number, axis: number): number {
  return (bits >> axis) & 1;
}

/** The 1D stiffness along an axis times the 1D masses along the others. */
function cornerCoupling(
  { dimensions, spacing }: DiffusionProblem,
  corner: number,
  axis: number,
): number {
  if (axis >= dimensions) return 0;
  let term = (bit(corner, axis) ? -1 : 1) / (spacing[axis] * spacing[axis]);
  for (let other = 0; other < dimensions; other++) {
    if (other !== axis) term /= bit(corner, other) ? 6 : 3;
  }
  return term;
}

/** The places that step along at most `reach` of the grid's axes. */
function placesWithin(dimensions: number, reach: number): number[] {
  return Array.from({ length: 27 }, (_, place) => place).filter((place) => {
    const axes = [0, 1, 2].filter((axis) => stepOf(place, axis) !== 0);
    return axes.length <= reach && axes.every((axis) => axis < dimensions);
  });
}

export function rowsOf(problem: DiffusionProblem): RowSource {
  return problem.scheme === 'element' ? new ElementRows(problem) : new DifferenceRows(problem);
}

/** The matrix, with an identity row and an empty column for each fixed or solid cell. */
export function assemble(problem: DiffusionProblem): CsrArrays {
  const { shape, mask } = problem;
  const size = product(shape);
  const rows = rowsOf(problem);
  const { places, weights, columns } = rows;
  const writer = new RowWriter(size, places.length);
  for (let k = 0, row = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++) {
      for (let i = 0; i < shape[0]; i++, row++, writer.endRow()) {
        if (mask && mask[row] !== FREE) {
          writer.add(row, 1);
          continue;
        }
        rows.moveTo(i, j, k);
        for (let n = 0; n < places.length; n++) {
          const column = columns[places[n]];
          const weight = weights[places[n]];
          const coupled = weight !== 0 && column >= 0 && !(mask && mask[column] !== FREE);
          if (coupled) writer.add(column, weight);
        }
      }
    }
  }
  return writer.finish();
}
