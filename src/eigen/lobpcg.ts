// LOBPCG (Knyazev, 2001), with a basis that is kept M-orthonormal (Hetmaniuk and Lehoucq, 2006). Each
// step takes the best vectors X in the span of X, its last change P and the preconditioned residuals.
import { symmetricEigen } from '../dense/symmetric.js';
import { combine, dot, norm } from '../dense/vectors.js';
import type { Doubles, Found, Pencil } from './pencil.js';

/** From here on, the pace of the later half of the steps is judged. */
const LEAST_JUDGED_STEPS = 24;
/** It aims this far below the tolerance, so that a last check by other arithmetic agrees. */
const MARGIN = 0.5;

export interface LobpcgLimits {
  readonly maxIterations: number;
  /** It gives up once its pace shows that it needs more steps than this. */
  readonly patience: number;
}

/** A few vectors past the wanted ones keep the last of those from converging slowly. */
export function blockSizeFor(count: number): number {
  return count + Math.max(2, Math.ceil(count / 5));
}

/** Each direction of `moved` that lies outside `kept`, as orthonormal lists of weights. */
function changesOf(kept: readonly Float64Array[], moved: readonly number[]): Float64Array[] {
  const all = [...kept];
  for (const k of moved) {
    const change = kept[k].slice().fill(0, 0, kept.length);
    const before = norm(change);
    for (const other of [...all, ...all]) combine(-dot(other, change), other, 1, change);
    const after = norm(change);
    if (after > 1e-8 * before) all.push(change.map((weight) => weight / after));
  }
  return all.slice(kept.length);
}

export function lobpcg(
  pencil: Pencil,
  precondition: (r: Doubles) => void,
  count: number,
  { maxIterations, patience }: LobpcgLimits,
): Found {
  const starts = Array.from({ length: Math.min(pencil.size, blockSizeFor(count)) }, () =>
    pencil.random(),
  );
  for (const start of starts) precondition(start);
  let { values, vectors: basis } = pencil.rayleighRitz(starts, 0);
  const width = basis.length;
  // The lower triangle of the projection of A on the basis.
  let rows = values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
  const history: number[] = [];
  for (let steps = 0; ; steps++) {
    const scale = pencil.scaleOf(values.slice(0, count));
    const residuals = values.map(() => pencil.take());
    const distances = values.map(
      (value, k) => pencil.residual(basis[k], value, scale, residuals[k]).distance / MARGIN,
    );
    const distance = Math.max(...distances.slice(0, count));
    history.push(Math.min(distance, history.at(-1) ?? Infinity));
    const half = steps >> 1;
    const pace = Math.log(history[half] / history[steps]) / (steps - half);
    const isSlow = steps >= LEAST_JUDGED_STEPS && steps + Math.log(distance) / pace > patience;
    if (!(distance > 1) || steps >= maxIterations || isSlow) {
      pencil.giveBack([...residuals, ...basis.slice(count)]);
      return {
        values: values.slice(0, count),
        vectors: basis.slice(0, count),
        steps,
        isDone: distance <= 1 / MARGIN && width >= count,
      };
    }

    const active = [...values.keys()].filter((k) => distances[k] > 1);
    const known = basis.length;
    pencil.giveBack(residuals.filter((_, k) => !(distances[k] > 1)));
    for (const k of active) {
      precondition(residuals[k]);
      pencil.extend(basis, residuals[k]);
    }
    const all = [...rows, ...pencil.project(basis, known)];
    const small = symmetricEigen(basis.length, (i, j) => all[i][j]);
    const kept = small.vectors.slice(0, width);
    const weights = [...kept, ...changesOf(kept, active)];
    const next = pencil.combine(basis, weights);
    pencil.giveBack(basis);
    basis = next;
    values = small.values.slice(0, width);
    // In the small problem's eigenvectors, the projection is diagonal.
    const turned = weights.map((list) =>
      Float64Array.from(small.vectors, (vector) => dot(vector, list)),
    );
    const images = turned.map((list) => list.map((weight, k) => weight * small.values[k]));
    rows = turned.map((list) => images.map((image) => dot(list, image)));
  }
}
