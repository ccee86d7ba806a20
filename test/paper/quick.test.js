import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { parseHTML } from 'linkedom';
import { refreshDocs } from '../../build/experiments/support/output.js';

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'vcycle-paper-'));
const read = (name) => readFileSync(join(folder, name), 'utf8');
after(() => rmSync(folder, { recursive: true }));

test('the quick run writes one self-contained page, and the data of all that it shows', () => {
  const script = inRepository('build/experiments/run.js');
  execFileSync(process.execPath, [script, '--quick', '--out', folder], { stdio: 'pipe' });
  const { document } = parseHTML(read('paper.html'));
  const all = (selector) => [...document.querySelectorAll(selector)];
  assert.equal(all('figure > svg').length, 14);
  assert.equal(all('script, link, [src]').length, 0);
  assert.doesNotMatch(read('paper.html'), /NaN|Infinity|undefined/);

  const files = all('code').map((code) => code.textContent);
  for (const file of files) assert.ok(read(file).trim().split('\n').length > 2, file);
  const docs = readFileSync(inRepository('docs/paper.md'), 'utf8');
  for (const [, name] of docs.matchAll(/<!-- begin (\S+) -->/g))
    assert.ok(files.includes(`${name}.csv`), name);

  assert.match(read('claims.csv'), /takes the least time.*,not run$/m);
  assert.doesNotMatch(read('claims.csv'), /Time over/);

  // These depend on neither the clock nor the size.
  for (const claim of [
    'Theorem 1 gives',
    'down to b1 = -3',
    'disk of Theorem 2',
    'larger complex region',
    'is 8/13',
  ]) {
    assert.match(
      read('claims.csv')
        .split('\n')
        .find((line) => line.includes(claim)),
      /,holds$/,
    );
  }
});

test('refreshing the docs replaces the marked parts, and only those', () => {
  const claims = [{ statement: 'c* is best', measurement: '|b| < $1', verdict: 'holds' }];
  const figures = [{ name: 'plot', picture: { source: '<svg/>' }, caption: 'A plot.', rows: [] }];
  writeFileSync(
    join(folder, 'paper.md'),
    'A\n<!-- begin plot -->![Two curves](old)<!-- end -->\nB\n<!-- begin claims -->\n<!-- end -->\n',
  );
  refreshDocs(folder, [{ claims, figures }], 'Here.');
  assert.equal(read('figures/plot.svg'), '<svg/>\n');
  assert.deepEqual(read('paper.md').split(/\n+/), [
    'A',
    '<!-- begin plot -->',
    '![Two curves](figures/plot.svg)',
    'A plot.',
    '<!-- end -->',
    'B',
    '<!-- begin claims -->',
    'Here.',
    '| Claim | Measurement | Verdict |',
    '| --- | --- | --- |',
    '| c\\* is best | \\|b\\| < $1 | holds |',
    '<!-- end -->',
    '',
  ]);
  assert.throws(() => refreshDocs(folder, [], ''), /asks for "plot"/);
});
