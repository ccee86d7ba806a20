// On a triangle mesh of a dome: geodesic distance by the heat method (Crane, Weischedel and Wardetzky,
// 2013), and a conformal map to the plane, by least squares with two pinned vertices (Lévy and others, 2002).
import { SparseMatrix, solveSync } from 'vcycle';
import { createCanvas, writePicture } from './picture.js';

// A square patch of the unit sphere, on which the true distances are known.
const side = 101;
const points = Array.from({ length: side * side }, (_, v) => {
  const [a, b] = [v % side, Math.floor(v / side)].map((k) => Math.tan((2 * k) / (side - 1) - 1));
  return [a, b, 1].map((part) => part / Math.hypot(a, b, 1));
});
const faces = [...points.keys()]
  .filter((v) => v % side < side - 1 && v < side * (side - 1))
  .flatMap((v) => [
    [v, v + 1, v + side + 1],
    [v, v + side + 1, v + side],
  ]);
const dot = (p, q) => p.reduce((sum, part, k) => sum + part * q[k], 0);

// The gradient of a function on the vertices, along two axes in each face's own plane.
const [alongX, alongY] = [0, 1].map(() => SparseMatrix.builder([faces.length, points.length]));
const lumped = new Float64Array(points.length);
const areas = faces.map((face, f) => {
  const [e1, e2] = [1, 2].map((k) =>
    points[face[k]].map((part, axis) => part - points[face[0]][axis]),
  );
  const base = Math.sqrt(dot(e1, e1));
  const x = dot(e1, e2) / base;
  const y = Math.sqrt(dot(e2, e2) - x * x);
  alongX.addBlock([f], face, [-1 / base, 1 / base, 0]);
  alongY.addBlock([f], face, [(x - base) / (base * y), -x / (base * y), 1 / y]);
  for (const v of face) lumped[v] += (base * y) / 6;
  return (base * y) / 2;
});
const [Gx, Gy] = [alongX.build(), alongY.build()];
const [Dx, Dy] = [Gx, Gy].map((G) => G.transposed().times(SparseMatrix.fromDiagonal(areas)));
const laplacian = Dx.times(Gx).plus(Dy.times(Gy));

// Let heat spread for a moment, and integrate the direction in which it flows.
const source = 30 * side + 35;
const impulse = points.map((_, v) => Number(v === source));
const moment = (2 / side) ** 2;
const heat = solveSync(SparseMatrix.fromDiagonal(lumped).plus(laplacian, moment), impulse).x;
const [gx, gy] = [Gx.multiply(heat), Gy.multiply(heat)];
const outward = (g) => g.map((part, f) => -part / Math.hypot(gx[f], gy[f]));
const [fromX, fromY] = [Dx.multiply(outward(gx)), Dy.multiply(outward(gy))];
const divergence = fromX.map((part, v) => part + fromY[v]);
const distance = solveSync(laplacian, divergence, { fixed: { indices: [source] } }).x;
const errors = points.map((p, v) =>
  Math.abs(distance[v] - Math.acos(Math.min(1, dot(p, points[source])))),
);
console.log(`largest error of the distance: ${Math.max(...errors).toFixed(4)}`);

// A map z is conformal where (Gx + i Gy) z = 0. Its energy is a Hermitian matrix.
const energy = { re: laplacian, im: Dx.times(Gy).plus(Dy.times(Gx), -1) };
const pins = { indices: [0, points.length - 1], values: { re: [0.14, 0.86], im: [0.14, 0.86] } };
const z = solveSync(energy, new Float64Array(points.length), { fixed: pins }).x;
const [ux, uy, vx, vy] = [
  Gx.multiply(z.re),
  Gy.multiply(z.re),
  Gx.multiply(z.im),
  Gy.multiply(z.im),
];
const shears = ux.map(
  (_, f) => Math.hypot(ux[f] - vy[f], uy[f] + vx[f]) / Math.hypot(ux[f] + vy[f], uy[f] - vx[f]),
);
console.log(
  `mean distortion of angles: ${(
    dot(shears, areas) /
      dot(
        lumped,
        points.map(() => 1),
      )
  ).toFixed(4)}`,
);

function draw(cornerOf, shade) {
  const canvas = createCanvas(260);
  for (const face of faces) canvas.triangle(face.map(cornerOf), shade);
  return canvas.field;
}
const fromAbove = (v) => [0.5 + 0.55 * points[v][0], 0.5 + 0.55 * points[v][1]];
const rings = (d) => 2.8 - d - (d % 0.15 < 0.02 ? 0.5 : 0);
const squares = (u, v) => 1 + ((Math.floor(12 * u) + Math.floor(12 * v)) & 1);
writePicture(
  'surface.png',
  [260, 260],
  [
    draw((v) => [...fromAbove(v), distance[v]], rings),
    draw((v) => [z.re[v], z.im[v], distance[v]], rings),
    draw((v) => [...fromAbove(v), z.re[v], z.im[v]], squares),
  ],
);
