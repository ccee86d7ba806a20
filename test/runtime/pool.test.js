import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ACTIVE } from '../../build/runtime/job.js';
import { kernels } from '../../build/runtime/kernels.js';
import { sharedPool } from '../../build/runtime/pool.js';
import { withContext } from '../support/helpers.js';

const LENGTH = 1 << 22;
const { dot } = kernels('vector', 'f32');

function sumOnes({ arena, team }) {
  const ones = arena.uninitialized('f32', LENGTH);
  ones.view().fill(1);
  return team.run(dot, LENGTH, 1024, { x: ones, y: ones });
}

/** Runs `during` in place of the calling thread's share, once a worker has joined the job. */
function interceptNextJob(pool, during) {
  const { board } = pool;
  board.work = () => {
    delete board.work;
    while (Atomics.load(board.words, ACTIVE) === 0 && Atomics.load(board.words, ACTIVE + 1) === 0);
    during();
  };
}

/** A job of a few seconds for a worker: every block runs over the same long array many times. */
function runLongJob({ arena, team }) {
  const x = arena.zeros('f32', LENGTH);
  const basis = new Array(5000).fill(x);
  const weights = arena.zeros('f64', 5000);
  team.run(kernels('vector', 'f32').addAll, LENGTH, LENGTH / 64, {
    weights,
    basis,
    count: 5000,
    y: x,
  });
}

test('a worker that is killed in a kernel gives an error, and the next team works', async () => {
  const pool = await sharedPool();
  pool.patienceSeconds = 0.3;
  await assert.rejects(
    withContext(2, (context) => {
      interceptNextJob(pool, () => pool.workers.get(1).terminate());
      runLongJob(context);
    }),
    /a worker thread died in the kernel vector\.addAll/,
  );
  pool.patienceSeconds = 30;
  assert.equal(await withContext(2, sumOnes), LENGTH);
});

test('a trap on a worker gives an error, and the next team works', async () => {
  const pool = await sharedPool();
  await assert.rejects(
    withContext(2, ({ team }) => {
      interceptNextJob(pool, () => {});
      team.run(dot, 4096, 1024, { x: 2 ** 32 - 2 ** 20, y: 0 });
    }),
    /a worker thread failed in the kernel vector\.dot/,
  );
  assert.equal(await withContext(2, sumOnes), LENGTH);
});

test('the others take the share of a worker that died while idle', async () => {
  const pool = await sharedPool();
  const sum = await withContext(3, (context) => {
    pool.workers.get(2).terminate();
    return sumOnes(context);
  });
  assert.equal(sum, LENGTH);
});

test('an idle pool sleeps', async () => {
  await withContext(3, sumOnes);
  await sleep(300);
  const before = process.cpuUsage();
  await sleep(500);
  const { user, system } = process.cpuUsage(before);
  // A spinning worker would use all 500 ms.
  assert.ok(user + system < 50_000, `${user + system} µs of CPU while idle`);
});

test('Node exits after a solve on two threads, and a small solve starts no worker', () => {
  const script = `
    import { diffusion, solve } from '${new URL('../../build/index.js', import.meta.url)}';
    let workers = 0;
    process.on('worker', () => workers++);
    for (const side of [32, 400]) {
      const { method } = await solve(diffusion({ shape: [side, side] }), new Float64Array(side * side).fill(1), { threads: 2 });
      await new Promise(setImmediate);
      console.log(method.threads, workers);
    }`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
    timeout: 120_000,
  });
  assert.equal(output, '1 0\n2 1\n');
});
