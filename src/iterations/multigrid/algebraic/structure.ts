import type { Arena } from '../../../runtime/arena.js';
import type { CsrArrays } from '../../../sparse/csr.js';
import type { CoarseLabels, CoarseningName } from './coarsening.js';
import type { Unknowns } from './hints.js';

/** The choices outlive changes of the entries that differ from each other by up to this factor. */
const MOST_DRIFT = 4;
/** Entries count as at least this share of their row's largest, since weak ones decide nothing. */
const FLOOR = 0.02;
/** How many rows are compared. */
const SAMPLES = 4096;

/** The magnitudes of the entries in evenly spaced rows. */
function sampleEntries({ indptr, data }: CsrArrays): Float64Array {
  const rows = indptr.length - 1;
  const stride = Math.ceil(rows / SAMPLES) | 1;
  let length = 0;
  for (let row = 0; row < rows; row += stride) length += indptr[row + 1] - indptr[row];
  const sample = new Float64Array(length);
  for (let row = 0, next = 0; row < rows; row += stride) {
    let floor = 1e-300;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      floor = Math.max(floor, FLOOR * Math.abs(data[k]));
    }
    for (let k = indptr[row]; k < indptr[row + 1]; k++) sample[next++] = Math.abs(data[k]) + floor;
  }
  return sample;
}

/** The largest factor by which a value has grown, over the smallest. */
function drift(before: Float64Array, after: Float64Array): number {
  let least = Infinity;
  let most = 0;
  for (let k = 0; k < before.length; k++) {
    least = Math.min(least, after[k] / before[k]);
    most = Math.max(most, after[k] / before[k]);
  }
  return most / least;
}

export interface Choice extends CoarseLabels {
  readonly coarsening: CoarseningName;
}

/** The coarse unknowns of each level, which a setup for similar values in one pattern takes over. */
export class Structure {
  /** The positions that were found from the matrix, if any. */
  points: Unknowns['points'];
  private readonly choices: Choice[] = [];
  /** A sample of the values for which the choices are made. The user may overwrite the matrix. */
  private origin: Float64Array;

  constructor(
    private readonly arena: Arena,
    matrix: CsrArrays,
  ) {
    this.origin = sampleEntries(matrix);
  }

  at(depth: number): Choice | undefined {
    return this.choices[depth];
  }

  /** Keeps a copy of the next level's choice. */
  add({ coarsening, count, labels }: Choice): void {
    const copy = this.arena.uninitialized('i32', labels.length);
    copy.view().set(labels.view());
    this.choices.push({ coarsening, count, labels: copy });
  }

  forgetFrom(depth: number): void {
    for (const { labels } of this.choices.splice(depth)) this.arena.free(labels);
  }

  /** Forgets all choices if the values have changed so much that other couplings may be strong. */
  review(matrix: CsrArrays): void {
    const sample = sampleEntries(matrix);
    if (drift(this.origin, sample) <= MOST_DRIFT) return;
    this.origin = sample;
    this.points = undefined;
    this.forgetFrom(0);
  }
}
