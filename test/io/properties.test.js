import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { SparseMatrix } from '../../build/index.js';
import {
  readMatrix,
  readVector,
  readVectors,
  writeMatrix,
  writeVector,
  writeVectors,
} from '../../build/io/index.js';
import { readMatrixRows, readVectorRows } from '../../build/io/read.js';
import { seededRandom } from '../support/helpers.js';
import {
  assertRefused,
  harwellBoeing,
  inChunks,
  matrixMarket,
  npy,
  npz,
  toDense,
} from './files.js';

const SETTINGS = { seed: 3, numRuns: 100 };
const quiet = { onWarning() {} };
const finite = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer({ min: 0, max: 3 }),
);

async function assertRounded(texts) {
  const file = matrixMarket('array real general', `${texts.length} 1`, texts.join('\n'));
  const values = await readVector(file);
  texts.forEach((text, k) => {
    if (!Object.is(values[k], Number(text))) assert.fail(`${text} is read as ${values[k]}`);
  });
}

test('rounds correctly at every exponent and length', async () => {
  const random = seededRandom(1);
  const below = (limit) => Math.floor(random() * limit);
  const texts = Array.from({ length: 60_000 }, () => {
    const digits = Array.from({ length: 1 + below(24) }, () => below(10)).join('');
    const point = below(digits.length + 1);
    return `${digits.slice(0, point)}.${digits.slice(point)}e${below(655) - 345}`;
  });
  const edges = ['1.7976931348623157e308', '2.2250738585072011e-308', '2.2250738585072014e-308'];
  edges.push('4.9e-324', '9007199254740993', '0.99999999999999999', '1e23', '0e999999999999');
  await assertRounded([...texts.filter((text) => Number.isFinite(Number(text))), ...edges]);
});

test('rounds correctly at and beside the points halfway between doubles', async () => {
  const random = seededRandom(2);
  const texts = [];
  for (let k = 0; k < 3000; k++) {
    const odd = 2n ** 53n + 2n * BigInt(Math.floor(random() * 2 ** 26) * 2 ** 26 + k) + 1n;
    const shift = k % 60;
    const digits = String(odd * 5n ** BigInt(shift));
    for (const length of [17, 19, 21, digits.length]) {
      for (const nudge of [-1n, 0n, 1n]) {
        const kept = digits.slice(0, length);
        const text = String(BigInt(kept) + nudge);
        const exponent = digits.length - kept.length - shift + text.length - 1;
        texts.push(`${text[0]}.${text.slice(1)}e${exponent}`);
      }
    }
  }
  await assertRounded(texts);
});

const matrices = fc
  .tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 }))
  .chain((shape) => {
    const entry = fc.tuple(fc.nat(shape[0] - 1), fc.nat(shape[1] - 1), finite);
    return fc.uniqueArray(entry, { selector: ([row, column]) => 9 * row + column }).map((list) => {
      const [rows, columns, values] = [0, 1, 2].map((field) => list.map((item) => item[field]));
      return SparseMatrix.fromTriplets({ shape, rows, columns, values });
    });
  });

test('a written matrix reads back exactly, however its bytes are cut', async () => {
  const property = fc.asyncProperty(matrices, fc.integer({ min: 1, max: 70 }), async (A, size) => {
    const bytes = Buffer.concat([...writeMatrix(A)]);
    assert.deepEqual(await readMatrix(inChunks(bytes, size), quiet), A);
  });
  await fc.assert(property, SETTINGS);
});

test('written vectors read back exactly in every format', async () => {
  const columns = fc.integer({ min: 1, max: 4 }).chain((length) => {
    const column = fc.array(finite, { minLength: length, maxLength: length });
    return fc.array(column, { minLength: 1, maxLength: 3 });
  });
  const property = fc.asyncProperty(columns, async (vectors) => {
    for (const format of ['mtx', 'npy', 'csv', 'tsv', 'txt']) {
      const onWarning = (message) => assert.match(message, /and is read as a vector/);
      const options = { length: vectors[0].length, onWarning };
      const read = await readVectors(writeVectors(vectors, { format }), options);
      assert.deepEqual(
        read,
        vectors.map((vector) => Float64Array.from(vector)),
      );
    }
  });
  await fc.assert(property, SETTINGS);
});

test('writers refuse what could not be read back', async () => {
  const attempts = [
    [() => writeVector([1, Number.NaN]), /vector\[1\] is NaN/],
    [() => writeVector([]), /no values/],
    [() => writeVector([1], { format: 'xls' }), /format must be one of/],
    [() => writeVectors([[1, 2], [3]]), /vectors\[1\] has length 1/],
    [() => writeMatrix([[1]]), /expected a SparseMatrix/],
  ];
  for (const [attempt, pattern] of attempts) await assertRefused(async () => attempt(), pattern);
});

const SAMPLES = [
  matrixMarket('coordinate real symmetric', '3 3 4', '1 1 4.5', '3 1 -1e-2', '2 2 7', '3 3 2'),
  matrixMarket('array real general', '3 2', 1, 2.5, 3, 4, 5, 6),
  harwellBoeing(
    'RSA',
    [3, 3, 3],
    ['(4I2)', '(3I2)', '(3F4.1)'],
    ' 1 3 3 4',
    ' 1 3 3',
    ' 1.0-2.0 3.0',
  ),
  npy('<f4', [3, 2], [1, 2, 3, 4, 5, 6]),
  npz('csc', [3, 2], { indptr: [0, 2, 3], indices: [0, 2, 1], data: [1, 2, 3] }, { zip64: true }),
  npz('coo', [3, 2], { row: [0, 2], col: [1, 0], data: [1, 2] }, { deflate: false }),
  npz('dia', [3, 3], { offsets: [-1], data: npy('<f8', [1, 3], [1, 2, 3]) }),
  gzipSync(matrixMarket('coordinate real general', '3 2 2', '1 1 4', '3 2 5')),
].map((file) => Buffer.from(file));
const TABLE = Buffer.from('Title\nid;"a";b\n1;1,5;2\n2;-3;4e2\n3;5;6\n');

test('a range of rows is that part of the whole, in every format', async () => {
  for (const [first, last] of [
    [0, 1],
    [1, 3],
    [2, 2],
  ]) {
    const keep = () => [first, last];
    for (const file of SAMPLES) {
      const part = await readMatrixRows(file, quiet, keep);
      assert.deepEqual(toDense(part), toDense(await readMatrix(file, quiet)).slice(first, last));
      assert.deepEqual([part.firstRow, part.totalRows], [first, 3]);
    }
    for (const file of [SAMPLES[1], SAMPLES[3], TABLE, '1.5 2 3']) {
      const expected = (await readVectors(file)).map((vector) => vector.slice(first, last));
      assert.deepEqual(await readVectorRows(file, {}, keep), expected);
    }
  }
});
