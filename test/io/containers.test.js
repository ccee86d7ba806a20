import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { readComplexMatrix, readComplexVector, readVector } from '../../build/io/index.js';
import { readMatrixRows } from '../../build/io/read.js';
import { mat4File, matFile, octaveFile, petscFile, tar } from './containers.js';
import {
  assertRefused,
  harwellBoeing,
  inChunks,
  matrixMarket,
  npy,
  npz,
  readDense,
  toDense,
  zip,
} from './files.js';

const RE = [
  [4.5, 0, -1],
  [2, 3, 0],
  [0, 0, 7],
];
const IM = [
  [0, 1, 0],
  [0, -2.5, 0],
  [0, 0, 0],
];
const B = { re: [[1], [0], [-2.5]] };
const WRITERS = {
  'MAT 5': matFile,
  'MAT 5, big-endian': (variables) => matFile(variables, { bigEndian: true }),
  'MAT 7': (variables) => matFile(variables, { compress: true }),
  'MAT 4': mat4File,
  'MAT 4, big-endian': (variables) => mat4File(variables, { bigEndian: true }),
  PETSc: petscFile,
  'PETSc with 64-bit indices': (variables) => petscFile(variables, { Integer: BigInt64Array }),
  Octave: octaveFile,
};

for (const [name, write] of Object.entries(WRITERS)) {
  test(`${name}: finds the matrix and the vector, dense or sparse, real or complex`, async () => {
    for (const sparse of [true, false]) {
      const file = Buffer.from(write({ f: B, K: { re: RE, sparse } }));
      for (const source of [file, inChunks(file, 7), gzipSync(file)]) {
        assert.deepEqual(await readDense(source), RE);
      }
      assert.deepEqual([...(await readVector(file, { length: 3 }))], [1, 0, -2.5]);
      assert.deepEqual(toDense(await readMatrixRows(file, {}, () => [1, 3])), RE.slice(1));

      const complex = write({ Z: { re: RE, im: IM, sparse }, f: { ...B, im: [[3], [4], [0]] } });
      const { re, im } = await readComplexMatrix(complex);
      assert.deepEqual([toDense(re), toDense(im)], [RE, IM]);
      assert.deepEqual([...(await readComplexVector(complex)).im], [3, 4, 0]);
      await assertRefused(readDense(complex), /complex; .*readComplexMatrix/);
    }
  });

  test(`${name}: asks which of two matrices, and refuses a cut-off file`, async () => {
    const file = Buffer.from(write({ K: { re: RE, sparse: true }, M: { re: IM } }));
    await assertRefused(readDense(file), /^A: the file holds "\w+", "\w+"; say which/);
    assert.deepEqual(
      await readDense(file, { member: name.includes('PETSc') ? 'matrix2' : 'M' }),
      IM,
    );
    await assertRefused(readDense(file, { member: 'C' }), /has no "C"; it holds/);
    const one = Buffer.from(write({ K: { re: RE, sparse: true } }));
    await assertRefused(readDense(one.subarray(0, -11)), /cut off/);
    await assertRefused(readDense(file, { maxBytes: 100 }), /past the limit/);
  });
}

test("finds A and b in SuiteSparse's Problem struct", async () => {
  const aux = { fields: { M: { re: IM, sparse: true } } };
  const fields = { title: 'text', Zeros: { re: IM, sparse: true }, A: { re: RE, sparse: true } };
  const file = matFile(
    { Problem: { fields: { ...fields, x: { re: [[1], [1], [1]] }, b: B, aux } } },
    { compress: true },
  );
  assert.deepEqual(await readDense(file), RE);
  assert.deepEqual([...(await readVector(file))], [1, 0, -2.5]);
  assert.deepEqual(await readDense(file, { member: 'aux.M' }), IM);
});

test('says that PETSc values of half the length are taken for single precision', async () => {
  const warnings = [];
  const file = petscFile({ K: { re: RE, sparse: true } }, { Scalar: Float32Array });
  assert.deepEqual(await readDense(file, { onWarning: (text) => warnings.push(text) }), RE);
  assert.match(warnings.join(), /single precision/);
});

test("reads Octave's other layouts, and passes over what is no matrix", async () => {
  const text = '# name: s\n# type: string\n# elements: 1\n# length: 3\n1 2\n\n';
  const diagonal = '# name: D\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n3\n4\n';
  assert.deepEqual((await readDense(text + diagonal)).flat(), [3, 0, 0, 4]);
  const byColumns = '# name: N\n# type: int32 matrix\n# ndims: 2\n 2 2\n 1\n 2\n 3\n 4\n';
  assert.deepEqual((await readDense(byColumns)).flat(), [1, 3, 2, 4]);
  await assertRefused(readDense(`${diagonal}5\n`), /^A:7: .*goes on with "5"/);
  const range = '# name: r\n# type: double_range\n# base, limit, increment\n1 5 2\n';
  await assertRefused(readVector(range), /is a range/);
});

const asArray = (rows) => npy('<f8', [rows.length, rows[0].length], rows.flat());
const COLLECTION = {
  'demo/README.txt': 'About the matrix',
  'demo/._demo.mtx': 'x',
  'demo/demo_M.mtx': asArray(IM),
  'demo/demo.mtx': asArray(RE),
  'demo/demo_x.mtx': '7\n8\n9\n',
  'demo/demo_b.mtx.gz': gzipSync(asArray(B.re)),
};

test("chooses among an archive's members by SuiteSparse's names, or by their shapes", async () => {
  const shapes = { 'f.npy': asArray(B.re), 'K.npy': asArray(RE) };
  for (const members of [COLLECTION, shapes]) {
    for (const file of [tar(members), gzipSync(tar(members)), zip(members)]) {
      assert.deepEqual(await readDense(inChunks(file, 100)), RE);
      assert.deepEqual([...(await readVector(file, { length: 3 }))], [1, 0, -2.5]);
    }
  }
  assert.deepEqual(await readDense(tar(COLLECTION), { member: 'demo_M' }), IM);
});

test('a damaged member does not give way to a sound one', async () => {
  const cut = asArray(RE).subarray(0, -8);
  await assertRefused(readDense(tar({ 'K.npy': cut, 'M.npy': asArray(IM) })), /say which/);
  const collection = tar({ ...COLLECTION, 'demo/demo.mtx': cut });
  await assertRefused(readDense(collection), /^A\(demo\/demo.mtx\): the file ends after 8/);
  await assertRefused(readDense(tar(COLLECTION).subarray(0, 3700)), /tar archive is cut off/);
  await assertRefused(readDense(gzipSync(tar(COLLECTION)).subarray(0, -4)), /data is cut off/);
});

test('the limit on unpacked bytes holds inside archives and MAT-files', async () => {
  const zeros = { re: [Array(2 ** 18).fill(0)] };
  const padding = gzipSync('\n'.repeat(2 ** 18));
  for (const file of [
    matFile({ zeros }, { compress: true }),
    tar({ padding }),
    gzipSync(tar({ x: '\n'.repeat(2 ** 18) })),
  ]) {
    await assertRefused(readDense(file, { maxBytes: 2 ** 17 }), /past the limit/);
  }
});

test('reads gzip of several members, with empty ones and padding', async () => {
  const text = matrixMarket('array real general', '2 1', '1.5', '25');
  const members = [text.slice(0, -2), '', text.slice(-2)].map((part) => gzipSync(part));
  const file = Buffer.concat([...members, Buffer.alloc(9)]);
  for (const size of [1, members[0].length, 1000]) {
    assert.deepEqual([...(await readVector(inChunks(file, size)))], [1.5, 25]);
  }
  await assertRefused(readVector(file.subarray(0, -12)), /cut off/);
});

test('reads complex Matrix Market, Harwell-Boeing and NumPy files', async () => {
  const interleaved = (...numbers) => Float64Array.from(numbers).buffer;
  const hermitian = ['2,1,1,3', '0,-4,4,0'];
  const files = [
    [
      matrixMarket('coordinate complex hermitian', '2 2 3', '1 1 2 0', '2 1 1 4', '2 2 3 0'),
      hermitian,
    ],
    [matrixMarket('array complex hermitian', '2 2', '2 0', '1 4', '3 0'), hermitian],
    [
      matrixMarket('coordinate complex symmetric', '2 2 2', '1 1 2 5', '2 1 1 4'),
      ['2,1,1,0', '5,4,4,0'],
    ],
    [matrixMarket('coordinate real general', '1 1 1', '1 1 2'), ['2', '0']],
    [
      harwellBoeing(
        'CHA',
        [2, 2, 3],
        ['(3I2)', '(3I2)', '(4F3.0)'],
        ' 1 3 4',
        ' 1 2 2',
        ' 2. 0. 1. 4.',
        ' 3. 0.',
      ),
      hermitian,
    ],
    [npy('<c16', [2, 2], interleaved(2, 0, 1, -4, 1, 4, 3, 0)), hermitian],
    [
      npz('coo', [1, 2], { row: [0], col: [1], data: npy('<c16', [1], interleaved(5, 6)) }),
      ['0,5', '0,6'],
    ],
  ];
  for (const [file, expected] of files) {
    const { re, im } = await readComplexMatrix(file);
    assert.deepEqual(
      [re, im].map((part) => String(toDense(part))),
      expected,
    );
  }
  const refused = [
    [['coordinate complex hermitian', '1 1 1', '1 1 2 1'], /:3: .*real diagonal/],
    [['coordinate complex general', '1 1 1', '1 1 2'], /:3: expected "row column real imaginary"/],
  ];
  for (const [lines, pattern] of refused)
    await assertRefused(readComplexMatrix(matrixMarket(...lines)), pattern);
});
