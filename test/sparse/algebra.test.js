import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { SparseMatrix } from '../../build/index.js';
import { refuses } from '../support/algebra.js';
import { range } from './matrices.js';

const table = (rows, columns, entry) =>
  range(rows).map((i) => range(columns).map((j) => entry(i, j) + 0));
const entry = fc.oneof(fc.constant(0), fc.constant(0), fc.integer({ min: -4, max: 4 }));
const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const rowsOf = (rows, columns) => exactly(exactly(entry, columns), rows);
const size = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.constant(7));
const check = (arbitrary, body) =>
  fc.assert(fc.property(arbitrary, body), { seed: 3, numRuns: 80 });

function assertHolds(A, expected) {
  const { shape, indptr, indices, data } = A;
  const found = table(...shape, () => 0);
  assert.equal(indptr.length, shape[0] + 1);
  assert.deepEqual([indices.length, data.length], [indptr.at(-1), indptr.at(-1)]);
  for (const i of range(shape[0])) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      assert.ok(k === indptr[i] || indices[k] > indices[k - 1], 'columns are sorted and distinct');
      found[i][indices[k]] = data[k] + 0;
    }
  }
  assert.deepEqual(found, expected);
}

test('sums, products, transposes and blocks agree with dense arithmetic, and change nothing', () => {
  const three = fc
    .tuple(size, size, size)
    .chain(([m, n, p]) => fc.tuple(rowsOf(m, n), rowsOf(m, n), rowsOf(n, p)));
  check(three, ([a, b, c]) => {
    const [A, B, C] = [a, b, c].map((rows) => SparseMatrix.from(rows));
    const [m, n, p] = [...A.shape, C.shape[1]];
    assertHolds(
      A.plus(B),
      table(m, n, (i, j) => a[i][j] + b[i][j]),
    );
    assertHolds(
      A.plus(b, -0.5),
      table(m, n, (i, j) => a[i][j] - 0.5 * b[i][j]),
    );
    assertHolds(
      A.scaled(3),
      table(m, n, (i, j) => 3 * a[i][j]),
    );
    assertHolds(
      A.transposed(),
      table(n, m, (i, j) => a[j][i]),
    );
    assertHolds(
      A.times(C),
      table(m, p, (i, j) => a[i].reduce((sum, value, k) => sum + value * c[k][j], 0)),
    );
    assertHolds(
      SparseMatrix.fromCsc({ ...A, shape: [n, m] }),
      table(n, m, (i, j) => a[j][i]),
    );
    assertHolds(
      SparseMatrix.fromBlocks([
        [A, null, B],
        [null, C, SparseMatrix.identity(n)],
      ]),
      [
        ...a.map((row, i) => [...row, ...new Array(p).fill(0), ...b[i]]),
        ...c.map((row, i) => [
          ...new Array(n).fill(0),
          ...row,
          ...range(n).map((j) => Number(i === j)),
        ]),
      ],
    );
    assert.deepEqual(
      table(m, n, (i, j) => A.get(i, j)),
      a,
    );
    assert.deepEqual(
      [...A.diagonal()],
      range(Math.min(m, n)).map((i) => a[i][i]),
    );
    assert.deepEqual([A.toDense(), B.toDense(), C.toDense()], [a, b, c]);
  });
});

test('a submatrix takes indices in any order, repeated or none', () => {
  const picks = fc.array(fc.nat(5), { maxLength: 9 });
  check(fc.tuple(rowsOf(6, 6), picks, picks), ([a, rows, columns]) => {
    const part = SparseMatrix.from(a).submatrix(rows, columns);
    assertHolds(
      part,
      rows.map((i) => columns.map((j) => a[i][j])),
    );
  });
});

test('long rows of a product are sorted, and a pattern does not depend on the values', () => {
  const reversal = SparseMatrix.identity(300).submatrix(range(300).reverse(), range(300));
  const row = range(300).map((j) => j + 1);
  assertHolds(SparseMatrix.from([row]).times(reversal), [row.toReversed()]);
  assert.equal(reversal.plus(reversal, -1).data.length, 300);
  assertHolds(SparseMatrix.fromDiagonal([2, 0]), [
    [2, 0],
    [0, 0],
  ]);
});

test("a product's rows are sorted, however many columns they have and however far apart", () => {
  for (const length of [5, 40, 200]) {
    for (const gap of [1, 31, 1000]) {
      const columns = range(length).map((k) => gap * ((7 * k) % length));
      const spread = SparseMatrix.fromTriplets({
        shape: [length, gap * length],
        rows: range(length),
        columns,
        values: columns.map((column) => column + 1),
      });
      const { indices, data } = SparseMatrix.from(table(2, length, (i) => i + 1)).times(spread);
      const sorted = range(length).map((k) => gap * k);
      assert.deepEqual([...indices], [...sorted, ...sorted]);
      assert.deepEqual(
        [...data],
        [1, 2].flatMap((weight) => sorted.map((j) => weight * (j + 1))),
      );
    }
  }
});

test('every pattern of a 3×3 matrix is transposed, and added to its own', () => {
  for (const pattern of range(512)) {
    const a = table(3, 3, (i, j) => ((pattern >> (3 * i + j)) & 1) * (3 * i + j + 1));
    const A = SparseMatrix.from(a);
    assertHolds(
      A.transposed(),
      table(3, 3, (i, j) => a[j][i]),
    );
    assertHolds(
      A.plus(A.transposed(), 2),
      table(3, 3, (i, j) => a[i][j] + 2 * a[j][i]),
    );
  }
});

test('a builder takes blocks of any width', () => {
  for (const width of [0, 100, 255, 257, 600]) {
    const columns = range(width).map((k) => (7 * k) % width);
    const values = table(3, width, (i, k) => 1000 * i + columns[k] + 1);
    const builder = SparseMatrix.builder([2, width]).addBlock([1, 0, 1], columns, values.flat());
    assertHolds(
      builder.build(),
      table(2, width, (i, j) => (i + 1) * (1001 + j)),
    );
  }
});

test('a builder sums entries and blocks in the order given, in short rows and long', () => {
  const value = fc.double({ min: -1, max: 1, noNaN: true });
  const entries = fc.array(fc.tuple(fc.nat(3), fc.nat(599), value), {
    maxLength: 2500,
    size: 'max',
  });
  check(entries, (list) => {
    const builder = SparseMatrix.builder([5, 600]);
    const expected = table(5, 600, () => 0);
    for (const [i, j, v] of list) {
      builder.add(i, j, v);
      expected[i][j] += v;
    }
    const before = builder.build();
    assertHolds(before, expected);
    builder.addBlock([4, 0], [7, 2, 7], [1, 2, 3, 4, 5, 6]);
    builder.addBlock(Int32Array.of(4), [1, 2], [Float32Array.of(8, 9)]);
    assertHolds(before, expected);
    expected[4].splice(1, 2, 8, 11);
    expected[4][7] = 4;
    expected[0][7] = expected[0][7] + 4 + 6;
    expected[0][2] += 5;
    assertHolds(builder.build(), expected);
  });
});

test('a builder refuses a bad entry or block, and adds none of it', () => {
  const builder = SparseMatrix.builder([2, 2]).add(0, 0, 1);
  refuses(
    () => builder.add(2, 0, 1),
    /row is 2, but the matrix has rows 0 to 1; indices count from 0/,
  );
  refuses(() => builder.add(0, 0.5, 1), /column is 0.5/);
  refuses(() => builder.add('0', 0, 1), /row is "0"/);
  refuses(() => builder.add(0, 1), /row 0 and column 1 must be a finite number, got undefined/);
  refuses(() => builder.addBlock([0, 1], [0, -1], [1, 2, 3, 4]), /column is -1/);
  refuses(() => builder.addBlock([0, 1], [0, 1], [1, 2, 3]), /4 numbers, or 2 rows of 2/);
  refuses(() => builder.addBlock([0, 1], [0, 1], [[1, 2], [3]]), /as row 1/);
  refuses(
    () =>
      builder.addBlock(
        [0, 1],
        [0, 1],
        [
          [1, 2],
          [3, null],
        ],
      ),
    /null in row 1/,
  );
  refuses(() => builder.addBlock([0, 1], [0, 1], [1, 2, Number.NaN, 4]), /row 1 and column 0/);
  assertHolds(builder.build(), [
    [1, 0],
    [0, 0],
  ]);
  refuses(
    () => builder.add(1, 0, 1e308).add(1, 0, 1e308).build(),
    /row 1, column 0 .* sum to Infinity/,
  );
});

test('shapes that do not match, overflow and results that cannot fit are refused', () => {
  const A = SparseMatrix.from([[1e200, 2, 3]]);
  refuses(() => A.plus(A.transposed()), /1×3 and 3×1 must be the same/);
  refuses(() => A.times(A), /needs one with 3 rows on its right, but that one is 1×3/);
  refuses(() => A.times([1, 2, 3]), /use multiply for a vector/);
  refuses(() => A.times(A.transposed()), /not finite/);
  refuses(() => A.scaled(1e200), /not finite/);
  refuses(() => A.submatrix([0], [3]), /columnIndices\[0\] is 3/);
  refuses(() => A.get(1, 0), /the row must be a whole number from 0 to 0/);
  refuses(() => SparseMatrix.fromBlocks([[A, A.transposed()]]), /block row 0 has a 1×3 and a 3×1/);
  refuses(() => SparseMatrix.fromBlocks([[A, null]]), /block column 1 is all null/);
  refuses(() => SparseMatrix.fromBlocks([A, A]), /rows of equal length/);
  refuses(() => SparseMatrix.fromCsc(A), /3 columns need 4/);
  const wide = SparseMatrix.from([new Array(50_000).fill(1)]);
  refuses(() => wide.transposed().times(wide), /limit of 350,000,000 entries/);
  refuses(() => SparseMatrix.identity(50_000).toDense(), /take a submatrix/);
});

test('a product whose bound is far too high is counted, and comes out whole', () => {
  const picks = SparseMatrix.from(table(9000, 90, () => 1));
  const rows = SparseMatrix.builder([90, 9000]);
  for (const i of range(90)) rows.addBlock([i], range(85), new Array(85).fill(1));
  const { data } = picks.times(rows.build());
  assert.deepEqual([data.length, data.every((value) => value === 90)], [9000 * 85, true]);
});

test('an unknown key warns once, with the likely key, and is ignored', (t) => {
  const warn = t.mock.method(console, 'warn', () => {});
  const input = { shape: [1, 1], rows: [0], columns: [0], values: [2] };
  for (const extra of [{ symmetric: true }, { symmetric: true }, { vaules: [] }, { cols: [] }]) {
    assertHolds(SparseMatrix.fromTriplets({ ...input, ...extra }), [[2]]);
  }
  SparseMatrix.fromCsr(structuredClone(SparseMatrix.identity(2)));
  const warnings = warn.mock.calls.map((call) => call.arguments[0]);
  assert.equal(warnings.length, 3);
  assert.match(warnings[0], /"symmetric" is ignored; no entry is mirrored, so give both triangles/);
  assert.match(warnings[1], /did you mean "values"/);
  assert.match(warnings[2], /did you mean "columns"/);
});
