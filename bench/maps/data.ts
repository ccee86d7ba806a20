// Iterations of optimisation, machine learning and control.
import {
  dot,
  fill,
  inverse,
  type MapRecipe,
  matrix,
  shrink,
  sum,
  times,
  transposed,
  type Vector,
  vector,
} from './map.js';

/** A rank-3 fit of an 8 × 8 × 8 tensor whose factors are nearly collinear. */
const tensorFitting: MapRecipe = ({ normal }) => {
  const [side, rank] = [8, 3];
  const at = (mode: number, r: number) => (mode * rank + r) * side;
  const column = (x: Vector, mode: number, r: number) => x.subarray(at(mode, r), at(mode, r + 1));
  const cells = Array.from({ length: side ** 3 }, (_, k) =>
    [0, 1, 2].map((mode) => Math.floor(k / side ** mode) % side),
  );
  const model = (x: Vector, [i, j, k]: number[]) =>
    sum(rank, (r) => x[at(0, r) + i] * x[at(1, r) + j] * x[at(2, r) + k]);
  const common = matrix(3, side, normal);
  const truth = vector(
    at(3, 0),
    (i) => common[Math.floor(i / at(1, 0))][i % side] + 0.7 * normal(),
  );
  const tensor = cells.map((cell) => model(truth, cell) + 0.01 * normal());
  return {
    x0: vector(truth.length, normal),
    step(x, next) {
      next.set(x);
      for (const [mode, a, b] of [
        [0, 1, 2],
        [1, 2, 0],
        [2, 0, 1],
      ]) {
        const gram = (m: number, r: number, s: number) =>
          dot(column(next, m, r), column(next, m, s));
        const normalInverse = inverse(matrix(rank, rank, (r, s) => gram(a, r, s) * gram(b, r, s)));
        const right = matrix(side, rank, () => 0);
        cells.forEach((cell, k) => {
          for (let r = 0; r < rank; r++) {
            right[cell[mode]][r] += tensor[k] * next[at(a, r) + cell[a]] * next[at(b, r) + cell[b]];
          }
        });
        for (let r = 0; r < rank; r++)
          fill(column(next, mode, r), (i) => dot(normalInverse[r], right[i]));
      }
    },
    objective: (x) => sum(cells.length, (k) => (tensor[k] - model(x, cells[k])) ** 2),
  };
};

/** De Leeuw's SMACOF: 30 points of a thick sheet, laid out in the plane. */
const multidimensionalScaling: MapRecipe = ({ normal }) => {
  const count = 30;
  const points = matrix(count, 4, (_, axis) => normal() * (axis < 2 ? 1 : 0.3));
  const wanted = matrix(count, count, (i, j) =>
    Math.sqrt(sum(4, (axis) => (points[i][axis] - points[j][axis]) ** 2)),
  );
  const apart = (x: Vector, i: number, j: number) =>
    Math.sqrt((x[i] - x[j]) ** 2 + (x[count + i] - x[count + j]) ** 2);
  return {
    x0: vector(2 * count, normal),
    step(x, next) {
      fill(next, (k) => {
        const i = k % count;
        const pull = (j: number) =>
          i === j ? 0 : (wanted[i][j] / apart(x, i, j)) * (x[k] - x[k - i + j]);
        return sum(count, pull) / count;
      });
    },
    objective: (x) => sum(count, (i) => sum(i, (j) => (apart(x, i, j) - wanted[i][j]) ** 2)),
  };
};

/** Optimal transport between two clouds in a square. The unknowns are one side's potentials. */
const sinkhorn: MapRecipe = ({ uniform }) => {
  const size = 50;
  const [from, to] = [0, 1].map(() => matrix(size, 2, () => uniform()));
  const K = matrix(size, size, (i, j) =>
    Math.exp(-sum(2, (axis) => (from[i][axis] - to[j][axis]) ** 2) / 0.01),
  );
  const columns = transposed(K);
  return {
    x0: new Float64Array(size),
    step(potential, next) {
      const v = times(columns, potential.map(Math.exp)).map((value) => 1 / value);
      fill(next, (i) => -Math.log(dot(K[i], v)));
    },
  };
};

const valueIteration: MapRecipe = ({ uniform }) => {
  const states = 100;
  const target = () => Math.floor(uniform(0, states));
  const action = () => ({ reward: uniform(), targets: [target(), target(), target()] });
  const choices = Array.from({ length: states }, () => [action(), action(), action(), action()]);
  return {
    x0: new Float64Array(states),
    step(value, next) {
      const worth = ({ reward, targets }: ReturnType<typeof action>) =>
        reward + (0.999 * sum(3, (k) => value[targets[k]])) / 3;
      fill(next, (state) => Math.max(...choices[state].map(worth)));
    },
  };
};

const LASSO_SIZE = 80;

/** XᵀX and Xᵀy for 50 noisy samples of a sparse model with correlated features. */
function sparseRegression(normal: () => number): [Vector[], Vector] {
  const shared = vector(50, normal);
  const features = matrix(LASSO_SIZE, 50, (_, i) => (0.5 * shared[i] + normal()) / 7);
  const y = vector(50, (i) => sum(8, (k) => (k - 3.5) * features[10 * k][i]) + 0.05 * normal());
  return [
    matrix(LASSO_SIZE, LASSO_SIZE, (i, j) => dot(features[i], features[j])),
    times(features, y),
  ];
}

const lassoByIsta: MapRecipe = ({ normal }) => {
  const [gram, right] = sparseRegression(normal);
  const length = 1 / Math.max(...gram.map((row) => sum(LASSO_SIZE, (j) => Math.abs(row[j]))));
  return {
    x0: new Float64Array(LASSO_SIZE),
    step(x, next) {
      fill(next, (i) => shrink(x[i] + length * (right[i] - dot(gram[i], x)), 0.05 * length));
    },
  };
};

/** The unknowns are the split variable, and then its multiplier. */
const lassoByAdmm: MapRecipe = ({ normal }) => {
  const [gram, right] = sparseRegression(normal);
  const solver = inverse(matrix(LASSO_SIZE, LASSO_SIZE, (i, j) => gram[i][j] + Number(i === j)));
  return {
    x0: new Float64Array(2 * LASSO_SIZE),
    step(state, next) {
      const u = state.subarray(LASSO_SIZE);
      const x = times(
        solver,
        right.map((value, i) => value + state[i] - u[i]),
      );
      for (let i = 0; i < LASSO_SIZE; i++) {
        next[i] = shrink(x[i] + u[i], 0.05);
        next[LASSO_SIZE + i] = x[i] + u[i] - next[i];
      }
    },
  };
};

/** Chambolle and Pock's method for total-variation denoising. Its error spirals. */
const primalDual: MapRecipe = ({ normal }) => {
  const size = 100;
  const signal = vector(size, (i) => (Math.floor(i / 25) % 2) + 0.2 * normal());
  return {
    x0: new Float64Array(2 * size - 1),
    step(x, next) {
      const dual = (i: number) => (i >= 0 && i < size - 1 ? x[size + i] : 0);
      const ahead = (i: number) => 2 * next[i] - x[i];
      fill(next, (i) =>
        i < size
          ? (x[i] + 0.2 * (signal[i] + dual(i) - dual(i - 1))) / 1.2
          : Math.max(-1, Math.min(1, x[i] + 1.2 * (ahead(i - size + 1) - ahead(i - size)))),
      );
    },
  };
};

/** Every eigenvector is a fixed point, and only the first is wanted. */
const powerMethod: MapRecipe = ({ normal }) => {
  const size = 60;
  const rows = matrix(size, 10 * size, normal);
  const A = matrix(size, size, (i, j) => dot(rows[i], rows[j]) / size);
  return {
    x0: vector(size, () => normal() / Math.sqrt(size)),
    step(x, next) {
      const y = times(A, x);
      const length = Math.sqrt(dot(y, y));
      fill(next, (i) => y[i] / length);
    },
    objective: (x) => -dot(x, times(A, x)) / dot(x, x),
  };
};

/** Links run one way, mostly within groups of 20 pages. */
const pageRank: MapRecipe = ({ uniform }) => {
  const pages = 1000;
  const link = (page: number) =>
    Math.floor(uniform() < 0.98 ? page - (page % 20) + uniform(0, 20) : uniform(0, pages));
  const links = Array.from({ length: pages }, (_, page) => [link(page), link(page), link(page)]);
  return {
    x0: vector(pages, () => 1 / pages),
    step(rank, next) {
      next.fill(0.01 / pages);
      links.forEach((targets, page) => {
        for (const target of targets) next[target] += (0.99 * rank[page]) / 3;
      });
    },
  };
};

/** Lloyd's 24 levels for a density that rises linearly on (0, 1). */
const lloyd: MapRecipe = ({ uniform }) => ({
  x0: vector(24, () => uniform()).sort(),
  step(x, next) {
    const edge = (i: number) => (i === 0 ? 0 : i === x.length ? 1 : (x[i - 1] + x[i]) / 2);
    const centroid = (a: number, b: number) => (2 * (a * a + a * b + b * b)) / (3 * (a + b));
    fill(next, (i) => centroid(edge(i), edge(i + 1)));
  },
});

const gradientDescent: MapRecipe = ({ uniform }) => ({
  x0: vector(10, () => uniform(0, 0.5)),
  step(x, next) {
    const gap = (i: number) => (i >= 0 && i < 9 ? 20 * (x[i + 1] - x[i] ** 2) : 0);
    fill(next, (i) => x[i] - 0.005 * (gap(i - 1) - 2 * x[i] * gap(i) + 2 * (x[i] - 1)));
  },
});

export const DATA: Record<string, MapRecipe> = {
  'Tensor fitting by ALS': tensorFitting,
  'Multidimensional scaling': multidimensionalScaling,
  Sinkhorn: sinkhorn,
  'Value iteration': valueIteration,
  'Lasso by ISTA': lassoByIsta,
  'Lasso by ADMM': lassoByAdmm,
  'Primal-dual denoising': primalDual,
  'Power method': powerMethod,
  PageRank: pageRank,
  "Lloyd's quantiser": lloyd,
  "Descent in Rosenbrock's valley": gradientDescent,
};
