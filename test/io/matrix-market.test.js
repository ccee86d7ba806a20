import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { readMatrix, readVector, readVectors } from '../../build/io/index.js';
import { heap } from '../../build/runtime/heap.js';
import { assertRefused, inChunks, matrixMarket, readDense, toDense, zip } from './files.js';

const GENERAL = 'coordinate real general';
const SYMMETRIC = 'coordinate real symmetric';
const CLEAN = matrixMarket(GENERAL, '% é', '2 2 4', '1 1 4', '2 1 -1.5', '1 2 2e-3', '2 2 5');
const EXPECTED = [
  [4, 0.002],
  [-1.5, 5],
];
const utf16 = (text) => Buffer.from(text, 'utf16le');

const UNTIDY = {
  'blank lines': `\n${CLEAN.replaceAll('\n', '\n \n\n')}`,
  indentation: CLEAN.replace(/^/gm, '   '),
  tabs: CLEAN.replaceAll(' ', '\t'),
  'upper case': CLEAN.toUpperCase(),
  'lower case': CLEAN.toLowerCase(),
  'a banner with one %': CLEAN.slice(1),
  'a comment above the banner': `% saved by hand\n${CLEAN}`,
  'comments among the entries': CLEAN.replace('2 2 5', '% last\n2 2 5 % diagonal'),
  'indices written as reals': CLEAN.replace('2 2 5', '2.0 2.000e+00 5'),
  'no-break spaces': CLEAN.replace('2 2 5', '2\u00a02\u00a05'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  CR: CLEAN.replaceAll('\n', '\r'),
  'no final newline': CLEAN.trimEnd(),
  "DOS's end-of-file mark": `${CLEAN}\x1a`,
  'a byte-order mark': `\ufeff${CLEAN}`,
  'Latin-1': Buffer.from(CLEAN, 'latin1'),
  'UTF-16LE': utf16(`\ufeff${CLEAN}`),
  'UTF-16BE': utf16(`\ufeff${CLEAN}`).swap16(),
  'UTF-16 with no mark': utf16(CLEAN),
  gzip: gzipSync(CLEAN),
  'gzipped UTF-16': gzipSync(utf16(`\ufeff${CLEAN}`)),
  zip: zip({ 'folder/': '', 'folder/A.mtx': CLEAN, '__MACOSX/._A.mtx': 'x' }),
};

for (const [name, file] of Object.entries(UNTIDY)) {
  test(`reads like the clean file: ${name}`, async () => {
    assert.deepEqual(await readDense(file), EXPECTED);
    assert.deepEqual(await readDense(inChunks(Buffer.from(file), 3)), EXPECTED);
  });
}

test('takes text, bytes, Blobs, and web and Node streams', async () => {
  const bytes = new TextEncoder().encode(CLEAN);
  const blob = new Blob([bytes]);
  const sources = [bytes.buffer, new DataView(bytes.buffer), blob, blob.stream()];
  for (const source of [...sources, Readable.from([...CLEAN]), Readable.from([bytes])]) {
    assert.deepEqual(await readDense(source), EXPECTED);
  }
  await assertRefused(readMatrix(42), /must be text, bytes, a Blob or a stream, got 42/);
  await assertRefused(readMatrix([[1, 2]]), /must yield bytes or text/);
  await assertRefused(readMatrix('data/A.mtx'), /looks like a file's name/);
  await assertRefused(readMatrix(CLEAN, { nmae: 'A' }), /unknown option "nmae"/);
});

test("a source's own failure reaches the caller, and a refusal closes the source", async () => {
  async function* failing() {
    yield gzipSync(CLEAN).subarray(0, 30);
    throw new RangeError('the disk failed');
  }
  await assert.rejects(readMatrix(failing()), RangeError);
  const stream = Readable.from(Array(100).fill('not a matrix\n'.repeat(1000)));
  const closed = new Promise((resolve) => stream.on('close', resolve));
  await assertRefused(readMatrix(stream), /^input:1: expected rows of numbers/);
  await closed;
});

test('reads every spelling of a number', async () => {
  const spellings = { '.45': 0.45, '+3': 3, '5.': 5, '1.23D-02': 0.0123, '1.5d+3': 1500 };
  Object.assign(spellings, { '-0': -0, '1.5-103': 1.5e-103, '−2': -2, '1e-999': 0, '007': 7 });
  for (const [text, value] of Object.entries(spellings)) {
    assert.deepEqual(await readDense(matrixMarket(GENERAL, '1 1 2', '1 1 -0', `1 1 ${text}`)), [
      [value],
    ]);
  }
});

test('refuses what only looks like a number', async () => {
  const texts = ['.', '-', '1e', '1e+', 'e5', '1.2.3', '0x10', '1_0', '--1', '1-2', '1,5', '2x'];
  for (const text of [...texts, 'NaN', '-inf', '1e999', '1+2i']) {
    const file = matrixMarket(GENERAL, '1 1 2', '1 1 1', `1 1 ${text}`);
    await assertRefused(readDense(file), /^A:4: .*(not a number|finite|too large|complex)/);
  }
});

test('reads indices of every length', async () => {
  const columns = Array.from({ length: 9 }, (_, digits) => Number('99999999'.slice(0, digits)) + 1);
  columns.push(12_345_678);
  const lines = columns.map((column) => `1 ${column} ${column}`);
  const { indices, data } = await readMatrix(matrixMarket(GENERAL, '1 100000000 10', ...lines));
  assert.deepEqual(
    Array.from(indices, (index) => index + 1),
    columns.sort((a, b) => a - b),
  );
  assert.deepEqual([...data], columns);
});

test('reads integer and pattern fields, and sums duplicates', async () => {
  const integer = matrixMarket('coordinate integer general', '1 2 3', '1 2 7', '1 1 -2', '1 2 1');
  assert.deepEqual(await readDense(integer), [[-2, 8]]);
  const pattern = matrixMarket('coordinate pattern general', '1 3 2', '1 3', '1 1');
  assert.deepEqual(await readDense(pattern), [[1, 0, 1]]);
});

test('mirrors either triangle once', async () => {
  for (const entry of ['2 1 3', '1 2 3']) {
    const dense = await readDense(matrixMarket(SYMMETRIC, '2 2 3', '1 1 1', entry, '2 2 2'));
    assert.deepEqual(dense.flat(), [1, 3, 3, 2]);
  }
  const skew = matrixMarket('coordinate real skew-symmetric', '2 2 2', '1 1 0', '2 1 3');
  assert.deepEqual((await readDense(skew)).flat(), [0, -3, 3, 0]);
});

test('reads arrays by columns, in each symmetry', async () => {
  const read = async (symmetry, ...lines) =>
    (await readDense(matrixMarket(`array real ${symmetry}`, ...lines))).flat();
  assert.deepEqual(await read('general', '2 3', 1, 2, 3, 0, 5, 6), [1, 3, 5, 2, 0, 6]);
  assert.deepEqual(await read('symmetric', '3 3', 1, 2, 3, 4, 5, 6), [1, 2, 3, 2, 4, 5, 3, 5, 6]);
  assert.deepEqual(await read('skew-symmetric', '3 3', 1, 2, 3), [0, -1, -2, 1, 0, -3, 2, 3, 0]);
});

test('reads vectors from columns, rows and coordinates', async () => {
  const files = [
    matrixMarket('array real general', '3 1', 1, 0, 2),
    matrixMarket('array real general', '1 3', 1, 0, 2),
    matrixMarket(GENERAL, '3 1 2', '3 1 2', '1 1 1'),
    '%%MatrixMarket vector coordinate real general\n3 2\n1 1\n3 2\n',
    '%%MatrixMarket vector array real general\n3\n1\n0\n2\n',
  ];
  for (const file of files) assert.deepEqual([...(await readVector(file))], [1, 0, 2]);
  const wide = matrixMarket('array real general', '2 3', 1, 2, 3, 4, 5, 6);
  assert.deepEqual((await readVectors(wide)).map(String), ['1,2', '3,4', '5,6']);
  await assertRefused(readVector(wide), /:2: .*2 rows of 3 values, but one vector/);
  await assertRefused(readVectors(wide, { length: 3 }), /:2: .*3 rows are needed; transpose/);
});

test('reads one triangle under a general banner as written, with a warning', async () => {
  const warnings = [];
  const file = matrixMarket(GENERAL, '2 2 3', '1 1 1', '2 1 3', '2 2 2');
  const dense = await readDense(file, { onWarning: (message) => warnings.push(message) });
  assert.deepEqual(dense.flat(), [1, 0, 3, 2]);
  assert.match(warnings.join('\n'), /^A: .*no entry above the diagonal.*declare it symmetric$/);
});

const REFUSED = [
  [[SYMMETRIC, '3 3 3', '2 1 3', '3 1 1', '1 2 3'], /^A:5: .*line 3 .*stores one triangle/],
  [[SYMMETRIC, '2 3 0'], /^A:2: .*must be square/],
  [['coordinate real skew-symmetric', '2 2 2', '1 1 0', '2 2 1'], /^A:4: .*zero diagonal/],
  [[GENERAL, '2 2 2', '1 1 1', '3 1 1'], /^A:4: row 3 is outside the 2×2 matrix$/],
  [[GENERAL, '2 2 2', '1 1 1', '1 4294967297 1'], /^A:4: column 4294967297 is outside/],
  [[GENERAL, '2 2 1', '0 0 1'], /^A:3: row 0 .*0-based/],
  [[GENERAL, '2 2 2', '1 2 1', '1 2.5'], /^A:4: expected "row column value"/],
  [[GENERAL, '2 2 1', '1.5 1 1'], /^A:3: the row is "1.5"/],
  [[GENERAL, '2 2 2', '1 1 1', '1 1 1 0'], /^A:4: expected "row column value"/],
  [[GENERAL, '2 2 3', '1 1 1', '2 2 1'], /^A:4: the file ends after 2 entries, .*declares 3/],
  [[GENERAL, '2 2 1', '1 1 1', '', '2 2 1'], /^A:5: line 2 declares 1 entry/],
  [[GENERAL, '1 1 2', '1 1 1e308', '1 1 1e308'], /^A: .*sum to Infinity/],
  [[GENERAL, '0 0 0'], /^A:2: .*empty/],
  [['coordinate complex general', '1 1 1', '1 1 1 0'], /^A:1: .*complex; .*readComplexMatrix/],
  [['coordinate complex hermitian', '1 1 1', '1 1 1 0'], /^A:1: .*readComplexMatrix/],
  [['array pattern general', '1 1'], /^A:1: an array cannot be a pattern/],
  [[GENERAL, '1 1 1', '1 1 \x1b[2J\u202e'], /^A:3: "\\u001b\[2J\\u202e" is not a number$/],
];

for (const [lines, pattern] of REFUSED) {
  test(`refuses ${pattern.source}`, async () => {
    const used = heap().used;
    await assertRefused(readDense(matrixMarket(...lines)), pattern);
    assert.equal(heap().used, used);
  });
}

function longFile(count) {
  const lines = Array.from({ length: count }, (_, k) => `${k + 1} ${k + 1} ${Math.sqrt(k)}`);
  return matrixMarket(GENERAL, `${count} ${count} ${count}`, lines.join('\n'));
}

test('counts lines rightly across blocks and batches', async () => {
  const file = longFile(30_000).replace('\n29001 ', '\n\n% note\nx ');
  await assertRefused(readDense(file), /^A:29005: the row is "x"/);
});

test('refuses a cut-off or damaged gzip stream, with the line that it reached', async () => {
  const packed = gzipSync(longFile(30_000));
  const half = packed.subarray(0, packed.length >> 1);
  await assertRefused(readDense(half), /^A:\d{4,5}: the compressed data is cut off/);
  await assertRefused(readDense(packed.subarray(0, -4)), /^A:\d+: the compressed data is cut off/);
  await assertRefused(readDense(packed.subarray(0, 12)), /^A:1: the compressed data is cut off/);
  packed[packed.length - 6] ^= 1;
  await assertRefused(readDense(packed), /^A:\d+: the compressed data is cut off or damaged/);
});

test("allocates nothing on a header's word", async () => {
  const claims = [
    [[GENERAL, '90000000 90000000 300000000', '1 1 1'], /^A:3: the file ends after 1 entry/],
    [['array real general', '18000 18000', '1'], /^A:3: the file ends after 1 entry/],
    [[GENERAL, '90000000 90000000 1', '1 1 1'], /^A:2: .*nearly all of it would be empty/],
    [[GENERAL, '9 9 99999999999', '1 1 1'], /^A:2: .*entries are past the limit/],
    [[GENERAL, '3000000000 3 1', '1 1 1'], /^A:2: .*past the limit of 100,000,000 rows/],
  ];
  for (const [lines, pattern] of claims) {
    const before = process.memoryUsage().arrayBuffers;
    await assertRefused(readDense(matrixMarket(...lines)), pattern);
    assert.ok(process.memoryUsage().arrayBuffers - before < 2 ** 24);
  }
  const sparseVector = matrixMarket(GENERAL, '90000000 1 1', '1 1 1');
  await assertRefused(readVector(sparseVector), /nearly all of it would be empty/);
});

test('stops at the limits on line length and unpacked size', async () => {
  function* endlessLine() {
    yield matrixMarket(GENERAL);
    for (;;) yield '1'.repeat(2 ** 16);
  }
  await assertRefused(readDense(endlessLine()), /^A:2: the line is past the limit of 1.0 MiB/);
  const padded = CLEAN + '\n'.repeat(2 ** 21);
  for (const file of [padded, gzipSync(padded), zip({ 'A.mtx': padded })]) {
    await assertRefused(
      readDense(file, { maxBytes: 2 ** 20 }),
      /past the limit of 1.0 MiB, unpacked/,
    );
  }
});

test('streams a file of more than 512 MiB', async () => {
  const lines = Buffer.from(`1 1 0.5${'0'.repeat(1016)}\n`.repeat(1024));
  function* file() {
    yield matrixMarket(GENERAL, `1 1 ${520 * 1024}`);
    for (let mebibyte = 0; mebibyte < 520; mebibyte++) yield lines;
  }
  assert.deepEqual(toDense(await readMatrix(file())), [[260 * 1024]]);
});

test('names the formats that it does not read', async () => {
  const files = [
    ['', /^A: the file is empty/],
    ['BZh91AY&SY', /bzip2; unpack it/],
    ['MATLAB 5.0 MAT-file', /MAT-file/],
    ['MATLAB 7.3 MAT-file, Platform: GLNXA64', /version 7.3.*save it again .*-v7/],
    [zip({ '[Content_Types].xml': '', 'xl/workbook.xml': '' }), /save the sheet as CSV/],
    [zip({ 'a.mtx': CLEAN, 'b.mtx': CLEAN }), /holds "a.mtx", "b.mtx"/],
    [new Uint8Array(100), /binary/],
  ];
  for (const [file, pattern] of files) await assertRefused(readDense(file), pattern);
});
