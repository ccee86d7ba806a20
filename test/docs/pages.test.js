import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pages, ROOT, read } from './pages.js';

const prose = (page) => read(page).replace(/^ *```[\s\S]*?^ *```/gm, '');

/** The anchors that GitHub gives to a page's headings. It numbers those that repeat. */
function anchorsOf(page) {
  const names = [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  const explicit = [...prose(page).matchAll(/<a id="([^"]*)"/g)].map(([, id]) => id);
  const numbered = names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier > 0 ? `${name}-${earlier}` : name;
  });
  return [...numbered, ...explicit];
}

const anchors = new Map(pages.map((page) => [page, anchorsOf(page)]));
const links = pages.flatMap((page) =>
  [...prose(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)/g)].map(
    ([, path, anchor]) => ({ page, target: path ? join(dirname(page), path) : page, anchor }),
  ),
);

test('every link leads to a file, and to a heading in it', () => {
  const dead = links.filter(
    ({ target, anchor }) =>
      !existsSync(join(ROOT, target)) || (anchor && !anchors.get(target)?.includes(anchor)),
  );
  assert.deepEqual(
    dead.map(({ page, target, anchor }) => `${page} → ${target}${anchor ? `#${anchor}` : ''}`),
    [],
  );
});

test('every row of a table has as many cells as its header', () => {
  for (const page of pages) {
    for (const [table] of prose(page).matchAll(/(^\|.*\n)+/gm)) {
      const rows = table.trim().split('\n');
      const widths = rows.map((row) => row.split(/(?<!\\)\|/).length);
      assert.equal(new Set(widths).size, 1, `${page}: ${rows[0]}`);
    }
  }
});

test('the README leads to every page of the manual', () => {
  const listed = links.filter(({ page }) => page === 'README.md').map(({ target }) => target);
  assert.deepEqual(
    pages.filter((page) => page.startsWith('docs') && !listed.includes(page)),
    [],
  );
});
