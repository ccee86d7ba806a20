import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readMatrix, readVector, readVectors } from '../../build/io/index.js';
import { assertRefused, inChunks, npy, npz, readDense, zip } from './files.js';

const EXPECTED = [
  [1, 0, 2, 0],
  [0, 3, 0, 4],
];
const CSR = { indptr: [0, 2, 4], indices: [2, 0, 1, 3], data: [2, 1, 3, 4] };
const LAYOUTS = {
  csr: CSR,
  csc: { indptr: [0, 1, 2, 3, 4], indices: [0, 1, 0, 1], data: [1, 3, 2, 4] },
  coo: { row: [1, 0, 0, 1, 1], col: [3, 0, 2, 1, 3], data: [1, 1, 2, 3, 3] },
  bsr: { indptr: [0, 2], indices: [1, 0], data: npy('<f8', [2, 2, 2], [2, 0, 0, 4, 1, 0, 0, 3]) },
  dia: { offsets: [0, 2], data: npy('<f8', [2, 4], [1, 3, 9, 9, 9, 9, 2, 4]) },
};

for (const [format, arrays] of Object.entries(LAYOUTS)) {
  test(`reads ${format}, compressed or not, with or without zip64`, async () => {
    for (const options of [{}, { deflate: false }, { zip64: true }]) {
      const file = npz(format, [2, 4], arrays, options);
      for (const source of [file, new Blob([file]), inChunks(file, 50)]) {
        assert.deepEqual(await readDense(source), EXPECTED);
      }
    }
  });
}

test('reads blocks that straddle batches', async () => {
  const blocks = 8000;
  const values = Array.from({ length: 9 * blocks }, (_, k) => k + 1);
  const indptr = Array.from({ length: blocks + 1 }, (_, k) => k);
  const arrays = { indptr, indices: indptr.slice(1), data: npy('<i4', [blocks, 3, 3], values) };
  const matrix = await readMatrix(npz('bsr', [3 * blocks, 3 * blocks + 3], arrays));
  assert.deepEqual([...matrix.data], values);
  assert.ok(matrix.indices.every((column, k) => column === 3 * Math.floor(k / 9) + 3 + (k % 3)));
});

test('reads .npy of every real type, order and version', async () => {
  for (const type of ['<f8', '>f8', '<f4', '>f4', '<i8', '>i4', '<i2', '|u1']) {
    assert.deepEqual([...(await readVector(npy(type, [3], [1, 0, 200])))], [1, 0, 200]);
  }
  const halves = npy('<f2', [3], Uint16Array.of(0x3e00, 0xc000, 1).buffer, { version: 2 });
  assert.deepEqual([...(await readVector(halves))], [1.5, -2, 2 ** -24]);
  assert.deepEqual(await readDense(npy('<f8', [2, 4], EXPECTED.flat())), EXPECTED);
  const byColumns = npy('<f8', [3, 2], [1, 2, 3, 4, 5, 6], { fortranOrder: true });
  assert.deepEqual((await readVectors(byColumns)).map(String), ['1,2,3', '4,5,6']);
});

test('reads a vector from savez and from a one-dimensional sparse array', async () => {
  const files = [
    zip({ 'arr_0.npy': npy('<f8', [3], [0, 5, 0]) }),
    npz('coo', [3], { coords: npy('<i8', [1, 1], [1]), data: [5] }),
    npz('csr', [3], { indptr: [0, 1], indices: [1], data: [5] }),
  ];
  for (const file of files) assert.deepEqual([...(await readVector(file))], [0, 5, 0]);
});

function flipped(file, text) {
  file[file.indexOf(text) + text.length] ^= 1;
  return file;
}

const csr = (changes, options) => npz('csr', [2, 4], { ...CSR, ...changes }, options);
const REFUSED = [
  [npy('<c16', [1], new ArrayBuffer(16)), /^A: the values are complex/],
  [npy('|O', [1], 'pickle'), /^A: the array's type is "\|O"/],
  [npy('<f8', [1, 1, 1], [1]), /^A: .*flatten it/],
  [npy('<f8', [2], [1, Number.NaN]), /^A: value 1, counted from 0, is not finite/],
  [npy('<f8', [9e7], [1]), /^A: the file ends after 1 of 90000000 values/],
  [npy('<f8', [1], [1, 2]), /^A: the file goes on/],
  [npy('<f8', [1], [1]).subarray(0, 30), /^A: the .npy header is cut off/],
  [csr({ indices: [2, 0, 1, 4] }), /^A\(indices.npy\): 4 is not a whole number from 0 to 3/],
  [csr({ indices: [2, 0, 1] }), /^A\(indices.npy\): the array has 3 values/],
  [csr({ indptr: [0, 3, 2] }), /^A\(indptr.npy\): the values must rise/],
  [npz('csr', [2, 4], { data: [1] }), /^A: indptr.npy is missing/],
  [npz('lil', [2, 4], CSR), /the format is "lil"/],
  [npz('coo', [2e9, 2e9], LAYOUTS.coo), /past the limit/],
  [csr({}).subarray(0, -30), /^A: the zip archive is cut off/],
  [
    flipped(csr({}, { deflate: false }), "'<f8', 'fortran_order': False, 'shape': (4,), }\n"),
    /damaged/,
  ],
  [flipped(csr({}), 'data.npy'), /damaged/],
];

for (const [file, pattern] of REFUSED) {
  test(`refuses ${pattern.source}`, () => assertRefused(readDense(file), pattern));
}
