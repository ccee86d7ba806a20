import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createSolver, gaussSeidel, SparseMatrix, solve } from '../../build/index.js';
import { loadSparse } from '../../build/operators/sparse/load.js';
import { withSurvey } from '../../build/operators/sparse/snapshot.js';
import {
  assertClose,
  naiveResidual,
  randomVector,
  seededRandom,
  withContext,
} from '../support/helpers.js';
import { buildMatrix, forEachEntry, mapEntries } from '../support/systems.js';
import { addEdge, irregular, laplacian, range, shuffled, withHubs } from './matrices.js';

const survey = (A, threads = 1) =>
  withContext(threads, (context) => withSurvey(A, context, (found) => found));
const grid = laplacian(31, 23);
const scaled = (factor) => mapEntries(grid, (i, j, value) => factor(i, j) * value);

test('a Laplacian is symmetric, dominant and anchored, at any scale and sign', async () => {
  for (const factor of [1, -1, 1e-18, -1e-150, 1e150]) {
    const found = await survey(scaled(() => factor));
    assert.equal(found.symmetric, true);
    assert.equal(found.diagonal, factor > 0 ? 'positive' : 'negative');
    assert.ok(found.scale * factor > 0.1 && found.scale * factor < 10);
    assert.ok(Number.isInteger(Math.log2(Math.abs(found.scale))));
    assertClose([found.dominance, found.rowRange, found.positiveShare], [1, 1, 0], 1e-15);
    assert.deepEqual([found.floating, found.needsDouble, found.denseRows], [undefined, false, 0]);
  }
});

test('symmetry allows rounding, and is judged on the scale of the rows', async () => {
  const random = seededRandom(1);
  const unit = (row) => (row < 300 ? 1e-20 : 1e20);
  const symmetric = async (factor) => (await survey(scaled(factor))).symmetric;
  assert.equal(await symmetric(() => 1 + 1e-14 * random()), true);
  assert.equal(await symmetric((i, j) => unit(i) * unit(j) * (1 + 1e-14 * random())), true);
  assert.equal(await symmetric((i) => 1 + i), false);
  for (const row of [0, 77, 500]) {
    const nudged = (i, j) => (i === row && j === row + 1 ? 1 + 1e-6 : 1);
    assert.equal(await symmetric((i, j) => unit(i) * unit(j) * nudged(i, j)), false);
  }
});

test('the diagonal, empty rows and dense rows are reported', async () => {
  const zero = await survey(
    SparseMatrix.from([
      [0, 0, 0],
      [0, 1, 1],
      [0, 1, 0],
    ]),
  );
  assert.deepEqual(
    [zero.diagonal, zero.firstZeroDiagonal, zero.emptyRows, zero.dominance],
    ['zero', 2, 1, Infinity],
  );
  const mixed = await survey(
    SparseMatrix.from([
      [4, 1, -1],
      [1, -8, 0],
      [-1, 0, 2],
    ]),
  );
  assert.deepEqual([mixed.diagonal, mixed.rowRange, mixed.dominance], ['mixed', 4, 0.5]);
  assertClose([mixed.positiveShare], [0.5 / 3], 1e-15);
  assert.equal((await survey(withHubs(grid, [3, 400]))).denseRows, 2);
});

test('penalty rows ask for f64, and leave the scale to the other rows', async () => {
  const found = await survey(scaled((i, j) => (i === j && i < 31 ? 1e30 : 1)));
  assert.deepEqual([found.needsDouble, found.symmetric, found.scale], [true, true, 1]);
});

test('high contrast asks for f64, but identity rows beside stiff ones do not', async () => {
  const contrast = await survey(scaled((i, j) => (i < 300 && j < 300 ? 1e6 : 1)));
  const identity = await survey(scaled((i, j) => (i < 31 || j < 31 ? Number(i === j) : 1e9)));
  assert.deepEqual([contrast.needsDouble, identity.needsDouble], [true, false]);
  assertClose([identity.rowRange], [1e9], 1e-15);
});

test('identity rows whose columns were kept are fixed, and the rest is symmetric', async () => {
  const fixed = [0, 5, 700];
  const replaced = (i, j, value) => (fixed.includes(i) ? (i === j ? 2 : 0) : value);
  const A = mapEntries(grid, replaced);
  const found = await survey(A);
  assert.deepEqual(
    [[...found.fixedRows], [...found.fixedDiagonal], found.symmetric],
    [fixed, [2, 2, 2], true],
  );
  const cleared = mapEntries(grid, (i, j, value) =>
    fixed.includes(j) && i !== j ? 0 : replaced(i, j, value),
  );
  assert.equal((await survey(cleared)).fixedRows.length, 0);
  await withContext(1, (context) => {
    assert.deepEqual(
      loadSparse(A, context, { ordering: 'blocked', precision: 'f32' }).csr.data.view(),
      cleared.data,
    );
  });
});

test('floating components are those of a naive search', () => {
  const size = 24;
  const node = fc.nat(size - 1);
  const edges = fc.array(fc.tuple(node, node, fc.constantFrom(0, 0.1, 1 / 3, 7e5), fc.boolean()), {
    maxLength: 24,
  });
  const property = fc.asyncProperty(
    edges,
    fc.array(node, { maxLength: 4 }),
    fc.boolean(),
    async (links, anchors, directed) => {
      let group = range(size);
      const A = buildMatrix(size, (add) => {
        for (const [i, j, weight, oneWay] of links.filter(([i, j]) => i !== j)) {
          if (directed && oneWay)
            for (const column of [i, j]) add(i, column, column === i ? weight : -weight);
          else addEdge(add, i, j, weight);
          const [kept, merged] = [group[i], group[j]].sort((a, b) => a - b);
          if (weight > 0) group = group.map((label) => (label === merged ? kept : label));
        }
        for (const row of anchors) add(row, row, 1e-3);
      });
      const roots = [...new Set(group)].filter((root) =>
        anchors.every((row) => group[row] !== root),
      );
      const labels = Int32Array.from(group, (root) => roots.indexOf(root));
      assert.deepEqual(
        (await survey(A)).floating,
        roots.length > 0 ? { count: roots.length, labels } : undefined,
      );
    },
  );
  return fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a floating chain is one component until it is cut or held', async () => {
  const chain = ({ cut = -1, held = -1 }) =>
    buildMatrix(50, (add) => {
      for (let i = 1; i < 50; i++) {
        const weight = i === cut ? 0 : 1;
        for (const [j, k] of [
          [i, i - 1],
          [i - 1, i],
        ]) {
          add(j, j, weight);
          add(j, k, -weight);
        }
      }
      if (held >= 0) add(held, held, 1);
    });
  const counts = [];
  for (const change of [{}, { cut: 20 }, { held: 0 }, { held: 49 }, { cut: 20, held: 0 }])
    counts.push((await survey(chain(change))).floating?.count);
  assert.deepEqual(counts, [1, 2, undefined, undefined, 1]);
});

test('a survey is the same on any threads', async () => {
  const floating = shuffled(
    buildMatrix(30011, (add) =>
      forEachEntry(irregular(30011, 4), (i, j, value) => addEdge(add, i, j, value ** 2)),
    ),
  );
  const results = [];
  for (const threads of [1, 2, 3]) results.push(await survey(floating, threads));
  assert.ok(results[0].floating.count > 1);
  for (const result of results) assert.deepEqual(result, results[0]);
});

test('the copy that a survey makes is freed, whether or not a load takes it over', async () => {
  await withContext(1, (context) => {
    const fail = () => assert.fail('refused');
    assert.throws(() => withSurvey(laplacian(9, 9), context, fail), /refused/);
    assert.equal(context.arena.bytes, 0);
    const A = laplacian(9, 9);
    withSurvey(A, context, () => A.load(context));
    const loaded = context.arena.bytes;
    A.load(context);
    assert.equal(context.arena.bytes, 2 * loaded);
  });
});

test('values written in place are surveyed afresh', async () => {
  const A = laplacian(31, 23);
  const b = randomVector(A.size);
  const options = { iteration: gaussSeidel({ order: 'symmetric' }) };
  const solver = await createSolver(A, options);
  A.data.set(randomVector(A.data.length, 1).map((noise, k) => A.data[k] * (1 + 1e-3 * noise)));
  solver.update(A);
  assert.ok(naiveResidual(A, b, solver.solve(b, { tolerance: 1e-12 }).x) < 1e-12);
  solver.dispose();
  assert.ok(naiveResidual(A, b, (await solve(A, b, { ...options, tolerance: 1e-12 })).x) < 1e-12);
  A.data[17] = Number.NaN;
  await assert.rejects(solve(A, b), { name: 'InputError', message: /A.data\[17\] is NaN/ });
});
