import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { uploadCsr } from '../../build/sparse/csr.js';
import { transpose, tripleProduct } from '../../build/sparse/products.js';
import { assertClose, naiveMultiply, randomVector, withContext } from '../support/helpers.js';
import { buildMatrix, forEachEntry } from '../support/systems.js';
import { download, randomMatrix } from './matrices.js';

function multiplyThree(threads, matrices, options) {
  return withContext(threads, (context) => {
    const uploaded = matrices.map((M) => uploadCsr(context.arena, M));
    const product = tripleProduct(context, ...uploaded, options);
    return product && download(product);
  });
}

function assertIsProduct(product, [R, A, P]) {
  const x = randomVector(P.shape[1], 5);
  const expected = naiveMultiply(R, naiveMultiply(A, naiveMultiply(P, x)));
  assertClose(naiveMultiply(product, x), expected, 1e-12);
  const places = new Set();
  forEachEntry(product, (row, column) => places.add(row * P.shape[1] + column));
  assert.equal(places.size, product.data.length, 'a column is repeated');
}

test('the triple product of rectangular matrices equals three products with a vector', async () => {
  const size = fc.integer({ min: 1, max: 60 });
  const property = fc.asyncProperty(size, size, size, size, fc.nat(6), async (a, b, c, d, fill) => {
    const matrices = [
      randomMatrix(a, b, fill, 1),
      randomMatrix(b, c, fill, 2),
      randomMatrix(c, d, fill, 3),
    ];
    assertIsProduct(await multiplyThree(1, matrices), matrices);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a product with rows too long for a slab has the same bits on 1, 2 and 3 threads', async () => {
  const n = 30_011;
  const A = buildMatrix([n, n], (add) => {
    forEachEntry(randomMatrix(n, n, 2, 1), add);
    for (let j = 0; j < n; j++) add(777, j, 1 + j);
  });
  const P = buildMatrix([n, n], (add) => {
    for (let i = 0; i < n; i++) add(i, (7 * i) % n, 2);
  });
  const product = await multiplyThree(1, [P, A, P]);
  assertIsProduct(product, [P, A, P]);
  for (const threads of [2, 3]) assert.deepEqual(await multiplyThree(threads, [P, A, P]), product);
});

test('sums that pass through zero, and negative zeros, repeat no column', async () => {
  const R = buildMatrix([1, 5], (add) => {
    for (const [j, value] of [1, -1, -0, -0, 3].entries()) add(0, j, value);
  });
  const ones = (rows) =>
    buildMatrix([rows, 1], (add) => {
      for (let i = 0; i < rows; i++) add(i, 0, 1);
    });
  assert.deepEqual([...(await multiplyThree(1, [R, ones(5), ones(1)])).data], [3]);
});

for (const bundle of [2, 3, 6, 7, 13]) {
  test(`rows in bundles of ${bundle} give the same product`, async () => {
    const R = buildMatrix([101 * bundle, 503], (add) => {
      forEachEntry(randomMatrix(101, 503, 4, 1), (row, column, value) => {
        for (let k = 0; k < bundle; k++) add(row * bundle + k, column, value + k);
      });
    });
    const matrices = [R, randomMatrix(503, 401, 3, 2), randomMatrix(401, 97, 2, 3)];
    assertIsProduct(await multiplyThree(2, matrices, { bundle }), matrices);
  });
}

test('a product is given up exactly when it passes its limit', async () => {
  const matrices = [1, 2, 3].map((seed) => randomMatrix(999, 999, 3, seed));
  const limit = (await multiplyThree(1, matrices)).data.length;
  assertIsProduct(await multiplyThree(2, matrices, { limit }), matrices);
  assert.equal(await multiplyThree(2, matrices, { limit: limit - 1 }), undefined);
});

test('the transpose is exact and sorted, on any number of threads', async () => {
  for (const M of [randomMatrix(20_003, 1009, 5, 1), randomMatrix(3, 7, 0, 1)]) {
    const { shape, indptr, indices, data } = buildMatrix(M.shape.toReversed(), (add) =>
      forEachEntry(M, (row, column, value) => add(column, row, value)),
    );
    for (const threads of [1, 2, 3]) {
      const actual = await withContext(threads, (context) =>
        download(transpose(context, uploadCsr(context.arena, M))),
      );
      assert.deepEqual(actual, { shape, indptr, indices, data });
    }
  }
});
