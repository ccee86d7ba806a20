// Tries the interface on three ranks, and writes what each rank saw: a value, or an error's message.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalog, shuffleProblem } from '../../../build/gallery/catalog.js';
import * as v from '../../../build/index.js';
import { asMatrix, buildPart, shufflePart } from '../../../build/mpi/gallery.js';
import { init } from '../../../build/mpi/index.js';
import { naiveMultiply, norm, randomVector } from '../../support/helpers.js';
import { SPECTRUM } from '../cases.js';

const world = init();
const { rank } = world;
const A = world.diffusion({ shape: [63, 63] });
const b = randomVector(A.size, 1, A.first);
const on = (culprit, odd, usual) => (rank === culprit ? odd : usual);
const iteration = v.geometricMultigrid({ smoother: v.jacobi({ damping: 8 / 13 }), sweeps: [1, 0] });

/** One row of a 3×3 matrix on each rank. */
function row(indices, data, columns = 3) {
  return world.matrix({ shape: [1, columns], indptr: [0, data.length], indices, data });
}

async function sumsPerStep(accelerator) {
  const solver = await v.createSolver(A, { iteration, accelerator });
  const [few, many] = [10, 30].map((maxIterations) => {
    const before = world.traffic.globalSums;
    solver.solve(b, { maxIterations, tolerance: 1e-40, onFailure: 'return' });
    return world.traffic.globalSums - before;
  });
  return (many - few) / 20;
}

/** How far the product with the ranks' parts is from that with the whole problem. */
function galleryError(name, shuffle) {
  const size = name.endsWith('3d') ? 5 : 29;
  let [part, whole] = [buildPart(world, catalog[name], size, 7), catalog[name].build(size, 7)];
  if (shuffle) [part, whole] = [shufflePart(part, 7), shuffleProblem(whole, 7)];
  const x = randomVector(whole.A.size, 2);
  const own = (values) => values.subarray(part.A.first, part.A.first + part.A.size);
  const expected = own(naiveMultiply(whole.A.toSparse?.() ?? whole.A, x));
  const pairs = [part.A, asMatrix(part.A)].map((each) => [each.multiply(own(x)), expected]);
  if (whole.coordinates) pairs.push([part.coordinates, own(whole.coordinates)]);
  return Math.max(
    ...pairs.map(([ours, theirs]) => norm(theirs.map((t, k) => t - ours[k])) / norm(theirs)),
  );
}

const trials = {
  world: () => [init() === world, world.size, world.share(4), world.sum(rank + 1)],
  gather: () => [...(world.gather(new Array(rank).fill(rank)) ?? ['nothing'])],
  slab: () => [A.slab, A.first, A.size, A.total, A.positions(1)[0]],
  gallery: () =>
    Object.keys(catalog).flatMap((name) =>
      [false, true].map((shuffle) => [name, galleryError(name, shuffle)]),
    ),
  nesterovSums: () => sumsPerStep(v.nesterov({ spectrum: SPECTRUM })),
  chebyshevSums: () => sumsPerStep(v.chebyshev({ spectrum: SPECTRUM })),
  cgSums: () => sumsPerStep(v.cg()),
  async wrongSpectrum() {
    const accelerator = v.chebyshev({ spectrum: [0.6, 0.69] });
    const smoother = v.jacobi({ damping: 1.2 });
    const options = { iteration: v.geometricMultigrid({ smoother }), accelerator };
    return (await v.solve(A, b, { ...options, onFailure: 'return' })).converged;
  },
  async analysis() {
    const { b1, bN, measuredFactor } = (await v.createSolver(A, { iteration })).analyze();
    return { b1, bN, measuredFactor };
  },
  async update() {
    const solver = await v.createSolver(A);
    const { x } = solver.solve(b);
    const warm = solver.solve(b, { x0: x }).iterations;
    solver.update(world.diffusion({ shape: [63, 63], coefficient: 2 }));
    return [warm, norm(solver.solve(b).x.map((value, k) => 2 * value - x[k])) / norm(x)];
  },
  async twoAtOnce() {
    const both = await Promise.all([v.solve(A, b), v.solve(A, b, { iteration })]);
    return both.map(({ converged }) => converged);
  },
  zero: async () => (await v.solve(A, new Float64Array(A.size))).iterations,
  inconsistent() {
    const floating = world.diffusion({ shape: [9, 9], boundary: 'neumann' });
    return v.solve(floating, new Float64Array(floating.size).fill(rank));
  },
  limit: () => v.solve(A, b, { maxIterations: 1 }),
  shortB: () => v.solve(A, on(1, b.subarray(1), b)),
  nanB: () => v.solve(A, on(2, b.with(5, Number.NaN), b)),
  oneGuess: () => v.solve(A, b, { x0: on(1, b, undefined) }),
  tolerances: () => v.solve(A, b, { tolerance: on(2, 1e-3, 1e-8) }),
  methods: () => v.solve(A, b, { iteration: on(1, v.jacobi(), v.geometricMultigrid()) }),
  signal: () => v.solve(A, b, { signal: new AbortController().signal }),
  shapes: () => world.diffusion({ shape: [on(2, 8, 9), 9] }),
  layers: () => world.diffusion({ shape: [9, 9], layers: 2 }),
  coefficient: () => world.diffusion({ shape: [3, 3], coefficient: [1, on(1, -1, 1), 1] }),
  column: () => row([on(1, 3, rank)], [1]),
  square: () => row([rank], [1], 4),
  diagonal: () => v.solve(row([2 - rank], [1]), [1]),
  nonsymmetric: () => v.solve(row([rank, (rank + 1) % 3], [3, 1]), [1], { accelerator: v.cg() }),
  direct: () => v.solve(A, b, { iteration: v.direct() }),
  blackBox: () => v.solve(A, b, { iteration: v.blackBoxMultigrid({ smoother: v.gaussSeidel() }) }),
  own: () => v.solve(A, b, { iteration: { apply() {} } }),
  afterwards: async () => (await v.solve(A, b)).converged,
};

const seen = {};
for (const [name, trial] of Object.entries(trials)) {
  try {
    seen[name] = await trial();
  } catch (error) {
    seen[name] = `${error.name}: ${error.message}`;
  }
}
writeFileSync(join(process.argv[2], `${rank}.json`), JSON.stringify(seen));
