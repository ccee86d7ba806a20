import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { predict } from '../../build/factor/factorisation.js';
import { ScaledMatrix } from '../../build/factor/scaling.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { seededRandom, withContext } from '../support/helpers.js';
import { buildMatrix, forEachEntry } from '../support/systems.js';
import { grid, permuted, shuffled, toDense } from './problems.js';

function planned(A, mostFlops = Infinity) {
  return withContext(1, ({ arena }) => {
    const { plan, prediction } = predict(arena, uploadCsr(arena, A), true, mostFlops);
    assert.deepEqual(
      plan.ordering.order.toSorted(),
      Int32Array.from({ length: A.size }, (_, i) => i),
    );
    return { ...plan.ordering, ...prediction };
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

test('nested dissection halves the flops on a 3D grid, and is skipped far past a budget', async () => {
  const A = permuted(grid([26, 26, 26]), shuffled(26 ** 3, 1));
  const [dissected, hurried] = [await planned(A), await planned(A, 1e6)];
  assert.deepEqual([dissected.name, hurried.name], ['nested-dissection', 'minimum-degree']);
  assert.ok(dissected.flops < 0.6 * hurried.flops);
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
      const { matching } = await withContext(1, ({ arena }) => ({
        matching: new ScaledMatrix(arena, uploadCsr(arena, A), 'matched').matching,
      }));
      assert.equal(new Set(matching).size, n);
      const product = matching.reduce((sofar, j, row) => -dense[row][j] * sofar, 1);
      assert.equal(Math.abs(product), Math.abs(best(0, [...matching])));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
