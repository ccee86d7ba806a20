// Finds the positions of an elastic body's nodes from its stiffness matrix, so that its rotations can be modes.
//
// A rotation about any axis costs no energy, whatever the material and the elements. Summed over the
// axes, that says B x = 0 for the positions x, where B has the block trace(K) I - Kᵀ for each block K
// of A. Apart from shifts, the true shape at any scale is B's only null vector. A few steps of Lanczos
// find it roughly, but the rows next to a support are incomplete and distort it. So those nodes are
// then held where they are, and CG lets the rest settle. Both use multigrid on the matrix of traces,
// which has a ninth of the entries.
import { symmetricEigen } from '../../../dense/symmetric.js';
import type { HeapCopy } from '../../../operators/sparse/snapshot.js';
import { randomVector } from '../../../random.js';
import type { Context } from '../../../runtime/context.js';
import type { HeapCsr } from '../../../sparse/csr.js';
import type { Steps } from '../../../steps.js';
import type { BlockCycle } from '../block-cycle.js';
import { Dilation, type Field } from './dilation.js';

/** With these, beams, slabs and composites take at most a quarter more steps than with their true positions. */
const SMOOTHINGS = 2;
const LANCZOS_STEPS = 8;
const SETTLING_STEPS = 12;
/** The least Ritz value falls to about 0.01 for an elastic body, and stays at 2/3 for uncoupled fields. */
const MOST_ENERGY = 0.2;

function correct(B: Dilation, cycle: BlockCycle, r: Field, z: Field): Field {
  const corrections = B.planes(z);
  for (const [axis, plane] of B.planes(r).entries()) cycle.apply(plane, corrections[axis]);
  return z;
}

/** Random and smooth, with no shift in it. */
function smoothField(B: Dilation, cycle: BlockCycle): Field {
  const field = B.create();
  for (const [axis, plane] of B.planes(field).entries()) {
    plane.view().set(randomVector(plane.length, 1 + axis));
    for (let round = 0; round <= SMOOTHINGS; round++) {
      if (round > 0) cycle.apply(plane, plane);
      const values = plane.view();
      let mean = 0;
      for (let node = 0; node < values.length; node++) mean += values[node] / values.length;
      for (let node = 0; node < values.length; node++) values[node] -= mean;
    }
  }
  B.space.copy(field, field, 1 / (B.space.largest(field) || 1));
  return field;
}

function* lowestMode(B: Dilation, cycle: BlockCycle): Steps<Field | undefined> {
  const { space } = B;
  let [last, u, next] = [B.create(), smoothField(B, cycle), B.create()];
  const [alphas, betas, basis]: [number[], number[], Field[]] = [[], [], []];
  while (basis.length < LANCZOS_STEPS) {
    const z = correct(B, cycle, u, B.create());
    const beta = Math.sqrt(space.dot(u, z));
    if (!(beta > 0 && beta < Infinity)) return undefined;
    for (const field of [u, z]) space.copy(field, field, 1 / beta);
    B.multiply(z, next);
    const alpha = space.dot(z, next);
    space.addAll([-alpha, -beta], [u, last], next);
    [last, u, next] = [u, next, last];
    alphas.push(alpha);
    betas.push(beta);
    basis.push(z);
    yield;
  }
  const { values, vectors } = symmetricEigen(basis.length, (i, j) =>
    i === j ? alphas[i] : i === j + 1 ? betas[i] : 0,
  );
  if (!(Math.abs(values[0]) < MOST_ENERGY)) return undefined;
  space.clear(next);
  space.addAll([...vectors[0]], basis, next);
  return next;
}

/** CG for B x = 0 on the nodes that are not held. */
function* settle(B: Dilation, cycle: BlockCycle, held: readonly number[], x: Field): Steps<void> {
  const { space } = B;
  const [r, z, p, q] = [B.create(), B.create(), B.create(), B.create()];
  const multiply = (field: Field, out: Field): void => {
    B.multiply(field, out);
    for (const plane of B.planes(out).map((part) => part.view()))
      for (const node of held) plane[node] = 0;
  };
  multiply(x, r);
  for (let step = 0, lastRho = Infinity; step < SETTLING_STEPS; step++) {
    const rho = space.dot(r, correct(B, cycle, r, z));
    space.combine(1, z, rho / lastRho, p);
    multiply(p, q);
    const alpha = rho / space.dot(p, q);
    if (!(alpha > 0 && alpha < Infinity)) return;
    space.add(-alpha, p, x);
    space.add(-alpha, q, r);
    lastRho = rho;
    yield;
  }
}

/** The positions, interleaved, for nodes of 2 or 3 unknowns. Undefined if A has no rotations. */
export function* findPositions(
  context: Context,
  A: HeapCsr,
  size: number,
  createCycle: (matrix: HeapCopy) => Steps<BlockCycle>,
): Steps<Float64Array | undefined> {
  const B = new Dilation(context, A, size);
  const free = yield* createCycle(B.traces([]));
  const x = yield* lowestMode(B, free);
  if (!x) return undefined;
  const held = B.findHeld();
  yield* settle(B, held.length > 0 ? yield* createCycle(B.traces(held)) : free, held, x);
  const positions = new Float64Array(A.rows);
  for (const [axis, plane] of B.planes(x)
    .map((part) => part.view())
    .entries()) {
    for (let node = 0; node < plane.length; node++) positions[size * node + axis] = plane[node];
  }
  return positions;
}
