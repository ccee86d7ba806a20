// Near-null-space vectors, or modes. They are stored by unknown, in rows of `stride` doubles.
import { Csr, Doubles, Ints, Optional } from '../../../../common/span';

@unmanaged
export class Modes {
  count: i32;
  stride: i32;
  values: Doubles;
}

/** A mode that keeps less than this of its norm on an aggregate depends on the earlier ones. */
const DEPENDENT: f64 = 1e-9;

/** The product of two modes over the rows `members[first]` to `members[last - 1]`. */
function dot(u: Doubles, v: Doubles, stride: i32, members: Ints, first: i32, last: i32): f64 {
  let sum: f64 = 0;
  for (let k = first; k < last; k++) {
    const place = members[k] * stride;
    sum += u[place] * v[place];
  }
  return sum;
}

/** v ← a u + b v, over the same rows. */
function combine(
  a: f64,
  u: Doubles,
  b: f64,
  v: Doubles,
  stride: i32,
  members: Ints,
  first: i32,
  last: i32,
): void {
  for (let k = first; k < last; k++) {
    const place = members[k] * stride;
    v[place] = a * u[place] + b * v[place];
  }
}

/**
 * Factors each aggregate's rows as Q R, by modified Gram-Schmidt. Q replaces them, and R goes to the
 * aggregate's rows of `coarse`, which is zero. A dependent mode gets a zero column in Q.
 */
export function factorModes(
  begin: i32,
  end: i32,
  aggregates: Csr,
  fine: Modes,
  coarse: Doubles,
): void {
  const { indptr: starts, indices: members } = aggregates;
  const { count: modes, stride, values: basis } = fine;
  for (let aggregate = begin; aggregate < end; aggregate++) {
    const first = starts[aggregate];
    const last = starts[aggregate + 1];
    const factor = coarse.from(aggregate * modes * stride);
    for (let mode = 0; mode < modes; mode++) {
      const v = basis.from(mode);
      const before = sqrt(dot(v, v, stride, members, first, last));
      for (let earlier = 0; earlier < mode; earlier++) {
        const q = basis.from(earlier);
        const overlap = dot(q, v, stride, members, first, last);
        combine(-overlap, q, 1, v, stride, members, first, last);
        factor[earlier * stride + mode] = overlap;
      }
      const norm = sqrt(dot(v, v, stride, members, first, last));
      const independent = norm > DEPENDENT * before;
      combine(0, v, independent ? 1 / norm : 0, v, stride, members, first, last);
      factor[mode * stride + mode] = independent ? norm : 0;
    }
  }
}

/** Writes a vector over `divisor` as one mode. `order` gives each row's place in it. */
export function gatherMode(
  begin: i32,
  end: i32,
  vector: Doubles,
  divisor: f64,
  order: Optional<Ints>,
  stride: i32,
  mode: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    mode[i * stride] = vector[order.exists ? order[i] : i] / divisor;
  }
}

/**
 * Writes the rigid motions of nodes with `size` unknowns into zeros: a translation along each of
 * `dimensions` axes, and then the rotations about the first node. Unknowns after the displacements
 * are angles. With no `points`, `dimensions` is `size` and there are only translations. `order` has
 * each row's old number, in which `count` nodes lay `step` rows apart.
 */
export function rigidModes(
  begin: i32,
  end: i32,
  count: i32,
  size: i32,
  step: i32,
  dimensions: i32,
  points: Optional<Doubles>,
  order: Optional<Ints>,
  modes: Modes,
): void {
  const { stride, values: basis } = modes;
  for (let i = begin; i < end; i++) {
    const unknown = order.exists ? order[i] : i;
    const axis = i % size;
    const row = basis.from(i * stride);
    row[axis] = 1;
    if (!points.exists || axis >= dimensions) continue;
    const point = points.from(((unknown / step) % count) * dimensions);
    const next = (axis + 1) % dimensions;
    const nextOffset = point[next] - points[next];
    if (dimensions === 2) {
      row[2] = axis === 0 ? -nextOffset : nextOffset;
    } else {
      // This axis's component of ω × offset.
      const previous = (axis + 2) % 3;
      row[3 + next] = point[previous] - points[previous];
      row[3 + previous] = -nextOffset;
    }
  }
}
