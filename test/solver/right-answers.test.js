// Systems whose residual misleads, in either direction, and arguments that change under a solve.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { elasticity3d } from '../../build/gallery/index.js';
import { algebraicMultigrid, createSolver, diffusion, direct, solve } from '../../build/index.js';
import { heap } from '../../build/runtime/heap.js';
import { assertClose, naiveMultiply, randomVector } from '../support/helpers.js';
import {
  assertAtMost,
  assertSolved,
  buildMatrix,
  laplacian,
  mapEntries,
} from '../support/systems.js';

function pointLoad(size, at) {
  return new Float64Array(size).map((_, i) => Number(i === at));
}

test('the far field of a short heat step is right entry by entry, unless the caller chose otherwise', async () => {
  for (const [side, shift] of [
    [120, 1],
    [300, 0.02],
    [330, 0.5],
  ]) {
    const A = laplacian(side, { boundary: 'neumann', shift });
    const b = pointLoad(A.size, 3 + 3 * side);
    const { x, method } = await solve(A, b);
    const exact = (await solve(A, b, { iteration: direct() })).x;
    assert.ok(x.every((value, i) => Math.abs(value / exact[i] - 1) < 1e-4));
    assert.match(method.notes.join(), /factored to get those entries right/);
    for (const options of [{ tolerance: 1e-8 }, { iteration: algebraicMultigrid() }]) {
      assert.notEqual((await solve(A, b, options)).method.iteration.name, 'direct');
    }
  }
});

test('where factors would be dear, a note names direct()', async () => {
  const A = diffusion({ shape: [64, 64, 64], reaction: 1 }).toSparse();
  const { method } = await solve(A, pointLoad(A.size, 0));
  assert.notEqual(method.iteration.name, 'direct');
  assert.match(method.notes.join(), /if those tiny entries matter, use direct\(\)/);
});

test('the probabilities of a chain with deep wells are right', async () => {
  for (const [side, depth, wells] of [
    [120, 10, 2],
    [160, 9, 3],
    [300, 10, 2],
  ]) {
    const potential = (k) => depth * Math.cos((2 * wells * Math.PI * k) / side);
    const rate = (from, to) => Math.min(1, Math.exp(potential(from) - potential(to)));
    const b = new Float64Array(side * side);
    const A = buildMatrix(side * side, (add) => {
      for (let i = 0; i < side * side; i++) {
        const [x, y] = [i % side, Math.floor(i / side)];
        for (const step of [-1, 1]) {
          add(i, i, rate(x, x + step));
          if (x + step === side) b[i] = rate(x, x + step);
          else if (x + step >= 0) add(i, i + step, -rate(x, x + step));
          if (y + step < 0 || y + step === side) continue;
          add(i, i, rate(y, y + step));
          add(i, i + step * side, -rate(y, y + step));
        }
      }
    });
    // Resistances in series.
    const sums = [];
    for (let k = 0; k <= side; k++)
      sums.push((sums.at(-1) ?? 0) + Math.exp(Math.max(potential(k - 1), potential(k))));
    const { x } = await solve(A, b);
    assertClose(
      x,
      b.map((_, i) => sums[i % side] / sums[side]),
      1e-3,
    );
  }
});

/** Hermite beam elements of unit stiffness along a unit length, under a unit load. */
function beam(elements, isClamped) {
  const h = 1 / elements;
  const K = [
    [12, 6, -12, 6],
    [6, 4, -6, 2],
    [-12, -6, 12, -6],
    [6, 2, -6, 4],
  ];
  const size = 2 * elements + (isClamped ? 0 : 2);
  const b = new Float64Array(size);
  const A = buildMatrix(size, (add) => {
    for (let first = isClamped ? -2 : 0; first + 4 <= size; first += 2) {
      for (let p = Math.max(0, -first); p < 4; p++) {
        b[first + p] += [h / 2, h ** 2 / 12, h / 2, -(h ** 2) / 12][p];
        for (let q = Math.max(0, -first); q < 4; q++)
          add(first + p, first + q, K[p][q] * h ** ((p % 2) + (q % 2) - 3));
      }
    }
  });
  return { A, b };
}

test('a solve at the limit of rounding is an answer, unless a tolerance was named', async () => {
  for (const elements of [150, 1000]) {
    const { A, b } = beam(elements, true);
    const { x, residual, errorEstimate, method, iterations } = await solve(A, b);
    assert.ok(residual > 1e-8);
    assertAtMost(iterations, 6);
    assertAtMost(Math.abs(8 * x.at(-2) - 1), Math.min(1e-3, 30 * errorEstimate), 'error');
    assert.match(method.notes.join(), /limit of rounding/);
    const { message } = await solve(A, b, { tolerance: 1e-8, onFailure: 'return' });
    const tolerance = Number(/ask for a tolerance of (\S+)/.exec(message)[1]);
    assert.ok(tolerance < 1 && (await solve(A, b, { tolerance })).converged);
  }
});

/** A braced cube of bars, and a load that would spin it. */
function unsupportedTruss(side) {
  const offsets = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [0, 1, 1],
    [1, 0, 1],
    [1, -1, 0],
    [0, 1, -1],
    [1, 0, -1],
  ];
  const points = Array.from({ length: side ** 3 }, (_, k) => [
    k % side,
    Math.floor(k / side) % side,
    Math.floor(k / side ** 2),
  ]);
  const A = buildMatrix(3 * points.length, (add) => {
    points.forEach((point, i) => {
      for (const d of offsets.filter((d) =>
        d.every((by, axis) => point[axis] + by >= 0 && point[axis] + by < side),
      )) {
        const j = i + d[0] + side * (d[1] + side * d[2]);
        for (let k = 0; k < 9; k++) {
          const [p, q] = [k % 3, Math.floor(k / 3)];
          for (const [m, n] of [
            [i, i],
            [j, j],
            [i, j],
            [j, i],
          ])
            add(3 * m + p, 3 * n + q, (m === n ? 1.1 : -1.1) * d[p] * d[q]);
        }
      }
    });
  });
  const centre = (side - 1) / 2;
  return { A, torque: Float64Array.from(points.flatMap(([x, y]) => [centre - y, x - centre, 0])) };
}

test('an unsupported structure fails in few steps, and is solved under a balanced load', async () => {
  const { A, torque } = unsupportedTruss(22);
  const balanced = naiveMultiply(A, randomVector(A.size, 1));
  const normal = await solve(A, balanced);
  assertSolved(A, balanced, normal);
  for (const { A: matrix, b } of [
    beam(300, false),
    beam(20_000, false),
    { A, b: torque },
    { A, b: balanced.map((value, i) => value + 1e-3 * torque[i]) },
  ]) {
    const { converged, message, iterations, method } = await solve(matrix, b, {
      onFailure: 'return',
    });
    assert.equal(converged, false);
    assert.match(message, /singular/);
    assert.doesNotMatch(message, /ask for a tolerance/);
    assertAtMost(iterations, matrix === A ? 3 * normal.iterations : 70);
    if (matrix === A) assert.deepEqual([method.iteration.name, method.notes], ['algebraic', []]);
  }
});

test('a load in f32 that balances to its own precision is solved', async () => {
  for (const A of [
    diffusion({ shape: [90, 90], boundary: 'periodic' }),
    laplacian(150, { boundary: 'neumann' }),
  ]) {
    const b = Float32Array.from({ length: A.size }, (_, i) => (i % 10 < 3 ? 0.7 : -0.3));
    assert.equal((await solve(A, b)).converged, true);
    b[0] += 1;
    assert.equal((await solve(A, b, { onFailure: 'return' })).status, 'inconsistent');
  }
});

test('solve takes b, A and the options as they are at the call', async () => {
  const A = laplacian(200);
  const original = mapEntries(A, (_i, _j, value) => value);
  const b = randomVector(A.size, 1);
  const [buffer, options] = [b.slice(), { tolerance: 1e-9 }];
  const pending = solve(A, buffer, options);
  buffer.fill(7);
  A.data.fill(1);
  options.tolerance = 0.5;
  assertSolved(original, b, await pending, 1e-9);
});

test('values that are written to A.data count as an update', async () => {
  const A = laplacian(120);
  const b = randomVector(A.size, 1);
  const solver = await createSolver(A);
  solver.solve(b);
  A.data[A.indptr[777] + 2] *= 3;
  assertSolved(A, b, solver.solve(b));
  solver.dispose();
});

test('after a hard update, a solver goes back to its first choice', async () => {
  const easy = diffusion({ shape: [24, 24, 24] }).toSparse();
  const b = randomVector(easy.size, 1);
  const solver = await createSolver(easy);
  const methods = [easy, mapEntries(easy, (i, j, value) => value - (i === j ? 0.9 : 0)), easy].map(
    (A) => {
      solver.update(A);
      const result = solver.solve(b);
      assertSolved(A, b, result);
      return result.method;
    },
  );
  solver.dispose();
  assert.notEqual(methods[1].iteration.name, 'algebraic');
  assert.deepEqual(methods[2], methods[0]);
});

test('solvers that were forgotten are freed in a loop that awaits only createSolver', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const A = diffusion({ shape: [127, 127] });
  const before = heap().used;
  await createSolver(A, { threads: 1 });
  const each = heap().used - before;
  for (let count = 1; count <= 60; count++) {
    await createSolver(A, { threads: 1 });
    if (count % 10 === 5) collect();
  }
  assertAtMost(heap().used - before, 20 * each, 'bytes');
});

test('a long setup lets the event loop run, stops when it is aborted, and frees its memory', async () => {
  const { matrix } = elasticity3d(22);
  for (const iteration of [direct(), algebraicMultigrid()]) {
    const before = heap().used;
    const controller = new AbortController();
    let steps = 0;
    const pending = solve(matrix, randomVector(matrix.size, 1), {
      iteration,
      threads: 1,
      signal: controller.signal,
      onIteration: () => steps++,
    });
    setImmediate(() => controller.abort());
    await assert.rejects(pending, { name: 'AbortError' });
    assert.equal(steps, 0);
    assertAtMost(heap().used, before, 'bytes');
  }
});

test('advice on memory names MPI only where that would take the method', async () => {
  const A = diffusion({ shape: [120, 120, 120] });
  await assert.rejects(
    solve(A, new Float64Array(A.size), { iteration: direct() }),
    ({ message }) => /an iterative method/.test(message) && !/mpi/.test(message),
  );
});
