// Systems from mechanics, flow and electromagnetics on unit cubes, assembled entry by entry.
import { seededRandom } from './helpers.js';
import { buildMatrix, forEachEntry } from './systems.js';

const AXES = [0, 1, 2];

function pointsIn(side) {
  return Array.from({ length: side ** 3 }, (_, k) => [
    k % side,
    Math.floor(k / side) % side,
    Math.floor(k / side ** 2),
  ]);
}

const moved = (point, axis, by = 1) => point.map((value, k) => value + (k === axis ? by : 0));

/** Numbers the keys, in the order in which they are first asked for. */
function numbering() {
  const numbers = new Map();
  const of = (...key) => {
    if (!numbers.has(String(key))) numbers.set(String(key), numbers.size);
    return numbers.get(String(key));
  };
  return Object.assign(of, { count: () => numbers.size });
}

/**
 * Staggered flow in a closed box of side³ cells, with velocities and pressures mixed in one numbering.
 * `drag` adds to the velocities' diagonal, so that with no viscosity it is Darcy flow.
 */
export function stokes(side, { viscosity = 1, drag = 0, wind = 0 } = {}) {
  const number = numbering();
  const entries = [];
  const isFace = (cell, axis) =>
    cell.every((value, k) => value >= (k === axis ? 1 : 0) && value < side);
  for (const cell of pointsIn(side)) {
    for (const axis of AXES.filter((axis) => isFace(cell, axis))) {
      const face = number('face', axis, cell);
      entries.push([face, face, 6 * viscosity + drag + wind]);
      for (const along of AXES) {
        for (const by of [-1, 1].filter((by) => isFace(moved(cell, along, by), axis))) {
          const upwind = along === 0 && by < 0 ? wind : 0;
          entries.push([face, number('face', axis, moved(cell, along, by)), -viscosity - upwind]);
        }
      }
      for (const [by, sign] of [
        [0, 1],
        [-1, -1],
      ]) {
        const pressure = number('cell', moved(cell, axis, by));
        entries.push([face, pressure, sign], [pressure, face, sign]);
      }
    }
  }
  return buildMatrix(number.count(), (add) => {
    for (const entry of entries.filter(([, , value]) => value !== 0)) add(...entry);
  });
}

/** curl curl + `conductivity` on the edges between side³ nodes, with each edge pointing either way at random. */
export function eddyCurrents(side, conductivity = () => 1 / side ** 2) {
  const random = seededRandom(1);
  const number = numbering();
  const nodeOf = ([x, y, z]) => x + side * (y + side * z);
  const points = pointsIn(side);
  const edges = points.flatMap((point) =>
    AXES.filter((axis) => point[axis] + 1 < side).map((axis) => ({ point, axis })),
  );
  for (const { point, axis } of edges) number(point, axis);
  const signs = edges.map(() => (random() < 0.5 ? -1 : 1));
  const A = buildMatrix(edges.length, (add) => {
    edges.forEach(({ point, axis }, edge) => {
      add(edge, edge, conductivity(point));
      const other = (axis + 1) % 3;
      if (point[other] + 1 === side) return;
      const loop = [
        edge,
        number(moved(point, axis), other),
        number(moved(point, other), axis),
        number(point, other),
      ];
      const turn = (k) => signs[loop[k]] * (k < 2 ? 1 : -1);
      for (let p = 0; p < 4; p++)
        for (let q = 0; q < 4; q++) add(loop[p], loop[q], turn(p) * turn(q));
    });
  });
  const gradient = buildMatrix([edges.length, points.length], (add) => {
    edges.forEach(({ point, axis }, edge) => {
      add(edge, nodeOf(point), -signs[edge]);
      add(edge, nodeOf(moved(point, axis)), signs[edge]);
    });
  });
  return { A, gradient, coordinates: points };
}

/** A lattice of round beams with side³ joints, six unknowns each, held along its floor. */
export function spaceFrame(side, spans = [3, 4, 2.5]) {
  const free = pointsIn(side);
  const jointOf = ([x, y, z]) => (z < 0 ? -1 : x + side * (y + side * z));
  const matrix = buildMatrix(6 * free.length, (add) => {
    for (const point of free) {
      for (const axis of AXES.filter((axis) => axis === 2 || point[axis] > 0)) {
        const ends = [jointOf(moved(point, axis, -1)), jointOf(point)];
        const L = spans[axis];
        // Each measure of strain is a list of [end, unknown, weight], with its stiffness.
        const strains = [
          [
            30 / L,
            [
              [0, axis, -1],
              [1, axis, 1],
            ],
          ],
          [
            0.8 / L,
            [
              [0, 3 + axis, -1],
              [1, 3 + axis, 1],
            ],
          ],
        ];
        for (const [shift, turn, sign] of [
          [1, 2, 1],
          [2, 1, -1],
        ]) {
          const [v, theta] = [(axis + shift) % 3, 3 + ((axis + turn) % 3)];
          strains.push([
            12 / L ** 3,
            [
              [0, v, 1],
              [1, v, -1],
              [0, theta, (sign * L) / 2],
              [1, theta, (sign * L) / 2],
            ],
          ]);
          strains.push([
            1 / L,
            [
              [0, theta, -1],
              [1, theta, 1],
            ],
          ]);
        }
        for (const [stiffness, terms] of strains) {
          const live = terms.filter(([end]) => ends[end] >= 0);
          for (const [p, i, u] of live)
            for (const [q, j, w] of live) add(6 * ends[p] + i, 6 * ends[q] + j, stiffness * u * w);
        }
      }
    }
  });
  return {
    matrix,
    coordinates: free.map((point) => point.map((value, axis) => value * spans[axis])),
  };
}

/** The Laplacian of a random graph with hubs, plus `shift` on the diagonal. With `directed`, the links go one way. */
export function network(size, { shift = 0, directed = false } = {}) {
  const random = seededRandom(2);
  return buildMatrix(size, (add) => {
    const link = (i, j) => {
      add(i, i, 1 + shift);
      add(i, j, -1);
    };
    for (let k = 0; k < 5 * size; k++) {
      const [i, j] = [k % size, Math.floor(size * random() ** 3)];
      if (i !== j) link(i, j);
      if (i !== j && !directed) link(j, i);
    }
  });
}

/** One copy of A for each of `count` fields that do not touch, interleaved, with their zeros stored. */
export function uncoupledFields(A, count) {
  return buildMatrix(count * A.size, (add) =>
    forEachEntry(A, (i, j, value) => {
      for (let p = 0; p < count; p++)
        for (let q = 0; q < count; q++) add(count * i + p, count * j + q, p === q ? value : 0);
    }),
  );
}
