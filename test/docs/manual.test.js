// Runs each js block of the README and the manual as a program of its own, in an empty folder.
// What it prints must be the text block right after it, where `...` stands for any part of a line.
import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { mpich, openMpi } from '../mpi/launch.js';
import { pages, ROOT, read } from './pages.js';

const SAMPLE = /^ *```(?:js|javascript)\n([\s\S]*?)^ *```\n(?:\s*```text\n([\s\S]*?)^ *```)?/gm;

const samples = pages.flatMap((page) => {
  const text = read(page).replaceAll('\r', '');
  return [...text.matchAll(SAMPLE)].map(({ index, 1: code, 2: output = '' }) => ({
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    code,
    output,
  }));
});

function isShownBy(printed, shown) {
  const tidy = (text) => text.replace(/^ +| +$/gm, '').trim();
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`^${tidy(shown).split('...').map(literal).join('.*')}$`).test(tidy(printed));
}

test("a sample's output must match in full, but for the dots", () => {
  assert.ok(isShownBy('4 steps in 0.25 s\n', '4 steps in ... s'));
  for (const shown of ['', '4 steps', '5 steps in ... s', '...']) {
    assert.ok(!isShownBy('4 steps in 0.25 s\nmore', shown), shown);
  }
});

describe('the code samples', { concurrency: 2 }, () => {
  const app = mkdtempSync(join(tmpdir(), 'vcycle-samples-'));
  mkdirSync(join(app, 'node_modules'));
  symlinkSync(ROOT, join(app, 'node_modules/vcycle'));
  for (const name of ['mathjs', 'ml-sparse-matrix']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(app, 'node_modules', name));
  }
  after(() => rmSync(app, { recursive: true }));

  test('are found', () => assert.ok(samples.length > 0));

  for (const { place, code, output } of samples) {
    // With no launcher, MPI runs one rank.
    const needed = code.includes('vcycle/mpi') && openMpi.needed.skip ? mpich.needed : {};
    test(place, needed, async () => {
      const cwd = mkdtempSync(join(app, 'sample-'));
      writeFileSync(join(cwd, 'sample.mjs'), code);
      const { stdout } = await promisify(execFile)(process.execPath, ['sample.mjs'], {
        cwd,
        timeout: 120_000,
      });
      assert.ok(
        isShownBy(stdout, output),
        `${place} prints this, which the page does not show:\n${stdout}`,
      );
    });
  }
});

test("the command line's page has every flag that its help lists", () => {
  const flagsIn = (text) => text.match(/--[a-z][\w-]*/g);
  const documented = flagsIn(read('docs/command-line.md'));
  for (const command of ['solve', 'eigen', 'analyze', 'gallery']) {
    const help = execFileSync(process.execPath, [join(ROOT, 'dist/cli.js'), command, '--help']);
    const missing = flagsIn(String(help)).filter((flag) => !documented.includes(flag));
    assert.deepEqual(missing, [], command);
  }
});
