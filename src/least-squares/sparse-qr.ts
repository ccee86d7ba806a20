// The R of a multifrontal QR factorisation (George and Heath, 1980; Davis, 2011), of a tall matrix with
// a positive diagonal matrix below it. That makes R nonsingular, so no pivoting is needed. Q is not kept.
import { triangularise } from '../dense/householder.js';
import type { CsrArrays } from '../sparse/csr.js';

/** Rows over the same sorted columns, where row i is zero before column i. They are stored by rows. */
interface Trapezoid {
  readonly columns: Int32Array;
  readonly height: number;
  readonly values: Float64Array;
}

/** Rows that wait to be factored together. Its first `pivots` columns will appear in no later row. */
interface Front {
  readonly columns: Int32Array;
  readonly parts: Trapezoid[];
  pivots: number;
}

export class SparseQr {
  /** The rows of R, in order of elimination. */
  private readonly panels: Trapezoid[] = [];
  /** Scratch: each column's place in the front at hand, and the last pivot whose front had it. */
  private readonly places: Int32Array;
  private readonly seen: Int32Array;
  private dense = new Float64Array(0);

  /** The columns are eliminated in their own order. */
  constructor(T: CsrArrays, diagonal: Float64Array) {
    const size = T.shape[1];
    this.places = new Int32Array(size);
    this.seen = new Int32Array(size).fill(-1);
    const rowsAt = rowsByFirstColumn(T);
    const waiting = new Map<number, Front[]>();
    for (let j = 0; j < size; j++) {
      const own = { columns: Int32Array.of(j), height: 1, values: diagonal.subarray(j, j + 1) };
      const front = this.frontFor(j, [own, ...rowsAt(j)], waiting.get(j) ?? []);
      waiting.delete(j);
      const next = front.columns[++front.pivots];
      if (next === undefined) this.factor(front);
      else if (waiting.get(next)?.push(front) === undefined) waiting.set(next, [front]);
    }
  }

  /** z ← (RᵀR)⁻¹ z. */
  solve(z: Float64Array): void {
    for (const { columns, height, values } of this.panels) {
      const width = columns.length;
      for (let i = 0; i < height; i++) {
        const value = z[columns[i]] / values[i * width + i];
        z[columns[i]] = value;
        for (let k = i + 1; k < width; k++) z[columns[k]] -= value * values[i * width + k];
      }
    }
    for (const { columns, height, values } of this.panels.toReversed()) {
      const width = columns.length;
      for (let i = height - 1; i >= 0; i--) {
        let sum = z[columns[i]];
        for (let k = i + 1; k < width; k++) sum -= values[i * width + k] * z[columns[k]];
        z[columns[i]] = sum / values[i * width + i];
      }
    }
  }

  /** The front that takes pivot j: a child that has all its columns already, or else a new one. */
  private frontFor(j: number, rows: Trapezoid[], children: Front[]): Front {
    const { seen } = this;
    const all: number[] = [];
    const gather = (columns: Int32Array, from: number): void => {
      for (let k = from; k < columns.length; k++) {
        if (seen[columns[k]] !== j) all.push(columns[k]);
        seen[columns[k]] = j;
      }
    };
    for (const { columns } of rows) gather(columns, 0);
    for (const { columns, pivots } of children) gather(columns, pivots);
    const front = children.find(
      ({ columns, pivots }) => columns.length - pivots === all.length,
    ) ?? {
      columns: Int32Array.from(all).sort(),
      parts: [],
      pivots: 0,
    };
    for (const row of rows) front.parts.push(row);
    for (const child of children) if (child !== front) front.parts.push(this.factor(child));
    return front;
  }

  /** Keeps the pivots' rows, and returns the rest. */
  private factor({ columns, parts, pivots }: Front): Trapezoid {
    const { places } = this;
    const width = columns.length;
    for (let k = 0; k < width; k++) places[columns[k]] = k;
    // Rows are sorted by their first column, which leaves a staircase of zeros to skip.
    const stairs = new Int32Array(width + 1);
    for (const part of parts)
      for (let i = 0; i < part.height; i++) stairs[places[part.columns[i]] + 1]++;
    for (let k = 0; k < width; k++) stairs[k + 1] += stairs[k];
    const height = stairs[width];
    if (this.dense.length < height * width) this.dense = new Float64Array(2 * height * width);
    const dense = this.dense.fill(0, 0, height * width);
    for (const { columns: own, height: count, values } of parts) {
      for (let i = 0; i < count; i++) {
        const row = stairs[places[own[i]]]++;
        for (let k = i; k < own.length; k++)
          dense[places[own[k]] * height + row] = values[i * own.length + k];
      }
    }
    triangularise(dense, height, stairs.subarray(0, width));
    const cut = (first: number, end: number): Trapezoid => {
      const length = width - first;
      const values = new Float64Array((end - first) * length);
      for (let k = first; k < width; k++) {
        for (let i = first; i < end && i <= k; i++)
          values[(i - first) * length + k - first] = dense[k * height + i];
      }
      return { columns: columns.subarray(first), height: end - first, values };
    };
    this.panels.push(cut(0, pivots));
    return cut(pivots, Math.min(height, width));
  }
}

function rowsByFirstColumn({
  shape,
  indptr,
  indices,
  data,
}: CsrArrays): (column: number) => Trapezoid[] {
  const first = new Int32Array(shape[1]).fill(-1);
  const next = new Int32Array(shape[0]);
  for (let row = shape[0] - 1; row >= 0; row--) {
    if (indptr[row] === indptr[row + 1]) continue;
    next[row] = first[indices[indptr[row]]];
    first[indices[indptr[row]]] = row;
  }
  return (column) => {
    const rows: Trapezoid[] = [];
    for (let row = first[column]; row >= 0; row = next[row]) {
      const [begin, end] = [indptr[row], indptr[row + 1]];
      rows.push({
        columns: indices.subarray(begin, end),
        height: 1,
        values: data.subarray(begin, end),
      });
    }
    return rows;
  };
}
