import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lognormal2d, poisson2d, poisson3d, triangles2d } from '../../build/gallery/index.js';
import {
  algebraicMultigrid,
  ConvergenceError,
  createSolver,
  diffusion,
  direct,
  InputError,
  ilu,
  jacobi,
  matrixFree,
  nesterov,
  plain,
  SparseMatrix,
  solve,
} from '../../build/index.js';
import { heap } from '../../build/runtime/heap.js';
import { naiveMultiply, naiveResidual, randomVector, startThreads } from '../support/helpers.js';
import {
  assertAtMost,
  assertSolved,
  diagonalMatrix,
  laplacian,
  mapEntries,
} from '../support/systems.js';

const A = laplacian(20);
const b = randomVector(A.size, 1);
const slow = { iteration: jacobi({ damping: 0.01 }), accelerator: plain() };

test("a result has the documented fields, and the caller's arrays stay as they were", async () => {
  const [rhs, x0] = [b.slice(), randomVector(A.size, 2)];
  const seen = [];
  const result = await solve(A, rhs, {
    x0,
    iteration: jacobi(),
    onIteration: (progress) => seen.push(progress),
  });
  assertSolved(A, b, result);
  assert.deepEqual(Object.keys(result), [
    'x',
    'converged',
    'status',
    'iterations',
    'residual',
    'errorEstimate',
    'history',
    'method',
    'seconds',
  ]);
  assert.deepEqual(Object.keys(result.method), [
    'iteration',
    'accelerator',
    'precision',
    'threads',
    'reason',
    'notes',
  ]);
  assert.deepEqual([rhs, x0], [b, randomVector(A.size, 2)]);
  assert.ok(Math.abs(result.history[0] / naiveResidual(A, b, x0) - 1) < 1e-12);
  assert.deepEqual(
    seen.slice(0, -1),
    result.history.slice(1, -1).map((residual, k) => ({ iteration: k + 1, residual })),
  );
  assert.equal(seen.length, result.iterations);
  assert.equal(result.x.buffer.byteLength, 8 * A.size);
  assert.ok(result.seconds.setup > 0 && result.seconds.solve > 0);
});

test('b may be any kind of array, and out may be x0 or b', async () => {
  const whole = b.map((value) => Math.round(100 * value));
  const solver = await createSolver(A);
  for (const rhs of [
    [...whole],
    Float32Array.from(whole),
    Int16Array.from(whole),
    BigInt64Array.from(whole, BigInt),
  ]) {
    assertSolved(A, whole, solver.solve(rhs));
  }
  const x = randomVector(A.size, 3);
  assert.equal(solver.solve(b, { x0: x, out: x }).x, x);
  assert.equal(solver.solve(b, { x0: x }).iterations, 0);
  const rhs = b.slice();
  assertSolved(A, b, solver.solve(rhs, { out: rhs }));
});

test('a failure throws its best result, or returns it on request', async () => {
  const options = { iteration: jacobi(), accelerator: plain(), maxIterations: 7 };
  const returned = await solve(A, b, { ...options, onFailure: 'return' });
  assert.deepEqual(
    [returned.converged, returned.status, returned.iterations],
    [false, 'max-iterations', 7],
  );
  assert.ok(
    Math.abs(returned.residual / naiveResidual(A, b, returned.x) - 1) < 1e-12 &&
      returned.residual < 1,
  );
  await assert.rejects(solve(A, b, options), (error) => {
    assert.ok(error instanceof ConvergenceError);
    assert.deepEqual([error.result.x, error.message], [returned.x, returned.message]);
    return /iteration limit after 7 iterations.*Raise the limit/.test(error.message);
  });
});

test('bad arguments get an InputError that names the place', async () => {
  const poisoned = (value) => b.map((entry, i) => (i === 17 ? value : entry));
  const cases = [
    [() => solve({}, [1]), /A must be a SparseMatrix.*SparseMatrix\.from/],
    [
      () =>
        solve(
          SparseMatrix.from([
            [1, 2, 3],
            [4, 5, 6],
          ]),
          [1, 2],
        ),
      /2×3.*square/,
    ],
    [() => solve(A), /b must be an array/],
    [() => solve(A, [1, 2]), /b has length 2, but 400/],
    [() => solve(A, poisoned(Number.NaN)), /b\[17\] is NaN/],
    [() => solve(A, poisoned(-Infinity)), /b\[17\] is -Infinity/],
    [() => solve(A, [...b].with(3, '1')), /b\[3\] must be a number/],
    [() => solve(A, b, { x0: poisoned(Number.NaN) }), /x0\[17\] is NaN/],
    [() => solve(A, b, { out: new Float32Array(400) }), /out must be a Float64Array of length 400/],
    [() => solve(A, b, { tol: 1e-3 }), /unknown option "tol".*tolerance/],
    [() => solve(A, b, { tolerance: -1 }), /tolerance/],
    [() => solve(A, b, { maxIterations: 1.5 }), /maxIterations/],
    [() => solve(A, b, { threads: 0 }), /threads/],
    [() => solve(A, b, { precision: 'single' }), /precision must be one of mixed, double/],
    [() => solve(A, b, { iteration: jacobi }), /iteration must be.*called/],
    [() => solve(A, b, { accelerator: 'cg' }), /accelerator must be/],
    [
      () => solve(A, b, { iteration: jacobi(), blockSize: 2 }),
      /blockSize guides the automatic choice/,
    ],
    [() => solve(A, b, { coordinates: [1, 2, 3] }), /coordinates/],
    [() => solve(diagonalMatrix([1e-200]), [1e200]), /solution is of size 1e400/],
    [() => solve(diagonalMatrix([1e200]), [1e-200]), /solution is of size 1e-400/],
  ];
  for (const [run, message] of cases) {
    await assert.rejects(
      run,
      (error) => error instanceof InputError && (assert.match(error.message, message) ?? true),
    );
  }
});

test('matrixFree finds its own symmetry, sign and scale', async () => {
  const windy = laplacian(20, { wind: 1 });
  for (const [matrix, factor, accelerator] of [
    [A, 1, 'cg'],
    [A, -1e-150, 'cg'],
    [A, 1e150, 'cg'],
    [windy, 1, 'gmres'],
    [laplacian(20, { shift: -0.3 }), 1, 'gmres'],
  ]) {
    const scaled = mapEntries(matrix, (_i, _j, value) => factor * value);
    const operator = matrixFree({
      size: 400,
      multiply: (x, out) => out.set(naiveMultiply(scaled, x)),
    });
    assert.deepEqual(operator.multiply(b), naiveMultiply(scaled, b));
    const result = await solve(operator, b);
    assertSolved(scaled, b, result);
    assert.equal(result.method.accelerator.name, accelerator);
  }
  const operator = matrixFree({ size: 400, multiply: (x) => naiveMultiply(A, x) });
  assertSolved(
    A,
    b,
    await solve(operator, b, {
      iteration: { apply: (r) => r.map((value) => value / 8) },
      accelerator: nesterov(),
    }),
  );
  await assert.rejects(
    solve(operator, b, { iteration: jacobi() }),
    /jacobi needs the entries of A/,
  );
  await assert.rejects(
    solve(matrixFree({ size: 2, multiply: () => [1, Number.NaN] }), [1, 1]),
    /multiply\(x\)\[1\] is NaN/,
  );
});

test("an error from the user's code passes through, and the solver still works", async () => {
  const solver = await createSolver(A, { iteration: jacobi() });
  const fail = () => {
    throw new RangeError('mine');
  };
  assert.throws(() => solver.solve(b, { onIteration: fail }), RangeError);
  assert.throws(
    () => solver.solve(b, { onIteration: () => solver.solve(b) }),
    /in the middle of a solve/,
  );
  assertSolved(A, b, solver.solve(b));
});

test('solveAsync lets timers run, and can be aborted or disposed of', async () => {
  const { used } = heap();
  const solver = await createSolver(A, slow);
  const endless = { tolerance: 0, maxIterations: Infinity };
  await assert.rejects(solver.solveAsync(b, { ...endless, signal: AbortSignal.timeout(1) }), {
    name: 'TimeoutError',
  });
  await assert.rejects(solve(A, b, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  const running = solver.solveAsync(b, endless);
  await assert.rejects(solver.solveAsync(b), /in the middle of a solve/);
  solver.dispose();
  await assert.rejects(running, /has been disposed/);
  assertAtMost(heap().used, used, 'bytes in use');
});

test('a disposed solver says so', async () => {
  const solver = await createSolver(A);
  solver[Symbol.dispose]();
  solver.dispose();
  for (const use of [
    () => solver.solve(b),
    () => solver.update(A),
    () => solver.analyze(),
    () => solver.method,
  ]) {
    assert.throws(use, /this solver has been disposed/);
  }
});

test('update takes new values, a new pattern or a new symmetry, and survives a bad one', async () => {
  for (const iteration of [undefined, algebraicMultigrid(), direct(), ilu(), jacobi()]) {
    const solver = await createSolver(A, { iteration });
    const variants = [
      laplacian(20, { shift: 1 }),
      mapEntries(A, (_i, _j, value) => -1e40 * value),
      laplacian(20, { wind: 1 }),
      laplacian(20, { boundary: 'periodic', shift: 0.1 }),
      A,
    ];
    for (const next of variants) {
      solver.update(next);
      assertSolved(next, b, solver.solve(b));
    }
    assert.throws(() => solver.update(laplacian(3)), /has 9 unknowns, but this solver has 400/);
    if (iteration)
      assert.throws(
        () => solver.update(matrixFree({ size: 400, multiply() {} })),
        /needs the entries/,
      );
    assertSolved(A, b, solver.solve(b));
  }
});

test('1,000 rounds of create, solve and dispose leave the heap no larger than ten do', async () => {
  const cases = [
    [diffusion({ shape: [20, 20] }), {}],
    [lognormal2d(20), {}],
    [A, {}],
    [A, { iteration: algebraicMultigrid() }],
  ];
  let afterTen;
  for (let round = 0; round < 1000; round++) {
    if (round === 10) afterTen = { used: heap().used, reserved: heap().reserved };
    const solver = await createSolver(...cases[round % 4]);
    solver.solve(b);
    solver.dispose();
  }
  assert.equal(heap().reserved, afterTen.reserved);
  assertAtMost(heap().used, afterTen.used, 'bytes in use');
});

test('a repeated solve allocates nothing that grows with the problem', async () => {
  for (const operator of [poisson2d(300), lognormal2d(300), laplacian(300)]) {
    const solver = await createSolver(operator);
    const [rhs, out] = [randomVector(operator.size, 1), new Float64Array(operator.size)];
    for (let round = 0; round < 2; round++) solver.solve(rhs, { out });
    heap().resetPeak();
    const [used, buffers] = [heap().used, process.memoryUsage().arrayBuffers];
    solver.solve(rhs, { out });
    assertAtMost(heap().peak - used, operator.size, 'new heap bytes');
    assertAtMost(
      process.memoryUsage().arrayBuffers - buffers,
      7 * operator.size,
      'new array bytes',
    );
    solver.dispose();
  }
});

test('every automatic method gives the same bits on 1, 2 and 3 threads, and with solvers at once', async () => {
  await startThreads(3);
  const operators = [poisson2d(401), poisson3d(50), lognormal2d(300), triangles2d(260)];
  const run = (operator, threads) => solve(operator, randomVector(operator.size, 5), { threads });
  const alone = [];
  for (const operator of operators) alone.push(await run(operator, 1));
  for (const threads of [2, 3]) {
    const together = await Promise.all(operators.map((operator) => run(operator, threads)));
    together.forEach(({ x, history, method }, k) => {
      assert.equal(method.threads, threads);
      assert.deepEqual([x, history], [alone[k].x, alone[k].history]);
    });
  }
});
