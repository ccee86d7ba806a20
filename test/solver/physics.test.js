// The methods for networks, constraints, edges, solids and frames.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { elasticity3d, poisson3d } from '../../build/gallery/index.js';
import {
  algebraicMultigrid,
  createSolver,
  diffusion,
  gmres,
  ilu,
  jacobi,
  minres,
  plain,
  richardson,
  saddlePoint,
  solve,
} from '../../build/index.js';
import { assertClose, naiveMultiply, randomVector, startThreads } from '../support/helpers.js';
import { eddyCurrents, network, spaceFrame, stokes, uncoupledFields } from '../support/physics.js';
import {
  assertAtMost,
  assertSolved,
  buildMatrix,
  diagonalMatrix,
  forEachEntry,
  laplacian,
  mapEntries,
} from '../support/systems.js';

async function solveKnown(A, options) {
  const b = naiveMultiply(A, randomVector(A.size, 1));
  const result = await solve(A, b, options);
  assertSolved(A, b, result);
  return { ...result, label: `${result.method.iteration.name} ${result.method.accelerator.name}` };
}

const stepsOf = async (A, options) => (await solveKnown(A, options)).iterations;

test('networks and short time steps are solved with no setup', async () => {
  for (const [A, label] of [
    [network(20_001), 'jacobi cg'],
    [network(20_002, { shift: 0.01, directed: true }), 'jacobi bicgstab'],
    [laplacian(151, { shift: 1 }), 'jacobi cg'],
  ]) {
    const result = await solveKnown(A);
    assert.deepEqual([result.label, result.method.notes], [label, []]);
    assertAtMost(result.iterations, 35);
  }
});

test('a light method gives way to multigrid when it is slow, or after many solves', async () => {
  const mostlyDominant = mapEntries(laplacian(500), (i, j, value) =>
    i === j && i > 40_000 ? 5 : value,
  );
  const b = new Float64Array(mostlyDominant.size).fill(1);
  const slow = await solve(mostlyDominant, b);
  assertSolved(mostlyDominant, b, slow);
  assert.match(slow.method.notes[0], /^jacobi with cg converged too slowly/);
  assertAtMost(slow.iterations, 80);

  const A = laplacian(150, { shift: 0.1 });
  const solver = await createSolver(A);
  const names = Array.from({ length: 8 }, (_, seed) => {
    const load = randomVector(A.size, seed);
    const result = solver.solve(load);
    assertSolved(A, load, result);
    return result.method.iteration.name;
  });
  solver.dispose();
  assert.deepEqual([names[0], names.at(-1)], ['jacobi', 'algebraic']);
});

test('one solve in 3D gets a lighter hierarchy than a kept solver, and its steps hardly grow', async () => {
  const [small, large] = [30, 60].map((side) => poisson3d(side).toSparse());
  const once = await solveKnown(large);
  assertAtMost(once.iterations, 5 + (await stepsOf(small)));
  const solver = await createSolver(large);
  const kept = solver.solve(naiveMultiply(large, randomVector(large.size, 1)));
  solver.dispose();
  assert.ok(kept.iterations < once.iterations);
  assertAtMost(once.iterations, 1.7 * kept.iterations);
  assertClose(once.x, kept.x, 1e-5);
});

test('transport in 3D with central differences is solved by its first method, and x is right', async () => {
  const A = mapEntries(poisson3d(30).toSparse(), (i, j, value) =>
    i === j ? value : value * (1 + 2 * Math.sign(i - j)),
  );
  const x = randomVector(A.size, 2);
  const result = await solve(A, naiveMultiply(A, x));
  assert.deepEqual([result.method.iteration.name, result.method.notes], ['ilu', []]);
  assertClose(result.x, x, 1e-6);
  // Under four steps a digit, down to 1e-13.
  assertAtMost(result.iterations, 4 * 13);
});

test('ILU(0) does not pass off an x that lacks the level of a weakly held island', async () => {
  // Too large to factor for the sake of x.
  const side = 48;
  const isInside = (cell) =>
    [1, side, side ** 2].every((stride) => Math.abs((Math.floor(cell / stride) % side) - 15) < 7);
  for (const contrast of [1e8, 1e10]) {
    const coefficient = Float64Array.from({ length: side ** 3 }, (_, cell) =>
      isInside(cell) ? contrast : 1,
    );
    const K = diffusion({ shape: [side, side, side], coefficient }).toSparse();
    const diagonal = K.diagonal();
    // Each equation is divided by its diagonal, which hides the jump.
    const A = mapEntries(K, (i, _j, value) => value / diagonal[i]);
    const x = randomVector(A.size, 1).map((value) => 1 + 0.1 * value);
    assertClose((await solve(A, naiveMultiply(A, x))).x, x, 1e-3);
  }
});

test('the steps for a saddle point hardly grow with the mesh', async () => {
  for (const kind of [{}, { viscosity: 0, drag: 1 }, { drag: 1 }, { wind: 1 }]) {
    const [coarse, fine] = [stokes(10, kind), stokes(16, kind)];
    for (const accelerator of kind.wind ? [gmres()] : [gmres(), minres()]) {
      const options = { iteration: saddlePoint(), accelerator };
      const steps = await stepsOf(fine, options);
      // With a wind, the larger box also has the larger Reynolds number.
      assertAtMost(steps, (kind.wind ? 1.6 : 1.25) * (await stepsOf(coarse, options)));
      assertAtMost(steps, accelerator.name === 'gmres' ? 40 : 55);
    }
  }
});

test('a large saddle point gets the block method with no options, whatever its signs and units', async () => {
  const A = stokes(24);
  const isPressure = new Uint8Array(A.size).fill(1);
  forEachEntry(A, (i, j) => (isPressure[i] &= Number(i !== j)));
  const plainSteps = await stepsOf(A);
  for (const change of [
    (_i, _j, value) => -1e9 * value,
    (i, _j, value) => (isPressure[i] ? -value : value),
  ]) {
    const result = await solveKnown(mapEntries(A, change));
    assert.equal(result.label, 'saddle-point gmres');
    assertAtMost(result.iterations, plainSteps + 3);
  }
});

test('saddlePoint alone starts with GMRES, and minres alone gets the block method', async () => {
  const A = stokes(6);
  const named = await solveKnown(A, { iteration: saddlePoint() });
  assert.deepEqual([named.label, named.method.notes], ['saddle-point gmres', []]);
  assert.equal((await solveKnown(A, { accelerator: minres() })).label, 'saddle-point minres');
});

test('a multiplier for the mean pressure does the block method no harm', async () => {
  const A = stokes(10);
  const hasDiagonal = new Uint8Array(A.size);
  const bordered = buildMatrix(A.size + 1, (add) => {
    forEachEntry(A, (i, j, value) => {
      add(i, j, value);
      hasDiagonal[i] |= Number(i === j);
    });
    for (let i = 0; i < A.size; i++) {
      if (hasDiagonal[i]) continue;
      add(i, A.size, 1);
      add(A.size, i, 1);
    }
  });
  const options = { iteration: saddlePoint() };
  assertAtMost(await stepsOf(bordered, options), 10 + (await stepsOf(A, options)));
});

test('the steps for a flow grow slowly with its Reynolds number', async () => {
  const options = { iteration: saddlePoint() };
  const [slow, fast] = [
    await solveKnown(stokes(16), options),
    await solveKnown(stokes(16, { wind: 20 }), options),
  ];
  assert.deepEqual(
    [slow.method.iteration.schur, fast.method.iteration.schur],
    ['diagonal', 'commutator'],
  );
  assertAtMost(fast.iterations, 1.5 * slow.iterations);
});

test('fixing one pressure costs the block method few steps', async () => {
  const A = stokes(16);
  const isPressure = new Uint8Array(A.size).fill(1);
  forEachEntry(A, (i, j) => (isPressure[i] &= Number(i !== j)));
  const kept = [...isPressure.keys()].filter((row) => row !== isPressure.indexOf(1));
  for (const accelerator of [gmres(), minres()]) {
    const options = { iteration: saddlePoint(), accelerator };
    assertAtMost(
      await stepsOf(A.submatrix(kept, kept), options),
      1.3 * (await stepsOf(A, options)),
    );
  }
});

test('a body that only multipliers hold takes about the steps of a clamped one', async () => {
  const side = 20;
  const free = mapEntries(poisson3d(side).toSparse(), (i, j, value) => (i === j ? 1e-300 : value));
  const sums = naiveMultiply(free, new Float64Array(free.size).fill(1));
  const face = side ** 2;
  // One multiplier holds each unknown of the first face, and one ties each pair on the last.
  const A = buildMatrix(free.size + 1.5 * face, (add) => {
    const constrain = (row, unknown, value) => {
      add(free.size + row, unknown, value);
      add(unknown, free.size + row, value);
    };
    forEachEntry(free, (i, j, value) => add(i, j, i === j ? -sums[i] : value));
    for (let k = 0; k < face; k++) {
      constrain(k, k, 1);
      constrain(face + (k >> 1), free.size - 1 - k, k % 2 ? 1 : -1);
    }
  });
  const clamped = await stepsOf(poisson3d(side).toSparse(), { iteration: algebraicMultigrid() });
  for (const [accelerator, factor] of [
    [gmres(), 2],
    [minres(), 4],
  ]) {
    const result = await solveKnown(A, { iteration: saddlePoint(), accelerator });
    assert.deepEqual([result.method.iteration.schur, result.method.notes], ['augmented', []]);
    assertAtMost(result.iterations, factor * clamped);
  }
});

test('a solid that is numbered by axis takes the steps of one that is numbered by node', async () => {
  const { matrix, coordinates } = elasticity3d(14);
  const byAxis = (unknown) => (unknown % 3) * (matrix.size / 3) + Math.floor(unknown / 3);
  const A = buildMatrix(matrix.size, (add) =>
    forEachEntry(matrix, (i, j, value) => add(byAxis(i), byAxis(j), value)),
  );
  for (const hints of [{}, { coordinates }]) {
    const options = { iteration: algebraicMultigrid(hints) };
    const result = await solveKnown(A, options);
    assert.equal(result.method.iteration.modes, 6);
    assertAtMost(result.iterations, (await stepsOf(matrix, options)) + 2);
  }
});

test('MINRES takes the steps of GMRES on a symmetric indefinite matrix, and refuses what it cannot do', async () => {
  const A = diagonalMatrix(Array.from({ length: 301 }, (_, k) => (k % 2 ? 1 : -1) * (1 + k / 50)));
  const [short, full] = await Promise.all(
    [minres(), gmres()].map((accelerator) =>
      solveKnown(A, { iteration: richardson(), accelerator }),
    ),
  );
  assertClose(short.history.slice(0, 40), full.history.slice(0, 40), 1e-8);
  const b = randomVector(A.size, 1);
  const indefinite = await solve(
    A,
    b.map((value, k) => (k % 2 ? 0 : value) + 0.01),
    { iteration: jacobi(), accelerator: minres(), onFailure: 'return' },
  );
  assert.ok(indefinite.converged || /not definite/.test(indefinite.message));
  await assert.rejects(
    solve(laplacian(5, { wind: 1 }), new Float64Array(25), { accelerator: minres() }),
    /minres needs a symmetric matrix/,
  );
  await solveKnown(laplacian(40), { iteration: algebraicMultigrid(), accelerator: minres() });
});

test('with the gradient, the steps for edge elements do not grow with the mesh', async () => {
  const steps = [];
  for (const side of [10, 24]) {
    const { A, gradient, coordinates } = eddyCurrents(side);
    steps.push([await stepsOf(A, { gradient, coordinates }), await stepsOf(A, { gradient })]);
  }
  assertAtMost(steps[1][0], Math.min(25, steps[0][0] + 3));
  assertAtMost(steps[1][1], Math.min(60, 1.6 * steps[0][1]));
});

test('edge elements are solved where half of the space does not conduct, and with no gradient', async () => {
  const { A, gradient, coordinates } = eddyCurrents(14, ([x]) => (x < 7 ? 0.01 : 0));
  assertAtMost(await stepsOf(A, { gradient, coordinates }), 30);
  assert.equal((await solveKnown(eddyCurrents(28).A)).label, 'ilu cg');
});

test('a gradient that does not fit is refused', async () => {
  const { A, gradient, coordinates } = eddyCurrents(4);
  const refuses = (options, message) =>
    assert.rejects(solve(A, new Float64Array(A.size), options), { name: 'InputError', message });
  await refuses(
    { gradient: gradient.transposed() },
    /gradient is 64×144, but needs a row for each of the 144 unknowns/,
  );
  await refuses(
    { gradient, coordinates: coordinates.slice(1) },
    /a point for each of the 64 columns/,
  );
  await refuses({ gradient, blockSize: 3 }, /gradient goes with coordinates alone/);
  await refuses({ gradient: 'G' }, /gradient/);
});

test('the rotations of a solid and of a frame are found from the matrix', async () => {
  for (const { matrix, coordinates } of [
    elasticity3d(16),
    elasticity3d(14, { shuffle: true }),
    spaceFrame(9),
  ]) {
    const found = await solveKnown(matrix, { iteration: algebraicMultigrid() });
    const given = await stepsOf(matrix, { iteration: algebraicMultigrid({ coordinates }) });
    assert.equal(found.method.iteration.modes, 6);
    assertAtMost(found.iterations, given + 2);
  }
  const fields = await solveKnown(uncoupledFields(poisson3d(12).toSparse(), 3), {
    iteration: algebraicMultigrid(),
  });
  assert.equal(fields.method.iteration.modes, 3);
});

test('as a smoother, ILU(0) is exact where nothing fills in, and beats Gauss-Seidel elsewhere', async () => {
  const smoothed = { iteration: algebraicMultigrid({ smoother: ilu() }) };
  const banded = buildMatrix(1003, (add) => {
    const random = randomVector(7 * 1003, 3);
    for (let i = 0; i < 1003; i++)
      for (let j = Math.max(0, i - 3); j <= Math.min(1002, i + 3); j++)
        add(i, j, i === j ? 5 : -Math.abs(random[7 * i + j - i + 3]));
  });
  assert.equal(
    await stepsOf(banded, { ...smoothed, accelerator: plain(), precision: 'double' }),
    1,
  );
  for (const A of [laplacian(101), laplacian(101, { wind: 3 }), network(3001, { shift: 1e-3 })]) {
    assertAtMost(await stepsOf(A, smoothed), await stepsOf(A, { iteration: algebraicMultigrid() }));
  }
  await assert.rejects(
    solveKnown(laplacian(30), { iteration: algebraicMultigrid({ smoother: ilu({ fill: 2 }) }) }),
    /takes no dropTolerance/,
  );
});

test('these methods give the same bits on any number of threads', async () => {
  await startThreads(3);
  const { A, gradient } = eddyCurrents(20);
  for (const [matrix, options] of [
    [network(30_001), {}],
    [stokes(18), { iteration: saddlePoint() }],
    [A, { gradient }],
    [elasticity3d(14).matrix, { iteration: algebraicMultigrid({ smoother: ilu() }) }],
  ]) {
    const [one, three] = [
      await solveKnown(matrix, { ...options, threads: 1 }),
      await solveKnown(matrix, { ...options, threads: 3 }),
    ];
    assert.equal(three.method.threads, 3);
    assert.deepEqual(three.x, one.x);
  }
});
