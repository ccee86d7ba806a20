import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  anisotropic2d,
  convection2d,
  elasticity3d,
  poisson2d,
  poisson3d,
  triangleJumps2d,
  triangles2d,
} from '../../build/gallery/index.js';
import { algebraicMultigrid, createSolver, diffusion, jacobi } from '../../build/index.js';
import { readMatrix, readVectors } from '../../build/io/index.js';
import { heap } from '../../build/runtime/heap.js';
import {
  naiveResidual,
  needsShared,
  randomVector,
  sharedPath,
  startThreads,
} from '../support/helpers.js';
import { mapEntries } from '../support/systems.js';
import { laplacian, run } from './matrices.js';

const shuffle = { shuffle: true };

async function assertConverges(most, ...args) {
  const result = await run(...args);
  assert.ok(result.residual <= 1e-8, `residual ${result.residual}`);
  assert.ok(result.iterations <= most, `${result.iterations} iterations`);
  return result;
}

for (const [name, most, make] of [
  ['Poisson in 2D', 14, () => poisson2d(317).toSparse()],
  ['Poisson in 3D', 18, () => poisson3d(47).toSparse()],
  ['triangles', 22, () => triangles2d(317, shuffle)],
  ['jumps of 1e6', 25, () => triangleJumps2d(317, shuffle)],
  ['rotated anisotropy', 55, () => anisotropic2d(317, shuffle)],
  ['convection', 28, () => convection2d(317, shuffle)],
]) {
  test(`${name}, with 100,000 unknowns, takes at most ${most} iterations`, async () => {
    const A = make();
    const b = name.startsWith('jumps') ? undefined : randomVector(A.size);
    heap().resetPeak();
    const { method } = await assertConverges(most, A, {}, { b });
    assert.equal(method.iteration.coarsening, name === 'convection' ? 'classical' : 'aggregation');
    if (name === 'convection') return;
    assert.ok(heap().peak <= 5 * (12 * A.data.length + 4 * A.size), `${heap().peak} bytes`);
  });
}

test('a checkerboard of stiff blocks converges as fast as a uniform medium', async () => {
  const m = 330;
  const sigma = (i) => 1e6 ** ((Math.floor((i % m) / 20) + Math.floor(i / m / 20)) % 2);
  const A = laplacian(m * m, (join) => {
    const face = (i, j) => join(i, j, 2 / (1 / sigma(i) + 1 / sigma(j)));
    for (let i = 0; i < m * m; i++) {
      if ((i + 1) % m > 0) face(i, i + 1);
      if (i + m < m * m) face(i, i + m);
    }
  });
  await assertConverges(14, A);
});

test('a large singular mesh stays in mixed precision', async () => {
  const grid = diffusion({ shape: [600, 600], boundary: 'neumann' });
  const { method } = await assertConverges(14, grid.toSparse());
  assert.equal(method.precision, 'mixed');
});

test('each coarsening also solves the problems that default to the other', async () => {
  await assertConverges(14, poisson3d(21).toSparse(), { coarsening: 'classical' });
  await assertConverges(30, anisotropic2d(101), { coarsening: 'classical' });
  await assertConverges(40, convection2d(101), { coarsening: 'aggregation' });
});

test('elasticity converges fastest with rigid motions, however they are given', async () => {
  const { matrix, coordinates } = elasticity3d(13, shuffle);
  const b = randomVector(matrix.size);
  const flat = await assertConverges(18, matrix, { coordinates }, { b });
  const points = Array.from({ length: 13 ** 3 }, (_, k) => coordinates.subarray(3 * k, 3 * k + 3));
  assert.deepEqual((await run(matrix, { coordinates: points }, { b })).x, flat.x);

  const motions = [
    () => [1, 0, 0],
    () => [0, 1, 0],
    () => [0, 0, 1],
    ([x, y]) => [-y, x, 0],
    ([, y, z]) => [0, -z, y],
    ([x, , z]) => [z, 0, -x],
    ([x]) => [x, 0, 0],
    () => [1, 1, 0],
  ].map((motion) => points.flatMap(motion));
  await assertConverges(18, matrix, { nearNullSpace: motions.slice(0, 6) }, { b });
  // The last is redundant.
  await assertConverges(18, matrix, { nearNullSpace: motions }, { b });

  const found = await assertConverges(18, matrix, {}, { b });
  assert.equal(found.method.iteration.blockSize, 3);
  const shifts = await assertConverges(35, matrix, { nearNullSpace: motions.slice(0, 3) }, { b });
  assert.ok(shifts.iterations > Math.max(flat.iterations, found.iterations));
});

test('real meshes converge with their own near-null spaces', needsShared(), async () => {
  const read = (name) => readFileSync(sharedPath(`matrices/${name}.mtx.gz`));
  for (const name of ['bar', 'beam_tet', 'hypre_elast2d', 'dg_diffusion']) {
    const nearNullSpace = await readVectors(read(`${name}.nullspace`));
    await assertConverges(25, await readMatrix(read(name)), { nearNullSpace });
  }
});

test('the smoother, the sweeps, the cycle and the strength are used as given', async () => {
  const A = triangles2d(81);
  const usual = await run(A);
  const options = { sweeps: [3, 3], cycle: 'w' };
  const { method } = await assertConverges(usual.iterations - 2, A, options);
  assert.deepEqual([method.iteration.sweeps, method.iteration.cycle], [[3, 3], 'w']);
  assert.ok((await assertConverges(40, A, { smoother: jacobi() })).iterations > usual.iterations);
  const { hierarchy } = await assertConverges(25, A, { strength: 0 });
  assert.ok(hierarchy.levels[1].rows < usual.hierarchy.levels[1].rows);
});

test('the solution has the same bits on 1, 2 and 3 threads', async () => {
  const { matrix, coordinates } = elasticity3d(11, shuffle);
  const units = randomVector(151 ** 2).map((u) => 10 ** u);
  await startThreads(3);
  for (const [A, options] of [
    [poisson3d(43).toSparse()],
    [convection2d(151, shuffle)],
    [mapEntries(triangles2d(151), (_, j, value) => value * units[j])],
    [matrix, { coordinates }],
  ]) {
    const { x } = await run(A, options);
    for (const threads of [2, 3]) assert.deepEqual((await run(A, options, { threads })).x, x);
  }
});

for (const coarsening of ['aggregation', 'classical']) {
  test(`update keeps the coarse unknowns of ${coarsening} until the values change much`, async () => {
    const A = triangles2d(71, shuffle);
    const b = randomVector(A.size);
    const solver = await createSolver(A, { iteration: algebraicMultigrid({ coarsening }) });
    const sizes = (hierarchy) => hierarchy.levels.map((level) => level.rows);
    const first = sizes(solver.hierarchy);
    const solveWith = (B) => {
      solver.update(B);
      const { x, iterations } = solver.solve(b);
      assert.ok(naiveResidual(B, b, x) <= 1e-8);
      assert.ok(iterations <= 60, `${iterations} iterations`);
      return sizes(solver.hierarchy);
    };
    const near = mapEntries(A, (i, j, value) => value * (i === j ? 3.6 : 3 + ((i + j) % 2) * 0.6));
    assert.notDeepEqual(sizes((await run(near, { coarsening })).hierarchy), first);
    assert.deepEqual(solveWith(near), first);
    const { used } = heap();
    solveWith(near);
    assert.equal(heap().used, used);

    for (const far of [anisotropic2d(71, shuffle), poisson2d(71).toSparse(), convection2d(71)]) {
      assert.deepEqual(solveWith(far), sizes((await run(far, { coarsening })).hierarchy));
    }
    solver.dispose();
  });
}
