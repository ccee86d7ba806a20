// Every reader gives a sound result or an InputError for a damaged file, and never hangs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { InputError } from '../../build/index.js';
import { readComplexMatrix, readVectors } from '../../build/io/index.js';
import { mat4File, matFile, octaveFile, petscFile, tar } from './containers.js';
import { harwellBoeing, matrixMarket, npy, npz, zip } from './files.js';

const quiet = { onWarning() {} };
const re = [
  [4.5, 0, -1],
  [2, 3, 0],
  [0, 0, 7],
];
const VARIABLES = { K: { re, im: re, sparse: true }, b: { re: [[1], [0], [-2.5]] } };
const SYMMETRIC = matrixMarket(
  'coordinate real symmetric',
  '3 3 3',
  '1 1 4.5',
  '3 1 -1e-2',
  '2 2 7',
);
const PLAIN = {
  'Matrix Market': SYMMETRIC,
  'a complex Matrix Market array': matrixMarket('array complex general', '2 1', '1 2.5', '3 4'),
  'Harwell-Boeing': harwellBoeing(
    'RSA',
    [3, 3, 3],
    ['(4I2)', '(3I2)', '(1X,3(F4.1))'],
    ' 1 3 3 4',
    ' 1 3 3',
    '  1.0-2.0 3.0',
  ),
  '.npy': npy('<f4', [3, 2], [1, 2, 3, 4, 5, 6]),
  'a table': 'Title\nid;"a";b\n1;1,5;2\n2;-3;4e2\n3;5;6\n',
  triplets: '3 3\n1 1 4\n1 2 -1\n2 1 -1\n2 2 4\n3 3 2\n',
  'a dense table': ',0,1\n0,4.5,1\n1,-1,3\n',
  Octave: octaveFile(VARIABLES),
  'MAT 4': mat4File(VARIABLES),
  'MAT 5': matFile({ Problem: { fields: VARIABLES } }),
  PETSc: petscFile(VARIABLES),
  tar: tar({ 'K.mtx': SYMMETRIC, 'b.txt': '1\n2\n4\n' }),
};
const WITH_CHECKSUMS = {
  'CSC in .npz': npz(
    'csc',
    [3, 2],
    { indptr: [0, 2, 3], indices: [0, 2, 1], data: [1, 2, 3] },
    { zip64: true },
  ),
  'COO in .npz': npz('coo', [3, 2], { row: [0, 2], col: [1, 0], data: [1, 2] }, { deflate: false }),
  'DIA in .npz': npz('dia', [3, 3], { offsets: [-1], data: npy('<f8', [1, 3], [1, 2, 3]) }),
  gzip: Buffer.concat([SYMMETRIC.slice(0, 60), SYMMETRIC.slice(60)].map((part) => gzipSync(part))),
  zip: zip({ 'K.mtx': SYMMETRIC }),
  '.tar.gz': gzipSync(PLAIN.tar),
  'MAT 7': matFile({ K: VARIABLES.K }, { compress: true }),
};

function assertCanonical({ shape, indptr, indices, data }) {
  assert.deepEqual([indptr.length, indptr[0], indptr.at(-1)], [shape[0] + 1, 0, data.length]);
  assert.ok(data.every(Number.isFinite) && indices.every((j) => j >= 0 && j < shape[1]));
  for (let row = 0; row < shape[0]; row++) {
    for (let k = indptr[row] + 1; k < indptr[row + 1]; k++) assert.ok(indices[k - 1] < indices[k]);
  }
}

function orRefusal(reading) {
  return reading.catch((error) => {
    if (!(error instanceof InputError)) throw error;
    assert.match(error.message, /^input[:(]\P{Cc}+$/u);
  });
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('0123456789 \n-.,e%')));
const place = fc.noBias(fc.nat(9999));
const edit = fc.oneof(
  fc.tuple(place, fc.constant(1), fc.tuple(byte)),
  fc.tuple(place, fc.constantFrom(0, 1, 8, Infinity), fc.array(byte, { maxLength: 1 })),
);
const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
const numRuns = Number(process.env.MUTATIONS ?? 100);

for (const [name, contents] of Object.entries({ ...PLAIN, ...WITH_CHECKSUMS })) {
  test(`damage to ${name}`, { timeout: 600 * numRuns }, async () => {
    const file = Buffer.from(contents);
    const original = await readComplexMatrix(file, quiet);
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = [...file];
      for (const [at, removed, added] of changes) bytes.splice(at % file.length, removed, ...added);
      const A = await orRefusal(readComplexMatrix(Uint8Array.from(bytes), quiet));
      for (const part of Object.values(A ?? {})) assertCanonical(part);
      if (A && name in WITH_CHECKSUMS) assert.deepEqual(A, original);
      const vectors = await orRefusal(readVectors(Uint8Array.from(bytes), quiet));
      for (const vector of vectors ?? []) assert.ok(vector.every(Number.isFinite));
    });
    await fc.assert(property, { seed: 3, numRuns });
  });
}
