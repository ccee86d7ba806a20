// Kinds of system that have broken other solvers. Each runs with no options at two sizes, since a
// small matrix is factored and a large one gets multigrid.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  algebraicMultigrid,
  bicgstab,
  ConvergenceError,
  cg,
  createSolver,
  gaussSeidel,
  gmres,
  ilu,
  jacobi,
  nesterov,
  plain,
  SparseMatrix,
  solve,
} from '../../build/index.js';
import {
  assertClose,
  naiveMultiply,
  naiveResidual,
  randomVector,
  seededRandom,
} from '../support/helpers.js';
import {
  assertAtMost,
  assertSolved,
  buildMatrix,
  diagonalMatrix,
  forEachEntry,
  laplacian,
  mapEntries,
} from '../support/systems.js';

const LARGE = 300;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Solves for a known random x. */
async function solveKnown(A, options) {
  const exact = randomVector(A.size, 7);
  const b = naiveMultiply(A, exact);
  const result = await solve(A, b, options);
  assertSolved(A, b, result);
  return { ...result, exact };
}

for (const side of [12, LARGE]) {
  const poisson = laplacian(side);
  const size = side * side;
  const baseline = await solveKnown(poisson);
  const onEdge = (row) => row < side || row % side === 0;
  const named = (name) => `${side}²: ${name}`;

  /** The same method as for Poisson, with nothing given up on the way, and about as many steps. */
  const assertAsFast = ({ method, iterations }, extra = 2) => {
    assert.deepEqual([method.iteration.name, method.notes], [baseline.method.iteration.name, []]);
    assertAtMost(iterations, baseline.iterations + extra);
  };

  test(named('the automatic choice fits the size'), () => {
    assert.equal(baseline.method.iteration.name, side === LARGE ? 'algebraic' : 'direct');
  });

  test(named('A or b scaled by 1e-18, 1e-150 or 1e150, and -A'), async () => {
    const b = naiveMultiply(poisson, baseline.exact);
    for (const [ofA, ofB] of [
      [1e-18, 1],
      [1e-150, 1e150],
      [1e150, 1],
      [1, 1e-150],
      [1e150, 1e150],
      [-1, 1],
    ]) {
      const data = poisson.data.map((value) => value * ofA);
      const A = SparseMatrix.fromCsr({
        shape: poisson.shape,
        indptr: poisson.indptr,
        indices: poisson.indices,
        data,
      });
      const rhs = b.map((value) => value * ofB);
      const result = await solve(A, rhs);
      assertSolved(A, rhs, result);
      assertAsFast(result);
    }
  });

  test(
    named('singular and consistent systems converge to zero mean on each component'),
    async () => {
      const [neumann, periodic] = ['neumann', 'periodic'].map((boundary) =>
        laplacian(side, { boundary }),
      );
      // Two floating components, five empty rows, and a small part that is fixed.
      const A = buildMatrix(2 * size + 14, (add) => {
        forEachEntry(neumann, (i, j, value) => add(i, j, 0.1 * value));
        forEachEntry(periodic, (i, j, value) => add(size + i, size + j, value));
        forEachEntry(laplacian(3), (i, j, value) => add(2 * size + 5 + i, 2 * size + 5 + j, value));
      });
      const result = await solveKnown(A, { x0: new Float64Array(A.size).fill(3) });
      assertAsFast(result, 5);
      for (const [from, to] of [
        [0, size],
        [size, 2 * size],
        [2 * size, 2 * size + 1],
      ]) {
        assertAtMost(Math.abs(mean(result.x.subarray(from, to))), 1e-12, 'the mean');
      }
      assertClose(result.x.subarray(-9), result.exact.subarray(-9), 1e-4);
    },
  );

  test(
    named('a singular system with no solution says so, and gives the least-squares x'),
    async () => {
      const A = laplacian(side, { boundary: 'neumann' });
      const consistent = naiveMultiply(A, baseline.exact);
      const b = consistent.map((value) => value + 0.01);
      await assert.rejects(solve(A, b), (error) => {
        assert.ok(error instanceof ConvergenceError);
        assert.match(error.message, /b has no solution.*must sum to zero/);
        assert.equal(error.result.status, 'inconsistent');
        assertAtMost(
          naiveResidual(A, consistent, error.result.x),
          2e-8,
          'the residual of the rest',
        );
        assertAtMost(
          Math.abs(error.result.residual / naiveResidual(A, b, error.result.x) - 1),
          1e-9,
          'the reported error',
        );
        return true;
      });
    },
  );

  test(named('a saddle point is solved, and a method that cannot names the row'), async () => {
    const constraints = Math.floor(size / 9);
    const A = buildMatrix(size + constraints, (add) => {
      forEachEntry(poisson, add);
      for (let k = 0; k < constraints; k++) {
        for (const [column, value] of [
          [9 * k, 1],
          [9 * k + 1, -1],
        ]) {
          add(size + k, column, value);
          add(column, size + k, value);
        }
      }
    });
    assert.match((await solveKnown(A)).method.reason, /diagonal has zeros/);
    for (const iteration of [jacobi(), gaussSeidel(), algebraicMultigrid()]) {
      await assert.rejects(solveKnown(A, { iteration }), {
        name: 'InputError',
        message: new RegExp(`row ${size}\\b`),
      });
    }
  });

  test(named('indefinite and nonsymmetric matrices get a method that fits'), async () => {
    const indefinite = await solveKnown(laplacian(side, { shift: -0.7 }));
    assert.equal(indefinite.method.iteration.name, 'direct');
    assertAtMost(indefinite.iterations, 40);
    assert.deepEqual(indefinite.method.notes, []);
    const windy = await solveKnown(laplacian(side, { wind: 5 }));
    assert.notEqual(windy.method.accelerator.name, 'cg');
    assertAtMost(windy.iterations, 40);
  });

  test(named('symmetry only to rounding counts as symmetry'), async () => {
    const random = seededRandom(1);
    const A = mapEntries(poisson, (_i, _j, value) => value * (1 + 1e-14 * (random() - 0.5)));
    assertAsFast(await solveKnown(A));
    await solveKnown(A, { accelerator: cg() });
  });

  test(
    named('identity rows with their columns kept are as fast as the symmetric system'),
    async () => {
      const result = await solveKnown(
        mapEntries(poisson, (i, j, value) => (onEdge(i) ? Number(i === j) : value)),
      );
      assertAsFast(result);
      assert.equal(result.method.accelerator.name, baseline.method.accelerator.name);
    },
  );

  test(named('penalty rows leave x accurate'), async () => {
    for (const penalty of [1e9, 1e30]) {
      const A = mapEntries(poisson, (i, j, value) => (i === j && onEdge(i) ? penalty : value));
      const result = await solveKnown(A);
      assertClose(result.x, result.exact, 1e-4);
      assertAsFast(result, 4);
    }
  });

  test(named('rows in different units leave x accurate'), async () => {
    const random = seededRandom(2);
    const units = Array.from({ length: size }, () => 10 ** (12 * random() - 6));
    for (const A of [
      mapEntries(poisson, (i, _j, value) => units[i] * value),
      mapEntries(poisson, (i, _j, value) => (i < size / 2 ? 1e12 : 1) * value),
    ]) {
      const result = await solveKnown(A);
      assertClose(result.x, result.exact, 1e-4);
      // In a plane a nonsymmetric matrix may be factored, so multigrid is asked for too.
      const iterated = await solveKnown(A, { iteration: algebraicMultigrid() });
      assertClose(iterated.x, iterated.exact, 1e-4);
      assertAsFast(side === LARGE ? iterated : result, 8);
    }
  });

  test(named('a few nearly dense rows change little'), async () => {
    const A = buildMatrix(size + 3, (add) => {
      forEachEntry(poisson, add);
      for (let hub = size; hub < size + 3; hub++) {
        for (let i = hub % 3; i < size; i += 2) {
          for (const entry of [
            [hub, hub, 1e-3],
            [i, i, 1e-3],
            [hub, i, -1e-3],
            [i, hub, -1e-3],
          ])
            add(...entry);
        }
      }
    });
    assertAsFast(await solveKnown(A), 4);
  });

  test(named('a tolerance below rounding stops as stagnated, with the true residual'), async () => {
    const b = randomVector(size, 3);
    const result = await solve(poisson, b, { tolerance: 1e-20, onFailure: 'return' });
    assert.equal(result.status, 'stagnated');
    assertAtMost(result.iterations, 8 * baseline.iterations + 10);
    const residual = naiveResidual(poisson, b, result.x);
    assert.ok(residual < 1e-12 && result.residual > residual / 3 && result.residual < residual * 3);
  });

  test(named('the same input twice gives the same bits'), async () => {
    assert.deepEqual((await solveKnown(laplacian(side))).x, baseline.x);
  });
}

test('penalty rows do not fool any accelerator', async () => {
  const A = mapEntries(laplacian(40), (i, j, value) => (i === j && i < 40 ? 1e30 : value));
  for (const accelerator of [plain(), nesterov(), cg(), gmres(), bicgstab()]) {
    const { x, exact } = await solveKnown(A, { iteration: algebraicMultigrid(), accelerator });
    assertClose(x, exact, 1e-5);
  }
});

test('diagonal, strongly dominant and 1×1 matrices', async () => {
  const matrices = [
    diagonalMatrix(randomVector(100_000, 1).map((value) => value + 2)),
    laplacian(320, { shift: 1000 }),
    diagonalMatrix([-3]),
  ];
  for (const A of matrices) {
    assertAtMost((await solveKnown(A)).iterations, 5);
    assertAtMost((await solveKnown(A, { iteration: algebraicMultigrid() })).iterations, 5);
  }
});

test('a diverging method that the user named stops early, and is not replaced', async () => {
  const A = laplacian(20, { shift: -1 });
  const options = { iteration: jacobi(), accelerator: plain(), onFailure: 'return' };
  const { status, iterations, method, message } = await solve(A, randomVector(400, 1), options);
  assert.deepEqual(
    [status, method.iteration.name, method.accelerator.name],
    ['diverged', 'jacobi', 'plain'],
  );
  assertAtMost(iterations, 100);
  assert.match(message, /diverged.*automatic choice/);
});

test('a singular matrix is not solved by luck in rounding', async () => {
  for (const rows of [
    [
      [0.1, 0.2],
      [0.3, 0.6],
    ],
    [
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 9],
    ],
    [
      [0, 0],
      [0, 0],
    ],
    [
      [1, 1],
      [0, 0],
    ],
  ]) {
    const b = rows.map((_, i) => 1 + i * i);
    const result = await solve(SparseMatrix.from(rows), b, { onFailure: 'return' });
    assert.equal(result.converged, false);
    assert.match(result.message, /singular/);
    assert.ok(result.x.every(Number.isFinite));
  }
});

test('a nonsymmetric Neumann matrix says how far b is from having a solution', async () => {
  for (const side of [12, LARGE]) {
    const volumes = randomVector(side * side, 3).map((value) => 2 ** value);
    const neumann = laplacian(side, { boundary: 'neumann' });
    const A = mapEntries(neumann, (i, _j, value) => value / volumes[i]);
    const consistent = naiveMultiply(A, randomVector(A.size, 4));
    assertSolved(A, consistent, await solve(A, consistent));

    const b = consistent.map((value) => value + 0.25);
    const { x, status, message, residual, method } = await solve(A, b, { onFailure: 'return' });
    assert.equal(status, 'inconsistent');
    assert.match(message, /b has no solution.*subtract 0\.2500 from b/);
    assert.deepEqual(method.notes, []);
    assertAtMost(naiveResidual(A, consistent, x), 1e-7, 'the residual of the rest');
    assertAtMost(Math.abs(residual / naiveResidual(A, b, x) - 1), 1e-9, 'the reported error');
  }
});

test('a method that fails on a consistent nonsymmetric Neumann matrix does not blame b', async () => {
  const A = laplacian(30, { boundary: 'neumann', wind: 0.05 });
  const b = naiveMultiply(A, randomVector(A.size, 4));
  const options = { iteration: jacobi({ damping: 1.9 }), accelerator: plain() };
  assert.equal((await solve(A, b, { ...options, onFailure: 'return' })).status, 'diverged');
});

test('equations of either sign take no more steps than those of one', async () => {
  const signs = randomVector(100 * 100, 5).map((value, i) => Math.sign(value - (i % 2) / 2));
  for (const wind of [0, 0.5]) {
    const A = laplacian(100, { wind });
    const flipped = mapEntries(A, (i, _j, value) => signs[i] * value);
    const options = { iteration: algebraicMultigrid(), maxIterations: 40 };
    const { iterations } = await solveKnown(A, options);
    assertAtMost((await solveKnown(flipped, options)).iterations, iterations + 2);
  }
});

test('a few negative eigenvalues do not rule multigrid out', async () => {
  const A = laplacian(LARGE, { shift: -1e-3 });
  const b = randomVector(A.size, 6);
  const result = await solve(A, b);
  assertSolved(A, b, result);
  const { iteration, accelerator } = result.method;
  assert.deepEqual([iteration.name, accelerator.name], ['algebraic', 'gmres']);
  assertAtMost(result.iterations, 40);
});

test('ilu takes unknowns in very different units', async () => {
  const units = randomVector(60 * 60, 8).map((value) => 10 ** (6 * value));
  const A = mapEntries(laplacian(60), (i, j, value) => units[i] * value * units[j]);
  const b = randomVector(A.size, 9).map((value, i) => units[i] * value);
  const result = await solve(A, b, { iteration: ilu() });
  assertSolved(A, b, result);
  assert.equal(result.method.iteration.shift, undefined);
});

test('a b with no solution does not cost the next one its method', async () => {
  const scales = randomVector(LARGE * LARGE, 10).map((value) => 2 ** value);
  const neumann = laplacian(LARGE, { boundary: 'neumann' });
  const A = mapEntries(neumann, (i, j, value) => scales[i] * value * scales[j]);
  const solver = await createSolver(A);
  const first = solver.method.iteration.name;
  const failure = solver.solve(scales, { onFailure: 'return' });
  assert.match(failure.message, /no solution/);
  const b = naiveMultiply(A, randomVector(A.size, 4));
  const result = solver.solve(b);
  solver.dispose();
  assertSolved(A, b, result);
  assert.deepEqual([result.method.iteration.name, result.method.notes], [first, []]);
});

test('no least-squares solution is claimed where constants are not the only null vectors', async () => {
  // Second differences, squared: straight lines are null vectors too.
  const A = buildMatrix(20, (add) => {
    const weights = [1, -2, 1];
    for (let k = 0; k < 18; k++)
      for (const i of [0, 1, 2])
        for (const j of [0, 1, 2]) add(k + i, k + j, weights[i] * weights[j]);
  });
  const b = Array.from({ length: 20 }, (_, i) => i);
  const { status, message } = await solve(A, b, { onFailure: 'return' });
  assert.equal(status, 'inconsistent');
  assert.match(message, /more null vectors/);
  assert.doesNotMatch(message, /least-squares/);
});

test('a large constant in the start of a Neumann problem does no harm', async () => {
  const A = laplacian(60, { boundary: 'neumann' });
  const iteration = algebraicMultigrid();
  const x0 = new Float64Array(A.size).fill(1e13);
  const { iterations } = await solveKnown(A, { iteration });
  assertAtMost((await solveKnown(A, { iteration, x0 })).iterations, iterations + 1);
});
