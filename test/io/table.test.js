import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readVector, readVectors } from '../../build/io/index.js';
import { assertRefused } from './files.js';

async function read(text, options) {
  const vectors = await readVectors(text, { name: 'b', onWarning: assert.fail, ...options });
  return vectors.map((vector) => [...vector]);
}

const ONE_COLUMN = {
  plain: '1.5\n-2\n1234.25\n',
  'a row with commas': '1.5, -2, 1234.25',
  'a row with blanks': ' 1.5\t-2   1234.25\n',
  'a row with semicolons': '1,5;-2;1234,25',
  'a header': 'load (kN)\n1.5\n-2\n1234.25\n',
  'a title and a header': 'Loads, 2024 run 3\n\nb\n1.5\n-2\n1234.25\n',
  'a title that starts with a number': '2024 loads\n1.5\n-2\n1234.25\n',
  comments: '# b\n1.5\n% more\n-2\n\n1234.25\n// end',
  quotes: '"b"\r\n"1.5"\r\n"-2"\r\n"1234.25"\r\n',
  'trailing delimiters and empty rows': 'b,,\n1.5,,\n,,\n-2,,\n1234.25,,\n',
  'empty leading columns': ';b\n;1,5\n;-2\n;1234,25\n',
  "pandas's index": ',b\n0,1.5\n1,-2\n2,1234.25\n',
  "pandas's numbered header": ',0\n0,1.5\n1,-2\n2,1234.25\n',
  "pandas's numbered header, with tabs": '\t0\n0\t1.5\n1\t-2\n2\t1234.25\n',
  "R's write.csv": '"","x"\n"1",1.5\n"2",-2\n"3",1234.25\n',
  "R's write.csv2": '"";"x"\n"1";1,5\n"2";-2\n"3";1234,25\n',
  "R's write.table": '"x"\n"1" 1.5\n"2" -2\n"3" 1234.25\n',
  'an index on the right, written as reals': 'b,index\n1.5,1.0\n-2,2.0\n1234.25,3.0\n',
  "pandas's index and a node column": ',node,load\n0,1,1.5\n1,2,-2\n2,3,1234.25\n',
  "pandas's index, saved twice": ',Unnamed: 0,b\n0,0,1.5\n1,1,-2\n2,2,1234.25\n',
  "R's row names and an id": '"","id","load"\n"1",1,1.5\n"2",2,-2\n"3",3,1234.25\n',
  "R's write.table and an id": '"id" "load"\n"1" 1 1.5\n"2" 2 -2\n"3" 3 1234.25\n',
  "NumPy's header in a comment": '# index value\n0.0e+00 1.5\n1.0e+00 -2\n2.0e+00 1234.25\n',
  'a node_id': 'node_id,b\n1,1.5\n2,-2\n3,1234.25\n',
  'unquoted thousands': '1.5\n-2\n1,234.25\n',
  'an empty column': 'id,,b\n1,,1.5\n2,,-2\n3,,1234.25\n',
  'a row of units': 'id,b\n[-],[kN]\n1,1.5\n2,-2\n3,1234.25\n',
  'a row of dashes for units': 'id,b\n-,-\n1,1.5\n2,-2\n3,1234.25\n',
  'an empty cell under the title': 'Loads\n""\nb\n1.5\n-2\n1234.25\n',
  'a named index': 'Node\tload in kN\n1\t1.5\n2\t-2\n3\t1234.25\n',
  'decimal commas': '1,5\n-2\n1234,25\n',
  'decimal commas, told by a leading zero': '1,5\n-2,00\n1234,25\n',
  'quoted decimal commas': 'id,b\n1,"1,5"\n2,-2\n3,"1234,25"\n',
  'thousands with commas': '1.5\n-2\n"1,234.25"\n',
  'thousands with points': '1,5\n-2\n1.234,25\n',
  'thousands with spaces': '1,5\n−2\n1\u202f234,25\n',
  "Excel's sep line": 'sep=;\nb\n1,5\n-2,0\n1234,25\n',
  'a byte-order mark': '\ufeff1.5\n-2\n1234.25',
  'UTF-16': Buffer.from('\ufeffKraft ä\r\n1.5\r\n-2\r\n1234.25\r\n', 'utf16le'),
  'UTF-32': new Uint32Array([...'\ufeff1.5\n-2\n1234.25'].map((letter) => letter.codePointAt(0))),
  'a header in a code page': Buffer.from('Größe\n1.5\n-2\n1234.25\n', 'latin1'),
  Fortran: ' 0.15D+01\n-.2D1\n 1.23425E+003\n',
};

for (const [name, file] of Object.entries(ONE_COLUMN)) {
  test(`reads one vector: ${name}`, async () => {
    assert.deepEqual(await read(file), [[1.5, -2, 1234.25]]);
  });
}

test('reads a vector from each column', async () => {
  const files = ['1.5,2\n3,4\n', '1,5;2\n3;4', 'a b\n1.5 2\n3 4', '1,5\t2\n3\t4', '1.5|2\n3|4'];
  for (const file of [...files, ',0,1\n0,1.5,2\n1,3,4\n']) {
    assert.deepEqual((await read(file)).map(String), ['1.5,3', '2,4']);
  }
  assert.deepEqual(await read('1.5,2\n', { length: 1 }), [[1.5], [2]]);
  assert.deepEqual(await read('1.234\n2.500\n'), [[1.234, 2.5]]);
});

test('a header or the decimal option settles what commas mean', async () => {
  const body = '7,5\n3,25\n';
  assert.deepEqual((await read(`a,b\n${body}`)).map(String), ['7,3', '5,25']);
  assert.deepEqual((await read(body, { decimal: '.' })).map(String), ['7,3', '5,25']);
  assert.deepEqual(await read(body, { decimal: ',' }), [[7.5, 3.25]]);
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  assert.deepEqual(await read(`b\n${body}`, { onWarning }), [[7.5, 3.25]]);
  assert.match(warnings.join(), /^b:2: .*commas are read as decimal/);
});

test('a counting column is an index only where nothing else fits', async () => {
  assert.deepEqual([...(await readVector('1 0.5\n2 0.25\n'))], [0.5, 0.25]);
  assert.deepEqual(await read('1\n2\n3\n'), [[1, 2, 3]]);
  const warnings = [];
  const vectors = await read('p q\n1 0.5\n2 0.25\n', { onWarning: (text) => warnings.push(text) });
  assert.equal(vectors.length, 2);
  assert.match(warnings.join(), /^b:1: column "p" counts the rows/);
});

test('says when it passes over text that might have been a value', async () => {
  const files = [
    ['b,note\n1.5,ok\n-2,"see 3, 4"\n', /^b:2: column 2 holds text, such as "ok"/],
    ['name\tb\nleft end\t1.5\nright end\t-2\n', /^b:2: column 1 holds text/],
    ['a,b\n,1.5\n,-2\n', /^b:1: column "a" has no values/],
    ['a;b\n1,5;\n-2;\n', /^b:1: column "b" has no values/],
    ['b\nabout 0.5\n1.5\n-2\n', /^b:2: "about 0.5" is read as a heading/],
  ];
  for (const [file, pattern] of files) {
    const warnings = [];
    assert.deepEqual(await read(file, { onWarning: (text) => warnings.push(text) }), [[1.5, -2]]);
    assert.match(warnings.join(), pattern);
  }
});

test('warns of a column that may be row or node numbers, and of marks that may group digits', async () => {
  const files = [
    ['1.0 0.5\n2.0 0.25\n', ['1,2', '0.5,0.25'], /column 1 counts the rows/],
    ['b,Knoten\n0.5,1\n0.25,2\n', ['0.5,0.25', '1,2'], /column "Knoten" counts the rows/],
    ['11 0.5\n25 1\n26 2\n', ['11,25,26', '0.5,1,2'], /column 1 may hold node numbers/],
    ['0.5 3\n1 1\n2 2\n', ['0.5,1,2', '3,1,2'], /column 2 may hold node numbers/],
    ['1.500\n2.250\n750\n', ['1.5,2.25,750'], /may set off thousands/],
    ['7,234.5\n3,100.25\n', ['7,3', '234.5,100.25'], /may set off thousands/],
    ['b\n7,234.5\n3,100.25\n', ['7234.5,3100.25'], /commas are read as part of the numbers/],
    ['1.50e+00\n2.50e+00\n3.50e+00\n4.50', ['1.5,2.5,3.5,4.5'], /^b:4: .*may be cut off/],
  ];
  for (const [file, expected, pattern] of files) {
    const warnings = [];
    const vectors = await read(file, { onWarning: (text) => warnings.push(text) });
    assert.deepEqual(vectors.map(String), expected);
    assert.match(warnings.join(), pattern);
  }
});

test('the decimal option settles 1,500', async () => {
  const file = 'load\n1,500\n2,250\n750\n';
  assert.deepEqual(await read(file, { decimal: '.' }), [[1500, 2250, 750]]);
  assert.deepEqual(await read(file, { decimal: ',' }), [[1.5, 2.25, 750]]);
});

const NO_VALUES = /row numbers, but no values/;
const REFUSED = [
  ['node,load\n1,\n2,\n3,\n', NO_VALUES],
  ['node\tload\n1\t\n2\t\n', NO_VALUES],
  ['node load\n10\n20\n', NO_VALUES],
  ['Knoten;Last\n1;\n2;\n', NO_VALUES],
  [',load\n0,\n1,\n', NO_VALUES],
  [',node,load\n0,1,\n1,2,\n', NO_VALUES],
  ['id,load\n1,none yet\n2,none yet\n', NO_VALUES],
  ['node\n1\n2\n', NO_VALUES],
  [',node,load\n0,2,1.5\n1,1,2.5\n', /column 2 as an index, but it does not count/],
  ['load\n1,500\n2,250\n750\n', /ambiguous.* 1500 .* 1.5;/],
  ['load\n1,500\n2,250\n', /ambiguous.* 1500 .* 1.5;/],
  ['1,000\n2,050\n', /ambiguous.* 1000 .* 1;/],
  ['1,500 7\n2,250 3\n', /ambiguous/],
  ['1,500|7\n2,250|3\n', /ambiguous/],
  ['7,5\n3,25\n', /^b:1: .*ambiguous.* 7 and 5 .* 7.5;.*--decimal/],
  ['Load, kN\n7,5\n3,25\n', /^b:2: .*ambiguous/],
  ['"1,234"\n"2,500"\n', /^b:1: .*ambiguous.* 1234 .* 1.234;/],
  ['1.234;7\n2.500;8\n', /^b:1: .*ambiguous.* 1.234 .* 1234;/],
  ['0,1.5\n1,2.5\n', /^b:1: the first column counts the rows/],
  ['id,b\n2,1.5\n1,2.5\n', /^b:1: .*as an index, but it does not count/],
  ['1.5\n2,5\n', /^b:2: /],
  ['1.5,2\n3\n', /^b:2: "3" has 1 value, but line 1 has 2/],
  ['1.5,2,3\n4,,5\n', /^b:2: in column 2, a value is missing/],
  ['1.5\n""\n2\n', /^b:2: a value is missing/],
  ['b\n""\n2\n', /^b:2: a value is missing/],
  ['a,b\n1.5,abc\n2.5,3\n', /^b:3: column 2 has "3", but on line 2 it has no number/],
  ['1.5,,2\n2.5,3,4\n', /^b:2: column 2 has "3"/],
  ['b\n-\n1.5\n', /^b:2: "-" is not a number/],
  ['a,b\n1.5,2\n-,-\n', /^b:3: in column 1, "-" is not a number/],
  ['1.5\nabc\n', /^b:2: "abc" is not a number/],
  ['1.5,abc\n2.5,3\n', /^b:1: "abc" is not a number/],
  ['1.2.3\n4\n', /^b:1: "1.2.3" is not a number/],
  ['nan\n4\n', /^b:1: .*must be finite/],
  ['NA\n4\n', /^b:1: "NA" is not a number/],
  ['4\n#DIV/0!\n5\n', /^b:2: "#DIV\/0!" is not a number/],
  ['(1+2j)\n', /^b:1: .*complex/],
  ['50%\n', /^b:1: "50%" is not a number/],
  ['words\nonly\n', /^b:1: expected rows of numbers/],
  ['\n', /^b: the file holds no numbers/],
];

for (const [file, pattern] of REFUSED) {
  test(`refuses ${JSON.stringify(file)}`, () =>
    assertRefused(read(file, { onWarning() {} }), pattern));
}

test('says what length it found, and suspects a header of digits', async () => {
  await assertRefused(read('1\n2\n', { length: 5 }), /^b: the file has 2 values, but 5 rows/);
  await assertRefused(read('0\n1.5\n2.5\n', { length: 2 }), /^b:1: .*if this line is a header/);
});
