// Iterations of physics and graphics.
import { dot, fill, type MapRecipe, matrix, neighbours, sum, vector } from './map.js';

const SIDE = 24;

/** At an albedo of 1, the Jacobian is singular at the solution. */
const hEquation: MapRecipe = ({ uniform }) => {
  const size = Math.floor(uniform(30, 50));
  const kernel = matrix(size, size, (i, j) => (i + 0.5) / (i + j + 1) / (2 * size));
  return {
    x0: vector(size, () => 1),
    step(h, next) {
      fill(next, (i) => 1 / (1 - dot(kernel[i], h)));
    },
  };
};

/** Undamped, so its spectrum is symmetric about zero. */
const jacobi: MapRecipe = ({ normal }) => {
  const load = vector(SIDE ** 2, normal);
  return {
    x0: new Float64Array(SIDE ** 2),
    step(u, next) {
      fill(next, (i) => (neighbours(u, SIDE, i) + load[i]) / 4);
    },
  };
};

/** -Δu = λ exp(u), by Jacobi. Above the solution lies another, which is unstable. */
const bratu: MapRecipe = ({ uniform }) => {
  const source = uniform(6, 6.7) / (SIDE + 1) ** 2;
  return {
    x0: vector(SIDE ** 2, () => uniform(0, 0.5)),
    step(u, next) {
      fill(next, (i) => (u[i] + neighbours(u, SIDE, i) + source * Math.exp(u[i])) / 5);
    },
  };
};

/** A membrane pressed onto bumps, by projected Gauss-Seidel. */
const contact: MapRecipe = ({ uniform }) => {
  const floor = vector(SIDE ** 2, () => (uniform() < 0.02 ? uniform(-0.6, 0) : -1));
  return {
    x0: new Float64Array(SIDE ** 2),
    step(u, next) {
      next.set(u);
      fill(next, (i) => Math.max(floor[i], (neighbours(next, SIDE, i) - 0.03) / 4));
    },
  };
};

/** One implicit step of a net of springs held at two corners, by Jacobi on projective dynamics. */
const cloth: MapRecipe = ({ normal }) => {
  const [side, inertia] = [10, 0.02];
  const rest = (k: number) => [Math.floor(k / 3) % side, Math.floor(k / 3 / side), 0][k % 3];
  const free = vector(3 * side ** 2, (k) => rest(k) + 0.1 * normal() + [0, 1, -2][k % 3]);
  const springsOf = (node: number) =>
    [
      node - side,
      node + side,
      node % side ? node - 1 : -1,
      (node + 1) % side ? node + 1 : -1,
    ].filter((other) => other >= 0 && other < side ** 2);
  const springs = Array.from({ length: side ** 2 }, (_, node) => springsOf(node));
  return {
    x0: free,
    step(x, next) {
      fill(next, (k) => {
        const [node, axis] = [Math.floor(k / 3), k % 3];
        if (node === 0 || node === side - 1) return rest(k);
        let pull = inertia * free[k];
        for (const other of springs[node]) {
          const length = Math.sqrt(sum(3, (a) => (x[3 * node + a] - x[3 * other + a]) ** 2));
          pull += x[3 * other + axis] + (x[k] - x[3 * other + axis]) / length;
        }
        return pull / (inertia + springs[node].length);
      });
    },
  };
};

/** Just below the critical temperature. Zero magnetisation is an unstable fixed point. */
const meanFieldMagnet: MapRecipe = ({ uniform }) => {
  const [side, coupling] = [12, 0.265];
  const entropy = (p: number) => -p * Math.log(p) - (1 - p) * Math.log(1 - p);
  return {
    x0: vector(side ** 2, () => uniform(-0.5, 0.5)),
    step(m, next) {
      next.set(m);
      fill(next, (i) => Math.tanh(coupling * neighbours(next, side, i)));
    },
    objective: (m) =>
      -sum(
        m.length,
        (i) => (coupling * m[i] * neighbours(m, side, i)) / 2 + entropy((1 + m[i]) / 2),
      ),
  };
};

/** Neutrons in a thick slab that scatters 99% of them, in two directions. */
const sourceIteration: MapRecipe = ({ uniform }) => {
  const cells = 100;
  const passing = vector(cells, () => Math.exp(-uniform(0.2, 1)));
  return {
    x0: new Float64Array(cells),
    step(flux, next) {
      next.fill(0);
      for (const forwards of [true, false]) {
        for (let k = 0, beam = 0; k < cells; k++) {
          const i = forwards ? k : cells - 1 - k;
          const leaving = passing[i] * beam + (1 - passing[i]) * (0.99 * flux[i] + Number(i < 30));
          next[i] += (beam + leaving) / 4;
          beam = leaving;
        }
      }
    },
  };
};

/** Explicit steps towards the steady state of a flow round a ring. Its eigenvalues lie on a circle. */
const advection: MapRecipe = ({ uniform }) => {
  const source = vector(40, () => uniform());
  return {
    x0: new Float64Array(40),
    step(u, next) {
      fill(next, (i) => 0.49 * u[i] + 0.5 * u[(i + 39) % 40] + source[i]);
    },
  };
};

export const PHYSICS: Record<string, MapRecipe> = {
  "Chandrasekhar's H-equation": hEquation,
  'Jacobi for Poisson': jacobi,
  "Bratu's problem": bratu,
  'Contact by Gauss-Seidel': contact,
  Cloth: cloth,
  'Mean-field magnet': meanFieldMagnet,
  'Neutron source iteration': sourceIteration,
  'Advection round a ring': advection,
};
