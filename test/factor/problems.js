// Matrices for the tests of the factorisations, and a dense reference.

import { seededRandom } from '../support/helpers.js';
import { buildMatrix, forEachEntry } from '../support/systems.js';

/** Calls `visit(i, j, axis)` for each pair of neighbours i < j in a grid, and returns its size. */
function forEachLink(shape, visit) {
  const n = shape.reduce((product, side) => product * side, 1);
  for (let i = 0; i < n; i++) {
    for (let axis = 0, step = 1; axis < shape.length; step *= shape[axis++]) {
      if (Math.floor(i / step) % shape[axis] < shape[axis] - 1) visit(i, i + step, axis);
    }
  }
  return n;
}

/** A grid's graph Laplacian with a `shift` on its diagonal, and central differences for a `wind`. */
export function grid(shape, { shift = 0, wind = 0, weight = () => 1 } = {}) {
  const n = forEachLink(shape, () => {});
  return buildMatrix(n, (add) => {
    for (let i = 0; i < n; i++) add(i, i, shift);
    forEachLink(shape, (i, j) => {
      const w = weight(i, j);
      add(i, i, w);
      add(j, j, w);
      add(i, j, wind - w);
      add(j, i, -wind - w);
    });
  });
}

/** Stokes or Oseen flow in a closed box on a staggered grid. The pressure, first, floats. */
export function stokes(shape, { viscosity = 1, wind = 0 } = {}) {
  const faces = [];
  const cells = forEachLink(shape, (i, j, axis) => faces.push([i, j, axis]));
  const numbers = new Map(faces.map(([i, , axis], face) => [3 * i + axis, cells + face]));
  return buildMatrix(cells + faces.length, (add) => {
    faces.forEach(([i, j], face) => {
      const u = cells + face;
      add(u, u, 2 * shape.length * viscosity);
      add(u, i, -1);
      add(i, u, -1);
      add(u, j, 1);
      add(j, u, 1);
    });
    forEachLink(shape, (i, j) => {
      for (let axis = 0; axis < shape.length; axis++) {
        const [u, v] = [numbers.get(3 * i + axis), numbers.get(3 * j + axis)];
        if (u === undefined || v === undefined) continue;
        add(u, v, wind - viscosity);
        add(v, u, -wind - viscosity);
      }
    });
  });
}

/** The curl-curl operator of edge elements on a cube of nodes, plus `mass` on its diagonal. */
export function curlCurl(side, mass) {
  const steps = [1, side, side * side];
  const edges = new Map();
  forEachLink([side, side, side], (i, _, axis) => edges.set(3 * i + axis, edges.size));
  return buildMatrix(edges.size, (add) => {
    for (const [key, edge] of edges) {
      add(edge, edge, mass);
      const [i, a] = [Math.floor(key / 3), key % 3];
      const b = (a + 1) % 3;
      const loop = [key, 3 * (i + steps[a]) + b, 3 * (i + steps[b]) + a, 3 * i + b].map((name) =>
        edges.get(name),
      );
      if (loop[3] === undefined) continue;
      for (const p of [0, 1, 2, 3]) {
        for (const q of [0, 1, 2, 3]) add(loop[p], loop[q], p < 2 === q < 2 ? 1 : -1);
      }
    }
  });
}

export function shuffled(n, seed) {
  const random = seededRandom(seed);
  const keys = Array.from({ length: n }, random);
  return keys.map((_, i) => i).sort((i, j) => keys[i] - keys[j]);
}

export function permuted(A, rows, columns = rows) {
  return buildMatrix(A.size, (add) =>
    forEachEntry(A, (i, j, value) => add(rows[i], columns[j], value)),
  );
}

export function blockDiagonal(...blocks) {
  const n = blocks.reduce((sum, block) => sum + block.size, 0);
  return buildMatrix(n, (add) => {
    let first = 0;
    for (const block of blocks) {
      forEachEntry(block, (i, j, value) => add(first + i, first + j, value));
      first += block.size;
    }
  });
}

export function toDense(A) {
  const rows = Array.from({ length: A.size }, () => new Float64Array(A.size));
  forEachEntry(A, (i, j, value) => {
    rows[i][j] = value;
  });
  return rows;
}

/** Gaussian elimination with partial pivoting. */
export function denseSolve(dense, b) {
  const n = b.length;
  const rows = dense.map((row, i) => [...row, b[i]]);
  for (let p = 0; p < n; p++) {
    for (let i = p + 1; i < n; i++) {
      if (Math.abs(rows[i][p]) > Math.abs(rows[p][p])) [rows[i], rows[p]] = [rows[p], rows[i]];
    }
    for (let i = 0; i < n; i++) {
      const factor = i === p ? 0 : rows[i][p] / rows[p][p];
      for (let j = p; j <= n; j++) rows[i][j] -= factor * rows[p][j];
    }
  }
  return Float64Array.from(rows, (row, i) => row[n] / row[i]);
}
