import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  anisotropic2d,
  convection2d,
  elasticity3d,
  lognormal2d,
  poisson2d,
  poisson3d,
  triangles2d,
} from '../../build/gallery/index.js';
import {
  aggregate,
  coarsenByAggregation,
} from '../../build/iterations/multigrid/algebraic/aggregation.js';
import { coarsenWithModes } from '../../build/iterations/multigrid/algebraic/block-aggregation.js';
import { detectBlockSize } from '../../build/iterations/multigrid/algebraic/block-size.js';
import { coarsenClassically } from '../../build/iterations/multigrid/algebraic/classical.js';
import { loadModes } from '../../build/iterations/multigrid/algebraic/modes.js';
import { uploadCsr } from '../../build/sparse/csr.js';
import { assertClose, naiveMultiply, randomVector, withContext } from '../support/helpers.js';
import { buildMatrix, forEachEntry } from '../support/systems.js';
import { download } from './matrices.js';

const STRENGTH = 0.3;
const REQUEST = { depth: 0, strength: STRENGTH, skewness: 0, known: undefined };

function coarsen(method, A) {
  return withContext(1, (context) => {
    const coarsening = method(context, uploadCsr(context.arena, A), REQUEST);
    const P = download(coarsening.prolongator(context, Infinity));
    return { P, labels: coarsening.partition.labels.view().slice() };
  });
}

/** Each row's strong entries, and its diagonal with the weak entries added. */
function filter(A) {
  const strongest = new Float64Array(A.size);
  forEachEntry(A, (i, j, value) => {
    if (i !== j) strongest[i] = Math.max(strongest[i], -value);
  });
  const rows = Array.from(strongest, () => ({ strong: new Map(), lumped: 0 }));
  forEachEntry(A, (i, j, value) => {
    if (-value > STRENGTH * strongest[i]) rows[i].strong.set(j, value);
    else rows[i].lumped += value;
  });
  return rows;
}

const sum = (values) => [...values].reduce((total, value) => total + value, 0);

test('aggregates follow the strong direction, and leave out dominant rows', async () => {
  const m = 21;
  const A = buildMatrix([m * m, m * m], (add) => {
    forEachEntry(poisson2d(m).toSparse(), (i, j) => {
      if (i === j) add(i, j, i === 100 ? 1e9 : 2.02);
      else add(i, j, Math.abs(i - j) === 1 ? -1 : -0.01);
    });
  });
  const { count, labels } = await withContext(1, (context) => {
    const partition = aggregate(context, uploadCsr(context.arena, A), STRENGTH);
    return { ...partition, labels: partition.labels.view().slice() };
  });
  const lines = new Map();
  labels.forEach((label, i) => {
    assert.equal(label < 0, i === 100);
    if (!lines.has(label)) lines.set(label, Math.floor(i / m));
    assert.equal(lines.get(label), Math.floor(i / m));
  });
  assert.equal(lines.size - 1, count);
  assert.ok(count <= 0.36 * m * m, `${count} aggregates`);
});

test('the smoothed prolongator is one filtered Jacobi step on the piecewise constants', async () => {
  const A = anisotropic2d(31);
  const { P, labels } = await coarsen(coarsenByAggregation, A);
  const coarse = randomVector(P.shape[1]);
  const t = (i) => coarse[labels[i]] ?? 0;
  const expected = filter(A).map(({ strong, lumped }, i) => {
    const product = lumped * t(i) + sum([...strong].map(([j, value]) => value * t(j)));
    return t(i) - (0.7 * product) / Math.max(lumped, -sum(strong.values()));
  });
  assertClose(naiveMultiply(P, coarse), expected, 1e-12);
});

/** The extended+i weights of one fine point, by coarse column, before truncation. */
function extendedWeights(rows, labels, i) {
  const weights = new Map();
  const add = (j, value) => weights.set(labels[j], (weights.get(labels[j]) ?? 0) + value);
  let diagonal = rows[i].lumped;
  for (const [k, aik] of rows[i].strong) {
    const coarse = [...rows[k].strong].filter(([j]) => labels[j] >= 0);
    if (labels[k] >= 0) add(k, aik);
    else if (coarse.length === 0) diagonal += aik;
    else {
      const aki = rows[k].strong.get(i) ?? 0;
      const beta = aki + sum(coarse.map(([, value]) => value));
      diagonal += (aik * aki) / beta;
      for (const [j, akj] of coarse) add(j, (aik * akj) / beta);
    }
  }
  return [...weights].map(([column, value]) => [column, -value / diagonal]);
}

for (const [name, A] of [
  ['triangles', triangles2d(29)],
  ['convection', convection2d(29)],
]) {
  test(`classical coarsening of ${name} is PMIS with truncated extended+i weights`, async () => {
    const { P, labels } = await coarsen(coarsenClassically, A);
    const rows = filter(A);
    const coarse = randomVector(P.shape[1]);
    const expected = rows.map(({ strong }, i) => {
      const coarseNeighbours = [...strong.keys()].filter((j) => labels[j] >= 0);
      if (labels[i] >= 0) {
        assert.ok(!coarseNeighbours.some((j) => rows[j].strong.has(i)), `${i} has a coarse twin`);
        return coarse[labels[i]];
      }
      assert.ok(coarseNeighbours.length > 0 || !rows.some((row) => row.strong.has(i)));
      const all = extendedWeights(rows, labels, i).sort((a, b) => b[1] - a[1]);
      const kept = all.slice(0, 4).filter(([, weight]) => weight >= 0.1 * all[0][1]);
      const rescale = sum(all.map(([, w]) => w)) / sum(kept.map(([, w]) => w));
      return sum(kept.map(([column, weight]) => rescale * weight * coarse[column]));
    });
    assertClose(naiveMultiply(P, coarse), expected, 1e-12);
  });
}

test('rigid motions are null vectors, and P keeps them away from the clamp', async () => {
  const { matrix, coordinates } = elasticity3d(7);
  const unknowns = { blockSize: 3, points: { values: coordinates, dimensions: 3 } };
  const { P, fine, coarse } = await withContext(1, (context) => {
    const modes = loadModes(context, matrix.size, unknowns, undefined);
    const fine = modes.values.view().slice();
    const A = uploadCsr(context.arena, matrix);
    const [coarsening, next] = coarsenWithModes(context, A, REQUEST, modes, context.arena);
    const P = download(coarsening.prolongator(context, Infinity));
    return { P, fine, coarse: next.values.view().slice() };
  });
  const awayFromClamp = (vector) => vector.filter((_, i) => Math.floor(i / 3) % 7 > 0);
  for (let mode = 0; mode < 6; mode++) {
    const [u, v] = [fine, coarse].map((values) => values.filter((_, k) => k % 6 === mode));
    assert.ok(u.some((value) => Math.abs(value) >= 1));
    assert.ok(awayFromClamp(naiveMultiply(matrix, u)).every((force) => Math.abs(force) < 1e-12));
    assertClose(awayFromClamp(naiveMultiply(P, v)), awayFromClamp(u), 1e-12);
  }
});

test('the block size is found in systems, and not in scalar stencils', () => {
  const scalar = triangles2d(12);
  for (const size of [2, 3, 4, 6]) {
    const system = buildMatrix([144 * size, 144 * size], (add) =>
      forEachEntry(scalar, (i, j, value) => {
        for (let k = 0; k < size ** 2; k++) {
          add(i * size + (k % size), j * size + Math.floor(k / size), value);
        }
      }),
    );
    assert.equal(detectBlockSize(system), size);
  }
  assert.equal(detectBlockSize(elasticity3d(6, { shuffle: true }).matrix), 3);
  for (const grid of [poisson2d(60), poisson3d(12), lognormal2d(60)]) {
    assert.equal(detectBlockSize(grid.toSparse()), 1);
  }
  assert.equal(detectBlockSize(scalar), 1);
});
