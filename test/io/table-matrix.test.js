import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readComplexMatrix, readMatrix } from '../../build/io/index.js';
import { assertRefused, readDense, toDense } from './files.js';

const EXPECTED = [
  [4.5, -1, 0],
  [-2, 5, 0],
  [0, 0, 7],
];
const ONE = '1 1 4.5\n1 2 -1\n2 1 -2\n2 2 5\n3 3 7\n';
const ZERO = '0 0 4.5\n0 1 -1\n1 0 -2\n1 1 5\n2 2 7\n';
const DENSE = '4.5 -1 0\n-2 5 0\n0 0 7\n';
const csv = (text) => text.replaceAll(' ', ',');
const european = (text) => text.replaceAll(' ', ';').replaceAll('.', ',');
const indexed = (text, first) => text.replace(/^(?=.)/gm, () => `${first++} `);

const CLEAN = {
  'triplets from 1': ONE,
  'triplets from 0': ZERO,
  'triplets with a header': csv(`row col value\n${ZERO}`),
  'triplets with a title and decimal commas': `Stiffness\n\n${european(`i j v\n${ONE}`)}`,
  'triplets in another order': 'value,col,row\n4.5,1,1\n-1,2,1\n-2,1,2\n5,2,2\n7,3,3\n',
  "triplets by MATLAB's save -ascii": ONE.replace(/\S+/g, (word) => Number(word).toExponential(7)),
  "triplets with pandas's index": csv(` row col data\n${indexed(ZERO, 0)}`),
  "triplets with R's row names": `"i" "j" "x"\n${indexed(ONE, 1)}`,
  'triplets under their size and count': `3 3 5\n${ZERO}`,
  'triplets under their size': `3 3\n${ONE}`,
  'triplets under the order and the count': `3 5\n${ONE}`,
  'triplets under their count': `5\n${ONE}`,
  'repeated triplets': `${ONE}1 1 1\n1 1 -1\n`,
  'a dense table': DENSE,
  'a dense CSV': csv(DENSE),
  'a dense table with decimal commas': european(DENSE),
  'a dense table with a title and names': `K in N/m\n${csv(`a b c\n${DENSE}`)}`,
  'a dense table from pandas': csv(` 0 1 2\n${indexed(DENSE, 0)}`),
  'a dense table from R': csv(`"" "V1" "V2" "V3"\n${indexed(DENSE, 1)}`),
  'a dense table with numbered borders': csv(` 1 2 3\n${indexed(DENSE, 1)}`),
  'a dense table under its size': `3 3\n${DENSE}`,
  'a dense table under its order': `3\n${DENSE}`,
};

for (const [name, file] of Object.entries(CLEAN)) {
  test(`reads ${name}`, async () => assert.deepEqual(await readDense(file), EXPECTED));
}

test('a small table is dense if its triplets would leave rows empty', async () => {
  assert.equal(String(await readDense('4 1 0\n1 4 1\n0 1 4\n')), '4,1,0,1,4,1,0,1,4');
  assert.equal(String(await readDense('4,1\n1,3\n')), '4,1,1,3');
  assert.equal(String(await readDense('1 1 4\n2 2 3\n')), '4,0,0,3');
});

test('says what it has guessed', async () => {
  const files = [
    [csv(`0 1 2\n${DENSE}`), EXPECTED, /first row counts the columns/],
    [indexed(DENSE, 1), EXPECTED, /first column counts the rows/],
    ['1 1 2\n2 1 3\n2 2 4\n2 2 1\n', [2, 0, 3, 5], /read as triangular/],
    ['1 1 2\n3 3 4\n', [2, 0, 0, 0, 0, 0, 0, 0, 4], /leave a row or a column empty/],
    ['2 2 3\n1 1 4\n1 2 5\n2 1 6\n', [4, 5, 6, 0], /read as the size/],
  ];
  for (const [file, expected, pattern] of files) {
    const warnings = [];
    const found = await readDense(file, { onWarning: (text) => warnings.push(text) });
    assert.deepEqual(found.flat(), expected.flat());
    assert.match(warnings.join(), pattern);
  }
});

test('an option settles what is ambiguous', async () => {
  const square = '1 1 4\n2 2 5\n3 3 6\n';
  await assertRefused(readDense(square), /^A:1: .*dense 3×3 .*--layout triplets or dense/);
  assert.equal(String(await readDense(square, { layout: 'dense' })), '1,1,4,2,2,5,3,3,6');
  assert.equal(String(await readDense(square, { layout: 'triplets' })), '4,0,0,0,5,0,0,0,6');
  const edges = '1 2\n2 1\n2 2\n1 1\n';
  await assertRefused(readDense(edges), /--layout/);
  assert.equal(String(await readDense(edges, { layout: 'triplets' })), '1,1,1,1');
  assert.equal(String(await readDense('i j v\n1 1 4\n', { indexBase: 0 })), '0,0,0,4');
  const { re, im } = await readComplexMatrix('i,j,re,im\n1,1,4,5\n2,2,6,7\n');
  assert.equal(String([re, im].map(toDense)), '4,0,0,6,5,0,0,7');
});

const REFUSED = [
  [DENSE, { layout: 'triplets' }, /row 1 of the table has 4.5 in place of an index/],
  [ZERO, { indexBase: 1 }, /an index is 0/],
  [`2 2\n${ONE}`, {}, /^A:1: .*the size 2×2, but the entries need 3×3/],
  [`3 4\n${DENSE}`, {}, /^A:1: .*the size 3×4, but the table is 3×3/],
  [`${ONE}3 3\n`, {}, /^A:6: "3 3" has 2 values/],
  ['i j v\n1 1 1\n90000000 90000000 1\n', {}, /nearly all of it would be empty/],
  ['i j v\n1 1 1\n900000000 2 1\n', {}, /past the limit/],
];

for (const [file, options, pattern] of REFUSED) {
  test(`refuses ${pattern.source}`, () => assertRefused(readDense(file, options), pattern));
}

test('triplets whose values are missing are never a pattern in silence', async () => {
  const places = ['1,1', '1,2', '2,1', '2,2', '3,3'];
  await assert.rejects(readMatrix(`row,col,value\n${places.join(',\n')},\n`), /no values beside/);
  const warnings = [];
  await readMatrix(`row,col\n${places.join('\n')}\n`, { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /every entry is read as 1/);
});
