// A steel frame of five storeys, clamped at its feet: its sway under wind, and its lowest modes.
import { eigenpairs, SparseMatrix, solveSync } from 'vcycle';
import { createCanvas, writePicture } from './picture.js';

const [bays, storeys, span, height, pieces] = [3, 5, 5, 3.5, 8];
const [EA, EI] = [210e9 * 8e-3, 210e9 * 1.5e-4];

// Each node moves in x and y, and turns. Each member is cut into pieces, so that it can bend.
const nodes = [];
const elements = [];
const joint = (bay, storey) => storey * (bays + 1) + bay;
for (let storey = 0; storey <= storeys; storey++) {
  for (let bay = 0; bay <= bays; bay++) nodes.push([bay * span, storey * height]);
}
function addMember(from, to, massPerMetre) {
  for (let k = 1, last = from; k <= pieces; k++) {
    const point = nodes[from].map(
      (start, axis) => start + ((nodes[to][axis] - start) * k) / pieces,
    );
    const next = k === pieces ? to : nodes.push(point) - 1;
    elements.push({ ends: [last, next], massPerMetre });
    last = next;
  }
}
for (let storey = 1; storey <= storeys; storey++) {
  for (let bay = 0; bay <= bays; bay++) {
    addMember(joint(bay, storey - 1), joint(bay, storey), 60);
    if (bay > 0) addMember(joint(bay - 1, storey), joint(bay, storey), 2000);
  }
}

const size = 3 * nodes.length;
const dofsOf = (node) => [3 * node, 3 * node + 1, 3 * node + 2];
const stiffness = SparseMatrix.builder([size, size]);
const masses = new Float64Array(size);
for (const { ends, massPerMetre } of elements) {
  const [dx, dy] = nodes[ends[1]].map((end, axis) => end - nodes[ends[0]][axis]);
  const L = Math.hypot(dx, dy);
  const [c, s] = [dx / L, dy / L];
  // Its strains: the stretch, and the turn of each end against the chord.
  const B = SparseMatrix.from([
    [-c, -s, 0, c, s, 0],
    [-s / L, c / L, 1, s / L, -c / L, 0],
    [-s / L, c / L, 0, s / L, -c / L, 1],
  ]);
  const D = [
    [EA / L, 0, 0],
    [0, (4 * EI) / L, (2 * EI) / L],
    [0, (2 * EI) / L, (4 * EI) / L],
  ];
  const dofs = ends.flatMap(dofsOf);
  stiffness.addBlock(dofs, dofs, B.transposed().times(D).times(B).toDense());
  // The mass is lumped at the nodes, and rotations get none.
  for (const k of [0, 1, 3, 4]) masses[dofs[k]] += (massPerMetre * L) / 2;
}
const K = stiffness.build();
const feet = Array.from({ length: bays + 1 }, (_, bay) => joint(bay, 0));
const fixed = { indices: feet.flatMap(dofsOf) };

const wind = new Float64Array(size);
for (let storey = 1; storey <= storeys; storey++) wind[3 * joint(0, storey)] = 20e3;
const { x } = solveSync(K, wind, { fixed });
const forces = K.multiply(x);
console.log(`sway at the roof: ${(1000 * x[3 * joint(0, storeys)]).toFixed(1)} mm`);
console.log(
  `shear at the feet: ${(feet.reduce((sum, foot) => sum - forces[3 * foot], 0) / 1000).toFixed(3)} kN`,
);

const { values, vectors } = eigenpairs(K, {
  count: 3,
  mass: SparseMatrix.fromDiagonal(masses),
  fixed,
});
for (const [k, value] of values.entries()) {
  console.log(`mode ${k + 1}: ${(Math.sqrt(value) / (2 * Math.PI)).toFixed(3)} Hz`);
}

function draw(u) {
  const canvas = createCanvas(200);
  const largest = Math.max(...nodes.map((_, node) => Math.abs(u[3 * node])));
  for (const [gain, brightness] of [
    [0, 0.25],
    [1.8 / largest, 1],
  ]) {
    const place = (node) =>
      nodes[node].map((at, axis) => (at + gain * u[3 * node + axis] + 3.3 - axis) / 22);
    for (const { ends } of elements) canvas.line(...ends.map(place), brightness);
  }
  return canvas.field;
}
writePicture('frame.png', [200, 200], [x, ...vectors].map(draw));
