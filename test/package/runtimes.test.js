// One short run on each other runtime, which must give this Node's bits. .ci/run installs them.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { before, test } from 'node:test';
import * as vcycle from 'vcycle';
import { inRepository } from '../../build/scripts/repository.js';
import { ISOLATION } from '../../build/scripts/static-server.js';
import { runScenarios } from '../browser/site/scenarios.js';
import { withSite } from '../support/browser.js';
import { needs } from '../support/helpers.js';

const FOLDER = process.env.VCYCLE_RUNTIMES ?? inRepository('out/runtimes');
const pathOf = (program) => join(FOLDER, 'bin', program);
const LIMIT = { timeout: 60_000 };

let expected;
before(async () => {
  expected = { bits: (await runScenarios(vcycle, { threads: 1 })).bits, threads: 2 };
});

const COMMANDS = {
  'Node 24': ['node'],
  Deno: ['deno', 'run', '--allow-read', '--allow-sys'],
  Bun: ['bun'],
};

for (const [name, [program, ...flags]] of Object.entries(COMMANDS)) {
  test(
    `${name} gives the same bits on two threads`,
    needs(existsSync(pathOf(program)), name),
    () => {
      const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
      const args = [...flags, inRepository('test/package/runtime.js')];
      assert.deepEqual(
        JSON.parse(execFileSync(pathOf(program), args, { env, ...LIMIT })),
        expected,
      );
    },
  );
}

/** What the page at `url` reports through `dump`. Offline, Firefox reaches this machine alone. */
async function reportOfFirefox(url) {
  const profile = mkdtempSync(join(tmpdir(), 'vcycle-firefox-'));
  const preferences = ['browser.dom.window.dump.enabled', 'network.dns.disabled'];
  writeFileSync(
    join(profile, 'user.js'),
    preferences.map((name) => `user_pref("${name}", true);\n`).join(''),
  );
  const args = ['--headless', '--offline', '--no-remote', '--profile', profile, url];
  // The command is a script around the browser, so its whole process group is stopped.
  const firefox = spawn(pathOf('firefox'), args, {
    stdio: ['ignore', 'pipe', 'ignore'],
    detached: true,
  });
  const closed = once(firefox, 'close');
  const stop = () =>
    firefox.exitCode ?? firefox.signalCode ?? process.kill(-firefox.pid, 'SIGKILL');
  const timer = setTimeout(stop, LIMIT.timeout);
  try {
    for await (const line of createInterface(firefox.stdout)) {
      if (line.startsWith('report ')) return JSON.parse(line.slice('report '.length));
    }
    return 'Firefox ended with no report';
  } finally {
    clearTimeout(timer);
    stop();
    firefox.stdout.destroy();
    await closed;
    rmSync(profile, { recursive: true, maxRetries: 5 });
  }
}

test(
  'Firefox gives the same bits on two threads',
  needs(existsSync(pathOf('firefox')), 'Firefox'),
  async () => {
    const folders = { '/dist/': inRepository('dist'), '/': inRepository('test/browser/site') };
    const report = await withSite(folders, ISOLATION, (url) =>
      reportOfFirefox(`${url}firefox.html`),
    );
    assert.deepEqual(report, expected);
  },
);
