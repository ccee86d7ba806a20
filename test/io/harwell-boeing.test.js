import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readVectors } from '../../build/io/index.js';
import { assertRefused, harwellBoeing, readDense } from './files.js';

const FORMATS = ['(3I2)', '(4I2)', '(2E10.2)'];
const LINES = [' 1 3 5', ' 1 2 1 2', '   1.0E+00  -2.0E+00', '   3.0E+00   4.0E+00'];
const EXPECTED = [1, 3, -2, 4];

const general = (lines, formats = FORMATS, type = 'RUA') =>
  harwellBoeing(type, [2, 2, 4], formats, ...lines);
const read = async (file, options) => (await readDense(file, options)).flat();

test('reads compressed columns, with or without a title', async () => {
  const file = general(LINES);
  for (const text of [
    file,
    file.toLowerCase(),
    file.replace(/.*/, ''),
    file.replaceAll('\n', '\r\n'),
  ]) {
    assert.deepEqual(await read(text), EXPECTED);
  }
});

test('splits fields that touch by their width', async () => {
  const lines = ['135', '1212', '1.000D+00-2.00D+003.000D+004.000D+00'];
  assert.deepEqual(await read(general(lines, ['(3I1)', '(4I1)', '(4D9.3)'])), EXPECTED);
});

test('applies a scale factor only to fields with no exponent', async () => {
  const lines = [...LINES.slice(0, 2), '   1.0E+00     -20.0', '     30.00   4.0+000'];
  for (const format of ['(1P,2E10.2)', '(1P2D10.2)', '(1P,2(1X,ES9.2E3))']) {
    assert.deepEqual(await read(general(lines, ['(3I2)', '(4I2)', format])), EXPECTED);
  }
});

test('reads symmetric, skew, pattern, integer and rectangular types', async () => {
  const file = (type, size, formats, ...lines) =>
    read(harwellBoeing(type, size, ['(9I2)', '(9I2)', ...formats], ...lines));
  assert.deepEqual(
    await file('RSA', [2, 2, 2], ['(2F4.1)'], ' 1 3 3', ' 1 2', ' 1.0 2.0'),
    [1, 2, 2, 0],
  );
  assert.deepEqual(
    await file('RZA', [2, 2, 1], ['(2F4.1)'], ' 1 2 2', ' 2', ' 2.0'),
    [0, -2, 2, 0],
  );
  assert.deepEqual(await file('PSA', [2, 2, 1], [], ' 1 2 2', ' 2'), [0, 1, 1, 0]);
  assert.deepEqual(
    await file('ira', [1, 3, 2], ['(2I3)'], ' 1 2 2 3', ' 1 1', '  7 -8'),
    [7, 0, -8],
  );
});

test("reads a file's right-hand sides as vectors, and says that they are there", async () => {
  const lines = ['F                          2             0', ...LINES, ' 1.0 2.0 3.0', ' 4.0'];
  const file = general(lines, [...FORMATS, '(3F4.1)']);
  assert.deepEqual((await readVectors(file)).map(String), ['1,2', '3,4']);
  const warnings = [];
  assert.deepEqual(await read(file, { onWarning: (message) => warnings.push(message) }), EXPECTED);
  assert.match(warnings.join(), /also holds a right-hand side/);
  await assertRefused(readVectors(general(LINES)), /:3: .*no right-hand side/);
});

test("reads all that Fortran's formatted READ does, and SciPy's narrow fields", async () => {
  const forms = [
    ['(4E10.2)', '  0.10E 01 -0.20E 01  0.30E 01  0.40E 01'],
    ['(1X,4E8.2)', ' 0.10E+01-.20E+010.30E+010.40E+01'],
    ['(5E10.2)', '  0.10E+01 -0.20E+01  0.30E+01  0.40E+01  0.00E+00'],
    ['(5E8.2)', '0.10E+01-.20E+010.30E+010.40E+010.00E+00'],
    ['(4E9.1)', ' 1.0E+00-2.0E+00 3.0E+00 4.0E+00'],
    ['(4E8.2)', ' 0.10+01-0.20+01 0.30+01 0.40+01'],
    ['(2F3.1,2F4.2)', '1.0-2.3.004.00'],
    ['(T3,2(2F3.1,TR1))', '  1.0-2. 3.04.0'],
    ['(F3.1,(2F4.1))', '1.0-2.003.0', '04.0'],
    ['(4F4.1)', `${' 1.0-2.0 3.0 4.0'.padEnd(72)}MTX00001`],
  ];
  for (const [format, ...values] of forms) {
    const file = general([...LINES.slice(0, 2), ...values], ['(3I2)', '(4I2)', format]);
    assert.deepEqual(await read(file), EXPECTED, format);
    assert.deepEqual(await read(file.trimEnd()), EXPECTED, format);
  }
});

test('refuses a file that is cut anywhere inside its last number', async () => {
  const files = [
    [general(LINES), 7],
    [general([...LINES.slice(0, 2), ' 1.25-2.25 3.25 4.25'], ['(3I2)', '(4I2)', '(4F5.2)']), 4],
    [harwellBoeing('PRA', [120, 1, 2], ['(2I2)', '(2I4)'], ' 1 3', '   1 115'), 3],
  ];
  for (const [file, digits] of files) {
    for (let lost = 1; lost < digits; lost++) {
      const cut = file.slice(0, -1 - lost);
      await assertRefused(read(cut, { onWarning() {} }), /ends inside the number/);
    }
  }
});

const REFUSED = [
  [general(LINES, FORMATS, 'CUA'), /^A:3: .*complex/],
  [general(LINES, FORMATS, 'RUE'), /^A:3: .*unassembled/],
  [general(LINES, FORMATS, 'RSA'), /^A:6: .*stores one triangle/],
  [general(LINES, ['(3I2)', '(4A2)', '(2E10.2)']), /^A:4: expected a Fortran format/],
  [general(LINES.with(0, ' 0 2 4')), /^A:5: column pointer 1 is 0/],
  [general(LINES.with(0, ' 1 3 4')), /^A:5: column pointer 3 is 4/],
  [general(LINES.with(1, ' 1 2 1 3')), /^A:6: row 3 is outside the 2×2 matrix/],
  [general(LINES.with(2, '   1.0E+00')), /^A:7: expected 2 numbers/],
  [general(LINES.with(2, '   1.0E+00         2')), /^A:7: "2" has no decimal point/],
  [general(LINES.with(3, '   1.0E+00       NaN')), /^A:8: .*finite/],
  [general(LINES.slice(0, 3)), /^A:7: the file ends after 2 of 4 values/],
  [general([...LINES, '   5.0E+00']), /^A:9: .*goes on/],
  [harwellBoeing('RUA', [9e7, 9e7, 3e8], FORMATS, ' 1 1 1'), /^A:5: the file ends after 3 of/],
];

for (const [file, pattern] of REFUSED) {
  test(`refuses ${pattern.source}`, () => assertRefused(read(file), pattern));
}
