// The automatic choice, from facts alone.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chooseCandidates } from '../../build/solver/choice/candidates.js';
import { isAffordableToFactor, quickFactorsFor } from '../../build/solver/choice/costs.js';
import {
  hasOutgrown,
  nextCandidate,
  prefersAnother,
  retriesFirstChoice,
} from '../../build/solver/choice/switching.js';

/** A large Laplacian on a solid mesh, but for the changes. It counts the orderings that are asked for. */
function facts({
  flops = 1e12,
  separator = 8000,
  expansion = 1.3,
  blockSize = 1,
  low = 0,
  imbalance = 0,
  entries = 2e6,
  hinted = false,
  ...survey
} = {}) {
  const known = {
    operator: 'matrix',
    entries,
    hinted,

    orderings: 0,
    fitsOnlyInSingle: () => flops > 1e11,
    factorFlops() {
      known.orderings++;
      return flops;
    },
    matrix: {
      symmetric: true,
      diagonal: 'positive',
      dominance: 1,
      positiveShare: 0,
      needsDouble: false,
      meanLength: 10,
      rowSums: { low, imbalance },
      expansion: () => expansion,
      separator: () => separator,
      blockSize: () => blockSize,
      ...survey,
    },
  };
  return known;
}

const PLANAR = { flops: 3e9, separator: 600 };
const FIRST = [
  ['diffusion in a solid', {}, 'algebraic cg-or-gmres'],
  ['diffusion in a plane', PLANAR, 'algebraic cg-or-gmres'],
  ['a small mesh', { entries: 2e4, flops: 1e6 }, 'direct gmres'],
  ['advection in a solid', { symmetric: false }, 'algebraic gmres-first'],
  ['streamline diffusion in a solid', { symmetric: false, positiveShare: 0.3 }, 'ilu bicgstab'],
  ['a short time step', { low: 0.1, imbalance: 0.1 }, 'jacobi cg-or-gmres'],
  ['a graph with hubs', { expansion: 9 }, 'jacobi cg-or-gmres'],
  ['a tree', { expansion: 9, meanLength: 3, flops: 1e6 }, 'direct gmres'],
  ['a directed graph', { expansion: 9, symmetric: false }, 'jacobi bicgstab'],
  ['a plate', { ...PLANAR, positiveShare: 0.35 }, 'direct gmres'],
  ['waves in a plane', { ...PLANAR, low: -0.01 }, 'direct gmres'],
  [
    'an elastic solid',
    { positiveShare: 0.3, blockSize: 3, separator: 1500 },
    'algebraic cg-or-gmres',
  ],
  ['cloth', { positiveShare: 0.3, blockSize: 3, low: 1e-3, imbalance: 1e-3 }, 'ilu cg-or-gmres'],
  [
    'a solid with little mass',
    { positiveShare: 0.3, blockSize: 3, low: 1e-5, imbalance: 1e-5 },
    'algebraic cg-or-gmres',
  ],
  ['edge elements', { positiveShare: 0.3, low: -0.2, imbalance: 0.2 }, 'ilu cg-or-gmres'],
  [
    'a frame',
    { positiveShare: 0.6, low: -0.5, imbalance: 0.8, blockSize: 6 },
    'algebraic cg-or-gmres',
  ],
  ['constraints in a plane', { ...PLANAR, diagonal: 'zero' }, 'direct gmres'],
  ['constraints in a solid', { diagonal: 'zero' }, 'saddle-point gmres'],
  ['stabilised constraints', { diagonal: 'mixed', dominance: 40 }, 'saddle-point gmres'],
  ['constraints on a star', { diagonal: 'zero', expansion: 9, flops: 1e7 }, 'direct gmres'],
  ['equations of either sign', { diagonal: 'mixed' }, 'algebraic cg-or-gmres'],
  ['a plate with hints', { ...PLANAR, positiveShare: 0.35, hinted: true }, 'algebraic cg-or-gmres'],
];

for (const [name, changes, expected] of FIRST) {
  test(`the first choice for ${name}`, () => {
    const known = facts(changes);
    const [{ iteration, accelerator }] = chooseCandidates(known);
    assert.equal(`${iteration} ${accelerator}`, expected);
    if (iteration !== 'direct') assert.equal(known.orderings, 0);
  });
}

test('grids, operators without entries and MPI have their own first choices', () => {
  const first = (changes) =>
    chooseCandidates({ ...facts(), matrix: undefined, ...changes })[0].iteration;
  assert.equal(first({ operator: 'constant-grid' }), 'geometric');
  assert.equal(first({ operator: 'grid' }), 'black-box');
  assert.equal(first({ operator: 'matrix-free' }), 'richardson');
  assert.equal(first({ namedIteration: 'jacobi' }), 'named');
  const onRanks = chooseCandidates({
    ...facts({ entries: 100, flops: 1 }),
    distributed: { symmetric: true },
  });
  assert.deepEqual([...new Set(onRanks.map(({ iteration }) => iteration))], ['algebraic']);
});

test('a method is left only when its own rate says that another is quicker', () => {
  const leaves = (changes, stepsTaken, stepsLeft) =>
    prefersAnother(chooseCandidates(facts(changes)), 0, {
      accelerator: 'cg',
      stepsTaken,
      stepsLeft,
      basisPerEntry: 0,
    });
  assert.equal(leaves({ low: 0.1 }, 50, 100), false);
  assert.equal(leaves({ low: 0.1 }, 50, 1000), true);
  // An early forecast is unsure.
  assert.equal(leaves({ low: 0.1 }, 10, Infinity), false);
  assert.equal(leaves(PLANAR, 20, 200), true);
  assert.equal(leaves({}, 20, 200), false);
});

test('after CG breaks down, GMRES follows, and after it is slow, a factorisation', () => {
  const candidates = chooseCandidates(facts({ low: 0.1 }));
  const after = (index, cause) => {
    const { iteration, accelerator } =
      candidates[nextCandidate(candidates, index + 1, { accelerator: 'cg', cause })];
    return `${iteration} ${accelerator}`;
  };
  assert.equal(after(0, 'slow'), 'algebraic cg-or-gmres');
  assert.equal(after(0, 'breakdown'), 'algebraic gmres');
  assert.equal(after(1, 'slow'), 'direct gmres');
});

test('one solve gets the shorter setup, unless a slow mode is likely', () => {
  const first = (changes) =>
    chooseCandidates({ ...facts(changes), isSingleUse: true })[0].iteration;
  assert.equal(first({}), 'brief-algebraic');
  assert.equal(first({ positiveShare: 0.29 }), 'algebraic');
  assert.equal(first({ symmetric: false }), 'ilu');
  for (const changes of [{ floats: true }, { needsDouble: true }, { separator: 500 }])
    assert.equal(first({ symmetric: false, ...changes }), 'algebraic');
});

test('with positive couplings, ILU(0) smooths the next multigrid, but not on a solid', () => {
  const second = (changes, accelerator) => {
    const candidates = chooseCandidates(facts({ positiveShare: 0.3, ...changes }));
    return candidates[nextCandidate(candidates, 1, { accelerator, cause: 'slow' })].iteration;
  };
  assert.equal(second({}, 'cg'), 'ilu-algebraic');
  assert.equal(second({ symmetric: false }, 'bicgstab'), 'ilu-algebraic');
  assert.equal(second({ blockSize: 3 }, 'cg'), 'direct');
});

test('many solves repay a setup, unless each is already quick', () => {
  const candidates = chooseCandidates(facts({ low: 0.1 }));
  assert.equal(hasOutgrown(candidates, 0, { solves: 1, steps: 80 }), false);
  assert.equal(hasOutgrown(candidates, 0, { solves: 4, steps: 320 }), true);
  assert.equal(hasOutgrown(candidates, 0, { solves: 1000, steps: 20_000 }), false);
  assert.equal(hasOutgrown(candidates, 1, { solves: 4, steps: 320 }), false);
});

test('hard updates try the first choice again, ever less often', () => {
  const updates = Array.from({ length: 25 }, (_, k) => k);
  assert.deepEqual(updates.filter(retriesFirstChoice), [1, 2, 4, 8, 16, 24]);
});

test('factors are f32 where arithmetic dominates or f64 would not fit, and affordable on a large surface', () => {
  const factorPrecision = (known) => quickFactorsFor({ ...known, isSingleUse: true });
  assert.equal(quickFactorsFor(facts({ flops: 9e9, positiveShare: 0.3 })), undefined);
  assert.equal(quickFactorsFor(facts({ flops: 2e11 })), 'f32');
  assert.equal(factorPrecision(facts({ flops: 9e9, positiveShare: 0.3 })), 'f32');
  assert.equal(factorPrecision(facts({ flops: 9e9 })), 'f64');
  assert.equal(
    factorPrecision(facts({ flops: 9e9, positiveShare: 0.3, needsDouble: true })),
    'f64',
  );
  assert.equal(factorPrecision(facts({ flops: 1e7, positiveShare: 0.3 })), 'f64');
  assert.equal(isAffordableToFactor(facts({ entries: 1.4e6, flops: 6e9, separator: 1500 })), true);
  assert.equal(isAffordableToFactor(facts()), false);
});
