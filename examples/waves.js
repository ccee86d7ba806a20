// Waves from a point pass through two slits: the Helmholtz equation -Δu - k² (1 + iσ) u = f, where σ
// grows towards the edges and absorbs them there.
import { diffusion, SparseMatrix, solve } from 'vcycle';
import { writePicture } from './picture.js';

const side = 280;
const k = (2 * Math.PI) / 16;
const cells = Array.from({ length: side * side }, (_, cell) => cell);
const placeOf = (cell) => [cell % side, Math.floor(cell / side)];

const laplacian = diffusion({ shape: [side, side], spacing: 1 }).toSparse();
const losses = cells.map((cell) => {
  const depth = Math.max(
    0,
    ...placeOf(cell).map((at) => Math.abs(at - side / 2) - (side / 2 - 30)),
  );
  return -(k ** 2) * (depth / 30) ** 2;
});
const A = {
  re: laplacian.plus(SparseMatrix.identity(cells.length), -(k ** 2)),
  im: SparseMatrix.fromDiagonal(losses),
};
const wall = cells.filter((cell) => {
  const [x, y] = placeOf(cell);
  return Math.abs(x - 90) < 2 && Math.abs(Math.abs(y - side / 2) - 24) > 6;
});
const source = (side / 2) * side + 42;
const f = cells.map((cell) => Number(cell === source));

const { x: u } = await solve(A, f, { fixed: { indices: wall } });

// All the power that the source gives must be absorbed at the edges.
const magnitude = u.re.map((re, cell) => Math.hypot(re, u.im[cell]));
console.log(`power given: ${u.im[source].toFixed(6)}`);
console.log(
  `power absorbed: ${magnitude.reduce((sum, size, cell) => sum - losses[cell] * size ** 2, 0).toFixed(6)}`,
);

const clip = (field) => field.map((value) => Math.tanh(25 * value));
const panels = [clip(u.re), clip(magnitude)];
for (const panel of panels) for (const cell of wall) panel[cell] = Number.NaN;
writePicture('waves.png', [side, side], panels);
