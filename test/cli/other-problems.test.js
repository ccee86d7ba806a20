import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  readComplexMatrix,
  readComplexVectors,
  readVectors,
  writeMatrix,
} from '../../build/io/index.js';
import { matrixMarket } from '../io/files.js';
import { assertClose } from '../support/algebra.js';
import { workspace } from './command.js';

const FILES = {
  'H.mtx': matrixMarket('coordinate complex hermitian', '2 2 3', '1 1 2 0', '2 1 0 1', '2 2 2 0'),
  'z.csv': 'real,imag\n3,0\n0,3\n',
  'K.txt': '2.5 -1\n-1 2.5\n',
  'M.txt': '0.5 0\n0 0.5\n',
  'T.csv': 'one,t\n1.0,0.5\n1.0,1.5\n1.0,2.5\n',
  'y.txt': '1\n2\n6\n',
};

test('solves complex files, and writes x in every format', async (context) => {
  const { json, read, refuses } = workspace(context, FILES);
  for (const format of ['mtx', 'npy', 'csv', 'txt']) {
    await json(`solve H.mtx z.csv -o x.${format}`);
    const [x, ...others] = await readComplexVectors(read(`x.${format}`));
    assertClose([...x.re, ...x.im, others.length], [1, 0, 0, 1, 0], 1e-12);
  }
  assert.equal((await json('solve H.mtx z.csv --x0 x.npy --tolerance 1e-8')).iterations, 0);
  await json('solve M.txt z.csv -o x.mtx');
  assert.deepEqual([...(await readComplexVectors(read('x.mtx')))[0].im], [0, 6]);
  await refuses('solve K.txt --near-null-space H.mtx', /complex; only a MATRIX/);
});

test('a complex matrix reads back as it was written', async () => {
  const A = await readComplexMatrix(FILES['H.mtx']);
  const copy = await readComplexMatrix(
    writeMatrix({ re: A.re, im: A.im.submatrix([1, 1], [0, 1]) }),
  );
  assert.deepEqual(
    [copy.re.toDense(), copy.im.toDense()],
    [
      A.re.toDense(),
      [
        [1, 0],
        [1, 0],
      ],
    ],
  );
});

test('fits a rectangular file with --least-squares', async (context) => {
  const { json, run, read, refuses } = workspace(context, FILES);
  assert.match(
    (await run('solve T.csv y.txt --least-squares -o x.csv')).stdout,
    /status +converged/,
  );
  assertClose((await readVectors(read('x.csv')))[0], [-0.75, 2.5], 1e-12);
  assert.ok((await json('solve T.csv y.txt --least-squares --damping 100')).residual > 0.99);
  await refuses('solve T.csv y.txt', /3×2, but must be square; .* --least-squares/);
  await refuses('solve T.csv y.txt --least-squares --iteration ilu', /--iteration does not apply/);
  const failed = await run('solve T.csv y.txt --least-squares --tolerance 1e-30 -o none.csv');
  assert.equal(failed.status, 1);
  assert.match(failed.stderr, /set --tolerance.*none.csv was not written/s);
});

test('eigen takes a mass, a count and a shift', async (context) => {
  const { json, run, read, refuses } = workspace(context, { ...FILES, 'N.txt': '1.5 2\n3 4\n' });
  assertClose((await json('eigen K.txt --mass M.txt -o v.npy')).values, [3, 7], 1e-12);
  assertClose((await readVectors(read('v.npy')))[1], [1, -1], 1e-12);
  assertClose((await json('eigen H.mtx --count 1 --near 2.5')).values, [3], 1e-12);
  assert.match((await run('eigen --problem poisson2d --size 9 --count 2')).stdout, /λ2 +4.7/);
  await refuses('eigen N.txt', /symmetric, but has 2 in row 1, column 2/);
  await refuses('eigen K.txt --count 3', /--count is 3, but there are only 2/);
  await refuses('eigen K.txt --mass M.txt -o M.txt', /M.txt/);
});
