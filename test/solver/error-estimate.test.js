// How well `errorEstimate` brackets the true error. The table in docs/accuracy.md is this test's output.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { catalog } from '../../build/gallery/catalog.js';
import * as vcycle from '../../build/index.js';
import { readMatrix } from '../../build/io/index.js';
import {
  naiveMultiply,
  needsShared,
  norm,
  preciseDifference,
  randomVector,
  seededRandom,
  sharedPath,
} from '../support/helpers.js';
import { network } from '../support/physics.js';
import { buildMatrix, laplacian, mapEntries } from '../support/systems.js';

const METHODS = {
  automatic: () => ({}),
  direct: () => ({ iteration: vcycle.direct() }),
  'multigrid, default': () => ({ iteration: vcycle.algebraicMultigrid() }),
  ...Object.fromEntries(
    ['plain', 'nesterov', 'chebyshev', 'anderson', 'minres', 'gmres', 'bicgstab'].map((name) => [
      `multigrid, ${name}`,
      () => ({ iteration: vcycle.algebraicMultigrid(), accelerator: vcycle[name]() }),
    ]),
  ),
  ilu: () => ({ iteration: vcycle.ilu() }),
  jacobi: () => ({ iteration: vcycle.jacobi() }),
  'Gauss-Seidel, nesterov': () => ({
    iteration: vcycle.gaussSeidel({ order: 'symmetric' }),
    accelerator: vcycle.nesterov(),
  }),
};

/** A factorisation, refined with residuals in twice the precision. Undefined where that does not settle. */
function referenceSolution(A, b) {
  const solver = vcycle.createSolverSync(A, { iteration: vcycle.direct() });
  const x = new Float64Array(b.length);
  let change = Infinity;
  for (let step = 0; step < 5 && !solver.method.iteration.zeroPivots; step++) {
    const correction = solver.solve(preciseDifference(A, b, x), { onFailure: 'return' }).x;
    x.set(x.map((value, i) => value + correction[i]));
    change = norm(correction) / norm(x);
  }
  solver.dispose();
  return change < 1e-13 ? x : undefined;
}

/** By method, each converged solve's true error and estimate. */
function measure(operators) {
  const rows = new Map(Object.keys(METHODS).map((name) => [name, []]));
  for (const [seed, operator] of operators.entries()) {
    const A = operator.toSparse?.() ?? operator;
    const b = seed % 2 ? randomVector(A.size, seed) : naiveMultiply(A, randomVector(A.size, seed));
    // A grid ignores b in its masked cells, whose rows hold only a diagonal.
    if (A !== operator)
      for (let row = 0; row < A.size; row++)
        if (A.indptr[row + 1] === A.indptr[row] + 1) b[row] = 0;
    const exact = referenceSolution(A, b);
    for (const [name, options] of exact ? Object.entries(METHODS) : []) {
      for (const tolerance of [undefined, 1e-5]) {
        try {
          const { x, errorEstimate } = vcycle.solveSync(name === 'automatic' ? operator : A, b, {
            ...options(),
            tolerance,
            maxIterations: 250,
            threads: 1,
          });
          rows.get(name).push({
            error: norm(x.map((value, i) => value - exact[i])) / norm(exact),
            errorEstimate,
          });
        } catch (error) {
          if (!(error instanceof vcycle.InputError || error instanceof vcycle.ConvergenceError))
            throw error;
        }
      }
    }
  }
  return rows;
}

function check(t, operators) {
  const rows = measure(operators);
  const misses = [];
  for (const [name, solves] of [...rows, ['all', [...rows.values()].flat()]]) {
    const within = solves.filter(
      ({ error, errorEstimate }) =>
        error <= 10 * errorEstimate && errorEstimate <= Math.max(1000 * error, 1e-8),
    );
    const ratios = solves
      .map(({ error, errorEstimate }) => errorEstimate / Math.max(error, Number.EPSILON))
      .sort((a, b) => a - b);
    const quantiles = [0, 0.1, 0.5, 0.9, 1].map((share) =>
      ratios[Math.round(share * (ratios.length - 1))].toPrecision(2),
    );
    t.diagnostic(
      `${name} | ${solves.length} | ${Math.floor((100 * within.length) / solves.length)}% | ${quantiles.join(' | ')}`,
    );
    if (solves.length < 20 || within.length < 0.9 * solves.length) misses.push(name);
  }
  assert.deepEqual(misses, []);
}

function gallery() {
  return Object.entries(catalog).map(
    ([name, { build }]) => build(name.endsWith('3d') ? 11 : 47, 1).A,
  );
}

function randomSystems() {
  return Array.from({ length: 12 }, (_, seed) => {
    const random = seededRandom(seed);
    const side = 25 + Math.floor(20 * random());
    const scales = randomVector(side * side, seed).map((value) => 10 ** (2 * value));
    const diffusion = buildMatrix(side * side, (add) => {
      for (let i = 0; i < side * side; i++) {
        for (const j of [i - 1, i - side]) {
          const weight = 10 ** (3 * random());
          add(i, i, weight);
          if (j < 0) continue;
          add(j, j, weight);
          add(i, j, -weight);
          add(j, i, -weight);
        }
      }
    });
    return [
      diffusion,
      laplacian(side, { wind: 10 * random() }),
      network(side * side, { shift: 10 ** (-4 * random()), directed: seed > 6 }),
      mapEntries(laplacian(side), (i, j, value) => scales[i] * value * scales[j]),
    ][Math.floor(seed / 3)];
  });
}

test(
  'nine estimates in ten are near the true error, with each method',
  needsShared(),
  async (t) => {
    const names = readdirSync(sharedPath('matrices')).filter((name) => /^\w+\.mtx\.gz$/.test(name));
    const shared = await Promise.all(
      names.map((name) => readMatrix(readFileSync(sharedPath(`matrices/${name}`)))),
    );
    check(t, [...gallery(), ...randomSystems(), ...shared]);
  },
);
