import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as vcycle from 'vcycle';
import { ISOLATION } from '../../build/scripts/static-server.js';
import { needsChromium, useBrowser, withSite } from '../support/browser.js';
import { runScenarios } from './site/scenarios.js';

const FOLDERS = {
  '/dist/': fileURLToPath(new URL('../../dist', import.meta.url)),
  '/': fileURLToPath(new URL('site', import.meta.url)),
};
const STRICT_POLICY = {
  ...ISOLATION,
  'Content-Security-Policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
};

describe('in Chromium', needsChromium(), () => {
  const open = useBrowser();
  let inNode;
  before(async () => {
    inNode = await runScenarios(vcycle, { threads: 1 });
  });

  /** Runs `script(argument)` in a new page, where `vcycle` and `scenarios` are globals. */
  function inPage(headers, script, argument) {
    return withSite(FOLDERS, headers, (url) =>
      open(url, async (page) => {
        await page.evaluate(async () => {
          globalThis.vcycle = await import('/dist/index.js');
          globalThis.scenarios = await import('/scenarios.js');
        });
        return page.evaluate(script, argument);
      }),
    );
  }

  const onMainThread = () => scenarios.runScenarios(vcycle, { threads: 2 });
  const inWorker = () =>
    new Promise((resolve) => {
      const worker = new Worker('/in-worker.js', { type: 'module' });
      worker.onmessage = worker.onerror = (event) => resolve(event.data ?? event.message);
    });
  const solveOnce = (options) =>
    scenarios.runScenario(vcycle, 'poisson2d', { threads: 2, ...options });

  for (const [where, script] of Object.entries({
    'the main thread': onMainThread,
    'a worker': inWorker,
  })) {
    test(`${where} of an isolated page gives Node's bits on two threads`, async () => {
      const result = await inPage(ISOLATION, script);
      assert.deepEqual(result.bits ?? result, inNode.bits);
      assert.equal(result.method.threads, 2);
    });

    test(`${where} of any other page gives them on one thread, and says why`, async () => {
      const result = await inPage({}, script);
      assert.deepEqual(result.bits ?? result, inNode.bits);
      assert.equal(result.method.threads, 1);
      assert.match(result.method.notes.join(), /not cross-origin isolated/);
    });
  }

  test("solveSync gives Node's bits on the main thread, before workers are ready and after", async () => {
    for (const headers of [ISOLATION, {}]) {
      const found = await inPage(headers, async () => {
        const run = () =>
          scenarios.runScenario(vcycle, 'poisson2d', { threads: 2 }, vcycle.solveSync);
        const first = await run();
        await vcycle.createSolver(vcycle.diffusion({ shape: [255, 255] }), { threads: 2 });
        return [first.bits, (await run()).bits, first.method.threads];
      });
      assert.deepEqual(found, [inNode.bits[0], inNode.bits[0], headers === ISOLATION ? 2 : 1]);
    }
  });

  test('workers take jobs from a main thread that never yields after createSolver', async () => {
    const heard = await inPage(ISOLATION, async () => {
      const working = new Promise((resolve) => {
        globalThis.Worker = class extends Worker {
          constructor(url) {
            super(url);
            this.addEventListener('message', ({ data }) => data === 'working' && resolve(data));
          }
        };
        setTimeout(resolve, 20_000, 'idle');
      });
      const A = vcycle.diffusion({ shape: [511, 511] });
      const solver = await vcycle.createSolver(A, { threads: 2, workerUrl: '/spying-worker.js' });
      for (let repeat = 0; repeat < 5; repeat++) solver.solve(new Float64Array(A.size).fill(1));
      return working;
    });
    assert.equal(heard, 'working');
  });

  test('a policy that forbids blob: workers leaves one thread, until workerUrl is given', async () => {
    const without = await inPage(STRICT_POLICY, solveOnce);
    assert.equal(without.method.threads, 1);
    assert.match(without.method.notes.join(), /set workerUrl/);
    const given = await inPage(STRICT_POLICY, solveOnce, { workerUrl: '/dist/worker.js' });
    assert.equal(given.method.threads, 2);
    assert.deepEqual([without.bits, given.bits], [inNode.bits[0], inNode.bits[0]]);
  });

  for (const workerUrl of ['/missing.js', '/stale-worker.js']) {
    test(`the worker ${workerUrl} is not used, and the result says so`, async () => {
      const { bits, method } = await inPage(ISOLATION, solveOnce, { workerUrl });
      assert.deepEqual([bits, method.threads], [inNode.bits[0], 1]);
      assert.ok(method.notes.some((note) => note.includes(`did not start from ${workerUrl}`)));
    });
  }

  for (const [mostPages, threads] of [
    [8192, 2],
    [0, 1],
  ]) {
    test(`a device that shares at most ${mostPages} pages solves on ${threads}`, async () => {
      const onPhone = (most) => {
        WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
          construct(Memory, [options]) {
            if (options.shared && options.maximum > most) throw new RangeError('Out of memory');
            return new Memory(options);
          },
        });
        return scenarios.runScenario(vcycle, 'poisson2d', { threads: 2 });
      };
      const { bits, method } = await inPage(ISOLATION, onPhone, mostPages);
      assert.deepEqual([bits, method.threads], [inNode.bits[0], threads]);
      assert.equal(/refused shared memory/.test(method.notes.join()), threads === 1);
    });
  }

  for (const [kind, headers] of Object.entries({ shared: ISOLATION, unshared: {} })) {
    test(`${kind} memory may grow in the middle of a solve`, async () => {
      const bits = await inPage(headers, async () => {
        const onIteration = ({ iteration }) => {
          const size = 100_000 * iteration;
          vcycle.diffusion({ shape: [size] }).multiply(new Float64Array(size));
        };
        return (await scenarios.runScenario(vcycle, 'poisson2d', { threads: 2, onIteration })).bits;
      });
      assert.equal(bits, inNode.bits[0]);
    });

    test(`vcycle/io reads a gzipped File and writes a Blob, with ${kind} memory`, async () => {
      const text = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 -1\n2 2 2\n';
      const roundTrip = async (bytes) => {
        const io = await import('/dist/io.js');
        const A = await io.readMatrix(new File([Uint8Array.from(bytes)], 'A.mtx.gz'));
        const { x } = await vcycle.solve(A, await io.readVector('0\n3\n'));
        const refusal = await io
          .readMatrix(new File([Uint8Array.from(bytes.slice(0, -12))], 'cut.mtx.gz'))
          .catch((error) => error instanceof vcycle.InputError && error.message);
        return { x: [...(await io.readVector(new Blob([...io.writeVector(x)])))], refusal };
      };
      const { x, refusal } = await inPage(headers, roundTrip, [...gzipSync(text)]);
      assert.ok(Math.hypot(x[0] - 1, x[1] - 2) < 1e-7);
      assert.match(refusal, /^cut\.mtx\.gz/);
    });
  }

  test('solveAsync lets the page draw, and a signal ends it', async () => {
    const outcome = await inPage(ISOLATION, async () => {
      const A = vcycle.diffusion({ shape: [400, 400] });
      const b = new Float64Array(A.size).fill(1);
      // Far too slow to finish, so that only frames that were drawn can end it.
      const slow = { iteration: vcycle.jacobi(), accelerator: vcycle.plain(), threads: 2 };
      const solver = await vcycle.createSolver(A, slow);
      const controller = new AbortController();
      const iterationsByFrame = [];
      let iterations = 0;
      requestAnimationFrame(function count() {
        if (iterationsByFrame.push(iterations) < 6) requestAnimationFrame(count);
        else controller.abort();
      });
      const onIteration = () => void iterations++;
      const error = await solver
        .solveAsync(b, { signal: controller.signal, onIteration })
        .catch((e) => e);
      const again = solver.solve(b, { maxIterations: 2, onFailure: 'return' }).iterations;
      return { name: error.name, iterationsByFrame, iterations, again };
    });
    assert.equal(outcome.name, 'AbortError');
    assert.ok(outcome.iterationsByFrame[0] < outcome.iterationsByFrame[5]);
    assert.equal(outcome.iterations, outcome.iterationsByFrame[5]);
    assert.equal(outcome.again, 2);
  });

  test('a problem too large for the heap is refused with the size that it needs', async () => {
    const message = await inPage({}, async () => {
      try {
        await vcycle.createSolver(vcycle.diffusion({ shape: [700, 700, 700] }));
      } catch (error) {
        return error instanceof vcycle.InputError && error.message;
      }
    });
    assert.match(message, /needs .*[\d.]+ GiB/);
  });
});
