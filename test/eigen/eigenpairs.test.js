import assert from 'node:assert/strict';
import { test } from 'node:test';
import { symmetricEigen } from '../../build/dense/symmetric.js';
import { elasticity3d } from '../../build/gallery/index.js';
import {
  algebraicMultigrid,
  diffusion,
  direct,
  eigenpairs,
  geometricMultigrid,
  jacobi,
  SparseMatrix,
} from '../../build/index.js';
import { randomVector, seededRandom } from '../../build/random.js';
import { heap } from '../../build/runtime/heap.js';
import {
  assertClose,
  dot,
  laplacian,
  multiplyComplex,
  norm,
  refuses,
  withPhases,
} from '../support/algebra.js';

const ascending = (values) => [...values].sort((a, b) => a - b);
const nearest = (values, near, count) =>
  ascending(values.toSorted((a, b) => Math.abs(a - near) - Math.abs(b - near)).slice(0, count));
const METHODS = [direct(), algebraicMultigrid()];

/** Those of `laplacian`, in closed form. */
function spectrumOf(...shape) {
  const along = (length) =>
    Array.from({ length }, (_, k) => 4 * Math.sin((Math.PI * k) / (2 * length)) ** 2);
  return ascending(
    shape.reduce(
      (sums, length) => sums.flatMap((sum) => along(length).map((value) => sum + value)),
      [0],
    ),
  );
}

function assertPairs({ values, vectors }, A, M = SparseMatrix.identity(A.size), tolerance = 1e-7) {
  const scale = Math.max(...values.map(Math.abs));
  assert.deepEqual(values, ascending(values));
  vectors.forEach((x, k) => {
    const Mx = M.multiply(x);
    const r = A.multiply(x).map((value, i) => value - values[k] * Mx[i]);
    assert.ok(
      norm(r) <=
        tolerance * scale * norm(Mx) + 1e-13 * norm(A.multiply(randomVector(A.size))) * norm(x),
      `pair ${k} is off by ${norm(r)}`,
    );
    for (const [j, other] of vectors.entries())
      assert.ok(Math.abs(dot(other, Mx) - Number(j === k)) < 1e-9);
  });
}

test('the dense solver diagonalises random, graded and degenerate matrices', () => {
  const random = seededRandom(1);
  for (const size of [0, 1, 2, 3, 17]) {
    for (const entry of [
      () => random() - 0.5,
      (i, j) => random() * 0.1 ** (i + j),
      () => 1,
      (i, j) => Number(i === j + 1),
      () => 0,
    ]) {
      const lower = Array.from({ length: size }, (_, i) =>
        Array.from({ length: i + 1 }, (_, j) => entry(i, j)),
      );
      const A = SparseMatrix.from(
        lower.map((_, i) => lower.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)])),
      );
      const found = symmetricEigen(size, (i, j) => lower[i][j]);
      assert.equal(found.values.length, size);
      assertPairs(found, A, undefined, 1e-14);
    }
  }
});

test('both methods find a zero mode and every copy of a repeated eigenvalue', () => {
  for (const [shape, count] of [
    [[40, 40], 10],
    [[12, 12, 12], 20],
    [[4, 4, 4, 4, 4], 18],
    [[300], 5],
    [[3, 3], 9],
    [[2], 1],
    [[9, 9], 1],
  ]) {
    const L = laplacian(...shape);
    for (const iteration of METHODS) {
      const result = eigenpairs(L, { count, iteration });
      assertClose([1, ...result.values], [1, ...spectrumOf(...shape).slice(0, count)], 1e-11);
      assertPairs(result, L);
    }
  }
});

test('eleven separate bodies have eleven zero modes', () => {
  const part = laplacian(15, 9);
  const L = SparseMatrix.fromBlocks(
    Array.from({ length: 11 }, (_, i) =>
      Array.from({ length: 11 }, (_, j) => (i === j ? part : null)),
    ),
  );
  for (const iteration of METHODS) {
    const result = eigenpairs(L, { count: 14, iteration });
    assertClose(
      result.values,
      [...new Array(11).fill(0), ...new Array(3).fill(spectrumOf(15)[1])],
      1e-10,
    );
    assertPairs(result, L);
  }
});

test('near finds interior eigenvalues, also when it is one itself or lies outside', () => {
  const [L, all] = [laplacian(30, 20), spectrumOf(30, 20)];
  for (const near of [1.234, all[57], all[57] + 1e-11, 0, -0.5, 9, 2]) {
    const result = eigenpairs(L, { near, count: 7 });
    const gaps = (values) => ascending(values.map((value) => Math.abs(value - near)));
    assertClose(gaps(result.values), gaps(nearest(all, near, 7)), 1e-9);
    assertPairs(result, L);
  }
  assertClose(
    eigenpairs(laplacian(12, 12), { near: 4, count: 11 }).values,
    new Array(11).fill(4),
    1e-12,
  );
});

test('the smallest may be negative, or huddled far from zero, at any scale', () => {
  const [L, all] = [laplacian(40, 30), spectrumOf(40, 30).slice(0, 6)];
  for (const shift of [-1e-6, -0.05, -3, -1000, 1000]) {
    const A = L.plus(SparseMatrix.identity(L.size), shift);
    assertClose(
      eigenpairs(A).values.map((value) => value - shift),
      all,
      1e-8,
    );
  }
  for (const [a, m] of [
    [1e200, 1e-50],
    [1e-200, 1e-210],
  ]) {
    const { values, vectors } = eigenpairs(L.scaled(a), {
      mass: SparseMatrix.identity(L.size).scaled(m),
    });
    assertClose(
      values,
      all.map((value) => value * (a / m)),
      1e-10,
    );
    assert.ok(Math.abs(norm(vectors[1]) * Math.sqrt(m) - 1) < 1e-10);
  }
  assert.deepEqual(eigenpairs(SparseMatrix.identity(50).scaled(0), { count: 2 }).values, [0, 0]);
  assertClose(eigenpairs(SparseMatrix.identity(50)).values, new Array(6).fill(1), 1e-14);
  assertClose(
    eigenpairs([
      [0, 1],
      [1, 0],
    ]).values,
    [-1, 1],
    1e-14,
  );
  assert.deepEqual(eigenpairs([]).values, []);
});

/** A beam of unit length, stiffness and mass, with a deflection and a slope at each node. */
function beam(elements, isLumped) {
  const h = 1 / elements;
  const [K, M] = [0, 1].map(() => SparseMatrix.builder([2 * elements + 2, 2 * elements + 2]));
  const inUnits = (table, factor) =>
    table.map((value, k) => factor * value * h ** ((k % 2) + ((k >> 2) % 2)));
  for (let e = 0; e < elements; e++) {
    const dofs = [0, 1, 2, 3].map((k) => 2 * e + k);
    K.addBlock(
      dofs,
      dofs,
      inUnits([12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4], h ** -3),
    );
    if (isLumped) M.add(dofs[0], dofs[0], h / 2).add(dofs[2], dofs[2], h / 2);
    else
      M.addBlock(
        dofs,
        dofs,
        inUnits([156, 22, 54, -13, 22, 4, 13, -3, 54, 13, 156, -22, -13, -3, -22, 4], h / 420),
      );
  }
  return [K.build(), M.build()];
}

test('a stiff beam, free or clamped, with full or lumped mass, has the frequencies of theory', () => {
  for (const [elements, isLumped] of [
    [60, false],
    [1000, false],
    [300, true],
  ]) {
    const [K, mass] = beam(elements, isLumped);
    const free = eigenpairs(K, { mass, count: 5 });
    assertClose(
      free.values,
      [0, 0, 4.730041, 7.853205, 10.995608].map((root) => root ** 4),
      1e-3,
    );
    assertPairs(free, K, mass);
    const { values, vectors } = eigenpairs(K, { mass, count: 3, fixed: { indices: [0, 1] } });
    assertClose(
      values.map((value, k) => value / [1.875104, 4.694091, 7.854757][k] ** 4),
      [1, 1, 1],
      1e-3,
    );
    assert.deepEqual([vectors[0].length, vectors[0][0], vectors[0][1]], [K.size, 0, 0]);
  }
  const [K, mass] = beam(3, true);
  assertPairs(eigenpairs(K, { mass, count: 4 }), K, mass);
  refuses(() => eigenpairs(K, { mass, count: 5 }), /count is 5, but there are only 4/);
});

test('the methods agree on a solid with a mass matrix, on any threads, and free their memory', () => {
  const { matrix: K } = elasticity3d(10);
  const mass = SparseMatrix.fromDiagonal(randomVector(K.size).map((value) => 2 + value));
  const kept = structuredClone([K.data, mass.data]);
  const results = METHODS.map((iteration) => {
    const one = eigenpairs(K, { mass, iteration, threads: 1 });
    const { used } = heap();
    assert.deepEqual(eigenpairs(K, { mass, iteration, threads: 2 }).vectors, one.vectors);
    assert.equal(heap().used, used);
    assertPairs(one, K, mass);
    return one;
  });
  assert.deepEqual(
    results.map(({ method }) => method.name),
    ['lanczos', 'lobpcg'],
  );
  assertClose(results[0].values, results[1].values, 1e-11);
  assert.deepEqual([K.data, mass.data], kept);
});

test('a ring with a magnetic flux has the Hermitian eigenpairs of theory', () => {
  const n = 90;
  const builder = SparseMatrix.builder([n, n]);
  for (let i = 0; i < n; i++) builder.addBlock([i, (i + 1) % n], [i, (i + 1) % n], [1, -1, -1, 1]);
  for (const flux of [0.7, 0, Math.PI]) {
    const H = withPhases(builder.build(), (i, j) => (i === 0 && j === 1 ? flux : 0));
    const all = ascending(
      Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos((2 * Math.PI * k + flux) / n)),
    );
    for (const options of [{}, { iteration: algebraicMultigrid() }, { near: 1.01 }]) {
      const { values, vectors } = eigenpairs(H, { count: 5, ...options });
      assertClose(values, nearest(all, options.near ?? 0, 5), 1e-10);
      vectors.forEach((x, k) => {
        const both = [...x.re, ...x.im];
        assert.ok(
          norm(multiplyComplex(H, x).map((value, i) => value - values[k] * both[i])) < 1e-8,
        );
        for (const [j, y] of vectors.entries()) {
          const product = [
            dot(x.re, y.re) + dot(x.im, y.im) - Number(j === k),
            dot(x.re, y.im) - dot(x.im, y.re),
          ];
          assert.ok(norm(product) < 1e-9);
        }
      });
    }
  }
});

test('bad input is refused by its cause, and a search that is cut short fails', () => {
  const L = laplacian(20, 20);
  refuses(
    () =>
      eigenpairs([
        [1, 2],
        [0, 1],
      ]),
    /must be symmetric, but has 2 in row 0, column 1/,
  );
  refuses(() => eigenpairs({ re: [[1]], im: [[1]] }), /must be Hermitian, but has 1 \+ 1i/);
  refuses(() => eigenpairs([[1, 2]]), /A is 1×2, but must be square/);
  refuses(() => eigenpairs(L, { mass: [[1]] }), /mass is 1×1, but must be 400×400/);
  refuses(() => eigenpairs(L, { mass: L.scaled(-1) }), /negative diagonal/);
  refuses(
    () =>
      eigenpairs(
        [
          [1, 0],
          [0, 1],
        ],
        {
          mass: [
            [1, 3],
            [3, 1],
          ],
        },
      ),
    /not positive semidefinite/,
  );
  refuses(() => eigenpairs(L, { count: 401 }), /only 400/);
  refuses(() => eigenpairs(L, { near: 1, iteration: jacobi() }), /near needs a factorisation/);
  refuses(() => eigenpairs(L, { fixed: { indices: [1, 1] } }), /twice/);
  for (const iteration of [direct(), jacobi()]) {
    assert.throws(() => eigenpairs(L, { iteration, maxIterations: 3 }), {
      name: 'ConvergenceError',
      message: /raise maxIterations/,
    });
  }
});

test('LOBPCG finds negative eigenvalues that a preconditioner for A itself would hide', () => {
  const L = laplacian(14, 14, 14);
  const lowered = (entry) =>
    L.plus(SparseMatrix.fromDiagonal(new Float64Array(L.size).map((_, i) => entry(i))));
  for (const A of [
    lowered((i) => (i === 1477 ? -1000 : 0.01)),
    lowered(() => -6),
    lowered(() => -0.3),
  ]) {
    const found = eigenpairs(A, { count: 4, iteration: algebraicMultigrid() });
    assertPairs(found, A);
    assertClose(found.values, eigenpairs(A, { count: 4, iteration: direct() }).values, 1e-8);
  }
});

test('a shift far outside the spectrum gives the eigenvalues at that end', () => {
  const [A, spectrum] = [laplacian(15, 11), spectrumOf(15, 11)];
  const mass = SparseMatrix.identity(A.size).scaled(2);
  for (const near of [1e7, 1e12, 1e30, -1e12]) {
    const found = eigenpairs(A, { count: 3, near, mass });
    assertPairs(found, A, mass);
    const end = near > 0 ? spectrum.slice(-3) : spectrum.slice(0, 3);
    assertClose(
      found.values,
      end.map((value) => value / 2),
      1e-9,
    );
  }
});

test("a grid's masked cells add no eigenvalues, and a count of zero gives none", () => {
  const mask = new Uint8Array(12 * 9).fill(1, 0, 2 * 12);
  const { values, vectors } = eigenpairs(diffusion({ shape: [12, 9], spacing: 0.1, mask }), {
    count: 1,
  });
  const lowest = (length) => 400 * Math.sin(Math.PI / (2 * (length + 1))) ** 2;
  assertClose(values, [lowest(12) + lowest(7)], 1e-9);
  assert.ok(vectors[0].every((value, i) => (value === 0) === (mask[i] === 1)));
  for (const near of [undefined, 1]) {
    assert.deepEqual(eigenpairs(laplacian(9), { count: 0, near }).values, []);
  }
  refuses(
    () => eigenpairs(diffusion({ shape: [9, 9] }), { iteration: geometricMultigrid() }),
    /assembles a grid as a matrix/,
  );
});
