import assert from 'node:assert/strict';
import { test } from 'node:test';
import { convection2d } from '../../build/gallery/index.js';
import {
  algebraicMultigrid,
  createSolverSync,
  direct,
  ilu,
  SparseMatrix,
  solve,
  solveSync,
} from '../../build/index.js';
import { randomVector } from '../../build/random.js';
import {
  assertClose,
  laplacian,
  multiplyComplex,
  refuses,
  withPhases,
} from '../support/algebra.js';

const L = laplacian(24, 24);
const I = SparseMatrix.identity(L.size);
const b = { re: randomVector(L.size, 1), im: randomVector(L.size, 2) };
const MATRICES = {
  waves: { re: L.plus(I, -0.4), im: I.scaled(0.02) },
  diffusion: { re: L, im: I.scaled(-0.1) },
  Hermitian: withPhases(L.plus(I, 0.01), (i, j) => Math.sin(i * j)),
  general: { re: convection2d(24), im: convection2d(24).transposed().scaled(0.3) },
  imaginary: { re: I.scaled(0), im: L.plus(I) },
};

const assertSolves = (A, x, rhs = b) =>
  assertClose(multiplyComplex(A, x), [...rhs.re, ...rhs.im], 1.01e-8);

for (const [name, A] of Object.entries(MATRICES)) {
  test(`a complex system: ${name}`, async () => {
    const transposed = { re: A.re.transposed(), im: A.im.transposed() };
    const methods = [undefined, direct(), ...(name === 'waves' ? [] : [algebraicMultigrid()])];
    if (name === 'general' || name === 'Hermitian') methods.push(ilu());
    for (const iteration of methods) {
      assertSolves(A, (await solve(A, b, { iteration })).x);
      assertSolves(transposed, solveSync(A, b, { iteration, transposed: true }).x);
      const solver = createSolverSync(A, { iteration });
      for (const { x } of solver.solveMany([b, b, b], { transposed: true }))
        assertSolves(transposed, x);
      const { x } = solver.solve(b.re);
      assertSolves(A, x, { re: b.re, im: new Float64Array(L.size) });
      assert.equal(solver.solve(b.re, { x0: x, out: x, tolerance: 1e-8 }).iterations, 0);
      solver.update(MATRICES.general);
      assertSolves(MATRICES.general, solver.solve(b).x);
      solver.dispose();
    }
  });

  test(`fixed complex unknowns: ${name}`, () => {
    const fixed = { indices: [9, 2], values: { re: [1, 2], im: -3 } };
    for (const transposed of [false, true]) {
      const { x } = createSolverSync(A, { fixed }).solve(b, { transposed });
      assert.deepEqual([x.re[9], x.re[2], x.im[9], x.im[2]], [1, 2, -3, -3]);
      const product = multiplyComplex(
        transposed ? { re: A.re.transposed(), im: A.im.transposed() } : A,
        x,
      );
      const expected = [...b.re, ...b.im];
      for (const row of [9, 2, L.size + 9, L.size + 2]) product[row] = expected[row];
      assertClose(product, expected, 1e-6);
    }
  });
}

test('multigrid on K + iωM takes few steps at any frequency', () => {
  const K = laplacian(20, 20, 20);
  const rhs = { re: randomVector(K.size, 1), im: randomVector(K.size, 2) };
  for (const frequency of [1e-4, 1e-2, 1, 100]) {
    const A = { re: K, im: SparseMatrix.identity(K.size).scaled(frequency) };
    const { x, iterations } = solveSync(A, rhs, { iteration: algebraicMultigrid() });
    assertSolves(A, x, rhs);
    assert.ok(iterations <= 32, `${iterations} steps at ${frequency}`);
  }
});

test('a real matrix takes a complex b, and mistakes are named', () => {
  const { x } = solveSync([[2]], { re: [4], im: [6] });
  assert.deepEqual([...x.re, ...x.im], [2, 3]);
  refuses(() => createSolverSync([[2]]).solve({ re: [4], im: [6] }), /the solver is real/);
  refuses(() => solveSync({ re: L, im: [[1]] }, b), /A.re is 576×576, but A.im is 1×1/);
  refuses(() => solveSync({ re: L }, b), /A.im must be a SparseMatrix/);
  refuses(() => solveSync(MATRICES.waves, { re: b.re, im: [1] }), /b.im has length 1/);
  refuses(
    () => solveSync({ re: [[1]], im: [[1]] }, { re: [1], im: [Number.NaN] }),
    /b.im\[0\] is NaN/,
  );
  const singular = {
    re: [
      [1, 0],
      [0, 1],
    ],
    im: [
      [0, 1],
      [-1, 0],
    ],
  };
  assert.throws(
    () => solveSync(singular, [1, 0]),
    (error) => error.name === 'ConvergenceError' && error.result.x.im.length === 2,
  );
});
