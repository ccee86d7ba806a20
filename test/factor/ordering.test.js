import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { predict } from '../../build/factor/factorisation.js';
import { mirrored } from '../../build/factor/graph.js';
import { ScaledMatrix } from '../../build/factor/scaling.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { naiveResidual, seededRandom, withContext } from '../support/helpers.js';
import { buildMatrix, forEachEntry } from '../support/systems.js';
import { grid, permuted, shuffled, toDense } from './problems.js';
import { rightSide, solveOnce } from './support.js';

function planned(A) {
  return withContext(1, (context) => {
    const { plan, prediction } = predict(context, uploadCsr(context.arena, A), { symmetric: true });
    const order = new Int32Array(A.size).fill(-1);
    for (const [unknown, place] of plan.tree.places.entries()) order[place] = unknown;
    assert.ok(!order.includes(-1));
    return { name: plan.ordering, order, ...prediction };
  });
}

/** The entries of L, from eliminating vertices of the graph, each one chosen by `next`. */
function naiveFill(A, next) {
  const graph = new Map(Array.from({ length: A.size }, (_, v) => [v, new Set()]));
  forEachEntry(A, (i, j) => i !== j && graph.get(i).add(j));
  let entries = 0;
  for (let step = 0; step < A.size; step++) {
    const v = next(graph, step);
    const clique = graph.get(v);
    entries += 1 + clique.size;
    graph.delete(v);
    for (const u of clique) {
      graph.get(u).delete(v);
      for (const w of clique) if (w !== u) graph.get(u).add(w);
    }
  }
  return entries;
}

function leastDegree(graph) {
  return [...graph].reduce((best, next) => (next[1].size < best[1].size ? next : best))[0];
}

test('the fill is near that of exact minimum degree, and the prediction bounds it', async () => {
  const sizes = [fc.integer({ min: 1, max: 120 }), fc.integer({ min: 0, max: 3 }), fc.nat()];
  const property = fc.asyncProperty(...sizes, async (n, perRow, seed) => {
    const random = seededRandom(seed);
    const A = buildMatrix(n, (add) => {
      for (let i = 0; i < n; i++) add(i, i, 100);
      for (let k = 0; k < n * perRow; k++) {
        const [i, j] = [Math.floor(n * random()), Math.floor(n * random())];
        add(i, j, -1);
        add(j, i, -1);
      }
    });
    const { order, nonzeros } = await planned(A);
    const fill = naiveFill(A, (_, step) => order[step]);
    assert.ok(fill <= 1.1 * naiveFill(A, leastDegree));
    assert.ok(fill <= nonzeros && nonzeros <= 1.07 * fill + 9 * n);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a dense row comes last, and adds one row of fill', async () => {
  const n = 5000;
  const arrow = buildMatrix(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, n);
      add(i, 7, 1);
      add(7, i, 1);
    }
  });
  const { order, nonzeros } = await planned(arrow);
  assert.equal(order.at(-1), 7);
  assert.ok(nonzeros < 2 * n + 20);
});

test('dissection comes near the best separators of a shuffled grid', async () => {
  // Straight cuts take 10 k³ multiplications on a square of side k (George, 1973).
  const square = await planned(permuted(grid([150, 150]), shuffled(150 ** 2, 1)));
  assert.ok(square.flops < 2 * 10 * 150 ** 3);
  // On a cube, a band takes k⁷ flops.
  const cube = await planned(permuted(grid([26, 26, 26]), shuffled(26 ** 3, 1)));
  assert.equal(cube.name, 'nested-dissection');
  assert.ok(cube.flops < 0.2 * 26 ** 7);
});

test('a cube of seven points is cut on the slant, whether or not it is coarsened first', async () => {
  // Cuts along the axes leave a last front of k² unknowns, and slanted ones three quarters of that.
  for (const k of [23, 32]) {
    const { flops } = await planned(grid([k, k, k]));
    assert.ok(flops < 2.8 * k ** 6, `${flops / k ** 6} k⁶ flops`);
  }
});

test('a prediction past its budget of flops keeps no plan', () =>
  withContext(1, (context) => {
    const csr = uploadCsr(context.arena, grid([40, 40]));
    const { plan, prediction } = predict(context, csr, { symmetric: true });
    assert.ok(plan);
    assert.deepEqual(predict(context, csr, { symmetric: true }, prediction.flops / 2), {
      prediction,
    });
  }));

test('the unknowns of a node are ordered as one', async () => {
  const scalar = grid([40, 41]);
  const A = buildMatrix(3 * scalar.size, (add) =>
    forEachEntry(scalar, (i, j, a) => {
      for (let k = 0; k < 9; k++)
        add(3 * i + (k % 3), 3 * j + Math.floor(k / 3), k % 4 ? a / 9 : a);
    }),
  );
  const { order } = await planned(A);
  for (let k = 0; k < A.size; k++) assert.equal(order[k], order[k - (k % 3)] + (k % 3));
});

test('the matching has the largest sum of exponents of all permutations', async () => {
  const exponents = (n) =>
    fc.array(fc.option(fc.integer({ min: -20, max: 20 }), { freq: 3 }), {
      minLength: n * n,
      maxLength: n * n,
    });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 6 }).chain(exponents),
    async (cells) => {
      const n = Math.sqrt(cells.length);
      const A = buildMatrix(n, (add) => {
        for (const [k, e] of cells.entries())
          if (e !== null) add(Math.floor(k / n), k % n, -(2 ** e));
      });
      const dense = toDense(A);
      const best = (row, free) =>
        row === n
          ? 1
          : Math.max(
              ...free.map(
                (j) =>
                  -dense[row][j] *
                  best(
                    row + 1,
                    free.filter((k) => k !== j),
                  ),
              ),
            );
      const { matching } = await withContext(1, (context) => ({
        matching: new ScaledMatrix(context, uploadCsr(context.arena, A), 'matched').partners
          .view()
          .slice(),
      }));
      assert.equal(new Set(matching).size, n);
      const product = matching.reduce((sofar, j, row) => -dense[row][j] * sofar, 1);
      assert.equal(Math.abs(product), Math.abs(best(0, [...matching])));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

/** Two fields on a grid, interleaved, with no entries between them, and then `joints` more rows. */
function twoFields(side, joints, link) {
  const scalar = grid([side, side], { shift: 1 });
  const n = 2 * scalar.size;
  return buildMatrix(n + joints, (add) => {
    forEachEntry(scalar, (i, j, a) => {
      for (const field of [0, 1]) add(2 * i + field, 2 * j + field, a);
    });
    for (let k = 0; k < joints; k++) add(n + k, n + k, n);
    for (let i = 0; i < n; i++) {
      for (const k of link(i >> 1)) {
        add(i, n + k, 0.1);
        add(n + k, i, 0.1);
      }
    }
  });
}

test('uncoupled components are ordered as one only if other unknowns soon join them', async () => {
  const side = 80;
  const isPaired = ({ order }) =>
    order.every((u, k) => u >= 2 * side ** 2 || u % 2 === 1 || order[k + 1] === u + 1);
  const joined = twoFields(side, side ** 2 / 2, (node) => [node >> 1]);
  assert.ok(isPaired(await planned(joined)));
  const b = rightSide(joined);
  for (const threads of [1, 3]) {
    const { x } = await solveOnce(joined, b, { symmetric: true, threads });
    assert.ok(naiveResidual(joined, b, x) < 1e-12);
  }
  const { flops } = await planned(grid([side, side]));
  for (const apart of [twoFields(side, 0, () => []), twoFields(side, 3, () => [0, 1, 2])]) {
    assert.ok((await planned(apart)).flops < 3 * flops);
  }
});

test('a scattered graph with several components and empty rows is renumbered and solved', async () => {
  const part = grid([110, 110], { shift: 0.1 });
  const whole = buildMatrix(3 * part.size + 50, (add) => {
    for (let first = 0; first < 3 * part.size; first += part.size) {
      forEachEntry(part, (i, j, a) => add(first + i, first + j, i < j ? a / 2 : a));
    }
  });
  const A = permuted(whole, shuffled(whole.size, 2));
  const b = rightSide(A);
  const one = await solveOnce(A, b);
  assert.ok(naiveResidual(A, b, one.x) < 1e-12);
  assert.deepEqual((await solveOnce(A, b, { threads: 3 })).x, one.x);
});

test('mirroring gives the pattern of B + Bᵀ, whatever the order within rows', async () => {
  const sizes = [fc.integer({ min: 1, max: 30 }), fc.boolean(), fc.boolean(), fc.nat()];
  const property = fc.asyncProperty(...sizes, (n, isSorted, permutes, seed) => {
    const random = seededRandom(seed);
    const A = buildMatrix(n, (add) => {
      for (let k = 0; k < 3 * n; k++) {
        const [i, j] = [Math.floor(n * random()), Math.floor(n * random())];
        add(i, j, 1);
        if (random() < 0.7) add(j, i, 1);
      }
    });
    const partners = permutes ? shuffled(n, seed) : Array.from({ length: n }, (_, i) => i);
    const expected = Array.from({ length: n }, () => new Set());
    forEachEntry(A, (i, j) => {
      if (partners[i] === j) return;
      expected[partners[i]].add(j);
      expected[j].add(partners[i]);
    });
    return withContext(1, ({ arena }) => {
      const csr = uploadCsr(arena, A);
      for (let i = 0; i < n && !isSorted; i++) {
        const row = csr.indices.view().subarray(A.indptr[i], A.indptr[i + 1]);
        row.set(Array.from(shuffled(row.length, seed + i), (k) => row[k]));
      }
      const { indptr, indices } = mirrored(arena, csr, arena.copyOf('i32', partners));
      for (const [i, neighbours] of expected.entries()) {
        const found = indices.view().slice(indptr.view()[i], indptr.view()[i + 1]);
        assert.deepEqual(found.sort(), Int32Array.from(neighbours).sort());
      }
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
