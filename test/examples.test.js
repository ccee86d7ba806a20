import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { PNG } from 'pngjs';

/** Runs an example, checks its picture, and returns a reader of the numbers that it printed. */
function run(name, colours = 200) {
  const folder = mkdtempSync(join(tmpdir(), 'vcycle-example-'));
  try {
    const script = fileURLToPath(new URL(`../examples/${name}.js`, import.meta.url));
    const output = execFileSync(process.execPath, [script, folder], { encoding: 'utf8' });
    const pixels = PNG.sync.read(readFileSync(join(folder, `${name}.png`))).data;
    assert.ok(new Set(pixels).size >= colours);
    return (label) => Number(output.match(new RegExp(`${label}:? (\\S+)`))[1]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test('the filled height map is close to the hidden one', () => {
  assert.ok(run('fill-gaps')('error') < 5);
});

test('the projection removes the divergence', () => {
  const printed = run('pressure-projection');
  assert.equal(printed('before'), 1);
  assert.ok(printed('after') < 1e-6);
});

test('the insulated plate keeps its heat, and later steps are no dearer than the first', () => {
  const printed = run('heat-flow');
  assert.ok(Math.abs(printed('after') - printed('before')) < 1e-3);
  assert.ok(printed('step 40') <= printed('step 1'));
});

test("the frame's feet carry the wind, and its modes are spaced as a shear building's", () => {
  const printed = run('frame', 6);
  assert.equal(printed('feet'), 100);
  assert.ok(Math.abs(printed('mode 2') / printed('mode 1') - 3) < 0.2);
});

test('distances on the sphere are near the true ones, and the map keeps angles', () => {
  const printed = run('surface', 100);
  assert.ok(printed('distance') < 0.03);
  assert.ok(printed('angles') < 0.01);
});

test("Newton's method finds the soap film within six steps", () => {
  const printed = run('soap-film');
  assert.ok(printed('step [1-6]: area \\S+ change(?=.*e-1\\d)') < 1e-9);
});

test('the edges absorb the power that the source of waves gives', () => {
  const printed = run('waves');
  assert.ok(printed('given') > 0.1 && Math.abs(printed('given') - printed('absorbed')) < 1e-5);
});

test('the surface from noisy slopes is close to the hidden one', () => {
  assert.ok(run('slopes')('height') < 0.02);
});
