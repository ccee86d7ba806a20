// A soap film on a wavy square wire, by linear elements and Newton's method. It has the least area,
// so div(grad u / √(1 + |grad u|²)) = 0. One solver serves every step.
import { createSolverSync, SparseMatrix } from 'vcycle';
import { writePicture } from './picture.js';

const side = 200;
const [size, h] = [side * side, 1 / (side - 1)];
const wire = (x, y) => 0.15 * Math.cos(2 * Math.PI * x) - 0.1 * Math.sin(3 * Math.PI * y);
const onGrid = (node) => [node % side, Math.floor(node / side)];
const nodes = Array.from({ length: size }, (_, node) => node);
const edge = nodes.filter((node) => onGrid(node).some((k) => k === 0 || k === side - 1));

// Right triangles, with the right angle first, and the gradients of their three hat functions.
const triangles = nodes
  .filter((node) => onGrid(node).every((k) => k < side - 1))
  .flatMap((node) => [
    [node, node + 1, node + side],
    [node + side + 1, node + side, node + 1],
  ]);
const hats = [
  [-1 / h, -1 / h],
  [1 / h, 0],
  [0, 1 / h],
];
const weight = (h * h) / 2;

/** The area of the film u, the force on each node, and the stiffness. */
function assemble(u) {
  const builder = SparseMatrix.builder([size, size]);
  const force = new Float64Array(size);
  let area = 0;
  for (const corners of triangles) {
    const [ux, uy] = [1, 2].map((k) => (u[corners[k]] - u[corners[0]]) / h);
    const stretch = Math.hypot(1, ux, uy);
    const along = hats.map(([px, py]) => (px * ux + py * uy) / stretch);
    const element = hats.map(([px, py], i) =>
      hats.map(([qx, qy], j) => (weight * (px * qx + py * qy - along[i] * along[j])) / stretch),
    );
    builder.addBlock(corners, corners, element);
    for (const i of [0, 1, 2]) force[corners[i]] -= weight * along[i];
    area += weight * stretch;
  }
  return { area, force, stiffness: builder.build() };
}

// The first step, from a flat film, brings the edge to the wire. Later steps leave the edge alone.
const flat = assemble(new Float64Array(size));
const solver = createSolverSync(flat.stiffness, { fixed: { indices: edge } });
const heights = edge.map((node) => wire(...onGrid(node).map((k) => k * h)));
const harmonic = solver.solve(flat.force, { fixed: { values: heights } }).x;

let u = harmonic;
let state = assemble(u);
for (let step = 1, change = Infinity; change > 1e-9 && step <= 20; step++) {
  solver.update(state.stiffness);
  const { x: move } = solver.solve(state.force);
  // Far from the answer, a full step may overshoot.
  const [start, before] = [u, state.area];
  for (let share = 1; share === 1 || state.area > before + 1e-10; share /= 2) {
    u = start.map((value, node) => value + share * move[node]);
    state = assemble(u);
  }
  change = move.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  console.log(`step ${step}: area ${state.area.toFixed(8)}, change ${change.toExponential(0)}`);
}
solver.dispose();

writePicture('soap-film.png', [side, side], [u, u.map((value, node) => value - harmonic[node])]);
