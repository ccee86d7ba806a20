// EM and MM algorithms. Outside their domains they give NaN, as real ones do.
import {
  dot,
  fill,
  inverse,
  type MapRecipe,
  matrix,
  sum,
  times,
  transposed,
  vector,
} from './map.js';

/** Days with 0 to 9 death notices, from Hasselblad, J. Amer. Statist. Assoc. 64 (1969). */
const DAYS = [162, 267, 271, 185, 111, 61, 27, 8, 3, 1];

const poissonMixture: MapRecipe = ({ uniform }) => {
  const density = (mean: number, k: number) => Math.exp(k * Math.log(mean) - mean);
  const total = (term: (k: number) => number) => sum(DAYS.length, (k) => DAYS[k] * term(k));
  return {
    x0: Float64Array.of(uniform(0.05, 0.95), uniform(0, 6), uniform(0, 6)),
    step([p, a, b], next) {
      const share = (k: number) => 1 / (1 + ((1 - p) * density(b, k)) / (p * density(a, k)));
      const [first, all] = [total(share), total(() => 1)];
      next[0] = first / all;
      next[1] = total((k) => k * share(k)) / first;
      next[2] = total((k) => k * (1 - share(k))) / (all - first);
    },
    objective: ([p, a, b]) => -total((k) => Math.log(p * density(a, k) + (1 - p) * density(b, k))),
  };
};

const normalMixture: MapRecipe = ({ uniform, normal }) => {
  const data = vector(400, (i) => (i % 5 < 2 ? normal() : 1.8 + 1.3 * normal()));
  const density = (y: number, mean: number, variance: number) =>
    Math.exp(-((y - mean) ** 2) / (2 * variance)) / Math.sqrt(variance);
  const moments = (weights: Float64Array) => {
    const total = sum(data.length, (i) => weights[i]);
    const mean = dot(weights, data) / total;
    return [total, mean, sum(data.length, (i) => weights[i] * (data[i] - mean) ** 2) / total];
  };
  return {
    x0: Float64Array.of(
      uniform(0.2, 0.8),
      uniform(-1, 1),
      uniform(1, 3),
      uniform(1, 3),
      uniform(1, 3),
    ),
    step([p, m, v, n, w], next) {
      const shares = data.map(
        (y) => 1 / (1 + ((1 - p) * density(y, n, w)) / (p * density(y, m, v))),
      );
      const [first, second] = [moments(shares), moments(shares.map((share) => 1 - share))];
      next.set([first[0] / data.length, first[1], first[2], second[1], second[2]]);
    },
    objective: ([p, m, v, n, w]) =>
      -sum(data.length, (i) =>
        Math.log(p * density(data[i], m, v) + (1 - p) * density(data[i], n, w)),
      ),
  };
};

/** One factor behind 12 variables. The unknowns are their loadings, and then their own variances. */
const factorAnalysis: MapRecipe = ({ uniform, normal }) => {
  const size = 12;
  const truth = vector(size, () => uniform(1, 4));
  const factors = vector(200, normal);
  const data = matrix(size, factors.length, (i, k) => truth[i] * factors[k] + normal());
  const S = matrix(size, size, (i, j) => dot(data[i], data[j]) / factors.length);
  return {
    x0: vector(2 * size, () => uniform(0.5, 1.5)),
    step(x, next) {
      const loadings = x.subarray(0, size);
      const scaled = vector(size, (i) => loadings[i] / x[size + i]);
      const spread = 1 / (1 + dot(scaled, loadings));
      const beta = scaled.map((value) => value * spread);
      const cross = times(S, beta);
      const second = spread + dot(beta, cross);
      for (let i = 0; i < size; i++) {
        next[i] = cross[i] / second;
        next[size + i] = S[i][i] - next[i] * cross[i];
      }
    },
  };
};

/** Böhning and Lindsay's bound on the Hessian, for classes that nearly separate. */
const logisticRegression: MapRecipe = ({ uniform, normal }) => {
  const X = matrix(300, 15, normal);
  const columns = transposed(X);
  const logistic = (t: number) => 1 / (1 + Math.exp(-t));
  const y = times(
    X,
    vector(15, () => 1.2 * normal()),
  ).map((t) => Number(uniform() < logistic(t)));
  const bound = inverse(matrix(15, 15, (i, j) => dot(columns[i], columns[j]) / 4));
  return {
    x0: new Float64Array(15),
    step(beta, next) {
      const misfit = times(X, beta).map((t, i) => y[i] - logistic(t));
      const gradient = times(columns, misfit);
      fill(next, (i) => beta[i] + dot(bound[i], gradient));
    },
  };
};

/** Zermelo's iteration, for players who meet only those of about their own strength. */
const bradleyTerry: MapRecipe = ({ uniform }) => {
  const players = 60;
  const wins = matrix(players, players, (i, j) =>
    i !== j && Math.abs(i - j) <= 4 ? 1 + Math.floor(uniform(0, i > j ? 6 : 5)) : 0,
  );
  return {
    x0: vector(players, () => 1),
    step(p, next) {
      fill(
        next,
        (i) =>
          sum(players, (j) => wins[i][j]) /
          sum(players, (j) => (wins[i][j] + wins[j][i]) / (p[i] + p[j])),
      );
      const mean = sum(players, (i) => next[i]) / players;
      fill(next, (i) => next[i] / mean);
    },
  };
};

const richardsonLucy: MapRecipe = ({ uniform }) => {
  const size = 80;
  const blur = matrix(size, size, (i, j) => 0.55 ** Math.abs(i - j));
  const image = times(
    blur,
    vector(size, (i) => uniform(1, 2) + (i % 16 < 3 ? 8 : 0)),
  );
  const weights = times(
    blur,
    vector(size, () => 1),
  );
  return {
    x0: vector(size, () => 1),
    step(x, next) {
      const ratio = times(blur, x).map((value, i) => image[i] / value);
      fill(next, (i) => (x[i] * dot(blur[i], ratio)) / weights[i]);
    },
  };
};

/** Berry, Levinsohn and Pakes's contraction for mean utilities, with a small outside share. */
const marketShares: MapRecipe = ({ normal }) => {
  const [products, buyers] = [25, 60];
  const tastes = matrix(buyers, products, () => 1.5 * normal());
  const shares = (utility: Float64Array) => {
    const total = new Float64Array(products);
    for (const taste of tastes) {
      const odds = utility.map((u, j) => Math.exp(u + taste[j]));
      const all = 1 + sum(products, (j) => odds[j]);
      fill(total, (j) => total[j] + odds[j] / all);
    }
    return total;
  };
  const observed = shares(vector(products, normal));
  return {
    x0: new Float64Array(products),
    step(utility, next) {
      const predicted = shares(utility);
      fill(next, (j) => utility[j] + Math.log(observed[j] / predicted[j]));
    },
  };
};

export const STATISTICS: Record<string, MapRecipe> = {
  'Poisson mixture by EM': poissonMixture,
  'Normal mixture by EM': normalMixture,
  'Factor analysis by EM': factorAnalysis,
  'Logistic regression by MM': logisticRegression,
  'Bradley-Terry ranking': bradleyTerry,
  'Richardson-Lucy deblurring': richardsonLucy,
  'Market shares (BLP)': marketShares,
};
