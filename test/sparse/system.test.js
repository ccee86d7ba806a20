import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SparseMatrix } from '../../build/index.js';
import { loadRows, loadSparse, loadSystem } from '../../build/operators/sparse/load.js';
import { TiledSystem } from '../../build/operators/sparse/tiled.js';
import { assertClose, naiveMultiply, randomVector, withContext } from '../support/helpers.js';
import { buildMatrix, forEachEntry, mapEntries } from '../support/systems.js';
import {
  dot,
  download,
  full,
  irregular,
  laplacian,
  shuffled,
  upload,
  withHubs,
} from './matrices.js';

const ORDERINGS = ['natural', 'wavefront', 'multicolour', 'blocked'];
const grid = laplacian(151, 131);
const CASES = {
  'one entry': SparseMatrix.from([[3]]),
  'no entry': SparseMatrix.from([
    [0, 0],
    [0, 0],
  ]),
  'runs of columns': grid,
  'near columns': irregular(20011, 300),
  'columns too far apart for 16 bits': irregular(70001, 70001),
  'dense rows': withHubs(laplacian(71, 53), [0, 1777]),
  'more than 64 colours': full(131),
  'a shuffled numbering': shuffled(grid),
  'tiny negative entries': mapEntries(irregular(203, 9), (_i, _j, value) => -1e-150 * value),
};

/** Both products in both precisions, checked against naive code. Returns all that they gave. */
function checkProducts(A, system, tolerances = { f32: 1e-7, f64: 1e-14 }) {
  const x = randomVector(A.size, 1).map(Math.fround);
  const b = randomVector(A.size, 2);
  const product = naiveMultiply(A, x).map((value) => value * system.scale);
  const rest = b.map((value, row) => value - product[row]);
  return Object.entries(tolerances).map(([precision, tolerance]) => {
    const out = system.space.create(precision);
    const energy = system.multiply(upload(system, x, precision), out);
    assertClose(download(system, out, A.size), product, tolerance);
    assertClose([energy], [dot(x, product)], 1e-11);
    const squares = system.residual(upload(system, b), upload(system, x), out);
    assertClose(download(system, out, A.size), rest, tolerance);
    assertClose([squares], [dot(rest, rest)], 1e-12);
    assertClose([system.space.dot(out, out)], [squares], 1e-6);
    return [energy, squares, out.view().slice()];
  });
}

for (const [name, A] of Object.entries(CASES)) {
  test(`products with ${name} are right in every layout, with the same bits on any threads`, async () => {
    for (const ordering of ORDERINGS) {
      const results = [];
      for (const threads of ordering === 'blocked' ? [1, 2, 3] : [2]) {
        const options = { ordering, precision: 'f32', nodes: { blockSize: 1 } };
        results.push(
          await withContext(threads, (context) =>
            checkProducts(A, loadSystem(A, context, options)),
          ),
        );
      }
      for (const result of results) assert.deepEqual(result, results[0]);
    }
  });

  test(`so are those with ${name} in tiles`, async () => {
    const check = (context) =>
      checkProducts(A, new TiledSystem(context, loadRows(A, context).system), { f64: 1e-14 });
    assert.deepEqual(await withContext(1, check), await withContext(3, check));
  });
}

test('values are stored as f32 only where that is exact', async () => {
  const storage = (A) => withContext(1, (context) => A.load(context).matrix.parts.values.type);
  const small = laplacian(5, 5);
  const changed = (value) => mapEntries(small, (i, j, old) => (i === 7 && j === 8 ? value : old));
  assert.equal(await storage(small), 'f32');
  assert.equal(await storage(changed(-0.1)), 'f64');
  assert.equal(await storage(changed(2 ** -200)), 'f64');
});

test('dense rows are not padded', async () => {
  const A = CASES['dense rows'];
  const stored = await withContext(1, (context) => A.load(context).matrix.parts.values.length);
  assert.ok(stored < 1.1 * A.data.length, `${stored} values for ${A.data.length} entries`);
});

test('a scattered numbering is replaced by a local one that keeps blocks whole', async () => {
  const options = { ordering: 'blocked', precision: 'f32', nodes: { blockSize: 3 } };
  const blocks = buildMatrix(3 * 5 * 1401, (add) =>
    forEachEntry(laplacian(5, 1401), (i, j, value) => {
      for (let k = 0; k < 3; k++) add(3 * i + k, 3 * j + k, value);
    }),
  );
  await withContext(2, (context) => {
    assert.equal(loadSparse(grid, context, options).order, undefined);
    const { csr, order } = loadSparse(shuffled(blocks, 3), context, options);
    const [rows, indptr, indices] = [order.view(), csr.indptr.view(), csr.indices.view()];
    assert.equal(new Set(rows).size, csr.rows);
    for (let row = 0; row < csr.rows; row++) {
      assert.equal(rows[row], rows[row - (row % 3)] + (row % 3));
      for (let k = indptr[row]; k < indptr[row + 1]; k++)
        assert.ok(Math.abs(indices[k] - row) <= 36);
    }
  });
});

test('row weights and floating labels follow the layout', async () => {
  const rowSize = (row) => 2 ** (row % 30);
  const A = mapEntries(shuffled(grid), (i, j, value) =>
    i === 5 || j === 5 ? 0 : rowSize(i) * value,
  );
  await withContext(1, (context) => {
    const system = loadSystem(A, context, {
      ordering: 'blocked',
      precision: 'f32',
      nodes: { blockSize: 1 },
    });
    download(system, system.rowWeights, A.size).forEach((weight, row) => {
      assert.equal(weight, row === 5 ? 0 : 1 / (4 * rowSize(row) * system.scale));
    });
    const marker = upload(
      system,
      Float64Array.from({ length: A.size }, (_, row) => row === 5),
    );
    assert.deepEqual(
      [...system.floating.labels.view()],
      [...marker.view()].map((value) => value - 1),
    );
    assert.equal(grid.load(context).rowWeights, undefined);
  });
});

test('multiply takes any shape', () => {
  const A = SparseMatrix.from([
    [1, 0, 2],
    [0, 3, 0],
  ]);
  assert.deepEqual([...A.multiply([1, 2, 3])], [7, 6]);
  assert.throws(() => A.multiply([1, 2]), /length 2, but 3 values/);
  const x = randomVector(CASES['dense rows'].size);
  assertClose(CASES['dense rows'].multiply(x), naiveMultiply(CASES['dense rows'], x), 1e-14);
});
