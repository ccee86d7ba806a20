import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix as MlMatrix } from 'ml-matrix';
import { SparseMatrix as MlSparseMatrix } from 'ml-sparse-matrix';
import { InputError, SparseMatrix } from '../../build/index.js';
import { math } from '../support/algebra.js';
import { forEachEntry } from '../support/systems.js';
import { range } from './matrices.js';

const ROWS = [
  [4, 0, -1],
  [0, 0, 0.5],
];
const CSR = { shape: [2, 3], indptr: [0, 2, 3], indices: [0, 2, 2], data: [4, -1, 0.5] };
const TRIPLETS = { shape: [2, 3], rows: [0, 0, 1], columns: [0, 2, 2], values: [4, -1, 0.5] };

function dense(A) {
  const rows = range(A.shape[0]).map(() => new Array(A.shape[1]).fill(0));
  let previous = [-1, 0];
  forEachEntry(A, (i, j, value) => {
    assert.ok(i > previous[0] || j > previous[1], 'columns are sorted and distinct');
    previous = [i, j];
    rows[i][j] = value;
  });
  return rows;
}

function assertRefused(make, message) {
  assert.throws(make, (error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.match(error.message, message);
    return true;
  });
}

test('unsorted and repeated entries are sorted and summed, in short rows and long', () => {
  const entry = fc.tuple(fc.nat(2), fc.nat(149), fc.integer({ min: -3, max: 3 }));
  const property = fc.property(fc.array(entry, { maxLength: 500, size: 'max' }), (entries) => {
    const shape = [3, 150];
    const expected = range(3).map(() => new Array(150).fill(0));
    for (const [i, j, value] of entries) expected[i][j] += value;
    const fields = (list) => range(3).map((field) => list.map((item) => item[field]));
    const [rows, columns, values] = fields(entries);
    assert.deepEqual(dense(SparseMatrix.fromTriplets({ shape, rows, columns, values })), expected);
    const [, indices, data] = fields([...entries].sort((a, b) => a[0] - b[0]));
    const indptr = range(4).map((row) => rows.filter((other) => other < row).length);
    assert.deepEqual(dense(SparseMatrix.fromCsr({ shape, indptr, indices, data })), expected);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('any kind of array is accepted, in a copy, and explicit zeros stay', () => {
  const big = (Type) => (values) => Type.from(values, BigInt);
  const typed = (Type) => (values) => Type.from(values);
  for (const index of [
    typed(Array),
    typed(Int32Array),
    typed(Uint16Array),
    typed(Float64Array),
    big(BigInt64Array),
    big(BigUint64Array),
  ]) {
    for (const Values of [Array, Float32Array, Float64Array]) {
      const make = () => ({
        shape: index([2, 3]),
        indptr: index([0, 3, 4]),
        indices: index([2, 1, 0, 2]),
        data: Values.from([-1, 0, 4, 0.5]),
      });
      const input = make();
      const A = SparseMatrix.fromCsr(input);
      assert.deepEqual(input, make());
      for (const array of Object.values(input)) array.reverse();
      assert.deepEqual(dense(A), ROWS);
      assert.equal(A.data.length, 4);
    }
  }
});

test('nested arrays, other libraries and posted copies give the same matrix', () => {
  for (const source of [
    ROWS,
    ROWS.map((row) => Float32Array.from(row)),
    math.sparse(ROWS),
    math.matrix(ROWS),
    math.bignumber(math.sparse(ROWS)),
    math.fraction(math.matrix(ROWS)),
    new MlSparseMatrix(ROWS),
    new MlMatrix(ROWS),
    SparseMatrix.fromTriplets(TRIPLETS),
    TRIPLETS,
    JSON.parse(JSON.stringify(math.sparse(ROWS))),
    ...[SparseMatrix.fromCsr(CSR), math.matrix(ROWS), new MlMatrix(ROWS)].map((matrix) =>
      structuredClone(matrix),
    ),
  ]) {
    const A = SparseMatrix.from(source);
    assert.deepEqual(dense(A), ROWS);
    assert.equal(A.data.length, 3);
  }
});

test('what is no real matrix is refused with its place', () => {
  for (const [source, message] of [
    [[1, 2], /row 0 must be an array/],
    [[[1, 2], [3]], /row 1 has 1 entries, but row 0 has 2/],
    [[[1, '2']], /row 0 and column 1 must be a finite real number, got "2"/],
    [[[1], [null]], /row 1 and column 0/],
    [math.sparse([[1, math.complex(0, 1)]]), /row 0 and column 1 must be a finite real/],
    [math.matrix([1, 2]), /row 0 must be an array/],
    [{ entries: [] }, /use SparseMatrix.fromCsr/],
    [undefined, /must be a SparseMatrix, an array of rows/],
  ]) {
    assertRefused(() => SparseMatrix.from(source), message);
  }
});

test('bad compressed rows are refused with the place and the likely cause', () => {
  for (const [change, message] of [
    [{ data: [4, -1, Number.NaN] }, /data\[2\], in row 1 and column 2, is NaN/],
    [{ data: [4, '1', 1] }, /data\[1\] must be a number/],
    [{ data: [4, -1] }, /indices has 3, data has 2/],
    [{ data: undefined }, /data must be an array/],
    [{ indices: [0, 2, 7] }, /indices\[2\] is 7, but the matrix has columns 0 to 2$/],
    [{ indices: [0, -1, 2] }, /indices\[1\] is -1/],
    [{ indices: [0, 2 ** 32, 2] }, /indices\[1\] is 4294967296/],
    [{ indices: [0, 0.5, 2] }, /whole number/],
    [{ indices: [1, 3, 3] }, /1-based/],
    [{ indptr: [1, 3, 4] }, /1-based/],
    [{ indptr: [0, 3] }, /2 rows need 3/],
    [{ indptr: [0, 4, 3] }, /indptr\[2\] is 3 after 4/],
    [{ indptr: [0, 1, 2] }, /ends at 2, but there are 3 entries/],
    [
      { indices: [0, 0, 2], data: [1e308, 1e308, 1] },
      /row 0, column 0 \(counting from 0\) sum to Infinity/,
    ],
    [{ shape: 2 }, /shape must be \[rows, columns\]/],
    [{ shape: [-1, 0] }, /shape\[0\] must be a whole number of at least 0/],
  ]) {
    assertRefused(() => SparseMatrix.fromCsr({ ...CSR, ...change }), message);
  }
  assertRefused(() => SparseMatrix.fromCsr(null), /expected \{ shape, indptr, indices, data \}/);
});

test('bad triplets, and sizes past the limits, are refused', () => {
  const huge = new Array(4e8);
  for (const [change, message] of [
    [{ values: [4, Infinity, 1] }, /values\[1\], in row 0 and column 2, is Infinity/],
    [
      { rows: [1, 1, 2] },
      /rows\[2\] is 2, but the matrix has rows 0 to 1; the indices look 1-based/,
    ],
    [{ columns: [0, 2] }, /rows has 3, columns has 2, values has 3/],
    [{ shape: [2e9, 2e9] }, /past the limit of 100,000,000 rows/],
    [{ rows: huge, columns: huge, values: huge }, /past the limit of 350,000,000/],
  ]) {
    assertRefused(() => SparseMatrix.fromTriplets({ ...TRIPLETS, ...change }), message);
  }
});
