// The benchmark's own logic. Nothing here looks at a time.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { overtakesAt, predictSeconds } from '../../build/bench/cluster-model.js';
import { partition } from '../../build/bench/partition.js';
import { atLeast, atMost, formatTargets } from '../../build/bench/report.js';
import { workloads } from '../../build/bench/suites/workloads.js';
import { verifier } from '../../build/bench/verify.js';
import { triangles2d } from '../../build/gallery/index.js';
import { diffusion } from '../../build/index.js';
import { naiveMultiply, randomVector } from '../support/helpers.js';

const RUN = fileURLToPath(new URL('../../build/bench/run.js', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'vcycle-bench-'));
after(() => rmSync(cwd, { recursive: true }));

/** With an empty PATH, so that it finds no hypre. */
function bench(...args) {
  return spawnSync(process.execPath, [RUN, ...args], { cwd, encoding: 'utf8', env: { PATH: '' } });
}

test('the check of a residual refuses a solution that is slightly off', () => {
  const A = diffusion({ shape: [5, 4, 3] });
  const x = randomVector(A.size, 1);
  const b = naiveMultiply(A.toSparse(), x);
  for (const isLaplacian of [true, false]) {
    const verify = verifier({ A, isLaplacian });
    assert.ok(verify(b, x) < 1e-15);
    assert.throws(() => verify(b, x.with(7, x[7] + 1e-6)), /true residual/);
  }
});

test("hypre's partition of a shuffled mesh is the same system, with few edges cut", () => {
  const csr = triangles2d(40, { shuffle: true });
  const x = randomVector(csr.size, 1);
  const split = partition({ csr, b: naiveMultiply(csr, x), rotations: [x] }, 2);
  assert.deepEqual(naiveMultiply(split.csr, split.rotations[0]), split.b);
  const half = csr.size / 2;
  const cut = split.csr.indices
    .subarray(0, split.csr.indptr[half])
    .filter((column) => column >= half);
  assert.ok(cut.length < 250, `${cut.length} edges are cut`);
});

test('a target is met only by a number on the right side of its goal', () => {
  const targets = [
    atLeast('a', 5, 5),
    atLeast('b', 4.9, 5),
    atMost('c', 1.2, 1.1),
    atMost('d', NaN, 1),
  ];
  assert.match(formatTargets([{ targets }]), /a .* met.*\n.*b .*MISSED[\s\S]*1 of 4 met/);
});

test('without hypre it says what to install, and --docs fills in the marked tables', () => {
  const { status, stdout } = bench('--quick', 'hypre/poisson2d');
  assert.equal(status, 0, stdout);
  assert.match(stdout, /Poisson 127²[\s\S]*apt-get install libhypre-dev/);

  const page = join(cwd, 'docs/performance.md');
  mkdirSync(join(cwd, 'docs'));
  const other = '<!-- bench:heap -->kept<!-- /bench -->\n';
  writeFileSync(page, `Before\n<!-- bench:hypre -->stale<!-- /bench -->\nAfter\n${other}`);
  assert.equal(bench('--quick', '--docs').status, 0);
  assert.match(
    readFileSync(page, 'utf8'),
    /^Before\n.*\n\n\| Problem[\s\S]*Poisson 127²[\s\S]*After\n.*kept.*\n$/,
  );
});

test('without the peers, the workloads say how to get them', () => {
  const { status, stdout } = bench('--quick', 'workloads');
  assert.deepEqual([status, stdout.includes('npm run bench -- --setup')], [0, true]);
});

test("the README's digest shows the worst workloads beside the best, and how many there were", () => {
  const races = ['plate', 'rubber', 'circuit', 'matting'].map((name, at) => ({
    name,
    peer: 'KLU',
    ours: 1,
    theirs: 4 ** (1 - at),
  }));
  assert.match(
    workloads.digest(races),
    /Best .* plate.* 4×[\s\S]*matting.* 0.063×[\s\S]* 4 of \d+: \*\*0.5×\*\*.* faster on 1,/,
  );
});

test('an unknown case is refused by name', () => {
  const { status, stderr } = bench('hypre/nothing');
  assert.deepEqual([status, stderr.includes('hypre/nothing')], [2, true]);
});

test('the cluster model finds where fewer sums make up for more iterations', () => {
  const links = { sum: 1, exchange: 2, perByte: 0.5 };
  const step = { seconds: 10, exchanges: 1, bytes: 4, hasLevels: false };
  const quiet = { ...step, iterations: 20, globalSums: 0 };
  const talkative = { ...step, iterations: 10, globalSums: 2 };
  assert.equal(predictSeconds({ ...talkative, hasLevels: true }, links, 16), 10 * (14 + 8 + 8));
  // 20 × 14 against 10 × (14 + 2 ⌈log₂ P⌉), which is a tie up to 128 ranks.
  assert.equal(overtakesAt(quiet, talkative, links), 129);
  assert.equal(overtakesAt({ ...quiet, iterations: 99 }, talkative, links), undefined);
});
