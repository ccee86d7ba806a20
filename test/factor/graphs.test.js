// Graphs that are large enough for dissection, and nothing like a mesh.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { factoriseInSteps } from '../../build/factor/factorisation.js';
import { Arena } from '../../build/runtime/arena.js';
import { heap } from '../../build/runtime/heap.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { naiveResidual, seededRandom, withContext } from '../support/helpers.js';
import { buildMatrix } from '../support/systems.js';
import { grid } from './problems.js';
import { rightSide, solveOnce } from './support.js';

/** Each gives the neighbours of vertex i, among n. */
const GRAPHS = {
  'no edges': () => [],
  pairs: (i) => [i ^ 1],
  'a path': (i) => [i + 1],
  'a random tree': (i, pick) => [pick(i)],
  'one star': () => [0],
  'many stars': (i) => [i - (i % 300)],
  cliques: (i) => Array.from({ length: i % 12 }, (_, k) => i - k - 1),
  'a band under dense rows': (i) => [i + 1, i + 2, 5, 1234, 3000],
  'a mesh with shortcuts': (i, pick, n) => [i + 1, i + 70, ...(i % 20 ? [] : [pick(n)])],
  'a mesh among loose unknowns': (i) => (i % 2 ? [] : [i + 2, i + 100]),
  hubs: (i, pick) => [pick(pick(pick(i))), pick(pick(pick(pick(i))))],
};

function matrixOf(neighbours, n, seed, { symmetric, weakShare }) {
  const random = seededRandom(seed);
  const pick = (count) => Math.floor(count * random());
  return buildMatrix(n, (add) => {
    for (let i = 0; i < n; i++) {
      if (random() >= weakShare) add(i, i, 3 + random());
      for (const j of neighbours(i, pick, n).filter((j) => j < n)) {
        const value = random() - 0.5;
        add(i, j, value);
        if (symmetric || random() < 0.9) add(j, i, symmetric ? value : random() - 0.5);
      }
    }
  });
}

function soilHeap(seed) {
  new Arena().scoped((arena) => {
    const words = arena.uninitialized('i32', 2 ** 22).view();
    for (let i = 0; i < words.length; i++) words[i] = seed % 2 ? -1 : i % 5000;
  });
}

for (const [name, neighbours] of Object.entries(GRAPHS)) {
  test(`${name}: solved alike on any threads, whatever the heap held`, async () => {
    for (const [seed, kind] of [
      { symmetric: true, weakShare: 0 },
      { symmetric: true, weakShare: 0.03 },
      { symmetric: false, weakShare: 0.03 },
    ].entries()) {
      const A = matrixOf(neighbours, 12_001 + 700 * seed, seed + 1, kind);
      const b = rightSide(A);
      soilHeap(seed);
      const { x } = await solveOnce(A, b, kind);
      assert.ok(naiveResidual(A, b, x) < 1e-8, JSON.stringify(kind));
      soilHeap(seed + 1);
      assert.deepEqual((await solveOnce(A, b, { ...kind, threads: 3 })).x, x);
    }
  });
}

test('a factorisation pauses often, and can be left at any pause', () =>
  withContext(1, ({ arena, team }) => {
    const csr = uploadCsr(arena, grid([20, 20, 20], { shift: 1 }));
    const before = heap().used;
    const run = (most) =>
      arena.scoped((own) => {
        const steps = factoriseInSteps({ arena: own, team }, csr, { symmetric: true });
        let pauses = 0;
        while (pauses < most && !steps.next().done) pauses++;
        steps.return();
        return pauses;
      });
    const pauses = run(Infinity);
    assert.ok(pauses > 30);
    for (let most = 1; most < pauses; most += 9) run(most);
    assert.equal(heap().used, before);
  }));
