// Finds the positions of a frame's joints from its stiffness matrix. A joint has three shifts and then
// three turns. Turning a beam's far end by θ pulls on its near end as shifting it by d × θ / 2 does,
// where d is the beam. So each beam's block of A gives its length and direction.
import { sampleItems } from '../../../random.js';
import type { HeapCsr } from '../../../sparse/csr.js';

/** A beam's block fits that relation to within this share. Shells do not. */
const MOST_MISFIT = 0.05;
const SAMPLES = 32;

type Point = [number, number, number];

function cross([a, b, c]: Point, [x, y, z]: Point): Point {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

function dot(u: Point, v: Point): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/** The beam from one joint to another, from the three rows of shifts in their block, or undefined. */
function beamOf(rows: Float64Array[]): Point | undefined {
  const shifts = rows.map((row): Point => [row[0], row[1], row[2]]);
  const adjugate = [0, 1, 2].map((k) => cross(shifts[(k + 1) % 3], shifts[(k + 2) % 3]));
  const determinant = dot(shifts[0], adjugate[0]);
  // The shifts' inverse times the turns, which is the matrix of a cross product.
  const entry = (i: number, j: number): number =>
    rows.reduce((sum, row, k) => sum + adjugate[k][i] * row[3 + j], 0) / determinant;
  const pairs = [0, 1, 2].map((k) => [
    entry((k + 2) % 3, (k + 1) % 3),
    entry((k + 1) % 3, (k + 2) % 3),
  ]);
  const beam = pairs.map(([below, above]) => below - above) as Point;
  const misfit = Math.hypot(...pairs.map(([below, above]) => below + above));
  return misfit < MOST_MISFIT * Math.hypot(...beam) ? beam : undefined;
}

/** The positions, interleaved, in nodes of six unknowns. Undefined if A is not a frame's. */
export function findJoints(A: HeapCsr): Float64Array | undefined {
  const [indptr, indices, data] = [A.indptr.view(), A.indices.view(), A.data.view()];
  const joints = A.rows / 6;
  const rows = [0, 1, 2].map(() => new Float64Array(6));
  const beamBetween = (joint: number, other: number): Point | undefined => {
    for (const [axis, values] of rows.entries()) {
      values.fill(0);
      for (let k = indptr[6 * joint + axis]; k < indptr[6 * joint + axis + 1]; k++) {
        const place = indices[k] - 6 * other;
        if (place >= 0 && place < 6) values[place] = data[k];
      }
    }
    return beamOf(rows);
  };
  const neighbours = (joint: number): number[] => {
    const found: number[] = [];
    for (let k = indptr[6 * joint]; k < indptr[6 * joint + 1]; k++) {
      const other = Math.floor(indices[k] / 6);
      if (other !== joint && other !== found.at(-1)) found.push(other);
    }
    return found;
  };
  const fits = sampleItems(joints, SAMPLES).flatMap((joint) =>
    neighbours(joint)
      .slice(0, 8)
      .map((other) => beamBetween(joint, other)),
  );
  if (2 * fits.filter(Boolean).length <= fits.length) return undefined;

  const positions = new Float64Array(3 * joints);
  const isPlaced = new Uint8Array(joints);
  for (let root = 0; root < joints; root++) {
    const queue = isPlaced[root] ? [] : [root];
    isPlaced[root] = 1;
    for (const joint of queue) {
      for (const other of neighbours(joint)) {
        const beam = isPlaced[other] ? undefined : beamBetween(joint, other);
        if (!beam) continue;
        for (let axis = 0; axis < 3; axis++)
          positions[3 * other + axis] = positions[3 * joint + axis] + beam[axis];
        isPlaced[other] = 1;
        queue.push(other);
      }
    }
  }
  return positions;
}
