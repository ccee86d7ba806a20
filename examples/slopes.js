// Recovers a surface from noisy measurements of its slopes. There are twice as many slopes as heights, and
// they say nothing of the mean height, so the answer is the best fit with a mean of zero.
import { leastSquares, SparseMatrix } from 'vcycle';
import { writePicture } from './picture.js';

const side = 220;
const size = side * side;
const hidden = Float64Array.from({ length: size }, (_, cell) => {
  const [x, y] = [(cell % side) / side, Math.floor(cell / side) / side];
  const disk = 0.5 - 0.5 * Math.tanh(40 * (Math.hypot(x - 0.35, y - 0.6) - 0.2));
  return disk + Math.exp(-90 * (x - y - 0.35) ** 2) + 0.3 * Math.sin(7 * x * y);
});

// A row for the slope to the right of each cell, and then for the slope above it. The last stay empty.
const builder = SparseMatrix.builder([2 * size, size]);
for (let cell = 0; cell < size; cell++) {
  if (cell % side < side - 1) builder.addBlock([cell], [cell, cell + 1], [-1, 1]);
  if (cell + side < size) builder.addBlock([size + cell], [cell, cell + side], [-1, 1]);
}
const G = builder.build();
const slopes = G.multiply(hidden).map((slope, row) => slope + 0.02 * Math.sin(row * row));

const { x, residual, method } = leastSquares(G, slopes);

const mean = hidden.reduce((sum, value) => sum + value) / size;
const squares = x.reduce((sum, value, cell) => sum + (value + mean - hidden[cell]) ** 2, 0);
console.log(`${method.name} left ${(100 * residual).toFixed(0)}% of the slopes unexplained`);
console.log(`error of a typical height: ${Math.sqrt(squares / size).toFixed(4)}`);
writePicture('slopes.png', [side, side], [hidden, slopes.subarray(0, size), x]);
