import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { MemoryError } from '../../build/errors.js';
import {
  createSolver,
  diffusion,
  direct,
  gmres,
  ilu,
  matrixFree,
  plain,
  solve,
} from '../../build/index.js';
import { readMatrix } from '../../build/io/index.js';
import { predictFactorisation } from '../../build/iterations/direct.js';
import { heap } from '../../build/runtime/heap.js';
import {
  assertClose,
  naiveResidual,
  needsShared,
  randomVector,
  seededRandom,
  sharedPath,
  withContext,
} from '../support/helpers.js';
import { buildMatrix, mapEntries } from '../support/systems.js';
import { grid, stokes } from './problems.js';
import { rightSide } from './support.js';

const once = () => ({ iteration: direct(), accelerator: plain(), threads: 1 });

async function assertSolvedAtOnce(A) {
  const b = rightSide(A);
  const result = await solve(A, b, once());
  assert.equal(result.iterations, 1);
  assert.ok(naiveResidual(A, b, result.x) < 1e-11);
  return result.method.iteration;
}

test('direct and threshold ilu solve every real matrix', needsShared(), async () => {
  const names = readdirSync(sharedPath('matrices')).filter((name) => /^\w+\.mtx\.gz$/.test(name));
  assert.equal(names.length, 20);
  for (const name of names) {
    const A = await readMatrix(readFileSync(sharedPath(`matrices/${name}`)));
    await assertSolvedAtOnce(A);
    const b = rightSide(A);
    const options = { iteration: ilu({ fill: 10 }), accelerator: gmres(), maxIterations: 60 };
    assert.ok(naiveResidual(A, b, (await solve(A, b, options)).x) <= 1e-8, name);
  }
});

test('negated, tiny and huge matrices take one step', async () => {
  for (const factor of [-1, 1e-150, 1e150]) {
    for (const wind of [0, 1]) {
      const { factorisation } = await assertSolvedAtOnce(
        mapEntries(grid([9, 10], { wind }), (_i, _j, a) => factor * a),
      );
      assert.equal(factorisation, wind === 0 ? 'ldlt' : 'lu');
    }
  }
});

test('a stiff definite matrix is not taken for a singular one', async () => {
  // Whittaker's smoother, I + λ DᵀD, has no eigenvalue below 1, and keeps a straight line as it is.
  const n = 3000;
  const line = Float64Array.from({ length: n }, (_, i) => 1 + i / n);
  for (const difference of [
    [1, -2, 1],
    [1, -3, 3, -1],
  ]) {
    for (const stiffness of [1e8, 1e10, 1e12]) {
      const A = buildMatrix(n, (add) => {
        for (let i = 0; i < n; i++) add(i, i, 1);
        for (let i = 0; i + difference.length <= n; i++) {
          for (const [p, a] of difference.entries()) {
            for (const [q, b] of difference.entries()) add(i + p, i + q, stiffness * a * b);
          }
        }
      });
      for (const options of [{}, { iteration: direct() }]) {
        const { x, iterations, method } = await solve(A, line, { ...options, threads: 1 });
        assert.equal(method.iteration.zeroPivots, undefined);
        assert.ok(iterations < 20);
        assertClose(x, line, 100 * stiffness * Number.EPSILON);
      }
    }
  }
});

test('identity rows whose columns are kept still allow LDLᵀ', async () => {
  const A = mapEntries(grid([12, 13]), (i, j, a) => (i < 12 ? Number(i === j) : a));
  assert.equal((await assertSolvedAtOnce(A)).factorisation, 'ldlt');
});

test('a grid operator is assembled, and a matrix-free one is refused', async () => {
  const G = diffusion({ shape: [9, 7] });
  const b = randomVector(G.size);
  assert.ok(naiveResidual(G.toSparse(), b, (await solve(G, b, once())).x) < 1e-13);
  const F = matrixFree({ size: G.size, multiply: (x, out) => out.set(x) });
  await assert.rejects(solve(F, b, once()), /direct needs the entries/);
  assert.throws(() => direct({ ordering: 'amd' }), /direct: unknown option "ordering"/);
});

test('an inconsistent system fails, and reports its zero pivot', async () => {
  const A = stokes([9, 8]);
  const result = await solve(A, new Float64Array(A.size).fill(1), {
    ...once(),
    onFailure: 'return',
  });
  assert.equal(result.converged, false);
  assert.equal(result.method.iteration.zeroPivots, 1);
});

test('the prediction is exact without delays, and bounds the heap', async () => {
  for (const wind of [0, 0.5]) {
    const A = grid([14, 13, 12], { shift: 0.1, wind });
    const { nonzeros, bytes } = await withContext(1, (context) => predictFactorisation(A, context));
    const before = heap().used;
    heap().resetPeak();
    assert.equal((await assertSolvedAtOnce(A)).nonzeros, nonzeros);
    const matrixBytes = 30 * A.data.length;
    assert.ok(heap().peak - before < bytes + matrixBytes && heap().peak - before > 0.8 * bytes);
  }
});

test('factors too large for the heap are refused before they are allocated', async () => {
  const n = 60_000;
  const random = seededRandom(1);
  const A = buildMatrix(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, 10);
      for (let k = 0; k < 4; k++) add(i, Math.floor(n * random()), -1);
    }
  });
  const before = heap().used;
  heap().resetPeak();
  await assert.rejects(createSolver(A, once()), (error) => {
    assert.ok(error instanceof MemoryError);
    assert.match(error.message, /a factorisation with [\d,]+ nonzeros needs [\d.]+ GiB/);
    return true;
  });
  assert.ok(heap().peak - before < 2 ** 26);
  assert.equal(heap().used, before);
});

test('update follows new values, symmetry and patterns, and leaks nothing', async () => {
  const matrices = [
    grid([11, 12], { shift: 1 }),
    grid([11, 12], { shift: -3.3 }),
    grid([11, 12], { wind: 4 }),
    mapEntries(grid([11, 12]), (i, j, a) => (i === j ? 0 : a)),
    grid([11, 12], { shift: 1 }),
  ];
  const before = heap().used;
  const solver = await createSolver(matrices[0], once());
  for (const A of matrices) {
    solver.update(A);
    const b = rightSide(A);
    const { x, iterations } = solver.solve(b);
    assert.equal(iterations, 1);
    assert.ok(naiveResidual(A, b, x) < 1e-10);
  }
  solver.dispose();
  assert.equal(heap().used, before);
});
